import assert from 'node:assert/strict';
import type { Generated } from '../generate/programs.ts';
import { specified } from '../spec/class-sam.ts';
import { inEveryMode, type Outcome, outcomeOf } from './outcome.ts';
import type { Pool } from './pool.ts';

const SLICES = [1, 2, 3, 7, 20, 100, 20_000];

/** The part of an outcome that no schedule may change. */
function settled({ recipe }: Generated, { output, ending }: Outcome) {
  if (recipe.profile === 'races') return { ending: ending === 'input' ? 'finished' : ending };
  return { ending, lines: recipe.profile === 'threads' ? output.split('\n').sort() : output.split('\n') };
}

/** A slice for each run of a program, the same while it shrinks. */
const sliceFor = ({ recipe }: Generated, run: number) => SLICES[(recipe.seed + run * 3) % SLICES.length];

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

/** The same, with the specification as the judge. */
export const meetsSpecification = (generated: Generated) => enginesAgree(generated, specified(generated.term));

/** A hang is reported after this long. No run comes near it. */
const PATIENCE = 60_000;

/** A program may well end before another worker has woken, so a run repeats it, alone and beside a copy of itself. */
const ROUNDS = 30;
const REPEATED = `repeat ${ROUNDS} main();; repeat ${ROUNDS} cpar { main() || main() };;`;

/** Makes four runs, one in each mode, on 2 and on 8 workers, with slices so small that threads move all the time. */
export async function workersAgree(generated: Generated, pool: Pool) {
  const { output, ending } = specified(generated.term);
  const expected = settled(generated, { output: output.repeat(3 * ROUNDS), ending });
  let run = generated.recipe.seed;
  await inEveryMode(generated.source + REPEATED, async (program, { engine }) => {
    const [workers, slice] = [++run % 2 === 0 ? 2 : 8, 1 + (run % 3)];
    const input = generated.term.input.repeat(3);
    const options = { engine, workers, input, maxMemory: 2 ** 24, signal: AbortSignal.timeout(PATIENCE) };
    const outcome = await outcomeOf(program, options, { slice, startThread: pool.startThread });
    assert.deepEqual(settled(generated, outcome), expected);
  });
}
