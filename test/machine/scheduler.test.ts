import { describe, expect, test } from 'vitest';
import { GLOBAL, WORKER } from '../../engines/layout.ts';
import { build, MODES, runChecked } from '../machine.ts';
import { runUntil, SPIN } from './programs.ts';

describe.each(MODES)('the scheduler ($engine, optimised: $optimize)', ({ engine, optimize }) => {
  const compiled = (source: string) => build(SPIN + source, { optimize });
  const lines = async (source: string, slice?: number) => {
    const { output, liveBytes } = await runChecked(await compiled(source), { engine }, { slice });
    expect(liveBytes).toBe(0);
    return output.trim().split('\n');
  };

  test('busy threads starve no other', async () => {
    const program = await compiled(
      'cpar { forever(0) || forever(0) || spin(100000); println("ran"); () || forever(0) };;',
    );
    expect(await runUntil(program, 'ran', { engine, maxSteps: 2e9 })).toBe('ran\n');
  });

  test('two threads that talk for ever starve no other', async () => {
    const program = await compiled(`
      type rec Ping { send int; recv coint; Ping };;
      proc unsafe_rec ping(x: Ping, n: coint) { send x(n); recv x(m); ping(x, m) };;
      proc unsafe_rec pong(x: ~Ping) { recv x(n); send x(n + 1); pong(x) };;
      cpar { ccut { ping(x, 0) |x: ~Ping| pong(x) } || println("ran"); () };;`);
    expect(await runUntil(program, 'ran', { engine, maxSteps: 2e9 })).toBe('ran\n');
  });

  test('a busy thread does not keep a sleeper asleep', async () => {
    const program = await compiled('cpar { sleep 2; println("woke"); () || forever(0) };;');
    expect(await runUntil(program, 'woke', { engine })).toBe('woke\n');
  });

  test('a sleeper blocks no other thread', async () => {
    const program = await compiled('cpar { sleep 1000000; println("late"); () || println("ran"); () };;');
    expect(await runUntil(program, 'ran', { engine })).toBe('ran\n');
  });

  test('sleepers wake by their time, and then in the order in which they fell asleep', async () => {
    const sleepers = ['9 a', '3 b', '6 c', '3 d', '0 e'].map((each) =>
      each.replace(/(\d) (.)/, 'sleep $1; println("$2"); ()'),
    );
    const twice = 'sleep 4; sleep 4; println("f"); ()';
    expect((await lines(`cpar { ${[...sleepers, twice].join(' || ')} };;`)).join('')).toBe('ebdcfa');
  });

  test('the waiters of a cell are served in turn', async () => {
    const waiter = (n: number) => `sleep ${n}; take c(v); println("${n} got " + v); put c(${n}); release c`;
    const holder = 'take c(v); sleep 9; put c(v + 1); release c';
    const source = `cut { cell c(-1) |c: usage colint| share c { ${[holder, ...[3, 1, 4, 2].map(waiter)].join(' || ')} } };;`;
    expect(await lines(source)).toEqual(['1 got 0', '2 got 1', '3 got 2', '4 got 3']);
  });

  test('a long queue at a cell, which nothing feeds, keeps no other thread waiting', async () => {
    const source = `
      proc unsafe_rec many(c: usage ~int, n: ~int) {
        if n == 0 { release c } else { share c { many(c, n - 1) || take c(v); print("w"); let k = for i in 0..30 with k = v { k + i }; put c(k); release c } }
      };;
      letc c: state int { cell c(0) };
      share c { take c(v); sleep 5; cpar { put c(v); release c || for i in 0..3000 { print(".") }; () } || many(c, 3000) };;`;
    const [printed] = await lines(source, 300);
    expect(printed.replaceAll('.', '')).toHaveLength(3000);
    expect(printed).not.toMatch(/w{200}.*\./);
  });

  test('a run whose threads interleave is repeatable', async () => {
    const source = `
      proc unsafe_rec talk(id: coint, n: coint) { if n == 0 then { () } else { println(id); spin(id * n); talk(id, n - 1) } };;
      cpar { talk(1, 40) || talk(2, 40) || talk(3, 40) };;`;
    const first = await lines(source, 50);
    expect(first).not.toEqual(first.toSorted());
    expect(await lines(source, 50)).toEqual(first);
  });

  test('without threads, the slice changes nothing', async () => {
    const source = 'par { spin(500); println(1); () || println(2); () };;';
    expect(await lines(source, 1)).toEqual(['1', '2']);
  });

  // The limit of steps is looked at when a slice ends, as a signal is.
  test.each([
    ['copies an array', 'filled(N, 0)', 'length(set(big, 0, i))'],
    ['fills one', '0', 'length(filled(N, i))'],
    ['searches one', 'filled(N, -1)', 'find(big, i)'],
    ['compares two', 'filled(N, 0)', 'if big == big then i else 0'],
    ['shows one', 'filled(N, 0)', 'length(string(big))'],
    ['joins strings', 'string(filled(N, 0))', 'length(big + i)'],
    ['searches a string', 'string(filled(N, 0))', 'find(big, "x" + i)'],
    ['lists a map', 'for k in 0..2000 with m = [:] { set(m, k, k) }', 'length(keys(big) + keys(big)) + i'],
  ])('a loop that %s in each round ends its slice early if the value is large', async (_, big, work) => {
    const loop = `let big = ${big}; for i in 0..400 { println(${work}) }; ();;`;
    const [small, large] = [await compiled(loop.replaceAll('N', '1')), await compiled(loop.replaceAll('N', '100000'))];
    const { steps } = await runChecked(small, { engine });
    let output = '';
    const onOutput = (text) => (output += text);
    const limited = runChecked(large, { engine, onOutput, maxSteps: steps - 300 }, { slice: 1e6 });
    await expect(limited).rejects.toMatchObject({ kind: 'steps' });
    expect(output.split('\n').length).toBeLessThan(400);
  });

  test('a slice that ends early changes neither the count of steps nor the order of threads', async () => {
    const source = (
      size,
    ) => `proc talk(id: ~int) { for i in 0..40 { println(id + filled(${size}, 0)[i]); spin(i) }; () };;
      cpar { talk(1) || talk(2) };;`;
    const run = async (size) => runChecked(await compiled(source(size)), { engine }, { slice: 300 });
    const [small, large] = [await run(40), await run(400_000)];
    expect([large.output, large.steps]).toEqual([small.output, small.steps]);
    expect(small.output).toContain('2\n1');
  });

  // No verified program can deadlock, so the test tells the machine that one of its threads is blocked.
  test('a run that ends with a blocked thread reports a deadlock', async () => {
    const run = runChecked(
      await compiled('spin(3);;'),
      { engine },
      {
        beforeCommand(_, { memory }) {
          expect(memory.word(GLOBAL.error)).toBe(0);
          memory.setWord(WORKER.first + WORKER.blocked, 1);
        },
      },
    );
    await expect(run).rejects.toMatchObject({ kind: 'deadlock', reason: 'deadlock: every thread is blocked' });
  });
});
