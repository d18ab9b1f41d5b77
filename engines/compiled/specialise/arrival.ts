import { POSITIVE, type Step } from '../../lower/steps.ts';
import { constant } from '../ir/ir.ts';
import { tryCall } from './calls.ts';
import { shouldCopy } from './copying.ts';
import type { Path } from './path.ts';
import { checkBudgetAtLoopHead, goToVersion } from './versions.ts';

// How a path goes on at a place that other paths may reach too: with a copy, a call or a `goto`.

export function arrive(path: Path, step: Step): undefined {
  if (shouldCopy(path, step)) {
    path.trail = [...path.trail, step];
    checkBudgetAtLoopHead(path, step);
    path.specialiser.run(path, step);
  } else if (!path.compilation.analysis.graph.startingAt(step) || !tryCall(path, step)) goToVersion(path, step);
}

/** Arrives at the next step, if generating one step has left any. */
export const arriveAt = (path: Path, next: Step | undefined): undefined => next && arrive(path, next);

/** Generates a step once for each polarity that it may have. */
export function bySign(
  path: Path,
  { sign }: Step,
  generate: (path: Path, positive: boolean) => Step | undefined,
): Step | undefined {
  const bit = sign < 0 ? constant(Number(sign === POSITIVE)) : path.word(sign);
  if (bit.kind === 'constant') return generate(path, bit.value !== 0);
  const positive = path.branch(bit);
  arriveAt(positive, generate(positive, true));
  return arriveAt(path, generate(path, false));
}
