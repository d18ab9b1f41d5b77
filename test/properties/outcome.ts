import assert from 'node:assert/strict';
import { formatDiagnostic, load, type Program, RunError, type RunOptions } from '../../host/index.ts';
import type { InnerOptions } from '../../host/run/runner.ts';
import { MAIN_FILE, type Sources } from '../generate/print/files.ts';
import { MODES, runChecked } from '../machine.ts';
import { compileBothWays } from './both-ways.ts';

/** What a user can see of a run. `output` has both standard streams in their order, and `errors` just the second. */
export interface Outcome {
  readonly output: string;
  readonly errors: string;
  /** `finished`, or the kind of the error that `message` is of. */
  readonly ending: string;
  readonly message: string;
}

/** The errors that are the program's own doing. */
export const PROGRAM_ERRORS = ['division', 'input', 'range', 'failure', 'unreachable'];

/** Far more than any generated program takes, so that a machine that loops is a failure and not a hang. */
const MOST_STEPS = 50_000_000;

/** Runs on the checked build. A leak, a fault that the build finds and a deadlock are all thrown. */
export async function outcomeOf(program: Program, options: RunOptions, inner: InnerOptions = {}): Promise<Outcome> {
  const printed = { output: '', errors: '' };
  const listeners = {
    onOutput(text: string) {
      printed.output += text;
    },
    onErrorOutput(text: string) {
      printed.output += text;
      printed.errors += text;
    },
    onWarning: (message: string) => assert.fail(message),
  };
  try {
    const { liveBytes } = await runChecked(program, { maxSteps: MOST_STEPS, ...listeners, ...options }, inner);
    assert.equal(liveBytes, 0, `${liveBytes} bytes are still live`);
    return { ...printed, ending: 'finished', message: '' };
  } catch (error) {
    if (!(error instanceof RunError && PROGRAM_ERRORS.includes(error.kind))) throw error;
    return { ...printed, ending: error.kind, message: error.message };
  }
}

/** Runs `check` on each engine, optimised and not, and says in any failure which of them it was. */
export async function inEveryMode(
  source: string | Sources,
  check: (program: Program, mode: (typeof MODES)[number]) => unknown,
) {
  const { ok, diagnostics, plain, optimised } = await compileBothWays(
    typeof source === 'string' ? { [MAIN_FILE]: source } : source,
  );
  if (!ok) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  const built = new Map<boolean, Program>();
  for (const mode of MODES) {
    try {
      const program = built.get(mode.optimize) ?? (await load(mode.optimize ? optimised : plain));
      built.set(mode.optimize, program);
      await check(program, mode);
    } catch (cause) {
      const message = cause instanceof Error ? cause.message : cause;
      throw new Error(`${mode.engine}, ${mode.optimize ? 'optimised' : 'not optimised'}: ${message}`, { cause });
    }
  }
}
