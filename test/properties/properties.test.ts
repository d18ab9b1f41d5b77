import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { PROFILES } from '../generate/goal.ts';
import { type Generated, programs } from '../generate/programs.ts';
import { allStatements } from '../generate/terms.ts';
import { build } from '../machine.ts';
import { meetsSpecification, workersAgree } from './agreement.ts';
import { refusesEditedBytecode, refusesEditedSource, roundTrips } from './format.ts';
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

test('the generator uses every construct', () => {
  const terms = fc.sample(all, { numRuns: 300, seed: 1 }).map(({ term }) => term);
  const kinds = new Set(terms.flatMap(allStatements).map(({ kind }) => kind));
  const constructs = `end par cpar cut letc ccut fwd fwd! close wait send recv select case serve why call invoke sendty recvty
    affine use discard cell empty take put release sshare share shareL shareR let let! if print println scan scanc sleep`;
  expect([...kinds].sort()).toEqual(constructs.split(/\s+/).sort());
  expect(terms.some(({ types }) => types.some((group) => group.length > 1))).toBe(true);
  expect(terms.some(({ definitions }) => definitions.some(({ variables }) => variables.length > 0))).toBe(true);
});

test('a failing program shrinks to a small one that is still well typed', async () => {
  const hasNoForward = fc.property(
    programs('sequential'),
    ({ source }) => source.length < 150 || !source.includes('fwd'),
  );
  const { counterexample, numShrinks } = fc.check(hasNoForward, { seed: 1 });
  expect(numShrinks).toBeGreaterThan(0);
  expect(counterexample?.[0].source.length).toBeLessThan(1500);
  await build(counterexample?.[0].source ?? '');
});
