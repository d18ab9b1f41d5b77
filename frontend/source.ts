import type { Site } from '../bytecode-spec/program.ts';

/** Offsets into the text of one file. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where a message about a whole file points. */
export const START: Span = { start: 0, end: 0 };

/** How many of the `sorted` items are at or before `last`. */
export function countUpTo<Item extends number | string>(sorted: readonly Item[], last: Item): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= last) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The text of a file, without a byte-order mark and with `\n` at the end of every line. */
export class Source {
  readonly text: string;
  private readonly lineStarts = [0];
  /** Where the second halves of surrogate pairs are, which take no column. */
  private readonly continuations: number[] = [];

  constructor(
    readonly file: string,
    text: string,
  ) {
    const unmarked = text.startsWith('\ufeff') ? text.slice(1) : text;
    this.text = unmarked.replaceAll('\r\n', '\n').replaceAll('\r', '\n');
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) this.lineStarts.push(at + 1);
    for (const { index } of this.text.matchAll(/[\udc00-\udfff]/g)) this.continuations.push(index + 1);
  }

  /** A span that runs over several lines is cut at the end of its first. */
  site({ start, end }: Span, binds = ''): Site {
    const line = countUpTo(this.lineStarts, start);
    const lineEnd = (this.lineStarts[line] ?? this.text.length + 1) - 1;
    const column = this.distance(this.lineStarts[line - 1], start) + 1;
    return { file: this.file, line, column, length: this.distance(start, Math.min(end, lineEnd)), binds };
  }

  line(number: number): string {
    return this.text.slice(this.lineStarts[number - 1], (this.lineStarts[number] ?? this.text.length + 1) - 1);
  }

  private distance(from: number, to: number): number {
    if (this.continuations.length === 0) return to - from;
    return to - from - (countUpTo(this.continuations, to) - countUpTo(this.continuations, from));
  }
}
