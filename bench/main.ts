import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { markdown, type Section } from './report.ts';
import { alternatives } from './sections/alternatives.ts';
import { browser } from './sections/browser.ts';
import { engines } from './sections/engines.ts';
import { million, scaling, startup, workers } from './sections/growth.ts';
import { limits } from './sections/limits.ts';
import { sessions } from './sections/sessions.ts';
import { size } from './sections/size.ts';
import { readWorkloads, type Workload } from './workloads.ts';

const SECTIONS: Record<string, Section> = {
  engines,
  alternatives,
  startup,
  scaling,
  workers,
  million,
  sessions,
  browser,
  size,
  limits,
};

const HELP = `Usage: npm run bench -- [SECTION...] [FILE.clls...] [flags]

Sections (without one, engines, alternatives and sessions run):
  engines       time, transitions a second and peak heap of each engine
  alternatives  samvm beside async generators and plain C
  startup       hello world from source against node -e 0
  scaling       a tenth of the work against all of it
  workers       one worker against two
  million       the memory of a million threads
  sessions      a round trip from JavaScript against an async generator, and a thousand clients
  browser       Chromium against Node
  size          bytecode against source, for the files given or else the workloads
  limits        time and memory to load a file at each limit of the format

Flags:
  --workloads FILE  use this manifest in place of bench/workloads/workloads.json
  --peer DIR        also run the executables in DIR that are named as the workloads
  --only REGEX      keep the workloads whose names match
  --samples N       runs of each contender; the default is 5
  --no-interpreter  leave the interpreter out of engines and alternatives
  --quick           use tiny inputs and one sample, to check rather than to measure
  --chart           draw the alternatives in docs/performance.svg
  --json            print the figures as JSON
`;

function shrink(workload: Workload): Workload {
  const { name, file, quick, tenth } = workload;
  if (!quick) throw new Error(`--quick needs a quick case, and ${name} has none`);
  return { name, file, ...quick, tenth: tenth && quick };
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const flag = { type: 'boolean' } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      workloads: text,
      peer: text,
      only: text,
      samples: text,
      'no-interpreter': flag,
      quick: flag,
      chart: flag,
      json: flag,
      help: flag,
    },
  });
  if (values.help) return void process.stdout.write(HELP);

  const { peer, quick = false, chart = false } = values;
  const files = positionals.filter((word) => word.endsWith('.clls'));
  const named = positionals.filter((word) => !files.includes(word));
  const chosen = new Set(named.length > 0 ? named : ['engines', 'alternatives', 'sessions']);
  if (chart) chosen.add('alternatives');
  const unknown = named.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown)
    throw new Error(`there is no section \`${unknown}\`; the sections are ${Object.keys(SECTIONS).join(', ')}`);
  if (files.length > 0 && !chosen.has('size')) throw new Error('only the section `size` takes files');
  if (peer && !existsSync(peer)) throw new Error(`--peer: there is no folder ${peer}`);
  const samples = Number(values.samples ?? (quick ? 1 : 5));
  if (!Number.isInteger(samples) || samples < 1)
    throw new Error(`--samples must be a whole number from 1 up, not \`${values.samples}\``);
  const only = new RegExp(values.only ?? '');
  const matching = readWorkloads(values.workloads).filter(({ name }) => only.test(name));
  if (matching.length === 0) throw new Error(`no workload matches ${only}`);
  const workloads = quick ? matching.map(shrink) : matching;

  const machine = {
    node: process.version,
    processor: cpus()[0]?.model.trim() ?? process.arch,
    cores: availableParallelism(),
  };
  if (!values.json) {
    const method = quick
      ? 'Tiny inputs: these times mean nothing.'
      : `Samples for each mean time: ${samples}. Margins of error are at 95% confidence.`;
    console.log(`Node ${machine.node} on ${machine.processor}, ${machine.cores} cores. ${method}\n`);
  }
  const scratch = mkdtempSync(join(tmpdir(), 'samvm-bench-'));
  try {
    const settings = { workloads, files, samples, quick, chart, peer, scratch, interpreter: !values['no-interpreter'] };
    const figures: Record<string, unknown> = {};
    for (const name of chosen) {
      const report = await SECTIONS[name](settings);
      figures[name] = report.figures;
      if (!values.json) console.log(markdown(report));
    }
    if (values.json) console.log(JSON.stringify({ ...machine, samples, quick, ...figures }, null, 2));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

await main().catch((error: Error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
});
