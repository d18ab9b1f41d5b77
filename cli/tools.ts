// What the commands for editing need. It is built into dist/tools.cjs, and a command gets it with
// `await import('../tools.ts')`, so that no other command pays for it. That bundle has its own copy of every module that
// it uses, so a class from there is not the command's class of the same name.

export { formatFile } from '../editor/format/format-file.ts';
export { serve } from '../editor/server/server.ts';
