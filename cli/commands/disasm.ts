import { disassemble } from '../../host/index.ts';
import { listCompiled } from '../../host/list-compiled.ts';
import type { Command } from '../arguments.ts';
import { writeOut } from '../io.ts';
import { openProgram } from '../sources.ts';

export const disasm: Command = {
  summary: 'List the bytecode of a source file or a .sambc file',
  file: 'required',
  flags: ['no-optimize', 'compiled', 'entry'],
  async run(file, flags) {
    const isCompiled = flags.compiled !== undefined;
    const optimize = flags['no-optimize'] === undefined;
    // The compiled code is that of `samvm run`, which keeps only what runs.
    const { program, entry } = await openProgram(file, { optimize, entry: flags.entry, exportAll: !isCompiled });
    writeOut(isCompiled ? await listCompiled(program, entry) : disassemble(program));
  },
};
