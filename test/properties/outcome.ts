import assert from 'node:assert/strict';
import { type Program, RunError, type RunOptions } from '../../host/index.ts';
import type { InnerOptions } from '../../host/run/runner.ts';
import { build, MODES, runChecked } from '../machine.ts';

/** What a user can see of a run. */
export interface Outcome {
  readonly output: string;
  readonly ending: 'finished' | 'division' | 'input';
}

/** Far more than any generated program takes, so that a machine that loops is a failure and not a hang. */
const MOST_STEPS = 50_000_000;

/** Runs on the checked build. A leak, a fault that the build finds and a deadlock are all thrown. */
export async function outcomeOf(program: Program, options: RunOptions, inner: InnerOptions = {}): Promise<Outcome> {
  let output = '';
  const onOutput = (text: string) => {
    output += text;
  };
  const onWarning = (message: string) => assert.fail(message);
  try {
    const { liveBytes } = await runChecked(program, { maxSteps: MOST_STEPS, onOutput, onWarning, ...options }, inner);
    assert.equal(liveBytes, 0, `${liveBytes} bytes are still live`);
    return { output, ending: 'finished' };
  } catch (error) {
    if (error instanceof RunError && (error.kind === 'division' || error.kind === 'input')) {
      return { output, ending: error.kind };
    }
    throw error;
  }
}

/** Runs `check` on each engine, optimised and not, and says in any failure which of them it was. */
export async function inEveryMode(source: string, check: (program: Program, mode: (typeof MODES)[number]) => unknown) {
  const built = new Map<boolean, Program>();
  for (const mode of MODES) {
    try {
      const program = built.get(mode.optimize) ?? (await build(source, { optimize: mode.optimize }));
      built.set(mode.optimize, program);
      await check(program, mode);
    } catch (cause) {
      const message = cause instanceof Error ? cause.message : cause;
      throw new Error(`${mode.engine}, ${mode.optimize ? 'optimised' : 'not optimised'}: ${message}`, { cause });
    }
  }
}
