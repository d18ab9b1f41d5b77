import { expect } from 'vitest';
import { compileProgram } from '../../engines/compiled/compile.ts';
import { validate } from '../../engines/compiled/ir/validate.ts';
import { listCompiled } from '../../host/list-compiled.ts';
import { partsOf } from '../../host/program.ts';
import { build, runChecked } from '../machine.ts';

/** The IR of a program, without the two blocks that every program has. */
export async function irOf(source: string, file = 'main.clls') {
  const listing = await listCompiled(await build(source, { file, exportAll: false }));
  return listing.slice(0, listing.indexOf('block ended'));
}

export function compiled(program, settings = {}) {
  const lowered = partsOf(program).runner.program;
  const routines = lowered.commands.map(({ process }) => process);
  return compileProgram(lowered, routines, { shared: false, checked: false, afterPass: validate, ...settings });
}

/** Runs on both engines, under slices that pause compiled code everywhere and nowhere, and gives what all printed. */
export async function agreed(source: string, input = '', slices = [1, 700, 20_000, undefined]) {
  const program = await build(source, { exportAll: false });
  const { output } = await runChecked(program, { engine: 'interpreter', input });
  for (const slice of slices) {
    expect(await runChecked(program, { engine: 'compiled', input }, { slice })).toMatchObject({ output, liveBytes: 0 });
  }
  return output;
}
