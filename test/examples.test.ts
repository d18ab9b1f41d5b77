import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compile, trace } from '../host/index.ts';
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

const PHILOSOPHERS = ['Arendt', 'Hypatia', 'Kant', 'Laozi', 'Spinoza'];

const EXAMPLES: Record<string, { lines: string[]; input?: string; anyOrder?: boolean }> = {
  'bank-account': { lines: ['withdrew 245, which leaves 5'] },
  'dining-philosophers': {
    lines: PHILOSOPHERS.flatMap((name) => [`${name} eats`, `${name} eats`, `${name} leaves`]),
    anyOrder: true,
  },
  'generic-list': { lines: ['3 to go', '2 to go', '1 to go'] },
  hello: { lines: ['Hello, world!'] },
  'lazy-stream': { lines: ['2 8 34 144 610 2584 10946 46368 196418 832040 ...'] },
  'paper-forwarding': { lines: ['3 2', '1'] },
  'paper-write-bias': { lines: ['sender', 'closure', 'receiver'] },
  primes: { lines: primesChart() },
  statistics: { input: '12 7 30 -4 0', lines: ['Enter integers, then 0:', 'count 4, sum 45, mean 11, largest 30'] },
  'vending-machine': {
    lines: [
      'customer: here is 50, tea please',
      'machine: 20 more',
      'customer: here is 50, tea please',
      'machine: your tea, and 30 in change',
    ],
  },
};

test('every example is tested', () => {
  const files = readdirSync('examples').filter((file) => file.endsWith('.clls'));
  expect(files.sort()).toEqual(Object.keys(EXAMPLES).map((name) => `${name}.clls`));
});

describe.each(Object.entries(EXAMPLES))('%s', (name, { lines, input, anyOrder }) => {
  test('draws no warning', async () => {
    expect((await compile(source(name))).diagnostics).toEqual([]);
  });

  test.each(MODES)('prints its answer: %o', async ({ engine, optimize }) => {
    const { output, liveBytes } = await runChecked(await build(source(name), { optimize }), { engine, input });
    const printed = output.trimEnd().split('\n');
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
