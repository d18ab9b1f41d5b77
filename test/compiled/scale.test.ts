import { describe, expect, test } from 'vitest';
import { TooMuchWork } from '../../engines/compiled/compile.ts';
import { partsOf } from '../../host/program.ts';
import { RELEASE } from '../../host/run/builds.ts';
import { times } from '../limits/programs.ts';
import { build } from '../machine.ts';
import { agreed, compiled, irOf } from './support.ts';

// Shapes of program that tempt a compiler to copy. Each takes a size, and prints something that depends on all of it.

const LOOP = 'proc unsafe_rec count(n: ~int) { if n == 0 { () } else { count(n - 1) } };;';
const sumOf = (size: number, name: string) => times(size, (at) => `${name}${at}`, ' + ');

const SHAPES: Record<string, (size: number) => string> = {
  'values that live across reads': (size) =>
    `${LOOP} ${times(size, (at) => `letc a${at}: int { scan(a${at}) };`)} println(${sumOf(size, 'a')}); count(3);;`,
  'values that live across switches': (size) => `type corec C { offer of { |#get: send int; C |#stop: close } };;
    proc rec from(c: C, n: ~int) { case c of { |#get: send c(n); from(c, n + 1) |#stop: close c } };;
    ccut { from(c, 1) |c: ~C| ${times(size, (at) => `#get c; recv c(a${at});`)} #stop c; wait c; println(${sumOf(size, 'a')}); () };;`,
  'places that call one process with many answers': (size) => `
    type R { choice of { ${times(16, (at) => `|#l${at}: close`)} } };;
    proc unsafe_rec gen(r: R, n: ~int) { ${times(16, (at) => `if n == ${at} { #l${at} r; close r } else`)} { gen(r, n - 16) } };;
    proc eat(r: ~R) { case r of { ${times(16, (at) => `|#l${at}: wait r; print(${at}); ()`)} } };;
    letc n: int { scan(n) }; par { ${times(size, (at) => `letc r { gen(r, n + ${at}) }; eat(r)`, ' || ')} };;`,
  'functions that each call the one before twice': (size) => `proc f0(r: int, n: ~int) { let r n + 1 };;
    ${times(size, (at) => `proc f${at + 1}(r: int, n: ~int) { if n > 3 { let r n } else { letc a { f${at}(a, n + 1) }; letc b { f${at}(b, a + 2) }; let r a + b } };;`)}
    proc unsafe_rec each(n: ~int) { if n == 0 { () } else { letc r { f${size}(r, n) }; println(r); each(n - 1) } };; each(3);;`,
  'a pipeline of filters': (size) => `type rec S { choice of { |#item: send int; S |#end: close } };;
    proc unsafe_rec range(out: S, n: ~int) { if n == 0 { #end out; close out } else { #item out; send out(n); range(out, n - 1) } };;
    ${times(size >> 2, (at) => `proc rec keep${at}(s: ~S, out: S) { case s of { |#end: wait s; #end out; close out |#item: recv s(v); if v % ${at + 7} == 0 { keep${at}(s, out) } else { #item out; send out(v); keep${at}(s, out) } } };;`)}
    proc rec show(s: ~S) { case s of { |#item: recv s(v); println(v); show(s) |#end: wait s; () } };;
    letc s0 { range(s0, 50) }; ${times(size >> 2, (at) => `letc s${at + 1} { keep${at}(s${at}, s${at + 1}) };`)} show(s${size >> 2});;`,
  'one cycle through many processes': (size) =>
    `proc unsafe_rec ${times(size, (at) => `p${at}(n: ~int) { if n <= 0 { println(${at}); () } else if n % 3 == 0 { p${(at * 7 + 3) % size}(n - 1) } else { p${(at + 1) % size}(n - 1) } }`, ' and ')};; p0(9999);;`,
};

describe.each(Object.keys(SHAPES))('%s', (shape) => {
  const programs = Promise.all([100, 400].map((size) => build(SHAPES[shape](size), { exportAll: false })));

  test('four times the size is at most five times the work and the code', async () => {
    const [small, large] = (await programs).map((program) => compiled(program));
    expect(large.work).toBeLessThan(5 * small.work);
    expect(large.compiled.wasm.length).toBeLessThan(5 * small.compiled.wasm.length);
  });

  test('each engine prints the same', async () => {
    const [program] = await programs;
    const input = times(100, String);
    const { output } = await program.run({ engine: 'interpreter', input });
    expect(await program.run({ engine: 'compiled', input })).toMatchObject({
      output,
      engine: 'compiled',
      liveBytes: 0,
    });
  });
});

test('the dispatcher has a place for each entry, however far apart their codes are', async () => {
  const program = await build(SHAPES['places that call one process with many answers'](4500), { exportAll: false });
  const { work, compiled: module } = compiled(program, { afterPass: undefined });
  expect(work).toBeLessThan(20 * 4500);
  expect(WebAssembly.validate(module.wasm)).toBe(true);
});

test('objects that are told to change their state make one loop with their client', async () => {
  const each = (text: (at: number) => string, separator?: string) => times(7, text, separator);
  const source = `type corec Sum { offer of { |#add: recv ~int; Sum |#stop: send int; close } };;
    proc unsafe_rec sum(s: Sum, total: ~int) { case s of { |#add: recv s(n); sum(s, total + n) |#stop: send s(total); close s } };;
    proc unsafe_rec deal(${each((at) => `s${at}: ~Sum`, ', ')}, n: ~int) {
      if n == 0 { ${each((at) => `#stop s${at}; recv s${at}(t${at}); wait s${at}; print(t${at} + " ");`)} () } else
      ${each((at) => `if n % 8 == ${at} { #add s${at}; send s${at}(n); deal(${each((i) => `s${i}`, ', ')}, n - 1) } else`)}
      { deal(${each((at) => `s${at}`, ', ')}, n - 1) } };;
    ${each((at) => `letc s${at} { sum(s${at}, 0) };`)} deal(${each((at) => `s${at}`, ', ')}, 16);;`;
  expect(await irOf(source)).not.toMatch(/allocate|resume/);
  expect(await agreed(source)).toBe('24 10 12 14 16 18 20 ');
});

test('a pipeline with too many states to fuse stays on the heap as a whole', async () => {
  const program = await build(SHAPES['a pipeline of filters'](60), { exportAll: false });
  expect(compiled(program).compiled.wasm.length).toBeLessThan(50_000);
});

test('a loop that builds a list is not unrolled for every length of it', async () => {
  const source = `type rec List { choice of { |#nil: close |#cons: send int; List } };;
    proc unsafe_rec range(out: List, n: ~int) { if n == 0 { #nil out; close out } else { #cons out; send out(n); range(out, n - 1) } };;
    proc rec reverse(in: ~List, done: ~List, out: List) { case in of {
      |#nil: wait in; fwd done out
      |#cons: recv in(x); letc longer: List { #cons longer; send longer(x); fwd done longer }; reverse(in, longer, out) } };;
    proc rec show(l: ~List) { case l of { |#nil: wait l; () |#cons: recv l(x); print(x); show(l) } };;
    letc a { range(a, 9) }; letc none: List { #nil none; close none }; letc b { reverse(a, none, b) }; show(b);;`;
  expect((await irOf(source)).split('\n').length).toBeLessThan(1000);
  expect(await agreed(source)).toBe('123456789');
});

test('compiling stops at its budget of work', async () => {
  const program = await build(SHAPES['values that live across reads'](100));
  expect(() => compiled(program, { mostWork: 1000 })).toThrow(TooMuchWork);
});

describe('auto', () => {
  /** Large, and then as long as its input says. */
  const large = (first: string) =>
    build(`${LOOP} ${first} letc n: int { scan(n) }; ${times(1300, (at) => `print(n % ${at + 2});`)} count(n);;`);

  test('falls back to the interpreter whatever keeps a program from being compiled', async () => {
    const failing = { ...RELEASE, afterPass: () => expect.unreachable() };
    const run = await partsOf(await build(`${LOOP} println(1); count(3);;`)).runner.run({}, { build: failing });
    expect(run).toMatchObject({ engine: 'interpreter', output: '1\n' });
  });

  test('does not compile a large program that ends at once, and prints once for one that does not', async () => {
    const program = await large('');
    for (const [input, engine] of [
      ['3', 'interpreter'],
      ['20000000', 'compiled'],
    ]) {
      const { output } = await program.run({ engine: 'interpreter', input });
      expect(await program.run({ input: input.split('') })).toMatchObject({ engine, output });
    }
  });

  test('compiles a program whose short runs have added up', async () => {
    const program = await large('');
    const engines = [];
    for (let runs = 0; runs < 80; runs++) engines.push((await program.run({ input: '5000000' })).engine);
    expect([engines[0], engines[79]]).toEqual(['interpreter', 'compiled']);
  });

  test.each([
    ['3', 'interpreter'],
    ['20000000', 'compiled'],
  ])('goes on rehearsing after a prompt, and shows it once, for %s', async (n, engine) => {
    const program = await large('print("n😀? "); eprint("asked");');
    const { output, errorOutput } = await program.run({ engine: 'interpreter', input: n });
    const seen = { output: '', errorOutput: '', atRead: '' };
    async function* input() {
      seen.atRead = seen.output;
      yield n;
    }
    const onOutput = (text) => Object.assign(seen, { output: seen.output + text });
    const onErrorOutput = (text) => Object.assign(seen, { errorOutput: seen.errorOutput + text });
    expect(await program.run({ input: input(), onOutput, onErrorOutput })).toMatchObject({ engine });
    expect(seen).toEqual({ output, errorOutput, atRead: 'n😀? ' });
    expect(await (await large('print("n😀? "); eprint("asked");')).run({ input: n })).toMatchObject({
      engine,
      output,
      errorOutput,
    });
  });

  test('compiles a program with threads at its first prompt', async () => {
    const program = await large('ccut { close t |t: wait| wait t; print("n? "); () };;');
    const seen: string[] = [];
    expect(await program.run({ input: '3', onOutput: (text) => seen.push(text) })).toMatchObject({
      engine: 'compiled',
    });
    expect(seen.join('')).toBe((await program.run({ engine: 'interpreter', input: '3' })).output);
  });

  test('shows a prompt before it reads, and what came before a failure', async () => {
    const seen: string[] = [];
    function* input() {
      seen.push('read');
      yield '3';
    }
    await (await large('print("n? ");')).run({ input: input(), onOutput: (text) => seen.push(text) });
    expect(seen.slice(0, 2)).toEqual(['n? ', 'read']);
    const failing = await large('print("before"); println(1 / ord(""));');
    await expect(failing.run({ onOutput: (text) => seen.push(text) })).rejects.toMatchObject({ kind: 'division' });
    expect(seen.at(-1)).toBe('before');
  });
});
