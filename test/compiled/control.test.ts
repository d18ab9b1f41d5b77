import { expect, test } from 'vitest';
import { WORKER } from '../../engines/layout.ts';
import { build, runChecked } from '../machine.ts';
import { agreed, irOf } from './support.ts';

const times = (count: number, each: (at: number) => string, separator = ' ') =>
  Array.from({ length: count }, (_, at) => each(at)).join(separator);

const SUM = `proc unsafe_rec sum(r: int, n: ~int) {
  if n == 0 { let r 0 } else { letc a { sum(a, n - 1) }; let r a + n } };;`;

const STREAMS = `type rec S { choice of { |#item: send int; S |#end: close } };;
  proc unsafe_rec range(out: S, n: ~int) {
    if n == 0 { #end out; close out } else { #item out; send out(n); range(out, n - 1) } };;
  proc rec map(s: ~S, out: S; f: ~{recv ~int; int}) { case s of {
    |#item: recv s(v); call f(c); send c(v); #item out; send out(c); map(s, out; f) |#end: wait s; #end out; close out } };;
  proc rec total(s: ~S, r: int, t: ~int) { case s of { |#item: recv s(v); total(s, r, t + v) |#end: wait s; let r t } };;`;

test('a procedure recurs a million deep', async () => {
  const source = `${SUM} letc r { sum(r, 1000000) }; println(r); ();;`;
  expect(await irOf(source)).toContain('procedure sum');
  const run = await (await build(source)).run({ engine: 'compiled' });
  expect(run).toMatchObject({ output: '1784293664\n', liveBytes: 0 });
});

test('recursion that has had to unwind keeps to the heap for a while', async () => {
  const source = `proc unsafe_rec ack(r: int, m: ~int, n: ~int) {
      if m == 0 { let r n + 1 } else if n == 0 { ack(r, m - 1, 1) } else { letc a { ack(a, m, n - 1) }; ack(r, m - 1, a) } };;
    letc r { ack(r, 2, 700) }; println(r); ();;`;
  expect(await irOf(source)).toContain(`if [worker + ${WORKER.isDeep}]`);
  expect(await agreed(source, '', [700, undefined])).toBe('1403\n');
});

test('a procedure with many variables recurs deep too', async () => {
  const names = times(25, (at) => `x${at}`, ' + ');
  const source = `proc unsafe_rec deep(r: int, n: ~int) { if n == 0 { let r 0 } else {
      ${times(25, (at) => `letc x${at}: int { let x${at} n * ${at + 2} % 7 };`)}
      letc a { deep(a, n - 1) }; let r a + ${names} } };;
    letc r { deep(r, 30000) }; println(r); ();;`;
  expect(await irOf(source)).toContain('procedure deep');
  await agreed(source, '', [undefined]);
});

test('a procedure that prints keeps the order, and one that loops can be stopped', async () => {
  const walk = `proc unsafe_rec walk(r: int, n: ~int) { if n == 0 { let r 1 } else {
    print(n); letc a { walk(a, n - 1) }; print("-"); letc b { walk(b, n - 1) }; let r a + b } };;`;
  expect(await agreed(`${walk} letc r { walk(r, 3) }; println(r); ();;`)).toBe('321--1--21--1-8\n');
  const endless = await build(`proc unsafe_rec spin(r: int, n: ~int) { if n < 0 { let r n } else { spin(r, n) } };;
    proc unsafe_rec down(r: int, n: ~int) { if n == 0 { spin(r, n) } else { letc a { down(a, n - 1) }; let r a + 1 } };;
    letc r { down(r, 9) }; println(r); ();;`);
  await expect(runChecked(endless, { engine: 'compiled', maxSteps: 5_000_000 })).rejects.toMatchObject({
    kind: 'steps',
  });
});

test('a failure deep in a procedure has its own position', async () => {
  const program = await build(`proc unsafe_rec f(r: int, n: ~int) {
    if n == 0 { let r 1 / n } else { letc a { f(a, n - 1) }; let r a + 1 } };; letc r { f(r, 50) }; println(r); ();;`);
  const position = { line: 2, column: 25 };
  await expect(program.run({ engine: 'compiled' })).rejects.toMatchObject({ kind: 'division', position });
});

test('threads that are deep in procedures take turns', async () => {
  const source = `${SUM} ccut { sum(a, 40000) |a: ~int| sum(b, 30000) |b: ~int| println(a - b); () };;`;
  expect(await agreed(source)).toBe('350005000\n');
});

test('a pipeline with known servers is fused, also inside a recursion', async () => {
  const source = `${STREAMS} proc unsafe_rec tree(r: int, n: ~int) { if n == 0 { let r 0 } else {
      letc f: !{recv ~int; int} { !f(c); recv c(x); let c x * n };
      letc here: int { letc a { range(a, 5) }; letc b { map(a, b; f) }; letc c { map(b, c; f) }; total(c, here, 0) };
      letc below { tree(below, n - 1) }; let r here + below } };;
    letc r { tree(r, 10) }; println(r); ();;`;
  expect(await irOf(source)).toContain('procedure');
  expect(await agreed(source)).toBe('5775\n');
});

test('a fused pipeline stays fused while it waits for input', async () => {
  const source = `${STREAMS} proc unsafe_rec numbers(out: S) {
      letc n: int { scan(n) }; if n == 0 { #end out; close out } else { #item out; send out(n); numbers(out) } };;
    letc f: !{recv ~int; int} { !f(c); recv c(x); let c x * x };
    letc r: int { letc a { numbers(a) }; letc b { map(a, b; f) }; total(b, r, 0) }; println(r); ();;`;
  const run = await runChecked(await build(source), { engine: 'compiled', input: ['1 ', '2 ', '3 4', ' 0'] });
  expect(run).toMatchObject({ output: '30\n', liveBytes: 0 });
  expect((await irOf(source)).match(/resume/g)?.length).toBeLessThan(4);
});

test('a cycle with two ways in', async () => {
  const source = `proc unsafe_rec a(n: ~int, t: ~int) { if n <= 0 { println(t); () } else if n % 3 == 0 { b(n - 1, t * 3) } else { c(n - 1, t + 1) } }
    and b(n: ~int, t: ~int) { if n % 5 == 0 { a(n - 1, t - 2) } else { c(n - 2, t + n) } }
    and c(n: ~int, t: ~int) { if n % 2 == 0 and n > 0 { b(n - 1, t % 1000) } else { a(n - 1, t + 7) } };;
    letc n: int { scan(n) }; if n % 3 == 0 { a(n, 0) } else if n % 3 == 1 { b(n, 0) } else { c(n, 0) };;`;
  for (const input of ['3000', '3001', '3002']) await agreed(source, input);
});

test('loops nested deeper than the engine nests them', async () => {
  const level = (at: number) => `l${at}(n: ~int, t: ~int) { if n <= 0 { println(t); () }
    else if (n * 7 + t) % 3 == 0 { l${Math.max(at - 1, 0)}(n - 1, (t * 5 + ${at}) % 1009) }
    else { l${Math.min(at + 1, 39)}(n - 1, (t * 3 + n) % 1009) } }`;
  await agreed(`proc unsafe_rec ${times(40, level, ' and ')};; l0(5000, 1);;`);
});

test('a crowded process keeps strings, servers and sessions in its locker', async () => {
  const each = (text: (at: number) => string) => times(30, text);
  const source = `${STREAMS} proc unsafe_rec crowd(n: ~int) { if n == 0 { () } else {
      ${each((at) => `letc s${at}: !lstring { let! s${at} "s" + n }; ?s${at}; letc r${at} { range(r${at}, ${at % 3}) };`)}
      ${each((at) => `letc f${at}: !{recv ~int; int} { !f${at}(c); recv c(x); let c x + ${at} };`)}
      letc pick: int { scan(pick) };
      ${each((at) => `letc m${at} { map(r${at}, m${at}; f${at}) }; letc t${at} { total(m${at}, t${at}, 0) };`)}
      if pick == 1 { println(${times(30, (at) => `t${at}`, ' + ')}); crowd(n - 1) } else { ${each((at) => `print(s${at});`)} crowd(n - 1) } } };;
    crowd(2);;`;
  expect(await agreed(source, '1 0')).toBe(`495\n${'s1'.repeat(30)}`);
});
