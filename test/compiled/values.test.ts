import { expect, test } from 'vitest';
import { build, runChecked } from '../machine.ts';
import { agreed, irOf } from './support.ts';

test('an array that is lent to a loop and then updated is still copied for its other owner', async () => {
  const source = `fun total(xs: array(int)): int { for x in xs with t = 0 { t + x } };;
    proc main() {
      let first = filled(4, 1);
      let (last, kept) = for i in 0..4 with (xs, kept) = (first, [first]) {
        let ys = set(xs, i, total(xs));
        (set(ys, 0, i), if i % 2 == 0 then push(kept, ys) else kept)
      };
      println(first + " " + last + " " + kept); () };;`;
  expect(await agreed(source)).toBe('[1, 1, 1, 1] [3, 3, 6, 12] [[1, 1, 1, 1], [4, 1, 1, 1], [1, 3, 6, 1]]\n');
});

test('a row that is being read outlives its place in the table', async () => {
  const source = `proc main() {
      let (table, sum) = for i in 0..3 with (table, sum) = ([[1, 2], [3, 4], [5, 6]], 0) {
        let row = table[i];
        let next = set(table, i, [i]);
        (next, for x in row with sum = sum { sum + x })
      };
      println(table + " " + sum); () };;`;
  expect(await agreed(source)).toBe('[[0], [1], [2]] 21\n');
});

test('longs and floats pass between processes and through a cell with no box', async () => {
  const source = `type rec S { choice of { |#item: send float; send long; S |#end: close } };;
    proc unsafe_rec from(out: S, n: ~int) {
      if n == 0 { #end out; close out } else { #item out; send out(n / 4.0); send out(long(n) * 4000000000); from(out, n - 1) } };;
    proc rec pass(s: ~S, out: S) { case s of {
      |#item: recv s(x); recv s(y); #item out; send out(x); send out(y); pass(s, out) |#end: wait s; #end out; close out } };;
    proc unsafe_rec chain(out: S, n: ~int) { if n == 0 { from(out, 3) } else { letc s { chain(s, n - 1) }; pass(s, out) } };;
    proc rec add(s: ~S, c: usage ~long, t: ~float) { case s of {
      |#item: recv s(x); recv s(y); take c(v); put c(v + y); add(s, c, t + x)
      |#end: wait s; take c(v); println(t + " " + v); put c(v); release c } };;
    letc c: state long { cell c(-1) }; letc s { chain(s, 5) }; add(s, c, 0);;`;
  expect(await agreed(source)).toBe('1.5 23999999999\n');
  // 7 is the header of a box.
  expect(await irOf(source)).not.toMatch(/\] = 7$/m);
});

test('a tuple that a recursive function gives, and one that is a key', async () => {
  const source = `fun pair(n: int): tuple(long, string) { if n == 0 then (1, "") else (let (a, s) = pair(n - 1); (a * 3, s + n)) };;
    proc main() {
      let m = for i in 0..6 with m: map(tuple(int, string), float) = [:] { let k = (i % 2, "k" + i % 2); set(m, k, get(m, k, 0.5) + i) };
      println(pair(25) < pair(26)); println(m); () };;`;
  expect(await agreed(source)).toBe('true\n[(0, "k0"): 6.5, (1, "k1"): 9.5]\n');
});

test('an object updates in place what its client has finished with by the time of its turn', async () => {
  const program = await build(`type corec Log { offer of { |#add: Log |#get: send array(int); Log |#stop: close } };;
    proc unsafe_rec log(l: Log, xs: ~array(int)) { case l of {
      |#add: log(l, push(xs, 1)) |#get: send l(xs); log(l, xs) |#stop: close l } };;
    proc unsafe_rec client(l: ~Log, n: ~int) {
      if n == 0 { #stop l; wait l; () } else { #get l; recv l(xs); #add l; print(xs[n]); client(l, n - 1) } };;
    letc l { log(l, slice(filled(100000, 7), 0, 99990)) }; client(l, 3);;`);
  const { output, peakBytes } = await runChecked(program, { engine: 'compiled' });
  expect(output).toBe('777');
  // The array takes 400,000 bytes, and a copy as many again.
  expect(peakBytes).toBeLessThan(600_000);
});

test('a function gives a tuple in registers to a caller that takes it apart, and whole to one that keeps it', async () => {
  const definitions = `fun mark(xs: array(int), n: int): tuple(array(int), float, tuple(string, long)) {
      if n == 0 then (xs, 0.5, ("", 1)) else let (ys, x, rest) = mark(xs, n - 1); (set(ys, n % 3, n), x + 1, rest) };;
    fun pick(all: array(tuple(string, int)), n: int): tuple(string, int) {
      if n < length(all) then all[n] else let (s, k) = pick(all, n / 2); pick(all, k % 2 * (length(s) - 1)) };;`;
  const apart = `for n in 400..402 { let (xs, x, _) = mark([0, 0, n], n); print(xs + " " + x + " ") };`;
  const others = `let all = [("a" + 1, 5), ("b" + 22, 2)];
    for n in 0..3 { let (s, k) = pick(all, n * 9); print(s + k + pick(all, n) + mark([n, n, n], n)) };`;
  expect(await agreed(`${definitions} ${apart} ${others} ();;`)).toBe(
    '[399, 400, 398] 400.5 [399, 400, 401] 401.5 ' +
      'a15("a1", 5)([0, 0, 0], 0.5, ("", 1))a15("b22", 2)([1, 1, 1], 1.5, ("", 1))b222("a1", 5)([2, 1, 2], 2.5, ("", 1))',
  );
  expect(await irOf(`${definitions} ${apart} ();;`)).toMatch(/return \S+, \S+, \S+/);
});

test('tuples of numbers are compared inline, part by part', async () => {
  const source = `letc z: float { scan(z) }; let all = [(0, z, long(1)), (0, -z, long(-1)), (0, z / z, long(0)), (-1, 9.0, long(5))];
    for a in all { for b in all { print(if a < b then "<" else if a == b then "=" else if b <= a then ">" else "?") }; print(" ") }; ();;`;
  expect(await agreed(source, '0')).toBe('=>?> <=?> ???> <<<= ');
  expect(await irOf(source)).not.toMatch(/compareValues|equalValues/);
});

test('an array of constants is made before the run, and copied when it is changed', async () => {
  const table = `fun table(): array(tuple(string, array(float), long, bool)) { [("é", [0.5, -0.0, 2.0], 4294967296, true), ("", [1.0], -1, false)] };;`;
  const reading = `${table} for i in 0..2 { print(table()[i]) }; ();;`;
  expect(await irOf(reading)).not.toMatch(/newArray|allocate\(\d+\)\n.*\] = \d+\n.* \+ 4\] = 1$/m);
  const changing = `${table} fun grid(): array(array(int)) { [[1, 2, 3], [4]] };;
    for i in 0..2 { let (_, xs, _, _) = table()[i]; print(set(xs, 0, 9.0) + " " + set(grid(), i, push(grid()[i], 0)) + slice(grid(), 0, i)) };
    print(table() + " " + grid()); ();;`;
  expect(await agreed(changing)).toBe(
    '[9, 0, 2] [[1, 2, 3, 0], [4]][][9] [[1, 2, 3], [4, 0]][[1, 2, 3]]' +
      '[("é", [0.5, 0, 2], 4294967296, true), ("", [1], -1, false)] [[1, 2, 3], [4]]',
  );
});

test('a pop and an appended character leave the value of another owner alone', async () => {
  const source = `let (xs, s, kept) = for i in 0..4 with (xs, s, kept) = (filled(5, 7), "", []) {
      (slice(xs, 0, length(xs) - 1), s + chr(97 + i * 68), if i % 2 == 1 then push(kept, (xs, s)) else kept) };
    print(xs + s + kept); ();;`;
  expect(await agreed(source)).toBe('[7]a¥éĭ[([7, 7, 7, 7], "a"), ([7, 7], "a¥é")]');
});

test.each([
  ['slice(filled(n, 0), 0, n + 1)', 'slice'],
  ['slice(filled(n, 0), 0, -n)', 'slice'],
  ['("a" + n) + chr(-n)', 'chr'],
])('the quick path of %s fails where the interpreter does', async (expression, culprit) => {
  const source = `letc n: int { scan(n) }; println(${expression}); ();;`;
  for (const engine of ['interpreter', 'compiled']) {
    const run = runChecked(await build(source), { engine, input: '3' });
    await expect(run).rejects.toMatchObject({ position: { column: source.indexOf(culprit) + 1 } });
  }
});

test('a division is made once, and its remainder follows from the quotient', async () => {
  const source = `letc n: int { scan(n) }; letc d: int { scan(d) };
    println([n / d, n % d, n % 7, n / 7, n % 7, d % 7, d / n]); ();;`;
  expect(await agreed(source, '-100\n-9')).toBe('[11, -1, -2, -14, -2, -2, 0]\n');
  expect(await agreed(source, '-2147483648\n-1')).toBe('[-2147483648, 0, -2, -306783378, -2, -1, 0]\n');
  expect((await irOf(source)).match(/ % /g)?.length).toBe((await irOf(source)).match(/ % 7/g)?.length);
});

test('a loop along a row finds that row in its first round only', async () => {
  const source = `fun total(grid: array(array(int)), y: int, x: int, sum: int): int {
      if y == length(grid) then sum
      else if x == 3 then total(grid, y + 1, 0, sum)
      else total(grid, y, x + 1, sum * 2 + grid[y][x]) };;
    letc n: int { scan(n) }; println(total([[n, 2, 3], [4, 5, 6]], 0, 0, 0)); ();;`;
  expect(await agreed(source, '1')).toBe('120\n');
  const checksOfLoops = (await irOf(source))
    .split('\n\n')
    .filter((block) => block.includes(`goto ${/^block (\S+)\(/.exec(block)?.[1]}(`))
    .map((block) => block.split('arrayIndex').length - 1);
  expect(Math.min(...checksOfLoops)).toBe(1);
});

test.each([
  ['row', '2', 'index 2'],
  ['column', '1', 'index 3'],
])('a loop along a row still fails at a missing %s', async (_, input, reason) => {
  const source = `letc y: int { scan(y) }; let grid = [[y], [4, 5, 6]];
    println(for x in 0..y + 9 with sum = 0 { sum + grid[y][x] }); ();;`;
  const run = runChecked(await build(source), { engine: 'compiled', input });
  await expect(run).rejects.toThrow(reason);
});

test('the last owner of a tuple takes its parts without counting, and another owner keeps them', async () => {
  const source = `letc c: state tuple(array(int), string) { cell c((filled(2, 0), "s" + 0)) };
    for i in 0..4 with kept = [] {
      take c(pair); let (xs, s) = pair; put c((set(xs, i % 2, i + 1), s + i));
      continue if i == 1 then push(kept, pair) else kept };
    take c(pair); let (xs, s) = pair; println(xs + s + kept); put c((xs, s)); release c;;`;
  expect(await agreed(source)).toBe('[3, 4]s00123[([1, 0], "s00")]\n');
  expect(await irOf(source)).toMatch(/when \S+ then free\(\S+, \d+\) else releaseValue/);
});
