import fc from 'fast-check';
import { bytecodeFuzzer } from '../fuzz/bytecode.ts';
import { attempt, type Finding, type Fuzzer } from '../fuzz/fuzzer.ts';
import { sourceFuzzer } from '../fuzz/source.ts';
import { PROFILES, type Profile } from '../generate/derivation.ts';
import { Dice } from '../generate/dice.ts';
import { type Generated, generate, programs } from '../generate/programs.ts';
import { meetsSpecification, workersAgree } from '../properties/agreement.ts';
import { refusesEditedBytecode, refusesEditedSource, roundTrips } from '../properties/format.ts';
import { Pool } from '../properties/pool.ts';
import { followsThePaper } from '../properties/soundness.ts';
import { type Batch, kindOf } from './batches.ts';

type Check = (program: Generated) => Promise<unknown>;

const SHRINKING_MILLISECONDS = 10_000;

function attemptOn(program: Generated, check: Check) {
  const { files, term } = program;
  return attempt({ ...files, 'input.txt': term.input, 'arguments.json': JSON.stringify(term.args) }, () =>
    check(program),
  );
}

/** The smallest program that can be found in a while that fails in the same way. */
async function shrink(program: Generated, finding: Finding, check: Check): Promise<Finding> {
  let smallest = finding;
  const failsOtherwise = fc.asyncProperty(programs(program.recipe.profile), (smaller) =>
    attemptOn(smaller, check).then(
      () => true,
      (error: Finding) => {
        if (kindOf(error.message) !== kindOf(finding.message)) return true;
        smallest = error;
        return false;
      },
    ),
  );
  await fc.check(failsOtherwise, {
    examples: [[program]],
    numRuns: 1,
    interruptAfterTimeLimit: SHRINKING_MILLISECONDS,
  });
  return smallest;
}

/** Checks generated programs. Only the first failure of each kind is shrunk. */
function property(usual: Profile[], check: Check) {
  const shrunk = new Set<string>();
  return ({ seed, profiles, shapes }: Batch): Fuzzer => {
    const dice = new Dice(seed);
    return async () => {
      const profile = dice.pick(profiles.length > 0 ? profiles : usual);
      const program = generate(profile, dice.word(), shapes.length > 0 ? { shapes } : {});
      try {
        await attemptOn(program, check);
      } catch (error) {
        const isNew = shrunk.size < shrunk.add(kindOf(error.message)).size;
        throw isNew ? await shrink(program, error, check) : error;
      }
      return [program.expected?.ending as string];
    };
  };
}

const MIXED: Profile[] = ['sequential', 'sequential', 'sequential', 'sequential', 'threads', ...PROFILES];
const pool = new Pool();
const paper = property(['paper'], followsThePaper);

/** What checks the cases of a batch, for each mode. */
export const FUZZERS: Record<Batch['mode'], (batch: Batch) => Fuzzer> = {
  spec: property(MIXED, meetsSpecification),
  paper: (batch) => paper({ ...batch, profiles: [] }),
  format: property(MIXED, async (program) => {
    for (const check of [roundTrips, refusesEditedSource, refusesEditedBytecode]) await check(program);
  }),
  workers: property(['threads', 'threads', 'races'], (program) => workersAgree(program, pool)),
  bytecode: ({ seed }) => bytecodeFuzzer(seed),
  source: ({ seed }) => sourceFuzzer(seed),
};
