import { afterAll, describe, expect, test } from 'vitest';
import { GLOBAL } from '../../engines/layout.ts';
import type { RunOptions } from '../../host/index.ts';
import type { MachineMemory } from '../../host/run/memory.ts';
import { startThread } from '../../host/threads/node.ts';
import type { StartThread } from '../../host/threads/thread.ts';
import { build, MODES, runChecked } from '../machine.ts';
import { Pool } from '../properties/pool.ts';
import { runUntil, SPIN, STREAM, totalUpTo } from './programs.ts';

const pool = new Pool();
afterAll(() => pool.close());

describe.each(MODES)('several workers ($engine, optimised: $optimize)', ({ engine, optimize }) => {
  const compiled = (source: string) => build(SPIN + STREAM + source, { optimize });
  const usual = { engine, workers: 2, maxMemory: 2 ** 24 };
  const inner = { startThread: pool.startThread, slice: 50 };
  const run = async (source: string, options: RunOptions = {}, slice = inner.slice) =>
    runChecked(await compiled(source), { ...usual, ...options }, { ...inner, slice });

  /** The first worker offers the right side at the end of its first slice, and is never free to take it back. */
  const elsewhere = (process: string) => `cpar { forever(0) || ${process} };;`;

  test.each([2, 8])('two concurrent sessions are forwarded while both far ends are active, on %i', async (workers) => {
    const source = `
      proc unsafe_rec relay(from: ~Stream, to: Stream, n: coint) {
        if n == 0 then { fwd from to }
        else { case from of { |#more: recv from(i); #more to; send to(i); relay(from, to, n - 1) |#stop: #stop to; fwd from to } }
      };;
      proc unsafe_rec chain(from: ~Stream, n: coint) {
        if n == 0 then { total(from, 0) } else { ccut { relay(from, to, n * 37 % 500) |to: ~Stream| chain(to, n - 1) } }
      };;
      ccut { upTo(s, 1, 1000) |s: ~Stream| chain(s, 12) };;`;
    expect(await run(source, { workers }, 3)).toMatchObject({ output: `${totalUpTo(1000)}\n`, liveBytes: 0, workers });
  });

  test('a chain of forwards is shortened while its reader follows it', async () => {
    const source = `
      proc unsafe_rec write(s: Stream, i: coint) {
        if i > 6000 then { #stop s; close s }
        else if i % 3 == 0 then { #more s; send s(i / 3); write(s, i + 1) }
        else if i % 3 == 1 then { ccut { write(t, i + 1) |t: ~Stream| fwd t s } }
        else { ccut { fwd s t |t: Stream| write(t, i + 1) } }
      };;
      proc unsafe_rec read(s: ~Stream, t: coint) {
        ccut { fwd s r |r: ~Stream| case r of { |#more: recv r(i); read(r, t * 31 + i) |#stop: wait r; println(t); () } }
      };;
      ccut { write(s, 1) |s: ~Stream| read(s, 0) };;`;
    expect(await run(source, { workers: 4 }, 3)).toMatchObject({ output: `${totalUpTo(2000)}\n`, liveBytes: 0 });
  });

  test('a shared cell loses no update', async () => {
    const source = `
      proc unsafe_rec add(c: usage colint, n: coint) {
        if n == 0 then { release c }
        else { take c(v); letc i: int { let i v + 1 }; put c(i); if i == 12000 then { println(i); add(c, n - 1) } else { add(c, n - 1) } }
      };;
      cut { cell c(0) |c: usage colint| share c { add(c, 3000) || add(c, 3000) || add(c, 3000) || add(c, 3000) } };;`;
    expect(await run(source, { workers: 4 })).toMatchObject({ output: '12000\n', liveBytes: 0 });
  });

  test('a producer and a slow reader keep a constant heap', async () => {
    const source = `
      proc unsafe_rec slow(s: ~Stream, pause: coint) {
        if pause > 0 then { slow(s, pause - 1) }
        else { case s of { |#more: recv s(i); slow(s, 20) |#stop: wait s; println("read"); () } }
      };;
      ccut { upTo(s, 1, 200000) |s: ~Stream| slow(s, 0) };;`;
    const result = await run(source, {}, 500);
    expect(result).toMatchObject({ output: 'read\n', liveBytes: 0 });
    expect(result.peakBytes).toBeLessThan(2 ** 17);
  });

  test('each print arrives whole, and those of one thread in order', async () => {
    const padding = '.'.repeat(100);
    const source = `
      proc unsafe_rec talk(id: coint, i: coint) { if i == 1000 then { () } else { println(id + "${padding}" + i); talk(id, i + 1) } };;
      cpar { talk(0, 0) || talk(1, 0) || talk(2, 0) || talk(3, 0) };;`;
    const chunks: string[] = [];
    await run(source, { workers: 4, onOutput: (text) => chunks.push(text) }, 5);
    expect(chunks.every((chunk) => chunk.endsWith('\n'))).toBe(true);
    const byThread = chunks
      .join('')
      .trim()
      .split('\n')
      .toSorted((a, b) => Number(a[0]) - Number(b[0]));
    expect(byThread).toEqual(Array.from({ length: 4000 }, (_, at) => `${Math.floor(at / 1000)}${padding}${at % 1000}`));
  });

  test('another worker reads input that comes in pieces', async () => {
    async function* input() {
      yield* ['4', '1 ', 'next', ' line\n'];
    }
    const program = await compiled(
      elsewhere('letc n: int { scan(n) }; letc s: lstring { scan(s) }; println(n + 1 + s); ()'),
    );
    expect(await runUntil(program, '\n', { ...usual, input: input() }, inner)).toBe('42 next line\n');
  });

  test('another worker sleeps, and an abort stops them all', async () => {
    const program = await compiled(elsewhere('print("a"); sleep 3; println("b"); forever(0)'));
    expect(await runUntil(program, '\n', usual, inner)).toBe('ab\n');
  });

  const HOARD = 'proc unsafe_rec hoard(x: close) { cut { hoard(y) |y: wait| wait y; print(""); close x } };;';
  test.each([
    ['division', elsewhere('letc n: int { scan(n) }; println("before"); println(1 / n); ()'), { input: '0' }],
    ['input', elsewhere('println("before"); letc n: int { scan(n) }; ()'), { input: 'x' }],
    ['memory', HOARD + elsewhere('println("before"); cut { hoard(x) |x: wait| wait x; () }'), { maxMemory: 2 ** 20 }],
    ['steps', `println("before"); ${elsewhere('forever(0)')}`, { maxSteps: 200_000 }],
  ])('an error (%s) on another worker ends the run, after its output', async (kind, source, options) => {
    let output = '';
    const onOutput = (text: string) => {
      output += text;
    };
    await expect(run(source, { ...options, onOutput })).rejects.toMatchObject({
      kind,
      position: { file: 'main.clls' },
    });
    expect(output).toBe('before\n');
  });
});

describe('the threads of a run', () => {
  test.each([
    ['finishes', 'cpar { spin(9999) || spin(9999) };;', 'fulfilled'],
    ['fails', 'cpar { forever(0) || letc n: int { scan(n) }; () };;', 'rejected'],
  ])('all end when it %s', async (_, source, status) => {
    let alive = 0;
    let memory: MachineMemory | undefined;
    const counted: StartThread = async (handler, onError) => {
      const thread = await startThread(handler, onError);
      alive++;
      return { ...thread, end: () => Promise.resolve(thread.end()).then(() => alive--) };
    };
    const beforeCommand = (_: unknown, execution: { memory: MachineMemory }) => {
      memory = execution.memory;
      expect([alive, memory.word(GLOBAL.helpers)]).toEqual([2, 2]);
    };
    const run = runChecked(await build(SPIN + source), { workers: 3 }, { startThread: counted, beforeCommand });
    expect(await Promise.allSettled([run])).toMatchObject([{ status }]);
    expect([alive, memory?.word(GLOBAL.helpers)]).toEqual([0, 0]);
  });

  test('are started by the release build once it has work for them', async () => {
    const program = await build(`${STREAM} ccut { upTo(s, 1, 500000) |s: ~Stream| total(s, 0) };;`);
    expect(await program.run({ workers: 2 })).toMatchObject({ output: `${totalUpTo(500_000)}\n`, liveBytes: 0 });
  });

  test('are done without, with a warning, if they cannot start', async () => {
    const warnings: string[] = [];
    const program = await build('cpar { println(1); () || println(2); () };;');
    const options = { workers: 2, onWarning: (message: string) => warnings.push(message) };
    const { output, workers } = await runChecked(program, options, {
      startThread: () => Promise.reject(new Error('no threads')),
    });
    expect([output, workers]).toEqual(['1\n2\n', 1]);
    expect(warnings).toEqual(['running on fewer workers, since one could not start: no threads']);
  });
});
