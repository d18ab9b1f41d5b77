import { type ChildProcess, fork } from 'node:child_process';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { build } from 'esbuild';
import type { Batch, Report } from './batches.ts';

/** It lies as deep as the fuzzers' own files do, which find their corpus from there. */
const BUNDLE = fileURLToPath(new URL(`../../generated/long/checker-${process.pid}.mjs`, import.meta.url));

/**
 * Each program runs for a moment, so optimising its WebAssembly is wasted, and nearly all that is allocated dies young.
 * The compiler's own code is needed again and again, so the collector is to keep all that V8 has made of it.
 */
const FLAGS = [
  '--liftoff-only',
  '--wasm-num-compilation-tasks=0',
  '--single-threaded-gc',
  '--min-semi-space-size=64',
  '--max-semi-space-size=64',
  '--no-allocation-site-pretenuring',
  '--no-flush-bytecode',
  '--retain-maps-for-n-gc=1000',
];

/** Without inlining, V8 optimises the compiler sooner, though less well. */
const FLAGS_IF_BRIEF = [...FLAGS, '--no-turbo-inlining'];

/** A case that takes longer has hung. */
const PATIENCE = 30_000;

/** Bundles the checker, which then runs faster than through a loader of TypeScript. Gives the file. */
export async function bundleChecker(): Promise<string> {
  const entry = fileURLToPath(new URL('checker.ts', import.meta.url));
  await build({
    entryPoints: [entry],
    outfile: BUNDLE,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
  });
  return BUNDLE;
}

/** A process that checks batches. If it dies or hangs, that is a failure of its case, and another takes the next batch. */
export class Checker {
  private child: ChildProcess | undefined;
  /** The file that has the case at hand. */
  private readonly notes: string;

  constructor(
    number: number,
    private readonly isBrief: boolean,
  ) {
    this.notes = `${BUNDLE}.${number}`;
  }

  check(batch: Batch): Promise<Report> {
    if (!this.child) writeFileSync(this.notes, serialize({}));
    const execArgv = this.isBrief ? FLAGS_IF_BRIEF : FLAGS;
    this.child ??= fork(BUNDLE, [this.notes], { execArgv, serialization: 'advanced' });
    const { child, notes } = this;
    return new Promise((resolve) => {
      const timer = setInterval(
        () => Date.now() - statSync(notes).mtimeMs > PATIENCE && child.kill('SIGKILL'),
        PATIENCE / 4,
      );
      const finish = (report: Report) => {
        clearInterval(timer);
        child.off('exit', onExit);
        resolve(report);
      };
      const onExit = (code: number | null, signal: string | null) => {
        this.child = undefined;
        const cause = child.killed
          ? 'this case, or the making of the next, did not end'
          : `the process died with ${signal ?? code}`;
        const message = `${cause}, so its batch is not counted`;
        finish({ cases: 0, tally: {}, failures: [{ message, files: deserialize(readFileSync(notes)) }] });
      };
      child.once('message', finish).once('exit', onExit).send(batch);
    });
  }

  close() {
    this.child?.disconnect();
    rmSync(this.notes, { force: true });
  }
}
