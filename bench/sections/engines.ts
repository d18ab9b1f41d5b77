import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Contender, race, samvm, type Timing } from '../measure.ts';
import { announce, chosenOrFew, geometricMean, heap, rate, ratio, type Section, time } from '../report.ts';

/** Each engine, and the peer if there is one, on each workload. */
export const engines: Section = async (settings) => {
  const { samples, peer, interpreter } = settings;
  const names = interpreter ? ['default', 'interpreter'] : ['default'];
  const figures: Record<string, Record<string, Timing>> = {};
  const ratios = names.map((): number[] => []);
  const rows: Record<string, string>[] = [];
  const notes = ['Times are of the whole process, from source. Transitions a second count the run alone.'];
  for (const workload of chosenOrFew(settings)) {
    const { name, file } = workload;
    announce(name);
    const contenders: Contender[] = names.map((engine) =>
      samvm(`${name} (${engine})`, file, workload, ...(engine === 'default' ? [] : ['--engine', engine])),
    );
    if (peer) {
      const executable = resolve(peer, name);
      if (existsSync(executable)) contenders.push({ name: `${name} (peer)`, command: [executable], task: workload });
      else notes.push(`The peer has no executable for ${name}.`);
    }
    const timings = await race(contenders, samples);
    figures[name] = Object.fromEntries(timings.map((timing, at) => [names[at] ?? 'peer', timing]));
    const rival = timings.at(names.length);
    const row: Record<string, string> = { workload: name, ...(peer ? { peer: rival ? time(rival) : '' } : {}) };
    for (const [at, engine] of names.entries()) {
      row[engine] = time(timings[at]);
      if (rival) ratios[at].push(timings[at].seconds / rival.seconds);
      if (peer) row[`${engine} ÷ peer`] = rival ? ratio(timings[at].seconds / rival.seconds) : '';
      row[`${engine} transitions/s`] = rate(timings[at]);
      row[`${engine} heap`] = heap(timings[at]);
    }
    rows.push(row);
  }
  const means = ratios[0].length > 0 ? names.map((engine, at) => [engine, geometricMean(ratios[at])] as const) : [];
  if (means.length > 0) {
    const cells = means.map(([engine, mean]) => [`${engine} ÷ peer`, `**${ratio(mean)}**`]);
    rows.push({ workload: 'geometric mean', ...Object.fromEntries(cells) });
  }
  return { title: 'Engines', rows, notes, figures: { workloads: figures, geometricMeans: Object.fromEntries(means) } };
};
