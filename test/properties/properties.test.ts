import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { PROFILES } from '../generate/derivation.ts';
import { FORMS } from '../generate/print/forms.ts';
import { type Generated, programs } from '../generate/programs.ts';
import { build } from '../machine.ts';
import { meetsSpecification, workersAgree } from './agreement.ts';
import { refusesEditedBytecode, refusesEditedSource, roundTrips } from './format.ts';
import { PROGRAM_ERRORS } from './outcome.ts';
import { Pool } from './pool.ts';
import { followsThePaper } from './soundness.ts';

// A short run of each property, from a fixed seed. test/long.ts makes the long ones.

const holds = (from: fc.Arbitrary<Generated>, numRuns: number, check: (program: Generated) => Promise<void>) => () =>
  fc.assert(fc.asyncProperty(from, check), { numRuns, seed: 1 });

const pool = new Pool();
afterAll(() => pool.close());

const all = programs(...PROFILES);

test('every engine prints what the specification does', holds(programs('sequential'), 100, meetsSpecification));
test('threads print the same lines under every slice', holds(programs('threads'), 30, meetsSpecification));
test('threads that race for cells end and free everything', holds(programs('races'), 25, meetsSpecification));
test(
  'so do threads on 2 and on 8 workers',
  holds(programs('threads', 'races'), 20, (program) => workersAgree(program, pool)),
);
test('the SAM follows CLLB and CLL, and the trace follows the SAM', holds(programs('paper'), 40, followsThePaper));
test('bytecode round-trips', holds(all, 25, roundTrips));
test('the checker refuses an edit that breaks linearity', holds(all, 50, refusesEditedSource));
test('the verifier refuses an edit that breaks linearity', holds(all, 25, refusesEditedBytecode));

describe('a short run of the generator', () => {
  let sample: Generated[];
  beforeAll(() => {
    sample = fc.sample(programs('sequential', 'sequential', 'races'), { numRuns: 1500, seed: 1 });
  });

  test.each(Object.entries(FORMS))('uses all the %s', (_, forms) => {
    expect(forms.filter((form) => !sample.some((program) => program.forms.has(form)))).toEqual([]);
  });

  test('ends in every way', () => {
    expect(new Set(sample.map(({ expected }) => expected?.ending))).toEqual(new Set(['finished', ...PROGRAM_ERRORS]));
  });
});

test('a failing program shrinks to a small one that is still well typed', async () => {
  const hasNoForward = fc.property(
    programs('sequential'),
    ({ source }) => source.length < 150 || !source.includes('fwd'),
  );
  const lengths = [];
  for (let seed = 1; seed <= 7; seed++) {
    const { counterexample, numShrinks } = fc.check(hasNoForward, { seed });
    expect(numShrinks).toBeGreaterThan(0);
    const source = counterexample?.[0].source ?? '';
    await build(source);
    lengths.push(source.length);
  }
  // The median, since a few programs shrink less well than the rest.
  expect(lengths.sort((a, b) => a - b)[3]).toBeLessThan(1000);
});
