import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect } from 'vitest';
import { partsOf } from '../../host/program.ts';
import type { Program, Run, StartOptions } from '../../host/runtime.ts';
import { build, CHECKED, MODES } from '../machine.ts';

const WAYS = [
  ...MODES.map((mode) => ({ ...mode, workers: 1, debug: true })),
  { engine: 'compiled', optimize: true, workers: 2, debug: false } as const,
];

export type Start = (name: string, args?: unknown[], options?: StartOptions) => Promise<Run>;

/** Defines the tests once for each way of running the source, all on the checked machine. */
export function inEveryWay(source: string, define: (start: Start) => void) {
  describe.each(WAYS)('$engine, optimised $optimize, $workers workers', ({ engine, optimize, workers, debug }) => {
    let program: Program;
    beforeAll(async () => {
      program = await build(source, { optimize, debug });
    });
    define((name, args = [], options = {}) =>
      partsOf(program).starter.start(name, args, { engine, workers, ...options }, { build: CHECKED }));
  });
}

export async function finish(run: Run, output = '') {
  expect(await run.finished).toMatchObject({ liveBytes: 0, output });
}

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

/** Lets the run go as far as it can, and then collects what nothing refers to. */
export async function collectGarbage() {
  await setImmediate();
  gc();
  await setImmediate();
}
