import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { BytecodeError, compile, formatDiagnostic, load, trace } from '../../host/index.ts';
import { build } from '../machine.ts';

describe('compile', () => {
  test('diagnostics are plain data', async () => {
    const { ok, program, diagnostics } = await compile('proc p(x: close) {\n  close y\n};;', { file: 'a.clls' });
    expect([ok, program]).toEqual([false, undefined]);
    expect(JSON.parse(JSON.stringify(diagnostics))).toEqual(diagnostics);
    expect(diagnostics).toMatchObject([{ severity: 'error', file: 'a.clls', line: 2, column: 9, text: '  close y' }]);
    expect(formatDiagnostic(diagnostics[0])).toContain('--> a.clls:2:9');
  });

  test('includes come through the resolver, relative to the including file', async () => {
    const files = {
      'src/lib/a.clls': 'include "../b.clls";;',
      'src/b.clls': new TextEncoder().encode('proc b() { println("b"); () };;'),
    };
    const resolve = async (path: string) => files[path as keyof typeof files];
    const program = await build('include "lib/a.clls";; b();;', { file: 'src/main.clls', resolve });
    expect((await program.run()).output).toBe('b\n');
  });

  test('a missing include and a failing resolver are diagnostics', async () => {
    expect((await compile('include "a";;')).diagnostics[0].message).toContain('no such file');
    const resolve = () => Promise.reject(new Error('offline'));
    expect((await compile('include "a";;', { resolve })).diagnostics[0].message).toContain('offline');
  });

  test('what is neither source nor bytecode is refused', async () => {
    await expect(compile(undefined as never)).rejects.toThrow('compile takes source text');
    await expect(load('text' as never)).rejects.toThrow('load takes the bytes');
    await expect(load(new ArrayBuffer(40))).rejects.toThrow(BytecodeError);
  });
});

const program = await build(`
  proc unsafe_rec count(n: ~int) { println(n); count(n + 1) };;
  proc unsafe_rec spin() { spin() };;
  proc unsafe_rec double(; s: ~lstring) { double(; s + s) };;
  proc chatter() { count(0) };;
  proc hog() { double(; "x") };;
  proc nap() { println("tired"); sleep 1000000; () };;
  proc add() { letc a: int { scan(a) }; println("got " + a); letc b: int { scan(b) }; println(a + b); () };;
  proc fail() { println("before"); println(1 / 0); () };;`);

describe.each(['interpreter', 'compiled'] as const)('run on the %s engine', (engine) => {
  test('output is streamed, and waits for a slow reader', async () => {
    const controller = new AbortController();
    let [text, reading, overlaps, pieces] = ['', false, 0, 0];
    const onOutput = async (piece: string) => {
      overlaps += Number(reading);
      reading = true;
      text += piece;
      await delay(5);
      reading = false;
      if (++pieces === 4) controller.abort('enough');
    };
    await expect(program.run({ engine, entry: 'chatter', onOutput, signal: controller.signal })).rejects.toBe('enough');
    expect(overlaps).toBe(0);
    expect(text.length).toBeLessThan(2 ** 21);
    const lines = text.split('\n');
    expect(lines.pop()).toBe('');
    expect(lines.every((line, at) => line === String(at))).toBe(true);
  });

  test('input is asked for when it is needed, after the output so far', async () => {
    const events: string[] = [];
    async function* input() {
      for (const piece of ['4', '0 ', new Uint8Array([50, 10]), 'never']) {
        await delay(1);
        events.push('read');
        yield piece;
      }
    }
    await program.run({ engine, entry: 'add', input: input(), onOutput: (text) => events.push(text) });
    expect(events).toEqual(['read', 'read', 'got 40\n', 'read', '42\n']);
  });

  test('an error of the input or of the reader ends the run', async () => {
    const refuse = () => Promise.reject(new Error('gone'));
    const input = { [Symbol.asyncIterator]: () => ({ next: refuse }) };
    await expect(program.run({ engine, entry: 'add', input })).rejects.toThrow('gone');
    await expect(program.run({ engine, entry: 'chatter', onOutput: refuse })).rejects.toThrow('gone');
  });

  test('limits', async () => {
    await expect(program.run({ engine, entry: 'spin', maxSteps: 50_000 })).rejects.toMatchObject({ kind: 'steps' });
    await expect(program.run({ engine, entry: 'hog', maxMemory: 2 ** 20 })).rejects.toMatchObject({ kind: 'memory' });
    await expect(program.run({ engine, maxMemory: -1 })).rejects.toThrow(RangeError);
  });

  test('a run-time error comes after the output, with its position', async () => {
    let text = '';
    const run = program.run({ engine, entry: 'fail', onOutput: (piece) => (text += piece) });
    await expect(run).rejects.toMatchObject({ name: 'RunError', kind: 'division', position: { line: 9 } });
    expect(text).toBe('before\n');
  });

  // The timer that aborts can fire only if the event loop is alive.
  test.each(['spin', 'nap', 'add', 'chatter'])('a signal ends %s', async (entry) => {
    const never = () => new Promise<never>(() => {});
    const input = { [Symbol.asyncIterator]: () => ({ next: never }) };
    const onOutput = entry === 'chatter' ? never : undefined;
    const run = program.run({ engine, entry, input, onOutput, signal: AbortSignal.timeout(30) });
    await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('runs are independent, and repeatable', async () => {
    const controller = new AbortController();
    const busy = program.run({ engine, entry: 'spin', signal: controller.signal });
    const add = (input: string) => program.run({ engine, entry: 'add', input });
    const [first, failed, second] = await Promise.all([add('1 2'), add('1 x').catch(({ kind }) => kind), add('3 4')]);
    expect([first.output, failed, second.output]).toEqual(['got 1\n3\n', 'input', 'got 3\n7\n']);
    controller.abort('enough');
    await expect(busy).rejects.toBe('enough');
    expect(await add('1 2')).toMatchObject({ output: first.output, steps: first.steps, liveBytes: 0 });
  });
});

test('an error of the reader ends a trace too', async () => {
  const printing = await build('println(1); letc x: close { close x }; wait x; ();;', { optimize: false });
  const onOutput = () => Promise.reject(new Error('gone'));
  await expect(trace(printing, { onOutput, onTransition: () => {} })).rejects.toThrow('gone');
});
