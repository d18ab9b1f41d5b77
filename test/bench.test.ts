import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { baselineOf } from '../bench/baselines.ts';
import { drawChart } from '../bench/chart.ts';
import { execute, medianPair, race } from '../bench/measure.ts';
import { markdown } from '../bench/report.ts';
import { go } from '../bench/sections/races.ts';
import { stripSource } from '../bench/sections/size.ts';
import { checkAnswer, inputOf, ROOT, WORKLOADS } from '../bench/workloads.ts';
import { build, MODES } from './machine.ts';

const scratch = mkdtempSync(join(tmpdir(), 'samvm-bench-'));
afterAll(() => rmSync(scratch, { recursive: true }));

function emptyFolder() {
  return mkdtempSync(join(scratch, 'folder-'));
}

describe.each(WORKLOADS)('$name', (workload) => {
  const small = workload.quick ?? workload;

  test.each([true, false])('gives its answer on both engines, optimised: %s', async (optimize) => {
    const program = await build(readFileSync(workload.file, 'utf8'), { optimize });
    const input = inputOf(small);
    for (const engine of ['interpreter', 'compiled'] as const) {
      expect(await program.run({ engine, input }), engine).toMatchObject({ output: small.stdout, liveBytes: 0 });
    }
  });

  if (workload.set === 'workers' || workload.set === 'other') return;
  test('has a baseline that gives the same', { timeout: 60_000 }, ({ skip }) => {
    const baseline = baselineOf(workload, scratch);
    if ('missingCompiler' in baseline) return skip(`${baseline.missingCompiler} is not installed`);
    expect(execute({ ...baseline.contender, task: small }).output).toBe(small.stdout);
  });
});

test('a baseline whose compiler is missing is skipped, with a note', async () => {
  const folder = emptyFolder();
  vi.stubEnv('PATH', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const flags = { isChosen: false, quick: true, interpreter: false };
  const report = await go({ ...flags, workloads: WORKLOADS, files: [], samples: 1, pairs: 1, scratch: folder });
  expect(markdown(report)).toBe('### Threads and cells against Go\n\nSkipped, since `go` is not installed.\n');
  expect(report.chart).toBeUndefined();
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

const signing = (log: string, name: string) => script(name, `fs.appendFileSync(${JSON.stringify(log)}, '${name}')`);

test('contenders take turns, one run to a sample', async () => {
  const log = join(emptyFolder(), 'log');
  const timings = await race([signing(log, 'a'), signing(log, 'b')], 3);
  expect(readFileSync(log, 'utf8')).toMatch(/^(ab|ba){3}$/);
  expect(timings.map(({ samples }) => samples.length)).toEqual([3, 3]);
});

test('pairs take turns, and the one with the median ratio counts', () => {
  const log = join(emptyFolder(), 'log');
  const clock = [9, 1, 2, 2, 8, 4].flatMap((seconds) => [0, seconds * 1000]);
  const now = vi.spyOn(performance, 'now').mockImplementation(() => clock.shift() ?? 0);
  onTestFinished(() => now.mockRestore());
  expect(medianPair(signing(log, 'a'), signing(log, 'b'), 3, scratch)).toEqual({ first: 8, second: 4, ratio: 2 });
  expect(readFileSync(log, 'utf8')).toBe('ababab');
});

test('each side of a pair reads the whole input, and has its answer checked', () => {
  const task = { input: () => ['ma', 'de'], stdout: 'made' };
  const echo = { ...script('echo', 'fs.writeSync(1, fs.readFileSync(0))'), task };
  const liar = { ...script('liar', 'fs.writeSync(1, "up")'), task };
  expect(medianPair(echo, echo, 1, scratch).ratio).toBeGreaterThan(0);
  expect(() => medianPair(echo, liar, 1, scratch)).toThrow('liar answered "up", not "made"');
});

test('the chart draws half the time and twice the time equally long, on either side of the line', () => {
  const bars = [0.5, 2].map((ratio) => ({ label: 'bar', ratio }));
  const shapes = drawChart([{ title: 'group', bars }]).matchAll(/<rect class="(\w+)" x="(\d+)" y="\d+" width="(\d+)"/g);
  const [half, twice] = [...shapes].map(([, kind, x, width]) => ({ kind, x: Number(x), width: Number(width) }));
  expect([half.kind, twice.kind]).toEqual(['faster', 'slower']);
  expect(half.x + half.width).toBe(twice.x);
  expect(Math.abs(half.width - twice.width)).toBeLessThanOrEqual(1);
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
