import assert from 'node:assert/strict';
import type { Generated } from '../generate/programs.ts';
import { inEveryMode, type Outcome, outcomeOf } from './outcome.ts';

const SLICES = [1, 2, 3, 7, 20, 100, 20_000];

/** The part of an outcome that no schedule may change. */
export function settled({ recipe }: Generated, { output, ending }: Outcome) {
  if (recipe.profile === 'races') return { ending: ending === 'input' ? 'finished' : ending };
  return { ending, lines: recipe.profile === 'threads' ? output.split('\n').sort() : output.split('\n') };
}

/** A slice for each run of a program, the same while it shrinks. */
export const sliceFor = ({ recipe }: Generated, run: number) => SLICES[(recipe.seed + run * 3) % SLICES.length];

/** Both engines, optimised or not, agree with `expected`, or else with each other, and free all that they allocate. */
export async function enginesAgree(generated: Generated, expected?: Outcome) {
  let reference = expected;
  let run = 0;
  await inEveryMode(generated.source, async (program, { engine }) => {
    const slice = sliceFor(generated, run++);
    const outcome = await outcomeOf(program, { engine, input: generated.term.input }, { slice });
    reference ??= outcome;
    assert.deepEqual(settled(generated, outcome), settled(generated, reference));
  });
}
