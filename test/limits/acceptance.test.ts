import { expect, test } from 'vitest';
import { compile, load } from '../../host/index.ts';
import { times } from './programs.ts';

// Whether a program is accepted does not depend on the optimiser.

/** What the program prints, directly and from its bytes, or its error. */
async function outcomes(source, optimize) {
  const result = await compile(source, { optimize, exportAll: false });
  if (!result.ok) return result.diagnostics[0].message;
  const run = async (program) => (await program.run({ engine: 'interpreter', input: '1' })).output;
  return [await run(result.program), await run(await load(result.bytecode))];
}

/** Fills a frame of 3,000 registers, which the verifier then counts for each of the branches. */
const inAWideFrame = (branch, count) => `letc n: int { scan(n) };
  ${times(3000, (at) => `letc n${at}: int { let n${at} n + 1 };`)} println(${times(3000, (at) => `n${at}`, '+')});
  ${`${branch} else `.repeat(count)} { () };;`;

test('inlined branches that would pass a limit of the verifier are not used', async () => {
  const source = `proc pick(b: ~int) { if b == 5 { () } else if b == 6 { () } else { () } };;
    ${inAWideFrame('if n == 0 { pick(n) }', 1200)}`;
  for (const optimize of [false, true]) expect(await outcomes(source, optimize)).toEqual(['6000\n', '6000\n']);
});

test('branches that the optimiser removes do not count, whether it is asked for or not', async () => {
  const source = inAWideFrame('if false { () }', 3500);
  for (const optimize of [false, true]) expect(await outcomes(source, optimize)).toEqual(['6000\n', '6000\n']);
});

test('branches that stay, and pass that limit, are refused either way', async () => {
  const source = inAWideFrame('if n == 0 { println(n); () }', 3500);
  for (const optimize of [false, true]) expect(await outcomes(source, optimize)).toContain('too many registers');
});
