import { expect, test } from 'vitest';
import { folder } from './samvm.ts';

const files = {
  'divide.clls': `proc main() { letc n: lint { scan(n) }; println("quotient " + 100 / n); () };;
proc quiet() { () };;`,
  'spin.clls': 'proc unsafe_rec main() { main() };;',
};

test('the table has a row for each engine, and every run gets the input', () => {
  const { status, stdout, stderr } = folder(files).samvm('bench divide.clls --runs 2', '4');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const rows = stdout.split('\n').slice(0, 3);
  expect(rows.map((row) => row.split(' ')[0])).toEqual(['engine', 'interpreter', 'compiled']);
  expect(new Set(rows.map((row) => row.length)).size).toBe(1);
  expect(stdout).toContain('median of 2 runs. Every run printed the same.');
  expect(stdout).not.toContain('quotient');
});

test('--json gives the figures of the chosen engine, also for bytecode', () => {
  const { samvm } = folder(files);
  samvm('build divide.clls');
  const report = JSON.parse(samvm('bench divide.sambc --engine interpreter --workers 2 --json', '4').stdout);
  expect(report).toMatchObject({ runs: 5, sameOutput: true, engines: [{ engine: 'interpreter', workers: 2 }] });
  const [{ milliseconds, fastestMilliseconds, slowestMilliseconds, steps, stepsPerSecond, peakBytes }] = report.engines;
  expect(fastestMilliseconds).toBeLessThanOrEqual(milliseconds);
  expect(milliseconds).toBeLessThanOrEqual(slowestMilliseconds);
  expect(stepsPerSecond).toBe(Math.round((steps * 1000) / milliseconds));
  expect(peakBytes).toBeGreaterThan(0);
});

test('a program that reads nothing does not wait for input', async () => {
  expect(await folder(files).start('bench divide.clls --entry quiet').ended).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  ['divide.clls', 3, 'division by zero'],
  ['spin.clls --max-steps 100k', 3, 'out of steps'],
  ['divide.clls --runs 0', 2, '--runs must be'],
])('bench %s fails', (args, status, words) => {
  const stderr = expect.stringContaining(words);
  expect(folder(files).samvm(`bench ${args}`, '0')).toEqual({ status, stdout: '', stderr });
});
