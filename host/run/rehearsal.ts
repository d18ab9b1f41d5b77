import { isThenable } from '../realms.ts';
import { RunError } from './errors.ts';
import { readInput } from './input.ts';
import type { RunOptions, RunResult } from './options.ts';

// A large program may end sooner than it would compile, and nothing tells that beforehand. So it first runs on the
// interpreter for a part of the time that compiling takes, with its output held back and its input recorded. If it has not
// ended by then, nobody has seen it run, and the compiled engine starts it again from the beginning.

/** Ends a rehearsal whose program asks for input while output is held back, since that may be a prompt. */
const IS_TALKING = new Error('the rehearsal cannot hold back a prompt');

/** Waits for a promise that a handler of output has returned, which may never settle. */
function unlessAborted(pending: PromiseLike<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    Promise.resolve(pending)
      .then(resolve, reject)
      .then(() => signal?.removeEventListener('abort', onAbort));
    if (signal?.aborted) onAbort();
  });
}

export class Rehearsal {
  private readonly source: AsyncGenerator<Uint8Array, undefined>;
  private readonly recorded: Promise<Uint8Array | undefined>[] = [];

  constructor(private readonly options: RunOptions) {
    this.source = readInput(options.input);
  }

  /** Gives the result if the program ends, or fails, within that many transitions. Only then is its output passed on. */
  async attempt(transitions: number, run: (options: RunOptions) => Promise<RunResult>): Promise<RunResult | undefined> {
    const { options } = this;
    const heldBack: (() => unknown)[] = [];
    const result = { output: '', errorOutput: '' };
    const holdBack = (stream: keyof typeof result, pass?: (text: string) => unknown): ((text: string) => void) => {
      const collect = (text: string): void => {
        result[stream] += text;
      };
      return (text) => heldBack.push(() => (pass ?? collect)(text));
    };
    const outcome = await run({
      ...options,
      maxSteps: Math.min(options.maxSteps ?? Infinity, transitions),
      input: this.record(() => heldBack.length > 0),
      onOutput: holdBack('output', options.onOutput),
      onErrorOutput: holdBack('errorOutput', options.onErrorOutput),
    }).catch((error: unknown) => ({ error }));
    const error = 'error' in outcome ? outcome.error : undefined;
    if (error === IS_TALKING || (error instanceof RunError && (error.kind === 'steps' || error.kind === 'memory'))) {
      return undefined;
    }
    this.closeInput();
    for (const pass of heldBack) {
      const pending = pass();
      if (isThenable(pending)) await unlessAborted(pending, options.signal);
    }
    if ('error' in outcome) throw error;
    return { ...outcome, ...result };
  }

  /** The whole input, for the run that follows. */
  async *replay(): AsyncIterable<Uint8Array> {
    try {
      for (let piece = this.recorded.shift(); piece; piece = this.recorded.shift()) {
        const value = await piece;
        if (value) yield value;
      }
      yield* this.source;
    } finally {
      this.closeInput();
    }
  }

  private closeInput(): void {
    this.source.return(undefined).catch(() => {});
  }

  private async *record(hasPrinted: () => boolean): AsyncIterable<Uint8Array> {
    for (;;) {
      if (hasPrinted()) throw IS_TALKING;
      // Whoever gives the input may use its buffer again.
      const piece = this.source.next().then(({ value }) => value && new Uint8Array(value));
      this.recorded.push(piece);
      const value = await piece;
      if (!value) return;
      yield value;
    }
  }
}
