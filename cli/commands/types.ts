import { partsOf } from '../../host/program.ts';
import { declarations } from '../../host/sessions/declarations.ts';
import type { Command } from '../arguments.ts';
import { writeOut } from '../io.ts';
import { writeWhole } from '../output-file.ts';
import { openProgram } from '../sources.ts';

export const types: Command = {
  summary: 'Write TypeScript declarations for sessions with the processes of a file',
  file: 'required',
  flags: ['output'],
  async run(file, flags) {
    const { program } = await openProgram(file, { optimize: false });
    const text = declarations(partsOf(program).module);
    if (flags.output === undefined) writeOut(text);
    else writeWhole(flags.output, text);
  },
};
