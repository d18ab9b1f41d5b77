// What the command needs of the folders below this one, beside the library itself. None of it is part of the package's API.

export { printable } from '../bytecode-spec/errors.ts';
export { startsThread } from '../bytecode-spec/opcodes.ts';
export { eachInstruction } from '../bytecode-spec/program.ts';
export { Compiler } from '../frontend/compiler.ts';
export { diagnostic, plural } from '../frontend/diagnostics.ts';
export { decodeText } from '../frontend/load/decode-text.ts';
export { parse } from '../frontend/parse/parse.ts';
export { Source } from '../frontend/source.ts';
export { suggest } from '../frontend/suggest.ts';
