import { describe, expect, test } from 'vitest';
import { build, MODES, runChecked } from '../machine.ts';
import { runUntil, SPIN, STREAM, totalUpTo } from './programs.ts';

const MILLION = 1_000_000;

describe.each(MODES)('the heap ($engine, optimised: $optimize)', ({ engine, optimize }) => {
  test('an endless concurrent producer with a slow reader needs constant memory', async () => {
    const source = `${SPIN}
      type rec Endless { send int; Endless };;
      proc unsafe_rec produce(s: Endless, i: coint) { send s(i); produce(s, i + 1) };;
      proc unsafe_rec read(s: ~Endless, pause: coint) {
        if pause > 0 then { read(s, pause - 1) } else { recv s(i); if i == 20000 then { println(i); read(s, 0) } else { read(s, 30) } }
      };;
      ccut { produce(s, 0) |s: ~Endless| read(s, 0) };;`;
    expect(await runUntil(await build(source, { optimize }), '\n', { engine, maxMemory: 2 ** 17 })).toBe('20000\n');
  });

  test.each(['cut', 'ccut'])('a loop that forwards a %s on every round takes as many steps for each', async (cut) => {
    const run = async (rounds: number) => {
      const source = `${STREAM}
        proc unsafe_rec relay(s: Stream, i: coint) {
          if i > ${rounds} then { #stop s; close s } else { #more s; send s(i); ${cut} { relay(t, i + 1) |t: ~Stream| fwd t s } }
        };;
        cut { relay(s, 1) |s: ~Stream| total(s, 0) };;`;
      const result = await runChecked(await build(source, { optimize }), { engine });
      expect(result).toMatchObject({ output: `${totalUpTo(rounds)}\n`, liveBytes: 0 });
      return result;
    };
    const [short, long] = [await run(3000), await run(30_000)];
    expect(long.steps).toBeLessThan(short.steps * 11);
  });

  test('discarding a chain a million long frees all of it', async () => {
    const source = `
      proc unsafe_rec grow(a: coaffine wait, n: coint) {
        if n == 0 then { println("built"); discard a }
        else { cut { affine b; use a; wait a; println("ran"); close b |b: coaffine wait| grow(b, n - 1) } }
      };;
      cut { affine a; close a |a: coaffine wait| grow(a, ${MILLION}) };;`;
    const result = await (await build(source, { optimize })).run({ engine });
    expect(result).toMatchObject({ output: 'built\n', liveBytes: 0 });
    expect(result.peakBytes).toBeGreaterThan(8 * MILLION);
  });

  test('a million threads are alive at once in under 256 MB', async () => {
    const source = `
      proc unsafe_rec chain(x: send close; colint, n: coint) {
        if n == 0 then { send x(go. close go); println(x); () }
        else { ccut { recv y(go); send x(go); let y x + 1 |y: send close; colint| chain(y, n - 1) } }
      };;
      ccut { recv x(go); wait go; let x 0 |x: send close; colint| chain(x, ${MILLION}) };;`;
    const result = await (await build(source, { optimize })).run({ engine, maxMemory: 256_000_000 });
    expect(result).toMatchObject({ output: `${MILLION}\n`, liveBytes: 0 });
    expect(result.peakBytes).toBeGreaterThan(16 * MILLION);
  });
});
