import type { Program, RunOptions, RunResult } from '../host/index.ts';
import { progressBar } from './progress.ts';
import { blockingInput } from './standard-input.ts';

/** The figures of one engine. The time and the steps are those of its median run. */
export interface Measurement {
  readonly engine: RunResult['engine'];
  readonly workers: number;
  readonly milliseconds: number;
  readonly fastestMilliseconds: number;
  readonly slowestMilliseconds: number;
  readonly steps: number;
  readonly stepsPerSecond: number;
  readonly peakBytes: number;
}

export interface Report {
  readonly runs: number;
  /** Whether every run on every engine printed the same. */
  readonly sameOutput: boolean;
  readonly engines: readonly Measurement[];
}

/** Standard input for any number of runs. It is read once, and only as far as some run asks. */
function replayedInput(): Iterable<Uint8Array | string> {
  const source = blockingInput();
  const pieces: (Uint8Array | string)[] = [];
  return {
    *[Symbol.iterator]() {
      for (let at = 0; ; at++) {
        if (at === pieces.length) {
          const { done, value } = source.next();
          if (done) return;
          pieces.push(typeof value === 'string' ? value : new Uint8Array(value));
        }
        yield pieces[at];
      }
    },
  };
}

function summarise(results: readonly RunResult[]): Measurement {
  const sorted = [...results].sort((a, b) => a.milliseconds - b.milliseconds);
  const time = (at: number): number => Math.max(Number(sorted[at].milliseconds.toFixed(3)), 0.001);
  const median = (sorted.length - 1) >> 1;
  const { engine, workers, steps } = sorted[median];
  return {
    engine,
    workers,
    milliseconds: time(median),
    fastestMilliseconds: time(0),
    slowestMilliseconds: time(sorted.length - 1),
    steps,
    stepsPerSecond: Math.round((steps * 1000) / time(median)),
    peakBytes: Math.max(...results.map(({ peakBytes }) => peakBytes)),
  };
}

/** Runs a program on each engine. A first run is not counted, since it waits for the input and warms the engine up. */
export async function measure(
  program: Program,
  engines: readonly RunOptions['engine'][],
  runs: number,
  options: RunOptions,
): Promise<Report> {
  const [{ createHash }, progress] = await Promise.all([import('node:crypto'), progressBar()]);
  const input = replayedInput();
  const outputs = new Set<string>();
  const measurements: Measurement[] = [];
  try {
    for (const [index, engine] of engines.entries()) {
      const results: RunResult[] = [];
      for (let run = 0; run <= runs; run++) {
        const label = `${engine}: ${run === 0 ? 'warming up' : `run ${run} of ${runs}`}`;
        progress.show(index * (runs + 1) + run, engines.length * (runs + 1), label);
        const [printed, complained] = [createHash('sha1'), createHash('sha1')];
        const onOutput = (text: string): unknown => printed.update(text);
        const onErrorOutput = (text: string): unknown => complained.update(text);
        results.push(await program.run({ ...options, engine, input, onOutput, onErrorOutput }));
        outputs.add(printed.digest('hex') + complained.digest('hex'));
      }
      measurements.push(summarise(results.slice(1)));
    }
  } finally {
    progress.clear();
  }
  return { runs, sameOutput: outputs.size === 1, engines: measurements };
}
