import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { type Bar, drawChart } from '../chart.ts';
import { type Contender, execute, IDLE_NODE, race, samvm } from '../measure.ts';
import { announce, type Section, seconds } from '../report.ts';
import { ROOT } from '../workloads.ts';

/** Async generators are too slow for the full inputs, so they get at most these. */
const GENERATOR_INPUTS: Record<string, number> = { pingpong: 10_000_000, sieve: 3000, pipeline: 100_000 };

/** samvm beside plain C and beside what a JavaScript user would write instead. */
export const alternatives: Section = async ({ workloads, samples, peer, interpreter, chart, scratch }) => {
  const floor = join(scratch, 'floor');
  const generators = join(scratch, 'generators.mjs');
  const hasFloor = spawnSync('cc', ['-O2', '-o', floor, join(ROOT, 'bench/baselines/floor.c')]).status === 0;
  buildSync({ entryPoints: [join(ROOT, 'bench/baselines/generators.ts')], outfile: generators });

  const figures: Record<string, Bar[]> = {};
  for (const workload of workloads.filter(({ name }) => Object.hasOwn(GENERATOR_INPUTS, name))) {
    const { name, file } = workload;
    announce(name);
    const ours = samvm('samvm', file, workload);
    const contenders: Contender[] = [ours];
    if (hasFloor) contenders.unshift({ name: 'plain C', command: [floor, name], task: workload });
    if (peer && existsSync(resolve(peer, name)))
      contenders.push({ name: 'peer', command: [resolve(peer, name)], task: workload });
    if (interpreter) contenders.push(samvm('samvm interpreter', file, workload, '--engine', 'interpreter'));

    const scaled = Number(workload.input) > GENERATOR_INPUTS[name];
    const input = scaled ? `${GENERATOR_INPUTS[name]}\n` : workload.input;
    const small = execute(samvm(name, file, { input }));
    const task = { input, stdout: small.output };
    const script = { name: 'async generators', command: [process.execPath, generators, name], task };

    const [idle, scripted, ...timings] = await race([IDLE_NODE, script, ...contenders], samples);
    const growth = Number(timings[contenders.indexOf(ours)].stats?.steps) / Number(small.stats?.steps);
    figures[name] = [
      ...contenders.map((contender, at) => ({
        label: contender.name,
        seconds: timings[at].seconds,
        ours: contender.name.startsWith('samvm'),
      })),
      { label: script.name, seconds: idle.seconds + (scripted.seconds - idle.seconds) * growth, scaled },
    ];
  }

  const notes = hasFloor ? [] : ['Plain C is skipped, since `cc` is missing or failed.'];
  if (Object.values(figures).some((bars) => bars.some(({ scaled }) => scaled))) {
    notes.push('† Run on a smaller input. The time after start-up is scaled by the number of transitions.');
  }
  if (chart) {
    if (Object.keys(figures).length === 0) throw new Error('--chart needs pingpong, sieve or pipeline');
    writeFileSync(join(ROOT, 'docs/performance.svg'), drawChart(figures));
  }
  const rows = Object.entries(figures).map(([workload, bars]) => ({
    workload,
    ...Object.fromEntries(bars.map((bar) => [bar.label, `${seconds(bar.seconds)}${bar.scaled ? ' †' : ''}`])),
  }));
  return { title: 'Alternatives', rows, notes, figures };
};
