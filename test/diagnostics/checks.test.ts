import { afterEach, expect, test, vi } from 'vitest';
import { HiddenReads } from '../../frontend/check/hidden-reads.ts';
import { Origins } from '../../frontend/check/values/origins.ts';
import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import { compile } from '../../host/index.ts';

afterEach(() => vi.restoreAllMocks());

test('no hint is searched for an error that is not shown', async () => {
  const searchesFor = async (errors: number) => {
    const storedIn = vi.spyOn(Origins.prototype, 'storedIn').mockClear();
    await compile(`fun f(): int { let word = 0xedb88320; ${'let x: int = word;'.repeat(errors)} 0 };;`);
    return storedIn.mock.calls.length;
  };
  const forAllShown = await searchesFor(SOURCE_LIMITS.errors);
  expect(forAllShown).toBeGreaterThan(0);
  expect(await searchesFor(3 * SOURCE_LIMITS.errors)).toBe(forAllShown);
});

test('a check that only rules out a hidden read does not count among those that learn a type', async () => {
  const revise = vi.spyOn(HiddenReads.prototype, 'revise');
  for (let count = 0; count < SOURCE_LIMITS.checks; count++) revise.mockReturnValueOnce(true);
  expect((await compile('fun one(): int { 1 };;')).diagnostics).toEqual([]);
  expect(revise.mock.calls.length).toBeGreaterThan(SOURCE_LIMITS.checks);
});
