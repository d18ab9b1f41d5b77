import { instantiate, type MachineParts } from '../run/instantiate.ts';

// The program of a worker other than the first. The build bundles this file by itself, into generated/helper-source.ts.

export interface Assignment {
  readonly parts: MachineParts;
  /** The number of the worker, from 1 up. */
  readonly index: number;
  /** Where these words of the global state are, as indices of 32-bit words. */
  readonly helpers: number;
  readonly stopped: number;
  readonly signal: number;
  /** What `run` gives when it has no work. */
  readonly idle: number;
  /** When the first worker's clock was 0, in milliseconds since 1970. */
  readonly clockStart: number;
}

const ABANDONED = new Error('the machine was abandoned');

async function work({ parts, index, helpers, stopped, signal, idle, clockStart }: Assignment): Promise<void> {
  const words = new Int32Array(parts.memory.buffer);
  const machine = await instantiate(parts, {
    write(): void {},
    trace(): void {},
    now: () => performance.timeOrigin + performance.now() - clockStart,
    request: () => undefined,
    abandon(): void {
      throw ABANDONED;
    },
  });
  Atomics.add(words, helpers, 1);
  try {
    if (Atomics.load(words, stopped) === 0) machine.attach(index);
    for (;;) {
      const seen = Atomics.load(words, signal);
      if (Atomics.load(words, stopped) !== 0) break;
      // With no limit on its slices, `run` stops only for lack of work, or until the host has emptied the output.
      if (machine.run(-1) === idle) Atomics.wait(words, signal, seen);
      else {
        Atomics.notify(words, signal);
        Atomics.wait(words, signal, seen, 1);
      }
    }
  } catch (error) {
    Atomics.store(words, stopped, 1);
    if (error !== ABANDONED) throw error;
  } finally {
    Atomics.sub(words, helpers, 1);
    Atomics.notify(words, signal);
  }
}

export function help(assignment: Assignment): void {
  // A page hears of an exception in its worker, but not of a rejection.
  work(assignment).catch((error: unknown) =>
    setTimeout(() => {
      throw error;
    }),
  );
}
