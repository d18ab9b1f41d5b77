import { join } from 'node:path';
import { type Contender, execute, medianPair, plainRun } from '../measure.ts';
import { ratio, type Section, seconds } from '../report.ts';
import { makeText } from '../text.ts';
import { ROOT } from '../workloads.ts';

/** The lines in 10 MB of text. */
const LINES = 120_000;

/** The example that counts words with the standard library, against the obvious Node script. */
export const words: Section = async ({ pairs, quick, scratch }) => {
  const input = (): Iterable<string> => makeText(quick ? LINES / 100 : LINES);
  const command = [process.execPath, join(ROOT, 'bench/baselines/word-count.js')];
  const script: Contender = { name: 'word-count.js', command, task: { input } };
  const example = plainRun('word-count', join(ROOT, 'examples/word-count.clls'), {
    input,
    stdout: execute(script).output,
  });
  const count = quick ? pairs : pairs * 3;
  const pair = medianPair(example, script, count, scratch);
  const row = {
    workload: '10 MB of text',
    samvm: seconds(pair.first),
    Node: seconds(pair.second),
    ratio: ratio(pair.ratio),
  };
  return { title: 'Counting words', rows: [row], notes: [`Pairs for this median: ${count}.`], figures: pair };
};
