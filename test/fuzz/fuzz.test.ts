import { expect, test } from 'vitest';
import { fuzzBytecode } from './bytecode.ts';
import { fuzzSource } from './source.ts';

// The shares show that the mutations reach every stage, so that passing means something.

test('mutated bytecode is refused or runs cleanly', async () => {
  const tally = await fuzzBytecode(3000, 1);
  expect(tally.malformed).toBeGreaterThan(300);
  expect(tally.invalid).toBeGreaterThan(300);
  expect(tally.finished).toBeGreaterThan(250);
});

test('mutated source is refused or runs cleanly', async () => {
  const tally = await fuzzSource(250, 1);
  expect(tally.refused).toBeGreaterThan(50);
  expect(tally.ran).toBeGreaterThan(15);
});
