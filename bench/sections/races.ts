import { basename } from 'node:path';
import { grouped } from '../../cli/units.ts';
import { baselineOf } from '../baselines.ts';
import { medianPair, type Pair, plainRun } from '../measure.ts';
import { announce, geometricMean, ratio, type Section, seconds } from '../report.ts';
import type { SetName } from '../workloads/table.ts';

// samvm against a baseline in another language, whole process against whole process.

interface Result extends Pair {
  readonly workload: string;
  readonly size?: number;
}

function against(language: string, set: SetName, subject: string): Section {
  return async ({ workloads, pairs, scratch }) => {
    const results: Result[] = [];
    const skipped = new Set<string>();
    for (const workload of workloads.filter((each) => each.set === set)) {
      const { name, file, size } = workload;
      const baseline = baselineOf(workload, scratch);
      if ('missingCompiler' in baseline) {
        skipped.add(`Skipped, since \`${baseline.missingCompiler}\` is not installed.`);
        continue;
      }
      announce(name);
      const pair = medianPair(plainRun(name, file, workload), baseline.contender, pairs, scratch);
      results.push({ workload: basename(name), size, ...pair });
    }

    const title = `${subject} against ${language}`;
    if (results.length === 0) return { title, rows: [], notes: [...skipped], figures: null };
    const ratios = results.map((result) => result.ratio);
    const [mean, worst] = [geometricMean(ratios), Math.max(...ratios)];
    const quotient = `÷ ${language}`;
    const rows = results.map((result) => ({
      workload: result.workload,
      size: grouped(result.size ?? Number.NaN),
      samvm: seconds(result.first),
      [language]: seconds(result.second),
      [quotient]: ratio(result.ratio),
    }));
    return {
      title,
      rows: [
        ...rows,
        { workload: 'geometric mean', [quotient]: `**${ratio(mean)}**` },
        { workload: 'worst', [quotient]: ratio(worst) },
      ],
      notes: [],
      figures: { workloads: results, geometricMean: mean, worst },
      chart: {
        title: `${title}: ${ratio(mean)} in geometric mean`,
        bars: results.map((result) => ({ label: result.workload, ratio: result.ratio })),
      },
    };
  };
}

export const c = against('C', 'c', 'Sessions');
export const data = against('C', 'data', 'Data');
export const handlers = against('C', 'handlers', 'effect-handlers-bench');
export const actors = against('Go', 'actors', 'Skynet and Savina');
export const go = against('Go', 'go', 'Threads and cells');
