import { isThenable } from '../realms.ts';

export interface OutputHandlers {
  readonly onOutput: (text: string) => unknown;
  readonly onErrorOutput: (text: string) => unknown;
}

const STANDARD_ERROR = 2;

/** What a program has printed and its user has yet to see. The two streams keep their order. */
export class PendingOutput {
  private readonly pieces: { readonly descriptor: number; text: string }[] = [];
  /** The promises that handlers have returned while nobody could wait for them. */
  private readonly unawaited: PromiseLike<unknown>[] = [];

  constructor(private readonly handlers: OutputHandlers) {}

  add(descriptor: number, text: string): void {
    const last = this.pieces[this.pieces.length - 1];
    if (last?.descriptor === descriptor) last.text += text;
    else this.pieces.push({ descriptor, text });
  }

  /** Hands the pieces over one by one, and yields each promise that a handler has returned. */
  *deliver(): Generator<PromiseLike<unknown>> {
    yield* this.unawaited.splice(0);
    yield* this.callHandlers();
  }

  /** Hands all the pieces over. The next `deliver` yields their promises, so a rejection is heard of then. */
  deliverAtOnce(): void {
    for (const pending of this.callHandlers()) {
      pending.then(undefined, () => {});
      this.unawaited.push(pending);
    }
  }

  private *callHandlers(): Generator<PromiseLike<unknown>> {
    const { onOutput, onErrorOutput } = this.handlers;
    for (const { descriptor, text } of this.pieces.splice(0)) {
      const result = descriptor === STANDARD_ERROR ? onErrorOutput(text) : onOutput(text);
      if (isThenable(result)) yield result;
    }
  }
}
