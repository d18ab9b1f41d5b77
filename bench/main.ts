import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.ts';
import { markdown, type Report, type Section } from './report.ts';
import { alternatives } from './sections/alternatives.ts';
import { browser } from './sections/browser.ts';
import { editor } from './sections/editor.ts';
import { engines } from './sections/engines.ts';
import { million, scaling, startup, workers } from './sections/growth.ts';
import { limits } from './sections/limits.ts';
import { actors, c, data, go, handlers } from './sections/races.ts';
import { sessions } from './sections/sessions.ts';
import { size } from './sections/size.ts';
import { words } from './sections/words.ts';
import { SETS } from './workloads/table.ts';
import { ROOT, readManifest, WORKLOADS, type Workload } from './workloads.ts';

const HEADLINE: Record<string, Section> = { c, data, handlers, actors, go, startup, workers };

const SECTIONS: Record<string, Section> = {
  ...HEADLINE,
  engines,
  alternatives,
  scaling,
  million,
  sessions,
  words,
  browser,
  size,
  limits,
  editor,
};

const CHART = 'docs/performance.svg';

const HELP = `Usage: npm run bench -- [SECTION...] [FILE.clls...] [flags]

The headline runs when no section is named. Run whole, it also draws ${CHART}.
  c             sessions against the same computation in plain C
  data          floats, arrays, maps and strings against C
  handlers      effect-handlers-bench against C
  actors        skynet and Savina against Go
  go            threads and cells against Go
  startup       hello world from source against node -e 0
  workers       one worker against two

Other sections:
  engines       time, transitions a second and peak heap of each engine *
  alternatives  samvm beside async generators and plain C
  scaling       a tenth of the work against all of it
  million       the memory of a million threads
  sessions      a round trip from JavaScript against an async generator, and a thousand clients
  words         counting the words of 10 MB against a Node script
  browser       Chromium against Node *
  size          bytecode against source, for the files given or else the workloads
  limits        time and memory to load a file at each limit of the format
  editor        the language server's errors and hover after an edit of 2,000 lines
  * on the set \`other\`, unless a flag chooses the workloads

Flags:
  --only REGEX      keep the workloads whose names match
  --set NAME        keep the workloads of a set: ${SETS.join(', ')}
  --workloads FILE  use this JSON manifest in place of bench/workloads/table.ts
  --peer DIR        in engines and alternatives, also run the executables in DIR that are named as the workloads
  --pairs N         pairs of runs for each median of the headline; the default is 3
  --samples N       runs for each mean of the other sections; the default is 5
  --no-interpreter  leave the interpreter out of engines and alternatives
  --quick           use tiny inputs and one run, to check rather than to measure
  --chart           draw the chart from those of the first five sections that run
  --json            print the figures as JSON
`;

const TEXT = { type: 'string' } as const;
const SWITCH = { type: 'boolean' } as const;
const OPTIONS = {
  only: TEXT,
  set: TEXT,
  workloads: TEXT,
  peer: TEXT,
  pairs: TEXT,
  samples: TEXT,
  'no-interpreter': SWITCH,
  quick: SWITCH,
  chart: SWITCH,
  json: SWITCH,
  help: SWITCH,
};

const readArguments = () => parseArgs({ allowPositionals: true, options: OPTIONS });
type Flags = ReturnType<typeof readArguments>['values'];

function countOf(flags: Flags, name: 'pairs' | 'samples', usual: number): number {
  const count = Number(flags[name] ?? (flags.quick ? 1 : usual));
  if (Number.isInteger(count) && count >= 1) return count;
  throw new Error(`--${name} must be a whole number from 1 up, not \`${flags[name]}\``);
}

function shrink({ name, file, set, quick, tenth }: Workload): Workload {
  if (!quick) throw new Error(`--quick needs a quick case, and ${name} has none`);
  return { name, file, set, ...quick, tenth: tenth && quick };
}

function chooseWorkloads({ workloads: manifest, only = '', set, quick }: Flags): Workload[] {
  if (set && !SETS.some((known) => known === set)) {
    throw new Error(`there is no set \`${set}\`; the sets are ${SETS.join(', ')}`);
  }
  const pattern = new RegExp(only);
  const all = manifest ? readManifest(manifest) : WORKLOADS;
  const chosen = all.filter((workload) => pattern.test(workload.name) && (!set || workload.set === set));
  if (chosen.length === 0) throw new Error(`no workload${set ? ` of the set ${set}` : ''} matches ${pattern}`);
  return quick ? chosen.map(shrink) : chosen;
}

function chooseSections(named: readonly string[], flags: Flags): string[] {
  const unknown = named.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown) {
    throw new Error(`there is no section \`${unknown}\`; the sections are ${Object.keys(SECTIONS).join(', ')}`);
  }
  if (named.length > 0) return [...new Set(named)];
  if (flags.workloads || flags.peer) return ['engines'];
  return Object.keys(HEADLINE).filter((name) => name !== 'startup' || !(flags.only || flags.set));
}

function saveChart(reports: readonly Report[]): void {
  const groups = reports.flatMap(({ chart }) => chart ?? []);
  if (groups.length > 0) writeFileSync(join(ROOT, CHART), drawChart(groups));
  console.error(groups.length > 0 ? `Drew ${CHART}.` : `Nothing ran against C or Go, so ${CHART} is unchanged.`);
}

async function main(): Promise<void> {
  const { values: flags, positionals } = readArguments();
  if (flags.help) return void process.stdout.write(HELP);

  const { peer, quick = false } = flags;
  const files = positionals.filter((word) => word.endsWith('.clls'));
  const named = positionals.filter((word) => !files.includes(word));
  const sections = chooseSections(named, flags);
  if (files.length > 0 && !sections.includes('size')) throw new Error('only the section `size` takes files');
  if (peer && !existsSync(peer)) throw new Error(`--peer: there is no folder ${peer}`);
  const counts = { pairs: countOf(flags, 'pairs', 3), samples: countOf(flags, 'samples', 5) };
  const workloads = chooseWorkloads(flags);
  const isChosen = Boolean(flags.only || flags.set || flags.workloads);

  const machine = {
    node: process.version,
    processor: cpus()[0]?.model.trim() ?? process.arch,
    cores: availableParallelism(),
  };
  if (!flags.json) {
    const method = quick
      ? 'Tiny inputs: these times mean nothing.'
      : `Pairs for a median: ${counts.pairs}. Samples for a mean, with its margin at 95% confidence: ${counts.samples}.`;
    console.log(`Node ${machine.node} on ${machine.processor}, ${machine.cores} cores. ${method}\n`);
  }

  const scratch = mkdtempSync(join(tmpdir(), 'samvm-bench-'));
  const interpreter = !flags['no-interpreter'];
  const settings = { ...counts, workloads, isChosen, files, quick, peer, scratch, interpreter };
  const reports: Report[] = [];
  try {
    for (const name of sections) {
      const report = await SECTIONS[name](settings);
      reports.push(report);
      const isWorthShowing = named.length > 0 || report.rows.length > 0 || report.notes.length > 0;
      if (isWorthShowing && !flags.json) console.log(markdown(report));
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }

  const figures = Object.fromEntries(sections.map((name, at) => [name, reports[at].figures]));
  if (flags.json) console.log(JSON.stringify({ ...machine, ...counts, quick, ...figures }, null, 2));
  else if (reports.every(({ rows, notes }) => rows.length + notes.length === 0) && named.length === 0) {
    console.log('The headline has none of the chosen workloads. The section `engines` runs any.');
  }
  const isWholeHeadline = named.length === 0 && !isChosen && !peer && !quick;
  if (flags.chart || isWholeHeadline) saveChart(reports);
}

await main().catch((error: Error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
});
