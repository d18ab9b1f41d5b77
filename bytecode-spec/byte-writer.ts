const utf8 = new TextEncoder();

/** A growing buffer of bytes and LEB128 numbers, which `.sambc` and WebAssembly both use. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(256);

  byte(value: number): this {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  bytes(values: ArrayLike<number>): this {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  /** Four bytes, the lowest first. */
  word(value: number): this {
    return this.byte(value)
      .byte(value >> 8)
      .byte(value >> 16)
      .byte(value >> 24);
  }

  /** Eight bytes, the lowest first. */
  long(value: bigint): this {
    return this.eightBytes((view) => view.setBigInt64(0, value, true));
  }

  /** The eight bytes of IEEE binary64, the lowest first. JavaScript may store any NaN, so this always writes one. */
  float(value: number): this {
    if (Number.isNaN(value)) return this.word(0).word(0x7ff80000);
    return this.eightBytes((view) => view.setFloat64(0, value, true));
  }

  unsigned(value: number): this {
    let rest = value >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.byte(rest | 0x80);
    return this.byte(rest);
  }

  /** Any safe integer. */
  signed(value: number): this {
    let rest = value;
    for (; rest < -0x40 || rest >= 0x40; rest = Math.floor(rest / 0x80)) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest & 0x7f);
  }

  /** The length, then the bytes. */
  sized(values: Uint8Array): this {
    return this.unsigned(values.length).bytes(values);
  }

  text(value: string): this {
    return this.sized(utf8.encode(value));
  }

  /** The count, then each item. */
  list<T>(items: readonly T[], write: (item: T) => unknown): this {
    this.unsigned(items.length);
    for (const item of items) write(item);
    return this;
  }

  /** The identifier, the length, then the content. */
  section(id: number, write: (content: ByteWriter) => unknown): this {
    const content = new ByteWriter();
    write(content);
    return this.byte(id).sized(content.finish());
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.buffer.slice(0, this.length);
  }

  private eightBytes(fill: (view: DataView) => void): this {
    const bytes = new Uint8Array(8);
    fill(new DataView(bytes.buffer));
    return this.bytes(bytes);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = new Uint8Array(Math.max(this.buffer.length * 2, this.length + more));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
