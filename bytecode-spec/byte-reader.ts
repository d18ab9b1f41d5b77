import { BytecodeError } from './errors.ts';
import { LIMITS } from './limits.ts';
import { NOTHING } from './program.ts';

/** Reads one part of a file. Every fault is a `BytecodeError` that gives the offset in the file. */
export class ByteReader {
  constructor(
    private readonly file: Uint8Array,
    private at: number,
    private readonly end: number,
    /** Shared by all the readers of one file. */
    private readonly tally = { items: 0 },
  ) {}

  get done(): boolean {
    return this.at === this.end;
  }

  fail(message: string): never {
    throw new BytecodeError('malformed', `malformed bytecode at byte ${this.at}: ${message}`);
  }

  byte(): number {
    if (this.done) this.fail('a section ends too early');
    return this.file[this.at++];
  }

  unsigned(): number {
    if (this.at < this.end && this.file[this.at] < 0x80) return this.file[this.at++];
    const value = this.number(false);
    return value <= 0x7fffffff ? value : this.fail('a number is too large');
  }

  signed(): number {
    const value = this.number(true);
    return value === (value | 0) ? value : this.fail('a number is too large');
  }

  long(): bigint {
    return this.eightBytes().getBigInt64(0, true);
  }

  float(): number {
    return this.eightBytes().getFloat64(0, true);
  }

  /** A number below `bound`. */
  index(bound: number, what: string): number {
    const value = this.unsigned();
    return value < bound ? value : this.fail(`${what} ${value} is out of range`);
  }

  /** One of `items`, by its index. */
  pick<T>(items: readonly (T | undefined)[], what: string): T {
    const index = this.unsigned();
    return items[index] ?? this.fail(`${what} ${index} is out of range`);
  }

  /** Counts things that are about to be read against the limit for the file, and gives their number back. */
  items(count: number): number {
    this.tally.items += count;
    if (this.tally.items <= LIMITS.items) return count;
    throw new BytecodeError('limit', `the bytecode has more than ${LIMITS.items} instructions and list items`);
  }

  /** The length of a list. */
  count(): number {
    return this.items(this.length());
  }

  list<T>(read: () => T, count = this.count()): readonly T[] {
    if (count === 0) return NOTHING;
    const items = new Array<T>(count);
    for (let at = 0; at < count; at++) items[at] = read();
    return items;
  }

  /** A reader for the length-prefixed bytes that come next, which this reader then skips. */
  sized(): ByteReader {
    const length = this.length();
    this.at += length;
    return new ByteReader(this.file, this.at - length, this.at, this.tally);
  }

  text(): string {
    const { at, end } = this.sized();
    try {
      return utf8.decode(this.file.subarray(at, end));
    } catch {
      return this.fail('a string is not UTF-8');
    }
  }

  /** A number of things that take at least a byte each, so that a short file cannot ask for much memory. */
  private length(): number {
    const length = this.unsigned();
    return length <= this.end - this.at ? length : this.fail('a length runs past the end of its section');
  }

  private eightBytes(): DataView {
    for (let count = 0; count < 8; count++) this.byte();
    return new DataView(this.file.buffer, this.file.byteOffset + this.at - 8, 8);
  }

  private number(signed: boolean): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 35; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale * 0x80 : value;
    }
    return this.fail('a number is longer than five bytes');
  }
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
