import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterAll, beforeAll, describe, expect } from 'vitest';
import { PORT } from '../../engines/layout.ts';
import { partsOf } from '../../host/program.ts';
import type { Program, Run, StartOptions } from '../../host/runtime.ts';
import { build, CHECKED, MODES } from '../machine.ts';
import { Pool } from '../properties/pool.ts';

const WAYS = [
  ...MODES.map((mode) => ({ ...mode, workers: 1, debug: true })),
  { engine: 'compiled', optimize: true, workers: 2, debug: false } as const,
];

export type Start = (name: string, args?: unknown[], options?: StartOptions) => Promise<Run>;

/** Defines the tests once for each way of running the source, all on the checked machine. A writer may be `window` items ahead. */
export function inEveryWay(source: string, define: (start: Start, window: number) => void) {
  describe.each(WAYS)('$engine, optimised $optimize, $workers workers', ({ engine, optimize, workers, debug }) => {
    let program: Program;
    beforeAll(async () => {
      program = await build(source, { optimize, debug });
    });
    // Left to itself, so short a run would end before a second worker had started.
    const pool = new Pool();
    afterAll(() => pool.close());
    const inner = { build: CHECKED, ...(workers > 1 && { startThread: pool.startThread, slice: 3 }) };
    const start: Start = (name, args = [], options = {}) =>
      partsOf(program).starter.start(name, args, { engine, workers, ...options }, inner);
    define(start, workers > 1 ? PORT.sharedWindow : PORT.window);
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
