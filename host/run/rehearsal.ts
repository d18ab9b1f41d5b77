import { isThenable } from '../realms.ts';
import { RunError } from './errors.ts';
import { readInput } from './input.ts';
import type { RunOptions, RunResult } from './options.ts';

// A large program may end sooner than it would compile, and nothing tells that beforehand. So it first runs on the
// interpreter for a part of the time that compiling takes, with its output held back and its input recorded. If it has not
// ended by then, the compiled engine starts it again from the beginning.
//
// What a program prints before it reads may be a prompt, and has to be shown. One without threads prints the same on both
// engines, so its second run leaves out what the first has shown. For any other, the rehearsal ends there.

const IS_TALKING = new Error('the rehearsal cannot hold back a prompt');

type Stream = 'output' | 'errorOutput';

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
  private readonly heldBack: { readonly stream: Stream; readonly text: string }[] = [];
  private readonly handlers: Record<Stream, RunOptions['onOutput']>;
  /** The length of what each stream has shown. */
  private readonly shown = { output: 0, errorOutput: 0 };
  /** The text itself, for a stream that has no handler. */
  private readonly collected = { output: '', errorOutput: '' };

  constructor(
    private readonly options: RunOptions,
    private readonly hasThreads: boolean,
  ) {
    this.source = readInput(options.input);
    this.handlers = { output: options.onOutput, errorOutput: options.onErrorOutput };
  }

  /** Gives the result if the program ends, or fails, within that many transitions. */
  async attempt(transitions: number, run: (options: RunOptions) => Promise<RunResult>): Promise<RunResult | undefined> {
    const { options, heldBack } = this;
    const outcome = await run({
      ...options,
      maxSteps: Math.min(options.maxSteps ?? Infinity, transitions),
      input: this.record(),
      onOutput: (text) => heldBack.push({ stream: 'output', text }),
      onErrorOutput: (text) => heldBack.push({ stream: 'errorOutput', text }),
    }).catch((error: unknown) => ({ error }));
    const error = 'error' in outcome ? outcome.error : undefined;
    if (error === IS_TALKING || (error instanceof RunError && (error.kind === 'steps' || error.kind === 'memory'))) {
      return undefined;
    }
    this.closeInput();
    await this.show();
    if ('error' in outcome) throw error;
    return { ...outcome, ...this.collected };
  }

  /** The options of the run that follows: the whole input, and handlers that are not given the same text twice. */
  again(): RunOptions {
    const [onOutput, onErrorOutput] = [this.pastShown('output'), this.pastShown('errorOutput')];
    return { ...this.options, input: this.replay(), onOutput, onErrorOutput };
  }

  private async show(): Promise<void> {
    for (const { stream, text } of this.heldBack.splice(0)) {
      const handler = this.handlers[stream];
      if (!handler) this.collected[stream] += text;
      this.shown[stream] += text.length;
      const pending = handler?.(text);
      if (isThenable(pending)) await unlessAborted(pending, this.options.signal);
    }
  }

  private pastShown(stream: Stream): RunOptions['onOutput'] {
    const handler = this.handlers[stream];
    let toSkip = this.shown[stream];
    if (!handler || toSkip === 0) return handler;
    return (text) => {
      const fresh = text.slice(toSkip);
      toSkip -= text.length - fresh.length;
      return fresh === '' ? undefined : handler(fresh);
    };
  }

  private async *replay(): AsyncIterable<Uint8Array> {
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

  private async *record(): AsyncIterable<Uint8Array> {
    for (;;) {
      if (this.hasThreads && this.heldBack.length > 0) throw IS_TALKING;
      await this.show();
      // Whoever gives the input may use its buffer again.
      const piece = this.source.next().then(({ value }) => value && new Uint8Array(value));
      this.recorded.push(piece);
      const value = await piece;
      if (!value) return;
      yield value;
    }
  }
}
