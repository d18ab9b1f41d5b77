import { join } from 'node:path';
import { IDLE_NODE, race, samvm, type Timing } from '../measure.ts';
import { announce, heap, type Report, ratio, type Section, time } from '../report.ts';
import { type Case, ROOT } from '../workloads.ts';

// How the cost grows: from nothing, with the work, with the workers and with the threads.

type Pairs = Record<string, readonly Timing[]>;

function compare(
  title: string,
  figures: Pairs,
  row: (first: Timing, second: Timing) => Record<string, string>,
): Report {
  const rows = Object.entries(figures).map(([workload, [first, second]]) => ({ workload, ...row(first, second) }));
  return { title, rows, notes: [], figures };
}

export const startup: Section = async ({ samples, quick }) => {
  const hello = samvm('hello', join(ROOT, 'examples/hello.clls'), { input: '', stdout: 'Hello, world!\n' });
  // These runs are short and noisy, so they get more samples.
  const timings = await race([IDLE_NODE, hello], quick ? samples : samples * 10);
  const report = compare('Start-up', { 'hello world': timings }, (node, ours) => ({
    '`node -e 0`': time(node),
    'from source': time(ours),
    ratio: ratio(ours.seconds / node.seconds),
  }));
  return { ...report, notes: [`Samples for each of these: ${timings[0].samples.length}.`] };
};

export const scaling: Section = async ({ workloads, samples }) => {
  const figures: Pairs = {};
  for (const workload of workloads) {
    const { name, file, tenth } = workload;
    if (!tenth) continue;
    announce(name);
    figures[name] = await race([samvm(`a tenth of ${name}`, file, tenth), samvm(name, file, workload)], samples);
  }
  return compare('Ten times the work', figures, (tenth, all) => ({
    'a tenth': time(tenth),
    all: time(all),
    ratio: ratio(all.seconds / tenth.seconds),
    'ratio of the last run alone':
      all.stats && tenth.stats ? ratio(all.stats.milliseconds / tenth.stats.milliseconds) : '',
    'heap of a tenth': heap(tenth),
    'heap of all': heap(all),
  }));
};

const THREADED = ['forkjoin', 'uneven', 'threads', 'cells'];

export const workers: Section = async ({ workloads, samples }) => {
  const figures: Pairs = {};
  for (const workload of workloads.filter(({ name }) => THREADED.includes(name))) {
    const { name, file, large } = workload;
    announce(name);
    const on = (count: string) => samvm(`${name} on ${count}`, file, large ?? workload, '--workers', count);
    figures[name] = await race([on('1'), on('2')], samples);
  }
  return compare('Workers', figures, (one, two) => ({
    'one worker': time(one),
    'two workers': time(two),
    'speed-up': ratio(one.seconds / two.seconds),
  }));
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
