import { load } from '../../host/index.ts';
import { type Command, usageError } from '../arguments.ts';
import { writeWhole } from '../files.ts';
import { compileFile, isBytecode, readFile } from '../sources.ts';

export const build: Command = {
  summary: 'Compile a source file to a .sambc file, or to a WASI module',
  file: 'required',
  flags: ['output', 'entry', 'no-optimize', 'no-debug'],
  async run(file, flags) {
    const content = readFile(file);
    if (isBytecode(file, content)) usageError(`${file} is bytecode already`);
    const options = {
      entry: flags.entry,
      optimize: flags['no-optimize'] === undefined,
      debug: flags['no-debug'] === undefined,
    };
    const { bytecode } = await compileFile(file, content, options);
    // No file is written that the loader would refuse.
    await load(bytecode);
    writeWhole(flags.output ?? `${file.replace(/\.clls$/i, '')}.sambc`, bytecode, file);
  },
};
