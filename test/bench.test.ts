import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { race } from '../bench/measure.ts';
import { stripSource } from '../bench/sections/size.ts';
import { checkAnswer, ROOT, readWorkloads } from '../bench/workloads.ts';
import { build, MODES } from './machine.ts';

describe.each(readWorkloads())('$name', ({ file, quick }) => {
  test.each(MODES)('gives its answer on $engine, optimised: $optimize', async ({ engine, optimize }) => {
    const program = await build(readFileSync(file, 'utf8'), { optimize });
    expect(await program.run({ engine, input: quick?.input })).toMatchObject({ output: quick?.stdout, liveBytes: 0 });
  });
});

test.each(MODES)(
  'the chain of threads counts itself on $engine, optimised: $optimize',
  async ({ engine, optimize }) => {
    const program = await build(readFileSync(join(ROOT, 'bench/workloads/million.clls'), 'utf8'), { optimize });
    expect(await program.run({ engine, input: '500' })).toMatchObject({ output: '500\n', liveBytes: 0 });
  },
);

const script = (name: string, code: string, stdout = '') => ({
  name,
  command: [process.execPath, '-e', code],
  task: { input: '', stdout },
});

test('contenders take turns, one run to a sample', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'samvm-race-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const log = join(folder, 'log');
  const signing = (name: string) => script(name, `fs.appendFileSync(${JSON.stringify(log)}, '${name}')`);
  const timings = await race([signing('a'), signing('b')], 3);
  expect(readFileSync(log, 'utf8')).toMatch(/^(ab|ba){3}$/);
  expect(timings.map(({ samples }) => samples.length)).toEqual([3, 3]);
});

test('a wrong answer or a failure ends the race', async () => {
  await expect(race([script('liar', 'console.log("1")', '2\n')], 3)).rejects.toThrow(
    'liar answered "1\\n", not "2\\n"',
  );
  await expect(race([script('quitter', 'process.exit(3)')], 3)).rejects.toThrow('quitter failed (exit 3)');
});

test('an answer may be given by its hash', () => {
  const task = { input: '', sha256: 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad' };
  checkAnswer('hashed', task, 'abc');
  expect(() => checkAnswer('hashed', task, 'abd')).toThrow('hashed answered');
});

test('stripping source keeps what looks like a comment in a string', () => {
  expect(stripSource('  a // b\n\n/* c\n d */\tprint("//e")\n')).toBe('a\nprint("//e")');
});
