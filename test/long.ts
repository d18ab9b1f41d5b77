import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { count, type Tally } from './fuzz/fuzzer.ts';
import { PROFILES } from './generate/derivation.ts';
import { hash } from './generate/dice.ts';
import { SHAPE_NAMES } from './generate/shapes/shapes.ts';
import { type Batch, type Failure, kindOf, MODES } from './long/batches.ts';
import { bundleChecker, Checker } from './long/processes.ts';

// The long runs. docs/testing.md describes them.

const USAGE = `usage: npm run test:long -- [--jobs N] [--from BATCH] COUNT|full SEED ${Object.keys(MODES).join('|')}|all [PROFILE|SHAPE]...
  profiles: ${PROFILES.join(' ')}
  shapes: ${SHAPE_NAMES.join(' ')}`;

/** How many failures of one kind are written out. */
const MOST_WRITTEN = 3;

/** A process that checks no more batches than this spends most of its time warming up. */
const FEW_BATCHES = 15;

/** Like a batch, but larger. */
interface Run extends Batch {
  /** The number of its first batch. */
  readonly from: number;
}

/** Keeps the figures of one run, and shows them. */
class Progress {
  private readonly started = performance.now();
  private readonly tally: Tally = {};
  private readonly kinds: Tally = {};
  private shown = this.started;
  private done = 0;
  failed = 0;

  constructor(private readonly run: Run) {}

  add(cases: number, tally: Tally) {
    this.done += cases;
    for (const [word, amount] of Object.entries(tally)) count(this.tally, [word], amount);
    if (process.stderr.isTTY) process.stderr.write(`\r${this.line()}\x1b[K`);
    else if (performance.now() - this.shown > 30_000) {
      this.shown = performance.now();
      console.error(this.line());
    }
  }

  fail({ message, files }: Failure, batch: number) {
    const { mode, seed } = this.run;
    const kind = kindOf(message);
    count(this.kinds, [kind]);
    this.failed++;
    if (this.kinds[kind] > MOST_WRITTEN) return;
    const folder = join(tmpdir(), 'samvm-failures', `${mode}-${seed}-${this.failed}`);
    rmSync(folder, { recursive: true, force: true });
    for (const [path, content] of Object.entries({ ...files, 'message.txt': message })) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    }
    console.error(`\n${folder}, from batch ${batch}: ${message.split('\n')[0]}`);
  }

  private line(): string {
    const seconds = (performance.now() - this.started) / 1000;
    const speed = `${seconds.toFixed(0)} s, ${(this.done / seconds).toFixed(0)} a second`;
    return `${this.run.mode}: ${this.done} of ${this.run.cases} cases from seed ${this.run.seed}, ${speed}, ${this.failed} failed`;
  }

  summary(): string {
    const shares = Object.entries(this.tally).map(
      ([word, amount]) => `${word} ${((100 * amount) / this.done).toFixed(1)}%`,
    );
    const kinds = Object.entries(this.kinds).map(([kind, amount]) => `\n  ${amount} × ${kind}`);
    return `${process.stderr.isTTY ? '\r\x1b[K' : ''}${this.line()}\n  ${shares.sort().join(', ')}${kinds.join('')}`;
  }
}

/** Gives the number of cases that failed. */
async function perform(run: Run, checkers: readonly Checker[]): Promise<number> {
  const { mode, profiles, shapes } = run;
  const progress = new Progress(run);
  let [left, next] = [run.cases, run.from];
  const work = async (checker: Checker) => {
    while (left > 0) {
      const [number, cases] = [next++, Math.min(left, MODES[mode].batch)];
      left -= cases;
      const report = await checker.check({ mode, seed: hash(run.seed, number), cases, profiles, shapes });
      for (const failure of report.failures) progress.fail(failure, number);
      progress.add(report.cases, report.tally);
    }
  };
  await Promise.all(checkers.map(work));
  console.log(progress.summary());
  return progress.failed;
}

function readArguments(): { runs: Run[]; jobs: number } | undefined {
  const options = {
    jobs: { type: 'string', default: `${availableParallelism()}` },
    from: { type: 'string', default: '0' },
  } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true, strict: false });
  const [amount = '1000', seed = '1', wanted = 'spec', ...words] = positionals;
  const [profiles, shapes] = [PROFILES, SHAPE_NAMES].map((all: readonly string[]) =>
    words.filter((word) => all.includes(word)),
  );
  const modes = Object.keys(MODES).filter((mode) => (wanted === 'all' ? MODES[mode].full > 0 : mode === wanted));
  const numbers = [amount === 'full' ? '1' : amount, seed, values.jobs, values.from];
  const areKnown = profiles.length + shapes.length === words.length;
  if (modes.length === 0 || !numbers.every((each) => /^\d+$/.test(`${each}`)) || !areKnown) return undefined;
  const runs = modes.map((mode) => {
    const cases = amount === 'full' ? MODES[mode].full || 10_000 : Number(amount);
    return { mode, cases, seed: Number(seed), profiles, shapes, from: Number(values.from) } as Run;
  });
  return { runs, jobs: Math.max(1, Number(values.jobs)) };
}

const asked = readArguments();
if (!asked) {
  console.error(USAGE);
  process.exit(2);
}
const bundle = await bundleChecker();
const batches = asked.runs.reduce((sum, { mode, cases }) => sum + cases / MODES[mode].batch, 0);
const isBrief = batches / asked.jobs <= FEW_BATCHES;
const checkers = Array.from({ length: asked.jobs }, (_, number) => new Checker(number, isBrief));
try {
  for (const run of asked.runs) if ((await perform(run, checkers)) > 0) process.exitCode = 1;
} finally {
  for (const checker of checkers) checker.close();
  rmSync(bundle);
}
