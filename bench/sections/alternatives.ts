import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { baselineOf } from '../baselines.ts';
import { type Contender, execute, IDLE_NODE, race, samvm } from '../measure.ts';
import { announce, type Section, seconds } from '../report.ts';
import { ROOT } from '../workloads.ts';

interface Entry {
  readonly label: string;
  readonly seconds: number;
  /** Whether the time is scaled up from a smaller input. */
  readonly scaled?: boolean;
}

/** Async generators are too slow for the full inputs, so they get at most these. */
const GENERATOR_INPUTS: Record<string, number> = { pingpong: 10_000_000, sieve: 3000, pipeline: 100_000 };

/** samvm beside plain C and beside what a JavaScript user would write instead. */
export const alternatives: Section = async ({ workloads, samples, peer, interpreter, scratch }) => {
  const generators = join(scratch, 'generators.mjs');
  buildSync({ entryPoints: [join(ROOT, 'bench/baselines/generators.ts')], outfile: generators });

  const figures: Record<string, Entry[]> = {};
  const notes = new Set<string>();
  for (const workload of workloads.filter(({ name }) => Object.hasOwn(GENERATOR_INPUTS, name))) {
    const { name, file } = workload;
    announce(name);
    const ours = samvm('samvm', file, workload);
    const contenders: Contender[] = [ours];
    const floor = baselineOf(workload, scratch);
    if ('contender' in floor) contenders.unshift({ ...floor.contender, name: 'plain C' });
    else notes.add(`Plain C is skipped, since \`${floor.missingCompiler}\` is not installed.`);
    if (peer && existsSync(resolve(peer, name)))
      contenders.push({ name: 'peer', command: [resolve(peer, name)], task: workload });
    if (interpreter) contenders.push(samvm('samvm interpreter', file, workload, '--engine', 'interpreter'));

    const scaled = Number(workload.input) > GENERATOR_INPUTS[name];
    if (scaled) notes.add('† Run on a smaller input. The time after start-up is scaled by the number of transitions.');
    const input = scaled ? `${GENERATOR_INPUTS[name]}\n` : workload.input;
    const small = execute(samvm(name, file, { input }));
    const task = { input, stdout: small.output };
    const script = { name: 'async generators', command: [process.execPath, generators, name], task };

    const [idle, scripted, ...timings] = await race([IDLE_NODE, script, ...contenders], samples);
    const growth = Number(timings[contenders.indexOf(ours)].stats?.steps) / Number(small.stats?.steps);
    figures[name] = [
      ...contenders.map((contender, at) => ({ label: contender.name, seconds: timings[at].seconds })),
      { label: script.name, seconds: idle.seconds + (scripted.seconds - idle.seconds) * growth, scaled },
    ];
  }

  const rows = Object.entries(figures).map(([workload, entries]) => ({
    workload,
    ...Object.fromEntries(
      entries.map((entry) => [entry.label, `${seconds(entry.seconds)}${entry.scaled ? ' †' : ''}`]),
    ),
  }));
  return { title: 'Alternatives', rows, notes: [...notes], figures };
};
