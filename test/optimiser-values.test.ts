import { describe, expect, test } from 'vitest';
import { disassemble } from '../host/index.ts';
import { build, MODES, runChecked } from './machine.ts';
import { inEveryMode } from './properties/outcome.ts';

async function operations(source) {
  const listing = disassemble(await build(source, { exportAll: false, debug: false }));
  return new Set(listing.match(/(?<=^[ |]+)[a-zA-Z]+/gm));
}

const prints = (source, output, input = '') =>
  inEveryMode(source, async (program, { engine }) => {
    expect(await runChecked(program, { engine, input })).toMatchObject({ output, liveBytes: 0 });
  });

describe('constants are folded to what the machine computes', () => {
  const INTS = ['0', '-1', '33', '-7', '2147483647', '-2147483648'];
  const LONGS = ['long(0)', 'long(-1)', 'long(65)', '4294967297', '9223372036854775807', '(-9223372036854775807 - 1)'];
  const FLOATS = ['0.0', '-0.0', '0.1', '-2.5', '1e300', '(1.0 / 0.0)', '(0.0 / 0.0)'];
  const COMMON = 'A+B A-B A*B A<B A<=B A==B A!=B min(A,B) max(A,B)';
  const INTEGER =
    'bitand(A,B) bitor(A,B) bitxor(A,B) shl(A,int(B)) shr(A,int(B)) ushr(A,int(B)) A/bitor(B,1) A%bitor(B,1)';
  const UNARY = '-A abs(A) int(A) long(A) float(A)';

  test.each([
    ['int', INTS, `${COMMON} ${INTEGER}`, UNARY],
    ['long', LONGS, `${COMMON} ${INTEGER}`, UNARY],
    // A zero shows its sign only when it divides.
    ['float', FLOATS, `${COMMON} A/B A%B 1/(A+B) 1/min(A,B) 1/(A%B)`, `${UNARY} sqrt(A) 1/floor(A) 1/ceil(A)`],
  ])('%s', async (_, operands, binary, unary) => {
    const lines = (forms, a, b) =>
      forms.split(' ').map((form) => `println(${form.replace('A', `(${a})`).replace('B', `(${b})`)});`);
    const all = operands.flatMap((a) => [...lines(unary, a), ...operands.flatMap((b) => lines(binary, a, b))]);
    const source = `${all.join('\n')} ();;`;
    const output = async (optimize) =>
      (await runChecked(await build(source, { optimize }), { engine: 'interpreter' })).output;
    expect((await output(true)).split('\n')).toEqual((await output(false)).split('\n'));
    expect([...(await operations(source))].sort()).toEqual(['bool', 'end', 'float', 'int', 'long', 'println']);
  });

  test('adding zero to a float is not dropped', () =>
    prints('letc x: float { scan(x) }; println(1 / (x + 0)); ();;', 'Infinity\n', '-0.0'));
});

describe('a call of a small function needs no cut', () => {
  test.each([
    ['arithmetic', 'fun f(x: int): float { x * x / 2.0 };;', 'println(f(n) + f(n + 1))', '30.5'],
    [
      'a tuple',
      'fun f(x: int): tuple(int, int) { (x / 2, x % 2) };;',
      'let (a, b) = f(n); println(a + " " + b)',
      '2 1',
    ],
    [
      'a conditional',
      'fun f(x: int): int { if x < 0 then -x else if x > 9 then 9 else x };;',
      'println([f(-n), f(n * n), f(f(n) - 6)])',
      '[5, 9, 1]',
    ],
    [
      'a conditional that is not last',
      'fun f(x: int): int { 1 + (if x > 2 then x else 0) };;',
      'println(f(n) * f(1 - n))',
      '6',
    ],
    [
      'a condition in a loop',
      'fun isDigit(c: string): bool { ord(c) >= ord("0") and c[0] <= "9" };;',
      'println(for c in "a1" + n with k = 0 { if isDigit(c) then k + 1 else k }); println(isDigit("" + n))',
      '2\ntrue',
    ],
    [
      'generic, and calling another',
      'fun or<A>(xs: array(A), i: int, a: A): A { if i < length(xs) then xs[i] else a };; fun f(i: int): string { or(["a"], i, "b") + or([1], i, 2) };;',
      'println(f(n) + f(n - 5))',
      'b2a1',
    ],
  ])('%s', async (_, definitions, body, output) => {
    const source = `${definitions} letc n: int { scan(n) }; ${body}; ();;`;
    const found = await operations(source);
    expect(['cut', 'tuple'].filter((op) => found.has(op))).toEqual([]);
    await prints(source, `${output}\n`, '5');
  });
});

test('small functions that call each other do not multiply the code', async () => {
  const levels = Array.from({ length: 8 }, (_, at) => `fun f${at + 1}(x: int): int { f${at}(x) * f${at}(x + 1) };;`);
  const source = `fun f0(x: int): int { x * x + 1 };; ${levels.join(' ')} letc n: int { scan(n) }; println(f8(n)); ();;`;
  const linesOf = async (optimize) =>
    disassemble(await build(source, { optimize, exportAll: false })).split('\n').length;
  expect(await linesOf(true)).toBeLessThan(2 * (await linesOf(false)));
});

describe('an operation that can fail stays where it is', () => {
  const FAILING = [
    '[1][n]',
    '[1: 1][n]',
    'slice("a", 0, n)',
    'chr(-n)',
    'filled(-n, 0)',
    'set([1], n, 0)',
    'fixed(1.0, -n)',
    'long(1) % 0',
  ];

  test.each(FAILING)('%s', (expression) => {
    const source = `letc n: int { scan(n) };
      letc c: send int; close { send c(y. let unread = ${expression}; let y 1); println("sent"); close c };
      recv c(y); wait c; println("received"); ();;`;
    return inEveryMode(source, async (program, { engine }) => {
      let output = '';
      const run = runChecked(program, { engine, input: '5', onOutput: (text) => (output += text) });
      await expect(run).rejects.toMatchObject({ position: { line: 2 } });
      expect(output).toBe('sent\n');
    });
  });
});

// A copy of the array would be in memory together with the original, and so double the peak.
describe.each(MODES)('an update stays in place: %o', ({ engine, optimize }) => {
  const PUT = `fun put(xs: array(int), i: int): array(int) { if i < 0 then xs else set(xs, i, 1) };;
    fun first(xs: array(int), i: int): array(int) { xs };;`;

  test.each([
    ['in an inlined function', 'println(length(put(put(BIG, n), 1)))'],
    ['of an element, around a join', 'let g = [BIG]; let g = set(g, n, put(put(g[n], n), 1)); println(length(g[0]))'],
    [
      'of an element whose key is computed twice',
      'let g = [[], BIG]; let row = put(put(g[n + 1], n), 1); let g = set(g, n + 1, row); println(length(g[1]))',
    ],
    [
      'in a closure that runs after the last other use',
      `let m = for i in 0..5001 with m: map(int, int) = [:] { set(m, i, i) };
       letc c: send map(int, int); close { send c(y. let y remove(m, n)); assert(has(m, n)); close c };
       recv c(y); wait c; println(length(y) / 10 * 100)`,
    ],
  ])('%s', async (_, body) => {
    const peakOf = async (text, optimize) => {
      const source = `${PUT} letc n: int { scan(n) }; ${text.replace('BIG', 'filled(50000, 0)')}; ();;`;
      const { output, peakBytes } = await runChecked(await build(source, { optimize }), { engine, input: '0' });
      expect(output).toBe('50000\n');
      return peakBytes;
    };
    // The same program without its updates.
    const reference = body.replaceAll('put(', 'first(').replace('remove(m, n)', 'm');
    expect(await peakOf(body, optimize)).toBeLessThan(1.2 * (await peakOf(reference, false)));
  });
});
