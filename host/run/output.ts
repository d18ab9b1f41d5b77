import { isThenable } from '../realms.ts';

export interface OutputHandlers {
  readonly onOutput: (text: string) => unknown;
  readonly onErrorOutput: (text: string) => unknown;
}

const STANDARD_ERROR = 2;

/** What a program has printed and its user has yet to see. The two streams keep their order. */
export class PendingOutput {
  private readonly pieces: { readonly descriptor: number; text: string }[] = [];

  constructor(private readonly handlers: OutputHandlers) {}

  add(descriptor: number, text: string): void {
    const last = this.pieces[this.pieces.length - 1];
    if (last?.descriptor === descriptor) last.text += text;
    else this.pieces.push({ descriptor, text });
  }

  /** Hands the pieces over one by one, and yields each promise that a handler returns. */
  *deliver(): Generator<PromiseLike<unknown>> {
    const { onOutput, onErrorOutput } = this.handlers;
    for (const { descriptor, text } of this.pieces.splice(0)) {
      const result = descriptor === STANDARD_ERROR ? onErrorOutput(text) : onOutput(text);
      if (isThenable(result)) yield result;
    }
  }
}
