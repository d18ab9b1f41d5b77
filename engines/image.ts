import { ByteWriter } from '../bytecode-spec/byte-writer.ts';
import type { Site } from '../bytecode-spec/program.ts';
import { HEAP, KIND } from './layout.ts';
import type { Literal } from './lower/steps.ts';
import { type DescribedType, TypeDescriptors } from './type-descriptors.ts';
import { STRING, TUPLE } from './value-layout.ts';

/** A program as one of the engines runs it. Like layout.ts, this is no part of the file format. */
export interface Executable {
  /** What goes into memory at `HEAP.image`. */
  readonly image: Uint8Array;
  /** The address of the table of shapes. */
  readonly shapes: number;
  /** The address of the descriptors of compound types. */
  readonly types: number;
  /** Whether the program can make a map, and so needs a secret for its hashes. */
  readonly hasMaps: boolean;
  /** How to start each routine that the executable was made for. */
  readonly entries: ReadonlyMap<number, { readonly code: number; readonly frameSize: number }>;
  /** The source of a position that the machine reports with an error. */
  readonly siteAt: (position: number) => Site | undefined;
  readonly compiled?: {
    /** The compiled engine's module for the first worker, and for each other one if the memory is shared. */
    readonly wasm: Uint8Array<ArrayBuffer>;
    readonly wasmFor: ((worker: number) => Uint8Array<ArrayBuffer>) | undefined;
    /** The size of a paused process. */
    readonly scratchBytes: number;
    /** Its slices should be this many times the usual length, and may be no longer. */
    readonly sliceScale: number;
  };
}

/** The compiled engine reports the code of a block as a position, or a number from this one up for a step that fails. */
export const FIRST_STEP_POSITION = 2 ** 24;

const utf8 = new TextEncoder();

/** The code points in UTF-8: every byte starts one, but for those whose upper bits are 10. */
export function countPoints(bytes: Uint8Array): number {
  let points = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] >> 6 !== 2) points++;
  return points;
}

function markBytes(length: number, points: number): number {
  return length === points || points <= STRING.pointsPerMark ? 0 : 4 * Math.ceil(points / STRING.pointsPerMark);
}

/** Lays out the data that a program starts with: its literals, its types and the shapes of its closures. */
export class ImageWriter {
  private readonly out = new ByteWriter();
  private readonly literals = new Map<Literal, number>();
  private readonly shapes: number[] = [];
  private readonly descriptors = new TypeDescriptors();

  /** The address of whatever is written next. */
  get address(): number {
    return HEAP.image + this.out.length;
  }

  words(values: Iterable<number>): number {
    const { address } = this;
    for (const value of values) this.out.word(value);
    return address;
  }

  /** Like `words`, for very many. */
  block(words: Int32Array): void {
    this.out.bytes(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
  }

  /** The address of a string, a tuple or an array. It starts with one reference that is never given up. */
  literal(value: Literal, type: DescribedType): number {
    let address = this.literals.get(value);
    if (address === undefined) {
      address =
        typeof value === 'string' ? this.writeString(value) : this.writeSequence(value as readonly Literal[], type);
      this.literals.set(value, address);
    }
    return address;
  }

  string(text: string): number {
    return this.literal(text, { kind: 'string', parts: [] });
  }

  private writeString(text: string): number {
    const bytes = utf8.encode(text);
    const points = countPoints(bytes);
    // The marks start as zeros, which says that none is known yet.
    const room = (-bytes.length & 3) + markBytes(bytes.length, points);
    const address = this.words([KIND.string, 1, points, bytes.length, STRING.bytes + bytes.length + room]);
    this.out.bytes(bytes).bytes(new Uint8Array(room));
    return address;
  }

  /** A tuple or an array, after the objects that it holds. Like a block of the heap, it has a multiple of 8 bytes. */
  private writeSequence(items: readonly Literal[], type: DescribedType): number {
    const isTuple = type.kind === 'tuple';
    const content = new ByteWriter();
    for (const [at, item] of items.entries()) {
      const part = type.parts[isTuple ? at : 0];
      if (typeof item === 'bigint') content.long(item);
      else if (typeof item !== 'number') content.word(this.literal(item, part));
      else if (part.kind === 'float') content.float(item);
      else content.word(item);
      if (isTuple && content.length % TUPLE.slot !== 0) content.word(0);
    }
    const spare = content.length % 8 === 0 ? 0 : 1;
    if (spare > 0) content.word(0);
    const address = this.words([this.type(type), 1, ...(isTuple ? [] : [items.length, items.length + spare])]);
    this.out.bytes(content.finish());
    return address;
  }

  /** The type word of a value type, which is also the header of its objects. */
  type(type: DescribedType): number {
    return this.descriptors.wordOf(type);
  }

  /** Describes the closures whose header has `number`. */
  shape(number: number, size: number, offsets: readonly number[], plain: readonly number[] = []): void {
    this.shapes[number] = this.words([size, offsets.length, ...offsets, plain.length, ...plain]);
  }

  finish(): Pick<Executable, 'image' | 'shapes' | 'types' | 'hasMaps'> {
    const shapes = this.words(Array.from(this.shapes, (address) => address ?? 0));
    const types = this.words(this.descriptors.words);
    return { image: this.out.finish(), shapes, types, hasMaps: this.descriptors.hasMaps };
  }
}

/** The size of the heap block that holds `bytes`. */
export function blockSize(bytes: number): number {
  if (bytes <= HEAP.small) return (bytes + 7) & ~7;
  return bytes <= HEAP.medium ? 2 ** Math.ceil(Math.log2(bytes)) : Math.ceil(bytes / HEAP.chunk) * HEAP.chunk;
}
