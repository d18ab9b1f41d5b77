import { describe, expect, test } from 'vitest';
import { decode } from '../../bytecode-spec/decode.ts';
import { eachInstruction } from '../../bytecode-spec/program.ts';
import { compile } from '../../host/index.ts';
import { build, MODES, runChecked } from '../machine.ts';

const plainModule = async (source: string) =>
  decode((await compile(source, { optimize: false })).bytecode as Uint8Array);

describe.each(MODES)('%o', ({ engine, optimize }) => {
  const run = async (source: string) => runChecked(await build(source, { optimize }), { engine });

  const STREAM = `type rec S { choice of { |#next: send int; S |#end: close } };;
    proc rec sum(in: ~S, t: ~long) { case in of { |#next: recv in(n); sum(in, t + n) |#end: wait in; println(t); () } };;`;

  test.each([
    [
      'a loop that writes a stream',
      `${STREAM} letc s: S { for i in 0..N { #next s; send s(1) }; #end s; close s }; sum(s, 0);;`,
    ],
    [
      'the same, in a block, on a stream that is unfolded already',
      `${STREAM} letc s: S { unfold s; for i in 0..N { if i >= 0 { #next s; send s(1) } }; #end s; close s }; sum(s, 0);;`,
    ],
    [
      'calls in tail position',
      `fun count(n: int, t: int): int { if n == 0 then t else (let m = n - 1; if ends(m) then count(m, t + 1) else 0) }
       and ends(n: int): bool { n % 4 == 0 or ends(n - 1) };; println(count(N, 0)); ();;`,
    ],
    [
      'calls whose results are only named',
      `fun count(n: int, t: int): int { if n == 0 then t else (let r = count(n - 1, t + 1); r) };;
       fun both(n: int, t: int): tuple(int, int) { if n == 0 then (n, t) else (let (a, b) = both(n - 1, t + 1); (a, b)) };;
       let (_, t) = both(count(N, 0), 0); println(t); ();;`,
    ],
    [
      'calls on the right of `or`',
      'fun ends(n: int): bool { n == 0 or ends(n - 1) };; println(if ends(N) then N else 0); ();;',
    ],
  ])('%s: ten times the rounds, the same peak', async (_, source) => {
    const [few, many] = [await run(source.replaceAll(/\bN\b/g, '500')), await run(source.replaceAll(/\bN\b/g, '5000'))];
    expect([few.output, many.output]).toEqual(['500\n', '5000\n']);
    expect(many.peakBytes).toBe(few.peakBytes);
  });

  // A copy of the array would be in memory together with the original, and so double the peak.
  test.each([
    ['a swap', 'println(length(for i in 0..3 with xs = BIG { set(set(xs, i, xs[9]), 9, xs[i]) })); ();;'],
    [
      'a part of a tuple that a later part reads',
      'let (xs, _) = for i in 0..3 with (xs, t) = (BIG, 0) { (set(xs, i, 1), t + xs[i]) }; println(length(xs)); ();;',
    ],
    [
      'a tuple that is taken apart',
      'let (xs, _) = for i in 0..3 with t = (BIG, 0) { let (xs, n) = t; (set(xs, i, 1), n) }; println(length(xs)); ();;',
    ],
    [
      'a tuple whose other part is read afterwards',
      'let (xs, _) = for i in 0..3 with t = (BIG, (0, 0)) { let (xs, _) = t; let ys = set(xs, i, 1); let (_, (a, b)) = t; (ys, (b, a)) }; println(length(xs)); ();;',
    ],
    ['an element of another', 'println(length((for i in 0..3 with g = [[BIG]] { set(g, 0, 0, i, 1) })[0][0])); ();;'],
    [
      'one branch',
      'for i in 0..3 with xs = BIG { continue if i > 0 then set(xs, i, 1) else xs }; println(length(xs)); ();;',
    ],
    [
      'an argument of a function',
      'fun f(xs: array(int), n: int): int { if n > 0 then length(xs) else f(set(xs, 0, xs[0] + 1), xs[0]) };; println(f(BIG, 0)); ();;',
    ],
    [
      'an argument of a process',
      'proc unsafe_rec p(xs: ~array(int), n: ~int) { if n > 0 { println(length(xs)); () } else { p(set(xs, 0, xs[0] + 1), xs[0]) } };; p(BIG, 0);;',
    ],
    [
      'a function whose argument is measured after the call',
      'fun f(xs: array(int), n: int): array(int) { if n < 0 then f(xs, n) else set(xs, n, 1) };; let xs = BIG; println(length(f(f(xs, 0), length(xs) - 1))); ();;',
    ],
    [
      'a value whose old length is read later',
      'let xs = BIG; let ys = set(xs, 0, 1); println(length(xs) * ys[0]); ();;',
    ],
    [
      'a value whose old length is read in a condition',
      'let xs = BIG; let ys = set(xs, 0, 1); println(if length(ys) == length(xs) then length(xs) else 0); ();;',
    ],
    [
      'a value whose old length is read in nested loops',
      'let xs = BIG; let ys = set(xs, 0, 1); for i in 0..2 { for j in 0..2 { if i + j > ys[0] { println(length(xs)) } } }; ();;',
    ],
    [
      'one branch, of a value whose old length is read after both',
      'for i in 0..1 with xs = BIG { let ys = if i == 0 then set(xs, i, 1) else xs; println(length(xs)); continue ys }; ();;',
    ],
    [
      'a fold that reads the length of its start',
      'let xs = BIG; println((for i in 0..3 with ys = xs { set(ys, i, length(xs)) })[2]); ();;',
    ],
    [
      'a pop that reads the last element afterwards',
      'let xs = BIG; let (ys, last) = (slice(xs, 0, length(xs) - 1), xs[length(xs) - 1]); println(length(ys) + last + 1); ();;',
    ],
    [
      'a pop of what was just updated',
      'let xs = BIG; println(length(slice(set(xs, 0, xs[9]), 0, length(xs) - xs[1] - 1)) + 1); ();;',
    ],
  ])('an update is in place in %s', async (_, source) => {
    const { output, peakBytes } = await run(source.replace('BIG', 'filled(50000, 0)'));
    expect(output).toBe('50000\n');
    expect(peakBytes).toBeLessThan(2 * 4 * 50_000);
  });

  // These recur, so that they are not inlined.
  const HELPERS = `fun key(k: int): int { if k < 0 then key(-k) else k };;
    fun row(g: array(array(int)), k: int): array(int) { if k < 0 then row(g, -k) else g[k] };;
    fun store(g: array(array(int)), k: int, r: array(int)): array(array(int)) { if length(r) == 0 then store(g, k, [0]) else set(g, k, r) };;`;
  const ROWS = '[BIG, [1]]';

  test.each([
    ['an assertion', ROWS, 'let r = set(g[a], 0, i); assert(r[0] == i); continue set(g, a, r)'],
    ['a block', ROWS, 'let r = set(g[a], 0, i); if r[0] > 9 { println("x") }; continue set(g, a, r)'],
    ['a read of another row', ROWS, 'let r = set(g[a], 0, i); let r = set(r, 1, g[b][0]); continue set(g, a, r)'],
    ['another row, updated too', ROWS, 'continue set(set(g, b, set(g[b], 0, i)), a, set(g[a], 0, i))'],
    ['the same, by name', ROWS, 'let r = set(g[a], 0, i); let s = set(g[b], 0, i); continue set(set(g, b, s), a, r)'],
    ['a key that is a call', ROWS, 'let r = set(g[key(a)], 0, i); continue set(g, key(a), r)'],
    ['a function that reads it', ROWS, 'continue set(g, a, set(row(g, a), 0, i))'],
    ['a function that stores it', ROWS, 'let g = store(g, a, set(g[a], 0, i)); continue set(g, b, [i])'],
    [
      'a choice to remove it',
      '[0: BIG]',
      'let r = set(g[a], 0, i); continue if r[0] > 9 then remove(g, a) else set(g, a, r)',
    ],
    [
      '`get` on two levels',
      '[0: [0: BIG]]',
      'continue set(g, a, set(get(g, a, [:]), a, set(get(get(g, a, [:]), a, []), 0, i)))',
    ],
    ['a late read, two levels up', '[[BIG], [[1]]]', 'continue set(g, a, a, set(g[a][a], 0, g[b][a][a] * i))'],
  ])('an element is updated in place across %s', async (_, start, round) => {
    const element = /^\[(0: )?\[/.test(start) ? 'g[0][0]' : 'g[0]';
    const loop = `for i in 0..3 with g = ${start} { let (a, b) = (i / 9, i / 9 + 1); ${round} }`;
    const { output, peakBytes } = await run(
      `${HELPERS} ${loop}; println(length(${element}) + " " + ${element}[0]); ();;`.replace('BIG', 'filled(50000, 0)'),
    );
    expect(output).toBe('50000 2\n');
    expect(peakBytes).toBeLessThan(2 * 4 * 50_000);
  });

  test('an update that waits for its `set` fails where it is written', async () => {
    const source = `proc p(g: ~array(array(int)), j: ~int) { let r = set(g[0], j, 1); println(1 / (j - 7)); println(set(g, 0, r)); () };;
      for j in 7..8 { p([[j]], j) }; ();;`;
    await expect(run(source)).rejects.toMatchObject({ kind: 'range', position: { line: 1, column: 50 } });
  });
});

test('a program that uses no new value needs only version 1', async () => {
  const source = `proc p(n: ~int) { println(n != 0 and 10 / n > -n or "a" + n == "a"); sleep 1; () };;
    fun f(n: int): int { if n > 0 then f(n - 1) else 0 };; for i in 0..2 { if i > 0 { p(f(i)) } }; ();;`;
  expect((await plainModule(source)).version).toBe(1);
  expect((await plainModule('println(1.5); ();;')).version).toBe(2);
});

test('branches and loops need no cut, and `and` no branch where its right side is harmless', async () => {
  const operations = async (source: string) => {
    const found = new Set<string>();
    for (const { code } of (await plainModule(source)).processes) eachInstruction(code, ({ op }) => found.add(op));
    return found;
  };
  const looping = await operations(
    'proc p(n: ~int) { for i in 0..n { if i > 1 and n / i > 2 { println(for j in 0..i with t = 0 { t + (if j > 1 then 1 else 2) }) } }; () };;',
  );
  expect([...looping].filter((op) => ['cut', 'mix', 'force', 'yield', 'jump'].includes(op))).toEqual(['jump']);
  expect(await operations('proc p(n: ~int) { println(n > 0 and n % 2 == 0); () };;')).not.toContain('if');
});

test('functions without type parameters are exported as processes', async () => {
  const { exports, processes } = await plainModule(
    'fun half(x: float): float { x / 2 };; fun id<A>(a: A): A { a };; proc p<value A>(a: ~A) { () };;',
  );
  expect([...exports.keys()]).toEqual(['half']);
  expect(processes[exports.get('half') as number].parameters).toMatchObject([
    { name: 'result', sort: 'endpoint' },
    { name: 'x', sort: 'float' },
  ]);
});
