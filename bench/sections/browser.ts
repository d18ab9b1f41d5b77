import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Library from '../../host/index.ts';
import { launchChromium, serve } from '../../test/browser/harness.ts';
import { buildBytecode } from '../measure.ts';
import { announce, chosenOrFew, geometricMean, ratio, type Section, seconds } from '../report.ts';
import { checkAnswer, inputOf, ROOT } from '../workloads.ts';

interface Job {
  readonly library: string;
  readonly bytecode: number[];
  readonly input: string;
}

/** Runs on either side, so it may use nothing from around it. The time includes making the native code. */
async function timeRun({ library, bytecode, input }: Job): Promise<{ output: string; seconds: number }> {
  const { load }: typeof Library = await import(library);
  const program = await load(new Uint8Array(bytecode));
  const start = performance.now();
  const { output } = await program.run({ input });
  return { output, seconds: (performance.now() - start) / 1000 };
}

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value) / values.length;

export const browser: Section = async (settings) => {
  const chromium = await launchChromium();
  const server = await serve({
    folders: { '/dist/': join(ROOT, 'dist') },
    files: { '/index.html': '<!doctype html>' },
  });
  try {
    const page = await chromium.newPage();
    await page.goto(server.origin);
    const inNode = pathToFileURL(join(ROOT, 'dist/node/runtime.js')).href;
    const figures: { workload: string; node: number; chromium: number }[] = [];
    for (const workload of chosenOrFew(settings)) {
      const { name, file } = workload;
      announce(name);
      const job = { bytecode: [...buildBytecode(file)], input: inputOf(workload) };
      const times = { node: [] as number[], chromium: [] as number[] };
      for (let sample = 0; sample < settings.samples; sample++) {
        const runs = {
          node: await timeRun({ ...job, library: inNode }),
          chromium: await page.evaluate(timeRun, { ...job, library: '/dist/runtime.js' }),
        };
        for (const side of ['node', 'chromium'] as const) {
          checkAnswer(`${name} (${side})`, workload, runs[side].output);
          times[side].push(runs[side].seconds);
        }
      }
      figures.push({ workload: name, node: mean(times.node), chromium: mean(times.chromium) });
    }
    const ratios = figures.map((figure) => figure.chromium / figure.node);
    const rows = figures.map((figure, at) => ({
      workload: figure.workload,
      Node: seconds(figure.node),
      Chromium: seconds(figure.chromium),
      ratio: ratio(ratios[at]),
    }));
    return {
      title: 'In a browser',
      rows: [...rows, { workload: 'geometric mean', ratio: `**${ratio(geometricMean(ratios))}**` }],
      notes: [`The time of \`program.run\` by \`performance.now\`, in Chromium ${chromium.version()}.`],
      figures,
    };
  } finally {
    await chromium.close();
    await server.close();
  }
};
