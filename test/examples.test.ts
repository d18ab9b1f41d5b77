import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compile, trace } from '../host/index.ts';
import { inputOf } from '../playground/example-input.ts';
import { build, MODES, runChecked } from './machine.ts';

const source = (name: string) => readFileSync(`examples/${name}.clls`, 'utf8');

function primesChart() {
  const primes: number[] = [];
  for (let n = 2; n <= 20000; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n);
  const rows = Array.from({ length: 10 }, (_, row) => {
    const count = primes.filter((prime) => Math.floor(prime / 2000) === row).length;
    return `up to ${String((row + 1) * 2000).padStart(5)} ${'▇'.repeat(count / 8)} ${count}`;
  });
  const total = `${primes.length} primes, each with a process of its own. The largest is ${primes.at(-1)}.`;
  return ['Primes in each 2000 numbers', ...rows, total];
}

function mandelbrot() {
  const shade = (cx: number, cy: number) => {
    let [x, y, rounds] = [0, 0, 30];
    for (; rounds > 0 && x * x + y * y <= 4; rounds--) [x, y] = [x * x - y * y + cx, 2 * x * y + cy];
    return '@%#*+=-:. '[Math.floor(rounds / 3)];
  };
  const row = (cy: number) => Array.from({ length: 68 }, (_, at) => shade((at - 48) / 24, cy)).join('');
  return Array.from({ length: 23 }, (_, at) => row((at - 11) / 10));
}

const QUEENS = [1, 0, 0, 2, 10, 4, 40, 92, 352];

const PHILOSOPHERS = ['Arendt', 'Hypatia', 'Kant', 'Laozi', 'Spinoza'];

/** What each prints, given the input that its comment suggests. */
const EXAMPLES: Record<string, { lines: string[]; anyOrder?: boolean }> = {
  'bank-account': { lines: ['withdrew 245, which leaves 5'] },
  calculator: { lines: ['6', '1024', '131072'] },
  'dining-philosophers': {
    lines: PHILOSOPHERS.flatMap((name) => [`${name} eats`, `${name} eats`, `${name} leaves`]),
    anyOrder: true,
  },
  'generic-list': { lines: ['3 to go', '2 to go', '1 to go'] },
  hello: { lines: ['Hello, world!'] },
  'json-formatter': {
    lines: JSON.stringify(JSON.parse(inputOf(source('json-formatter'))), null, 2)
      .replace('1920', '1.92e3')
      .split('\n'),
  },
  'key-value-store': { lines: ['the Tagus', 'there is no river', '["capital"]'] },
  'lazy-stream': { lines: ['2 8 34 144 610 2584 10946 46368 196418 832040 ...'] },
  mandelbrot: { lines: mandelbrot() },
  'n-body': { lines: ['energy before: -0.169075164', 'energy after:  -0.169087605'] },
  'paper-forwarding': { lines: ['3 2', '1'] },
  'paper-write-bias': { lines: ['sender', 'closure', 'receiver'] },
  primes: { lines: primesChart() },
  statistics: { lines: ['Enter integers, then 0:', 'count 4, sum 45, mean 11.25, largest 30'] },
  'vending-machine': {
    lines: [
      'customer: here is 50, tea please',
      'machine: 20 more',
      'customer: here is 50, tea please',
      'machine: your tea, and 30 in change',
    ],
  },
  'word-count': { lines: ['4 it', '3 is', '2 what', '1 was', '1 and'] },
  'worker-pool': { lines: QUEENS.map((ways, at) => `${at + 1} by ${at + 1}: ${ways}`) },
};

test('every example is tested', () => {
  const files = readdirSync('examples').filter((file) => file.endsWith('.clls'));
  expect(files.sort()).toEqual(Object.keys(EXAMPLES).map((name) => `${name}.clls`));
});

describe.each(Object.entries(EXAMPLES))('%s', (name, { lines, anyOrder }) => {
  const input = inputOf(source(name));

  test('draws no warning', async () => {
    expect((await compile(source(name))).diagnostics).toEqual([]);
  });

  test.each(MODES)('prints its answer: %o', async ({ engine, optimize }) => {
    const { output, liveBytes } = await runChecked(await build(source(name), { optimize }), { engine, input });
    const printed = output.split('\n').slice(0, -1);
    expect(anyOrder ? printed.sort() : printed).toEqual(lines);
    expect(liveBytes).toBe(0);
  });
});

test.each([
  ['paper-write-bias', 'SCut S⊗ S1 S⅋ S1 S⊥ S⊥'],
  ['paper-forwarding', 'SCut SCut S⊗ S⊗ S- S⅋ S⊗ S- Sfwd S⅋ S⅋ S1 S⊥'],
])("the trace of %s is the paper's", async (name, expected) => {
  const rules: string[] = [];
  await trace(await build(source(name), { optimize: false }), { onTransition: ({ rule }) => rules.push(rule) });
  expect(rules.filter((rule) => /^S(Cut|fwd|[⊗⅋1⊥-])$/.test(rule)).join(' ')).toBe(expected);
  expect(source(name)).toContain(expected);
});
