import type { Span } from '../../frontend/source.ts';

/** A piece of a file after some changes, which knows where each of its offsets came from. */
export class Draft {
  private constructor(
    readonly text: string,
    /** The offset in the file. All that was put in has that of the place where it was put. */
    readonly original: (offset: number) => number,
  ) {}

  static of(text: string, { start, end }: Span): Draft {
    return new Draft(text.slice(start, end), (offset) => start + offset);
  }

  /** Puts words in place of a span, with a space on either side. */
  replace({ start, end }: Span, words: string): Draft {
    const after = start + words.length + 2;
    const text = `${this.text.slice(0, start)} ${words} ${this.text.slice(end)}`;
    return new Draft(text, (offset) => this.original(offset >= after ? offset - after + end : Math.min(offset, start)));
  }

  insert(offset: number, words: string): Draft {
    return this.replace({ start: offset, end: offset }, words);
  }
}
