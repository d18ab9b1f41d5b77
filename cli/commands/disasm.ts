import { disassemble } from '../../host/index.ts';
import type { Command } from '../arguments.ts';
import { writeOut } from '../io.ts';
import { openProgram } from '../sources.ts';

export const disasm: Command = {
  summary: 'List the bytecode of a source file or a .sambc file',
  file: 'required',
  flags: ['no-optimize'],
  async run(file, flags) {
    writeOut(disassemble((await openProgram(file, { optimize: flags['no-optimize'] === undefined })).program));
  },
};
