import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Benchmark from 'benchmark';
import type { RunStats } from '../host/run/options.ts';
import { type Case, checkAnswer, inputOf, piecesOf, ROOT } from './workloads.ts';

const CLI = join(ROOT, 'dist/samvm.cjs');
const PATIENCE_MS = 300_000;

/** A whole process to be timed. */
export interface Contender {
  readonly name: string;
  readonly command: readonly string[];
  /** Without an answer, any output passes. */
  readonly task: Case;
}

export interface Timing {
  /** The mean of the samples. */
  readonly seconds: number;
  /** The margin of error at 95% confidence, as a percentage of the mean. */
  readonly margin: number;
  readonly samples: readonly number[];
  /** What samvm reported of its last run. */
  readonly stats?: RunStats;
}

/** `samvm run` from source, as a user would start it. */
export function plainRun(name: string, file: string, task: Case, ...flags: string[]): Contender {
  return { name, task, command: [process.execPath, CLI, 'run', file, ...flags] };
}

/** A run that also reports its statistics. */
export function samvm(name: string, file: string, task: Case, ...flags: string[]): Contender {
  return plainRun(name, file, task, '--stats=json', ...flags);
}

/** The .sambc file of a source file, without debug information. */
export function buildBytecode(file: string): Uint8Array {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, 'build', file, '--no-debug', '-o', '-'], {
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${file} does not build\n${stderr}`);
  return stdout;
}

export const IDLE_NODE: Contender = {
  name: 'node -e 0',
  command: [process.execPath, '-e', '0'],
  task: { input: '', stdout: '' },
};

/** Runs the process once, and checks its answer. `inputFile` is an open file that holds the task's input. */
export function execute({ name, command, task }: Contender, inputFile?: number): { output: string; stats?: RunStats } {
  const { error, status, signal, stdout, stderr } = spawnSync(command[0], command.slice(1), {
    ...(inputFile === undefined ? { input: inputOf(task) } : { stdio: [inputFile, 'pipe', 'pipe'] }),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: PATIENCE_MS,
  });
  if (status !== 0)
    throw new Error(`${name} failed (${error?.message ?? signal ?? `exit ${status}`}) ${stderr ?? ''}`.trim());
  if ((task.stdout ?? task.sha256) !== undefined) checkAnswer(name, task, stdout);
  const stats = /^\{"engine".*$/m.exec(stderr);
  return { output: stdout, stats: stats ? JSON.parse(stats[0]) : undefined };
}

/** The seconds of two processes that ran one after the other, and the first's over the second's. */
export interface Pair {
  readonly first: number;
  readonly second: number;
  readonly ratio: number;
}

function secondsOf(contender: Contender, inputPath: string): number {
  const inputFile = openSync(inputPath, 'r');
  try {
    const start = performance.now();
    execute(contender, inputFile);
    return (performance.now() - start) / 1000;
  } finally {
    closeSync(inputFile);
  }
}

/**
 * Runs two contenders in turn, and gives the pair with the median ratio: of two in the middle, the higher.
 * Both read the first's input from a file in `folder`, so that feeding a pipe is no part of their time.
 */
export function medianPair(one: Contender, other: Contender, count: number, folder: string): Pair {
  const inputPath = join(folder, 'input');
  writeFileSync(inputPath, '');
  // A long input is never held whole: the more memory this process has, the longer it takes to start another.
  for (const piece of piecesOf(one.task)) appendFileSync(inputPath, piece);
  const pairs = Array.from({ length: count }, (): Pair => {
    const [first, second] = [secondsOf(one, inputPath), secondsOf(other, inputPath)];
    return { first, second, ratio: first / second };
  });
  return pairs.sort((a, b) => a.ratio - b.ratio)[Math.floor(count / 2)];
}

/**
 * Times the contenders in turn, one sample each, so that a slow spell of the machine falls on all alike.
 * A sample blocks the event loop and each benchmark waits on a timer between samples, which makes them alternate.
 */
export async function race(contenders: readonly Contender[], samples: number): Promise<Timing[]> {
  let failure: unknown;
  const time = (contender: Contender): Promise<Timing> =>
    new Promise((finished) => {
      // Making the input is no part of a sample.
      const ready = { ...contender, task: { ...contender.task, input: inputOf(contender.task) } };
      let stats: RunStats | undefined;
      const benchmark: Benchmark = new Benchmark(contender.name, {
        defer: true,
        // These limits make a sample one run, and stop at the number of samples asked for.
        minSamples: samples,
        minTime: Number.MIN_VALUE,
        maxTime: Number.NEGATIVE_INFINITY,
        fn(deferred: Benchmark.Deferred) {
          try {
            if (!failure) stats = execute(ready).stats;
          } catch (error) {
            failure = error;
          }
          deferred.resolve();
        },
        onComplete() {
          const { mean, rme, sample } = benchmark.stats;
          finished({ seconds: mean, margin: rme, samples: sample, stats });
        },
      });
      benchmark.run({ async: true });
    });
  const timings = await Promise.all(contenders.map(time));
  if (failure) throw failure;
  return timings;
}
