import { expect, test } from 'vitest';
import { bytecodeFuzzer } from './bytecode.ts';
import { tallyOf } from './fuzzer.ts';
import { sourceFuzzer } from './source.ts';

// The shares show that the mutations reach every stage, so that passing means something.

test('mutated bytecode is refused or runs cleanly', async () => {
  const tally = await tallyOf(bytecodeFuzzer(1), 3000);
  expect(tally.malformed).toBeGreaterThan(300);
  expect(tally.malformed).toBeLessThan(900);
  expect(tally.invalid).toBeGreaterThan(600);
  expect(tally.finished).toBeGreaterThan(250);
  expect(tally.compiled).toBeGreaterThan(100);
  expect(tally['version 1']).toBeGreaterThan(200);
  expect(tally['version 2']).toBeGreaterThan(200);
});

test('mutated source is refused or runs cleanly', async () => {
  const tally = await tallyOf(sourceFuzzer(1), 300);
  expect(tally.refused).toBeGreaterThan(50);
  expect(tally.ran).toBeGreaterThan(15);
});
