import { describe, expect, test } from 'vitest';
import { build, runChecked } from '../machine.ts';
import { inEveryMode, outcomeOf } from '../properties/outcome.ts';
import { LOOPS } from './loops.ts';
import { STREAM } from './programs.ts';

describe('ten times the rounds, the same peak', () => {
  test.each(LOOPS)('$name', ({ source, output, threads }) =>
    inEveryMode(source, async (program, { engine }) => {
      // With threads, the peak is what one slice and a short queue can hold, and it depends on where slices end.
      const [rounds, slack] = threads ? [3000, 2] : [100, 1];
      const peaks: number[] = [];
      for (const count of [rounds, 10 * rounds]) {
        const result = await runChecked(program, { engine, input: `${count}` }, { slice: 1000 });
        expect(result).toMatchObject({ output: output(count), liveBytes: 0 });
        peaks.push(result.peakBytes);
      }
      expect(peaks[1]).toBeLessThanOrEqual(peaks[0] * slack);
    }),
  );
});

const prints = (source: string, output: string) =>
  inEveryMode(source, async (program, { engine }) => {
    expect(await outcomeOf(program, { engine })).toMatchObject({ output, ending: 'finished' });
  });

describe('the order of effects', () => {
  test('the far side of a `close` runs before the right side of the `par`', () =>
    prints('letc d: close { close d; println("right"); () }; wait d; println("far"); ();;', 'far\nright\n'));

  test('a `release` waits its turn if the far side has writes to read', () =>
    prints(
      `type rec Cell { usage ~int };;
       proc tidy(c: Cell) { par { println("left"); () || release c } };;
       letc c: recv ~int; ~Cell { recv c(n); println("far"); cell c(n) }; send c(1); tidy(c);;`,
      'left\nfar\n',
    ));

  test('a right side that may fail waits its turn', () =>
    inEveryMode(
      'proc f(n: ~int) { par { println(n); () || letc k: int { let k 1 / n }; () } };; f(0);;',
      async (program, { engine }) => {
        expect(await outcomeOf(program, { engine })).toMatchObject({ output: '0\n', ending: 'division' });
      },
    ));

  test('the rounds of a `for` that prints before it writes all run before the reader', () =>
    prints(
      `${STREAM}
       proc rec echo(s: ~Stream) { case s of { |#more: recv s(i); print(i); echo(s) |#stop: wait s; () } };;
       letc s: Stream {
         letc rest: ~Stream { for o: ~Stream to next (s, rest; 3) { print("w"); #more o; send o(1); fwd o next } };
         #stop rest; close rest
       };
       echo(s);;`,
      'www111',
    ));
});

test.each([
  ['for', 'for n: lint to next (1, r; -3) { let next n * 2 }'],
  ['iter', 'letc f: !{lint => lint} { !f(x); x -> n; let x 2 * n }; iter<lint>(r, 1; f, -1)'],
  [
    'iters',
    'letc f: !{lint => lint * close} { !f(x); x -> n; x <- 2 * n; close x }; iters<lint>(r, 1; f, -2147483648)',
  ],
])('`%s` with a negative count does no rounds', (_, loop) =>
  prints(`letc r: lint { ${loop} }; println(r); ();;`, '1\n'),
);

test.each(['interpreter', 'compiled'] as const)('a tree of threads is walked depth first (%s)', async (engine) => {
  const program = await build(`
    proc unsafe_rec tree(out: lint, depth: ~int) {
      if depth == 0 { let out 1 } else {
        ccut { tree(a, depth - 1) |a: ~lint| ccut { tree(b, depth - 1) |b: ~lint| let out a + b } }
      }
    };;
    letc leaves { tree(leaves, 18) }; println(leaves); ();;`);
  const { output, peakBytes } = await program.run({ engine });
  expect(output).toBe(`${2 ** 18}\n`);
  expect(peakBytes).toBeLessThan(2 ** 17);
});
