/** A string, a comment or `;;`. A string or a comment that is still open takes the rest of the text. */
const TOKEN = /"(?:[^"\\]|\\.)*"?|\/\/[^\n]*|\/\*.*?(?:\*\/|$)|;;/gs;
const CLOSED_COMMENT = /\/\/[^\n]*|\/\*.*?\*\//gs;

/** Collects lines, and cuts them into entries at each `;;` that is outside strings and comments. */
export class Entries {
  private text = '';
  /** No entry ends before this offset, and no token runs across it. */
  private scanned = 0;

  /** Whether an entry has been started. */
  get isOpen(): boolean {
    return this.text.replace(CLOSED_COMMENT, '').trim() !== '';
  }

  add(line: string): void {
    this.text += `${line}\n`;
  }

  /** The first complete entry, if there is one. */
  take(): string | undefined {
    TOKEN.lastIndex = this.scanned;
    for (let token = TOKEN.exec(this.text); token; token = TOKEN.exec(this.text)) {
      if (token[0] === ';;') return this.cut(TOKEN.lastIndex);
      this.scanned = token.index;
    }
    return undefined;
  }

  /** All that is there, complete or not. */
  takeRest(): string {
    return this.cut(this.text.length);
  }

  private cut(end: number): string {
    const entry = this.text.slice(0, end).replace(/^\s*\n/, '');
    this.text = this.text.slice(end);
    this.scanned = 0;
    return entry;
  }
}
