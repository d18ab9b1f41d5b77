import { POSITIVE, type Step } from '../lower/steps.ts';
import type { Compilation } from './compilation.ts';
import { arrive, startingPoint } from './control.ts';
import { constant } from './ir.ts';
import type { Key } from './protocols.ts';
import type { Trace } from './trace.ts';
import type { Environment, Role, Suspended, Value } from './values.ts';

// What the code for every kind of step has in common.

/** Ends a step: forgets what dies there, and gives the rest of its endpoint and its result their values. */
export function advance(trace: Trace, step: Step, rest?: Value, result?: Value): Step {
  for (const name of step.dying) trace.environment.delete(name);
  if (rest) trace.environment.set(step.rest, rest);
  if (result) trace.environment.set(step.dst, result);
  return step.next as Step;
}

export function last(compilation: Compilation, name: number, key: Key, value?: Value): Value {
  return { kind: 'messages', items: [{ key, at: compilation.protocols.of(name), value }], rest: undefined };
}

/** A process that has not started, or that goes on at `step`, on the far side of a new session. */
export function unstarted(
  compilation: Compilation,
  step: Step,
  own: number,
  role: Role,
  environment: Environment,
): Suspended {
  return { kind: 'suspended', point: startingPoint(compilation, step, own, role), environment };
}

/** Generates a step once for each polarity that it may have. */
export function bySign(
  compilation: Compilation,
  trace: Trace,
  { sign }: Step,
  generate: (path: Trace, positive: boolean) => Step | undefined,
): Step | undefined {
  const bit = sign < 0 ? constant(Number(sign === POSITIVE)) : trace.word(sign);
  if (bit.kind === 'constant') return generate(trace, bit.value !== 0);
  conclude(compilation, trace.branch(bit), (path) => generate(path, true));
  return conclude(compilation, trace, (path) => generate(path, false));
}

/** Generates one of several paths that lead to the same step. */
export function conclude(
  compilation: Compilation,
  trace: Trace,
  generate: (path: Trace) => Step | undefined,
): undefined {
  const next = generate(trace);
  if (next) arrive(compilation, trace, next);
}
