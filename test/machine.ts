import { validate } from '../engines/compiled/ir/validate.ts';
import checked from '../generated/checked-machine.ts';
import sharedChecked from '../generated/shared-checked-machine.ts';
import { type CompileOptions, compile, formatDiagnostic, load, type Program, type RunOptions } from '../host/index.ts';
import { partsOf } from '../host/program.ts';
import { machineBytes } from '../host/run/machine-text.ts';
import type { InnerOptions } from '../host/run/runner.ts';

export const CHECKED = {
  bytes: async (shared: boolean) => machineBytes(shared ? sharedChecked : checked),
  checked: true,
  afterPass: validate,
};

/** Every way of running a program that must give the same result. */
export const MODES = (['interpreter', 'compiled'] as const).flatMap((engine) =>
  [false, true].map((optimize) => ({ engine, optimize })),
);

/** Compiles source that has no error, and loads it from its bytes. */
export async function build(source: string, options: CompileOptions = {}) {
  const result = await compile(source, options);
  if (!result.ok) throw new Error(result.diagnostics.map(formatDiagnostic).join('\n'));
  return load(result.bytecode);
}

/** Runs on the checked build of the machine. */
export function runChecked(program: Program, options: RunOptions = {}, inner: InnerOptions = {}) {
  return partsOf(program).runner.run(options, { build: CHECKED, ...inner });
}
