import type { Command } from '../arguments.ts';
import { openProgram } from '../sources.ts';

export const check: Command = {
  summary: 'Type-check a source file, or verify a .sambc file',
  file: 'required',
  flags: [],
  async run(file) {
    await openProgram(file, { optimize: false });
  },
};
