import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { formatBytes } from '../../cli/units.ts';
import { bytesOf, LIMIT_FILES } from '../limit-files.ts';
import { execute } from '../measure.ts';
import { announce, type Section, seconds } from '../report.ts';
import { ROOT } from '../workloads.ts';

// What it costs to load a file that stands at one of the limits of the format, and then to run it.

/** From the start of the process. The processor time is that of all its threads, the garbage collector's included. */
interface Cost {
  readonly seconds: number;
  readonly peakBytes: number;
}

interface Outcome {
  readonly loading: Cost;
  /** Missing if the file was refused. */
  readonly running?: Cost;
}

const SCRIPT = `
import { readFileSync } from 'node:fs';
import { load } from ${JSON.stringify(pathToFileURL(join(ROOT, 'dist/node/runtime.js')))};
const cost = ({ userCPUTime, maxRSS } = process.resourceUsage()) => ({ seconds: userCPUTime / 1e6, peakBytes: maxRSS * 1024 });
const program = await load(readFileSync(process.argv[1])).catch((error) => {
  if (error.kind !== 'limit') throw error;
});
const loading = cost();
await program?.run();
console.log(JSON.stringify({ loading, running: program && cost() }));
`;

export const limits: Section = async ({ quick, scratch }) => {
  const path = join(scratch, 'limit.sambc');
  const figures = LIMIT_FILES.map((file) => {
    const { limit, shape } = file;
    const name = `${limit}: ${shape}`;
    announce(name);
    const bytes = bytesOf(file, quick ? 0.01 : 1);
    writeFileSync(path, bytes);
    const command = [process.execPath, '--input-type=module', '-e', SCRIPT, path];
    const outcome: Outcome = JSON.parse(execute({ name, command, task: { input: '' } }).output);
    return { limit, shape, bytes: bytes.length, ...outcome };
  });
  const rows = figures.map(({ limit, shape, bytes, loading, running }) => ({
    limit: `\`${limit}\``,
    file: shape,
    size: formatBytes(bytes),
    'time to load': seconds(loading.seconds),
    memory: formatBytes(loading.peakBytes),
    'time with a run': running ? seconds(running.seconds) : 'refused',
    'memory with a run': running ? formatBytes(running.peakBytes) : '',
  }));
  const notes = ['Each file has a fresh process. Times are user processor time, and memory is the peak resident set.'];
  return { title: 'Files at the limits', rows, notes, figures };
};
