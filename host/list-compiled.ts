import { printCode } from '../engines/compiled/ir/print.ts';
import { type Program, partsOf } from './program.ts';

/** The compiled engine's IR for the program's commands, or for `entry`, after its last pass. @internal */
export async function listCompiled(program: Program, entry?: string): Promise<string> {
  const { compileProgram } = await import('../engines/compiled/compile.ts');
  const { runner } = partsOf(program);
  const routines = new Set(runner.commands(entry).map(({ process }) => process));
  return printCode(compileProgram(runner.program, [...routines], { shared: false, checked: false }).code);
}
