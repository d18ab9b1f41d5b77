import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { formatBytes, grouped } from '../../cli/units.ts';
import { execute } from '../measure.ts';
import { announce, ratio, type Section } from '../report.ts';
import type { Figures } from '../service/measure.ts';
import { ROOT } from '../workloads.ts';

export const sessions: Section = async ({ samples, quick, scratch }) => {
  announce('sessions');
  const [roundTrips, requests] = quick ? [1000, 10_000] : [1_000_000, 1_000_000];
  const script = join(scratch, 'sessions.mjs');
  const entryPoints = [join(ROOT, 'bench/service/measure.ts')];
  buildSync({ entryPoints, outfile: script, bundle: true, platform: 'node', format: 'esm' });
  const files = [pathToFileURL(join(ROOT, 'dist/node/index.js')).href, join(ROOT, 'bench/service/service.clls')];
  const command = [process.execPath, '--expose-gc', script, ...files, ...[roundTrips, requests, samples].map(String)];
  const figures: Figures = JSON.parse(execute({ name: 'sessions', command, task: { input: '' } }).output);
  return {
    title: 'Sessions with JavaScript',
    rows: Object.entries(figures.engines).map(([engine, measured]) => ({
      engine,
      'round trip': `${grouped(measured.roundTrip)} ns`,
      'async generator': `${grouped(figures.generator)} ns`,
      ratio: ratio(measured.roundTrip / figures.generator),
      'requests a second': grouped(measured.requestsPerSecond),
      "machine's heap": measured.machineBytes.map(formatBytes).join(', '),
      "JavaScript's heap": measured.javascriptBytes.map(formatBytes).join(', '),
    })),
    notes: [
      'A round trip selects a label, sends a number and awaits a number. Times are user processor time.',
      `The other columns are for a thousand clients at a time on one machine, a third of which leave in the middle of a request. The heaps are those after ${grouped(requests / 10)} requests and after ${grouped(requests)}.`,
    ],
    figures,
  };
};
