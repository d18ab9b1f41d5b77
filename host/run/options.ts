import { coreCount } from '#threads';
import type { Executable } from '../../engines/image.ts';
import { WORKER } from '../../engines/layout.ts';
import { sharingObstacle } from '../threads/helpers.ts';
import type { Input } from './input.ts';
import { MOST_MEMORY } from './memory.ts';

export interface RunOptions {
  /** A process without parameters to run, in place of the program's commands. */
  readonly entry?: string;
  /** The default is `auto`. */
  readonly engine?: 'auto' | 'interpreter' | 'compiled';
  /** Standard input. The default is none. While a thread waits for an async iterable, the others run. */
  readonly input?: Input;
  /** What `args()` gives. */
  readonly args?: readonly string[];
  /** Gets the output as it comes, each print whole. The run waits for a promise that this returns. */
  readonly onOutput?: (text: string) => unknown;
  /** The same for standard error, which `eprint` writes. The two are called in the order of the prints. */
  readonly onErrorOutput?: (text: string) => unknown;
  /** Gets what the user should know but does not end the run, such as why it has fewer workers than it asked for. */
  readonly onWarning?: (message: string) => void;
  /** Gets the figures of each `info` command. */
  readonly onInfo?: (stats: Pick<RunStats, 'steps' | 'milliseconds'>) => void;
  /** The most bytes of heap. The default, and the most, is 1,920 MiB. */
  readonly maxMemory?: number;
  readonly maxSteps?: number;
  /** How many workers run the program's threads, from 1, the default, to 64. `auto` is one for each core. */
  readonly workers?: number | 'auto';
  /** Ends the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface RunStats {
  readonly engine: 'interpreter' | 'compiled';
  readonly workers: number;
  /** The transitions that the machine made. */
  readonly steps: number;
  readonly milliseconds: number;
  readonly peakBytes: number;
  readonly liveBytes: number;
}

export interface RunResult extends RunStats {
  /** What the program printed, or the empty string if that went to `onOutput`. */
  readonly output: string;
  /** What it wrote to standard error, or the empty string if that went to `onErrorOutput`. */
  readonly errorOutput: string;
}

/** The steps in a thread's turn. */
const SLICE = 20_000;

/** A limit of steps is looked at between slices, so it should have at least this many. */
const SLICES_IN_LIMIT = 50;

/** The steps of a slice, which for some compiled programs are more than a turn's. */
export function sliceOf({ compiled }: Executable, maxSteps: number): number {
  return Math.max(SLICE, Math.min(SLICE * (compiled?.sliceScale ?? 1), Math.floor(maxSteps / SLICES_IN_LIMIT)));
}

function expectInRange(name: string, value: number, most: number): number {
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw new RangeError(`${name} must be a whole number from 1 to ${most}, not ${value}`);
}

/** Checks the options, and fills in the defaults. */
export async function settle(options: RunOptions): Promise<{ maxMemory: number; maxSteps: number; workers: number }> {
  const { engine = 'auto', maxMemory = MOST_MEMORY, maxSteps = Infinity, workers = 1, args = [] } = options;
  if (!Array.isArray(args) || Array.from(args).some((word) => typeof word !== 'string')) {
    throw new TypeError('args must be an array of strings');
  }
  if (!['auto', 'interpreter', 'compiled'].includes(engine)) {
    throw new RangeError(`engine must be auto, interpreter or compiled, not ${engine}`);
  }
  const wanted =
    workers === 'auto' ? Math.min(await coreCount(), WORKER.most) : expectInRange('workers', workers, WORKER.most);
  const obstacle = wanted > 1 ? sharingObstacle() : undefined;
  if (obstacle) (options.onWarning ?? console.warn)(`running on one worker: ${obstacle}`);
  return {
    maxMemory: expectInRange('maxMemory', maxMemory, MOST_MEMORY),
    maxSteps: maxSteps === Infinity ? maxSteps : expectInRange('maxSteps', maxSteps, Number.MAX_SAFE_INTEGER),
    workers: obstacle ? 1 : wanted,
  };
}
