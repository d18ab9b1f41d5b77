import type { Program } from '../program.ts';
import { RunError } from '../run/errors.ts';
import type { RunOptions } from '../run/options.ts';
import { type Heap, readHeap } from './snapshot.ts';
import { observe, type Transition } from './trace.ts';

export type { Heap, HeapObject, ProcessObject, RecordObject, Root, Slot } from './snapshot.ts';

/** The machine between two transitions. */
export interface Snapshot {
  /** How many transitions came before. */
  readonly index: number;
  readonly applied: Transition | undefined;
  /** Undefined at the end of the run. */
  readonly next: Transition | undefined;
  readonly heap: Heap;
  /** The end of what was printed since the last snapshot, on either stream. */
  readonly printed: string;
}

export interface StepOptions extends Pick<RunOptions, 'entry' | 'input' | 'args' | 'signal'> {
  /** The index of the first snapshot. A run on one worker is repeatable, so a later stretch is had by running again. */
  readonly from?: number;
  /** The most snapshots to take. */
  readonly count: number;
  readonly onSnapshot: (snapshot: Snapshot) => void;
}

/** Why there are no more snapshots. */
export type Ending = { readonly kind: 'finished' | 'more' } | { readonly kind: 'failed'; readonly error: RunError };

const LONGEST_OUTPUT = 2000;
const MOST_MEMORY = 256 * 2 ** 20;
const EMPTY: Heap = { roots: [], objects: {}, complete: true };

/** Thrown through the machine, to leave a program that may never end. */
const ENOUGH = new Error('enough snapshots');

/** Runs a program on the real machine, and takes a snapshot before each transition and at the end. */
export async function takeSnapshots(program: Program, options: StepOptions): Promise<Ending> {
  const { from = 0, count, onSnapshot, ...runOptions } = options;
  let [index, printed] = [0, ''];
  let applied: Transition | undefined;
  const onOutput = (text: string): void => {
    printed = (printed + text).slice(-LONGEST_OUTPUT);
  };
  const take = (next: Transition | undefined, heap: () => Heap): void => {
    if (index >= from + count) throw ENOUGH;
    if (index >= from) {
      onSnapshot({ index, applied, next, heap: heap(), printed });
      printed = '';
    }
    applied = next;
    index++;
  };
  try {
    let ending: Ending = { kind: 'finished' };
    await observe(
      program,
      { ...runOptions, onOutput, onErrorOutput: onOutput, maxMemory: MOST_MEMORY },
      (next, inspector, frame, pc) => take(next, () => readHeap(inspector, frame, pc)),
    ).catch((error: unknown) => {
      if (!(error instanceof RunError)) throw error;
      ending = { kind: 'failed', error };
    });
    take(undefined, () => EMPTY);
    return ending;
  } catch (error) {
    if (error !== ENOUGH) throw error;
    return { kind: 'more' };
  }
}
