import { join } from 'node:path';
import { type Contender, IDLE_NODE, medianPair, type Pair, plainRun, race, samvm, type Timing } from '../measure.ts';
import { announce, heap, ratio, type Section, seconds, time } from '../report.ts';
import { type Case, ROOT } from '../workloads.ts';

// How the cost grows: from nothing, with the work, with the workers and with the threads.

export const startup: Section = async ({ pairs, quick, scratch }) => {
  const hello = plainRun('hello', join(ROOT, 'examples/hello.clls'), { input: '', stdout: 'Hello, world!\n' });
  // These runs are short and noisy, so there are more of them.
  const count = quick ? pairs : pairs * 10 + 1;
  const pair = medianPair(hello, IDLE_NODE, count, scratch);
  const row = {
    workload: 'hello world',
    samvm: seconds(pair.first),
    '`node -e 0`': seconds(pair.second),
    ratio: ratio(pair.ratio),
  };
  return { title: 'Start-up', rows: [row], notes: [`Pairs for this median: ${count}.`], figures: pair };
};

export const scaling: Section = async ({ workloads, samples }) => {
  const figures: Record<string, Timing[]> = {};
  for (const workload of workloads) {
    const { name, file, tenth, large = workload } = workload;
    if (!tenth) continue;
    announce(name);
    figures[name] = await race([samvm(`a tenth of ${name}`, file, tenth), samvm(name, file, large)], samples);
  }
  const rows = Object.entries(figures).map(([workload, [tenth, all]]) => ({
    workload,
    'a tenth': time(tenth),
    all: time(all),
    ratio: ratio(all.seconds / tenth.seconds),
    'ratio of the last run alone':
      all.stats && tenth.stats ? ratio(all.stats.milliseconds / tenth.stats.milliseconds) : '',
    'heap of a tenth': heap(tenth),
    'heap of all': heap(all),
  }));
  return { title: 'Ten times the work', rows, notes: [], figures };
};

const THREADED = ['pool', 'stages', 'forkjoin', 'uneven', 'threads', 'cells'];

export const workers: Section = async ({ workloads, pairs, scratch }) => {
  const figures: Record<string, Pair> = {};
  for (const workload of THREADED.flatMap((wanted) => workloads.filter(({ name }) => name === wanted))) {
    const { name, file, large = workload } = workload;
    announce(name);
    const on = (count: string): Contender => plainRun(`${name} on ${count}`, file, large, '--workers', count);
    figures[name] = medianPair(on('1'), on('2'), pairs, scratch);
  }
  const rows = Object.entries(figures).map(([workload, pair]) => ({
    workload,
    'one worker': seconds(pair.first),
    'two workers': seconds(pair.second),
    'speed-up': ratio(pair.ratio),
  }));
  return { title: 'Workers', rows, notes: [], figures };
};

export const million: Section = async ({ samples, quick }) => {
  const count = quick ? 1000 : 1_000_000;
  const task: Case = { input: `${count}\n`, stdout: `${count}\n` };
  const file = join(ROOT, 'bench/workloads/million.clls');
  const engines = ['compiled', 'interpreter'];
  const timings = await race(
    engines.map((engine) => samvm(`million (${engine})`, file, task, '--engine', engine)),
    samples,
  );
  return {
    title: `${count.toLocaleString('en')} threads alive at once`,
    rows: timings.map((timing, at) => ({
      engine: engines[at],
      time: time(timing),
      'peak heap': heap(timing),
      'bytes a thread': ((timing.stats?.peakBytes ?? Number.NaN) / count).toFixed(0),
    })),
    notes: [],
    figures: timings,
  };
};
