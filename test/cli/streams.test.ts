import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { folder, WINDOWS } from './samvm.ts';

const CLEAN = { status: 0, signal: null, stderr: '' };
const LINE = 'x'.repeat(99);
const FILES = {
  'ask.clls': 'print("name? "); letc name: lstring { scan(name) }; print("hi " + name); ();;',
  'sleep.clls': 'print("tired"); sleep 1000000; ();;',
  'busy.clls': 'proc unsafe_rec spin(n: ~int) { spin(n + 1) };; print("busy"); spin(0);;',
  'endless.clls': 'proc unsafe_rec count(n: ~int) { println(n); count(n + 1) };; count(0);;',
  // The error at the end shows on standard error how far the program has come.
  'much.clls': `proc unsafe_rec lines(n: ~int) { println("${LINE}"); if 1 / n < 2 { lines(n - 1) } else { () } };; lines(49999);;`,
};

test('a prompt is shown before the read, which takes a line without waiting for the end', async () => {
  const { child, ended, nextOutput } = folder(FILES).start('run ask.clls');
  expect(await nextOutput()).toBe('name? ');
  child.stdin.write('Ada\n');
  expect(await nextOutput()).toBe('hi Ada');
  expect(await ended).toEqual(CLEAN);
});

test.skipIf(WINDOWS)('output comes before the error that follows it', () => {
  const { stdout } = folder({ 'a.clls': 'println("first"); println(1 / 0); ();;' }).shell('samvm run a.clls 2>&1');
  expect(stdout).toMatch(/^first\nerror: division by zero/);
});

describe.skipIf(WINDOWS)('Ctrl-C stops a program, whose output was shown,', () => {
  test.each([
    ['that is busy in the interpreter', 'busy.clls --engine interpreter', 'busy'],
    ['that is busy in compiled code', 'busy.clls --engine compiled', 'busy'],
    ['that sleeps', 'sleep.clls', 'tired'],
    ['that waits for input', 'ask.clls', 'name? '],
  ])('%s', async (_, args, output) => {
    const { child, ended, nextOutput } = folder(FILES).start(`run ${args}`);
    expect(await nextOutput()).toBe(output);
    child.kill('SIGINT');
    expect(await ended).toEqual({ status: null, signal: 'SIGINT', stderr: '' });
  });
});

test('a closed pipe ends the run quietly', async () => {
  const { child, ended, nextOutput } = folder(FILES).start('run endless.clls');
  expect(await nextOutput()).toMatch(/^0\n/);
  child.stdout.destroy();
  expect(await ended).toEqual(CLEAN);
});

test('a slow reader holds the program back, so that its output is not kept in memory', async () => {
  const { child, ended } = folder(FILES).start('run much.clls --max-memory 1M');
  let [taken, takenAtEnd] = [0, 0];
  child.stderr.once('data', () => {
    takenAtEnd = taken;
  });
  await once(child.stdout, 'readable');
  // A program that did not wait would get to its end meanwhile. One that waits passes however long this takes.
  await setTimeout(300);
  for await (const piece of child.stdout) taken += piece.length;
  expect((await ended).stderr).toContain('division by zero');
  expect(taken).toBe(5_000_000);
  expect(takenAtEnd).toBeGreaterThan(4_000_000);
});

test.skipIf(WINDOWS)('a folder as standard input is named as the cause', () => {
  const stderr = 'error: cannot read standard input: it is a folder\n';
  expect(folder(FILES).shell('samvm run ask.clls < .')).toMatchObject({ status: 2, stderr });
});
