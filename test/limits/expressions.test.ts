import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import { compile } from '../../host/index.ts';
import { outcome, times, wrap } from './programs.ts';

const interpreted = (source: string) => outcome(source, 'interpreter');

test.each([
  ['an array', '4999', () => `println([${times(5000, String, ',')}][4999]); ();;`],
  ['a map', '2500', () => `println(length([${times(2500, (at) => `${at}: 0.5`, ',')}])); ();;`],
  [
    'a chain of else if',
    '321',
    () => `let n = 321; println(${times(1000, (at) => `if n == ${at} then ${at} else`)} 0); ();;`,
  ],
  ['a run of locals', '5000', () => `fun f(n: int): int { ${'let n = n + 1;'.repeat(5000)} n };; println(f(0)); ();;`],
  ['a run of signs', '1', () => `let n = 1; println(${'- '.repeat(10_000)} n); ();;`],
  ['a run of indexes', 'a', () => `println("a"${'[0]'.repeat(5000)}); ();;`],
  ['a run of `and`', 'false', () => `let n = 1; println(${'1 / n > 0 and '.repeat(500)} false); ();;`],
  [
    'a run of blocks',
    '500',
    () =>
      `letc c: state int { cell c(0) }; ${'if true { take c(n); put c(n + 1) };'.repeat(500)} take c(n); println(n); put c(0); release c;;`,
  ],
])('%s may be long', async (_, expected, program) => {
  expect(await interpreted(program())).toBe(expected);
});

describe('many names that are live across many branches', () => {
  const names = (count: number) => times(count, (at) => `n${at}`, '+');
  const PROGRAMS = {
    values: (count: number) =>
      `let one = 1; ${times(count, (at) => `let n${at} = if one > 0 then 1 / one else for i in 0..one with t = 0 { fail("no") };`)} println(${names(count)}); ();;`,
    endpoints: (count: number) =>
      `let one = 1; ${times(count, (at) => `letc n${at}: lint { let n${at} 1 }; let _ = one > 0 and 1 / one > 0;`)} println(${names(count)}); ();;`,
  };

  test.each(Object.entries(PROGRAMS))('%s: the code is linear in the source', async (_, program) => {
    const size = async (count: number) =>
      (await compile(program(count), { optimize: false })).bytecode?.length as number;
    expect(await size(400)).toBeLessThan(5 * (await size(100)));
    expect(await interpreted(program(100))).toBe('100');
  });

  test('blocks have a limit', async () => {
    const carrying = (blocks: number) =>
      `${times(1000, (at) => `let n${at} = 1;`)} ${'if true { print("") };'.repeat(blocks)} println(${names(1000)}); ();;`;
    // Each of the two ways into what follows a block carries every name, and so does that.
    const most = Math.floor(SOURCE_LIMITS.carriedNames / 3000);
    expect(await interpreted(carrying(most))).toBe('1000');
    expect(await outcome(carrying(most + 1))).toContain(`carries at most ${SOURCE_LIMITS.carriedNames} names`);
  });

  test('expressions that nest as deep as they may stay within the nesting of bytecode', async () => {
    const nested = wrap(95, 'if one > 0 then 0 * (', '0', `) + ${names(70)} else 0`);
    expect(await interpreted(`let one = 1; ${times(70, (at) => `let n${at} = one;`)} println(${nested}); ();;`)).toBe(
      '70',
    );
  });
});

test('the type of a value has a limit in depth and in size', async () => {
  const deep = (depth: number) => `let x = 1; ${'let x = [x];'.repeat(depth - 1)} println(length(x)); ();;`;
  expect(await interpreted(deep(LIMITS.valueDepth))).toBe('1');
  expect(await outcome(deep(LIMITS.valueDepth + 1))).toContain(`nested more than ${LIMITS.valueDepth} deep`);
  expect(await outcome(`type T { ${wrap(100, 'array(', 'int', ')')} };;`)).toContain('nested more than');
  expect(await outcome(`fun f(x: int): int { ${'let x = (x, x);'.repeat(50)} 0 };;`)).toContain(
    `more than ${LIMITS.valueSize} parts`,
  );
});

test.each(['let PATTERN = 1; ();;', 'for i in 0..1 with PATTERN = 1 { continue 1 }; ();;'])(
  'a pattern with more names than a call in JavaScript can take is refused: %s',
  async (source) => {
    const pattern = `(${times(150_000, (at) => `a${at}`, ',')})`;
    expect(await interpreted(source.replace('PATTERN', pattern))).toContain(`more than ${LIMITS.valueSize} parts`);
  },
);

test('a pattern may be as deep as the type of a value', async () => {
  const taking = (depth: number) =>
    `let ${wrap(depth - 1, '(_, ', 's', ')')} = ${wrap(depth - 1, '(0, ', '"done"', ')')}; println(s); ();;`;
  expect(await outcome(taking(LIMITS.valueDepth), 'compiled')).toBe('done');
  expect(await outcome(taking(LIMITS.valueDepth + 1))).toContain(`nested more than ${LIMITS.valueDepth} deep`);
});

test('a tuple may have as many parts as the type of a value, less itself', async () => {
  const wide = (size: number) =>
    `let t = (${times(size - 1, String, ',')}); let (${'_,'.repeat(size - 2)} last) = if eof() then t else t; println(last); ();;`;
  for (const engine of ['interpreter', 'compiled'] as const) {
    expect(await outcome(wide(LIMITS.valueSize), engine)).toBe(String(LIMITS.valueSize - 2));
  }
  expect(await outcome(wide(LIMITS.valueSize + 1))).toContain(`more than ${LIMITS.valueSize} parts`);
});

test('instances have a limit', async () => {
  // The digits of a number in base 5 choose the parts of a tuple.
  const tupleFor = (at: number) => [...at.toString(5).padStart(6, '0')].map((digit) => 'nlxbs'[digit]).join();
  const calling = (count: number) =>
    `fun f<A>(a: A): int { 1 };; let (n, l, x, b, s) = (1, long(1), 1.5, true, "");
     println(${times(count, (at) => `f((${tupleFor(at)}))`, '+')}); ();;`;
  expect(await interpreted(calling(SOURCE_LIMITS.instances))).toBe(String(SOURCE_LIMITS.instances));
  expect(await outcome(calling(SOURCE_LIMITS.instances + 1))).toContain(`at most ${SOURCE_LIMITS.instances} different`);
});

test('instances that double at each call stop at that limit', async () => {
  const doubling = times(14, (at) => `fun f${at + 1}<A>(a: A): int { f${at}([a]) + f${at}([1: a]) };;`);
  expect(await outcome(`fun f0<A>(a: A): int { 0 };; ${doubling} println(f14(1)); ();;`)).toContain(
    `at most ${SOURCE_LIMITS.instances} different types`,
  );
});

test('types that each follow only from the last check have a limit', async () => {
  const shifting = (count: number) =>
    `let (${times(count, (at) => `a${at}`, ',')}) = for i in 0..${count} with (${times(count, (at) => `a${at}`, ',')}) = (${times(count, () => '0', ',')})
       { (0.5, ${times(count - 1, (at) => `a${at}`, ',')}) }; println(a${count - 1}); ();;`;
  expect(await interpreted(shifting(SOURCE_LIMITS.checks))).toBe('0.5');
  expect(await outcome(shifting(SOURCE_LIMITS.checks + 1))).toContain(
    'too many types here follow only from later uses',
  );
});
