/** A stretch of a program's standard output or standard error. */
export interface Piece {
  readonly text: string;
  readonly isError: boolean;
}

/** Earlier output than this is dropped. */
const KEPT = { characters: 40_000, lines: 2000 };

const countLineEnds = (text: string): number => text.split('\n').length - 1;

/** The end of what a program has printed. */
export class Transcript {
  readonly pieces: Piece[] = [];
  dropped = false;
  private characters = 0;
  private lineEnds = 0;

  add({ text, isError }: Piece): void {
    const kept = text.slice(-KEPT.characters);
    this.dropped ||= kept.length < text.length;
    if (kept === '') return;
    const joined = this.pieces.at(-1)?.isError === isError ? this.pieces.pop() : undefined;
    this.pieces.push({ text: (joined?.text ?? '') + kept, isError });
    this.characters += kept.length;
    this.lineEnds += countLineEnds(kept);
    while (this.characters > KEPT.characters) this.dropFirst(this.characters - KEPT.characters);
    while (this.lineEnds >= KEPT.lines) {
      const lines = this.pieces[0].text.split('\n', this.lineEnds - KEPT.lines + 1);
      this.dropFirst(lines.join('\n').length + 1);
    }
  }

  /** Drops up to that many characters of the first piece. */
  private dropFirst(count: number): void {
    const [{ text, isError }] = this.pieces;
    this.dropped = true;
    this.characters -= Math.min(count, text.length);
    this.lineEnds -= countLineEnds(text.slice(0, count));
    if (count < text.length) this.pieces[0] = { text: text.slice(count), isError };
    else this.pieces.shift();
  }
}
