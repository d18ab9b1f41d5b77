import { type Command, runOptions, usageError } from '../arguments.ts';
import { Repl } from '../repl/repl.ts';
import { isBytecode, readFile } from '../sources.ts';

export const repl: Command = {
  summary: 'Enter definitions and commands one at a time, after those of a source file',
  file: 'optional',
  flags: ['engine', 'no-optimize', 'workers', 'max-memory', 'max-steps'],
  passesWords: true,
  async run(file, flags, args) {
    const first = file === '' ? undefined : { file, content: readFile(file) };
    if (first && isBytecode(file, first.content)) usageError(`\`samvm repl\` needs source, and ${file} is bytecode`);
    await new Repl({ ...runOptions(flags), args }, flags['no-optimize'] === undefined).run(first);
  },
};
