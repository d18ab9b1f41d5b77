import assert from 'node:assert/strict';
import { MAIN_FILE } from '../generate/print/files.ts';
import type { Generated } from '../generate/programs.ts';
import type { Specified } from '../spec/class-sam.ts';
import { inEveryMode, type Outcome, outcomeOf } from './outcome.ts';
import type { Pool } from './pool.ts';

const SLICES = [1, 2, 3, 7, 20, 100, 20_000];

/** Throws unless a run did what was expected, as far as no schedule may change that. */
function expectOutcome({ recipe: { profile } }: Generated, outcome: Outcome, expected: Specified) {
  // Which thread gets which part of the input decides whether there is enough of it.
  const [ending, wanted] = [outcome, expected].map((each) =>
    profile === 'races' && each.ending === 'input' ? 'finished' : each.ending,
  );
  assert(ending === wanted, `it ends with ${ending}, not ${wanted}\n${outcome.message}`);
  // How far the other threads have come when one fails is up to the schedule.
  if (profile === 'races' || (profile === 'threads' && ending !== 'finished')) return;
  for (const stream of ['output', 'errors'] as const) {
    const lines = [outcome, expected].map((each) => each[stream].split('\n'));
    const [printed, specified] = profile === 'threads' ? lines.map((each) => each.sort()) : lines;
    const at = [...printed, undefined].findIndex((line, index) => line !== specified[index]);
    assert(at < 0, `line ${at + 1} of its ${stream} differs\nprinted:   ${printed[at]}\nspecified: ${specified[at]}`);
  }
}

/** A slice for each run of a program, the same while it shrinks. */
const sliceFor = ({ recipe }: Generated, run: number) => SLICES[(recipe.seed + run * 3) % SLICES.length];

/**
 * Both engines, optimised or not, do what the specification says, and free all that they allocate. Without threads, the
 * message of an error quotes the offending value, and is the same in every mode, with its position.
 */
export async function meetsSpecification(generated: Generated) {
  const { files, term, recipe } = generated;
  const expected = generated.expected as Specified;
  let [run, message]: [number, string?] = [0];
  await inEveryMode(files, async (program, { engine }) => {
    const slice = sliceFor(generated, run++);
    const outcome = await outcomeOf(program, { engine, input: term.input, args: term.args }, { slice });
    expectOutcome(generated, outcome, expected);
    if (recipe.profile !== 'sequential') return;
    assert(outcome.message.includes(expected.quoted), `"${outcome.message}" does not quote ${expected.quoted}`);
    message ??= outcome.message;
    assert(outcome.message === message, `its error differs from another mode's\n${outcome.message}\n${message}`);
  });
}

/** A hang is reported after this long. No run comes near it. */
const PATIENCE = 20_000;

/** A program may well end before another worker has woken, so a run repeats it, alone and beside a copy of itself. */
const ROUNDS = 30;
const REPEATED = `repeat ${ROUNDS} main();; repeat ${ROUNDS} cpar { main() || main() };;`;

/** Makes four runs, one in each mode, on 2 and on 8 workers, with slices so small that threads move all the time. */
export async function workersAgree(generated: Generated, pool: Pool) {
  const once = generated.expected as Specified;
  const [output, errors] = [once.output, once.errors].map((text) => text.repeat(3 * ROUNDS));
  let run = generated.recipe.seed;
  const files = { ...generated.files, [MAIN_FILE]: generated.files[MAIN_FILE] + REPEATED };
  await inEveryMode(files, async (program, { engine }) => {
    const [workers, slice] = [++run % 2 === 0 ? 2 : 8, 1 + (run % 3)];
    const [input, args] = [generated.term.input.repeat(3), generated.term.args];
    const options = { engine, workers, input, args, maxMemory: 2 ** 24, signal: AbortSignal.timeout(PATIENCE) };
    const outcome = await outcomeOf(program, options, { slice, startThread: pool.startThread });
    expectOutcome(generated, outcome, { ...once, output, errors });
  });
}
