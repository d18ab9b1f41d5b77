import { expect, test } from 'vitest';
import { build, runChecked } from '../machine.ts';
import { agreed, irOf } from './support.ts';

/** Each server is made from the one before it, `depth` times over, so none is known where it is called. */
const tower = (type: string, first: string, body: string, depth: number, argument: string) => `
  type Fn { recv ~${type}; ${type} };;
  proc unsafe_rec tower(n: ~int; f: ~Fn) {
    if n == 0 { call f(c); send c(${argument}); println(c); () }
    else { letc g: !Fn { !g(c); recv c(x); ${body} }; tower(n - 1; g) } };;
  letc f: !Fn { !f(c); recv c(x); let c ${first} }; tower(${depth}; f);;`;

const TWICE = 'call f(a); send a(x); call f(b); send b(a + 0); let c b';

test('an unknown server that is a function is called, and counts no references on the way', async () => {
  const source = tower('int', 'x * 3 + 1', TWICE, 3, '1');
  const [procedure] = /^procedure serve[\s\S]*?\n\n/m.exec(await irOf(source)) as string[];
  expect(procedure).not.toMatch(/^ {2}(retain|release|resume)/m);
  expect(await agreed(source)).toBe('9841\n');
});

test('what it holds outlives the callers that unwind', async () => {
  expect(await agreed(tower('string', 'x + "."', `${TWICE} + n`, 2, '""'))).toBe('.0.20.0.21\n');
});

test('a call that is the last action takes no space', async () => {
  const peakAt = async (depth: number) => {
    const program = await build(tower('int', 'x', 'call f(a); send a(x + 1); fwd a c', depth, '0'));
    const run = await runChecked(program, { engine: 'compiled' });
    expect(run).toMatchObject({ output: `${depth}\n`, liveBytes: 0 });
    return run.peakBytes;
  };
  // A server with one variable takes 16 bytes.
  expect((await peakAt(100_000)) - (await peakAt(50_000))).toBeLessThan(50_000 * 17);
});

test('calls go a hundred thousand deep', async () => {
  const source = tower('int', 'x', 'call f(a); send a(x); let c a + 1', 100_000, '0');
  expect(await agreed(source, '', [undefined])).toBe('100000\n');
});

test('a session of the same type that is no server is still switched to', async () => {
  const source = `type Fn { recv ~int; int };;
    proc unsafe_rec ask(c: ~Fn, n: ~int) { if n > 0 { ask(c, n - 1) } else { send c(5); println(c); () } };;
    proc unsafe_rec tower(n: ~int; f: ~Fn) {
      if n == 0 { par { call f(c); ask(c, 3) || letc c: Fn { recv c(x); let c x * 100 }; ask(c, 3) } }
      else { letc g: !Fn { !g(c); recv c(x); call f(a); send a(x); let c a + 1 }; tower(n - 1; g) } };;
    letc f: !Fn { !f(c); recv c(x); let c x }; tower(4; f);;`;
  expect(await agreed(source)).toBe('9\n500\n');
});

test('the last call of a server updates in place what that held', async () => {
  const source = `type Fn { recv ~int; int };;
    proc unsafe_rec apply(r: int, n: ~int, turns: ~int; f: ~Fn) {
      if turns > 0 { letc g: !Fn { !g(c); recv c(x); call f(a); send a(x); let c a + 0 }; apply(r, n, turns - 1; g) }
      else { call f(c); send c(n); let r c + 0 } };;
    let xs = filled(50000, 1);
    letc f: !Fn { !f(c); recv c(x); let c set(xs, 0, x)[0] };
    letc r { apply(r, 7, 3; f) }; println(r); ();;`;
  const run = await runChecked(await build(source, { exportAll: false }), { engine: 'compiled' });
  expect([run.output, run.peakBytes < 300_000]).toEqual(['7\n', true]);
});
