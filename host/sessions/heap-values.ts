import { countPoints } from '../../engines/image.ts';
import { REQUEST } from '../../engines/layout.ts';
import { ARRAY, ENTRY, MAP, STRING, TUPLE } from '../../engines/value-layout.ts';
import type { MachineExports } from '../run/instantiate.ts';
import type { MachineMemory } from '../run/memory.ts';
import type { Captured, DataType } from './data.ts';

const utf8 = new TextEncoder();

const isWide = ({ kind }: DataType): boolean => kind === 'long' || kind === 'float';

/** How foreign values are kept while the machine has handles of them. */
export interface Foreign {
  /** Gives the address of a new handle. */
  lend(value: unknown): number;
  valueOf(number: number): unknown;
}

/** Reads and builds values in the heap of one machine. value-layout.ts explains what is there. */
export class HeapValues {
  constructor(
    private readonly machine: MachineExports,
    private readonly memory: MachineMemory,
    private readonly foreign: Foreign,
  ) {}

  /** The value that a driver has posted. A long or a float travels as an array of one, both ways. */
  read(type: DataType, posted: number): unknown {
    return isWide(type) ? this.readAt(type, posted + ARRAY.elements) : this.readWord(type, posted);
  }

  /**
   * Builds a value for a driver. Where that needs a type word, the driver has posted a SAMPLE: an empty array whose
   * elements would have this type.
   */
  build(type: DataType, value: Captured, sample: number): number {
    if (type.parts.length === 0 && !isWide(type)) return this.buildWord(type, 0, value);
    const arrayWord = this.memory.word(sample);
    if (isWide(type)) return this.buildWord({ kind: 'array', parts: [type] }, arrayWord, [value]);
    return this.buildWord(type, this.memory.partOfType(arrayWord, 0), value);
  }

  private readAt(type: DataType, place: number): unknown {
    const { view } = this.memory;
    if (type.kind === 'long') return view.getBigInt64(place, true);
    return type.kind === 'float' ? view.getFloat64(place, true) : this.readWord(type, view.getInt32(place, true));
  }

  private readWord({ kind, parts }: DataType, word: number): unknown {
    const { memory } = this;
    switch (kind) {
      case 'bool':
        return word !== 0;
      case 'string':
        return memory.string(word);
      case 'foreign':
        return this.foreign.valueOf(memory.word(word + REQUEST.value));
      case 'tuple':
        return parts.map((part, at) => this.readAt(part, word + TUPLE.parts + at * TUPLE.slot));
      case 'array':
        return this.readArray(parts[0], word);
      case 'map':
        return this.readMap(parts[0], parts[1], word);
      default:
        return word;
    }
  }

  private readArray(element: DataType, array: number): unknown[] {
    const width = isWide(element) ? 8 : 4;
    const end = array + ARRAY.elements + width * this.memory.word(array + ARRAY.length);
    const items: unknown[] = [];
    for (let place = array + ARRAY.elements; place < end; place += width) items.push(this.readAt(element, place));
    return items;
  }

  private readMap(key: DataType, value: DataType, map: number): Map<unknown, unknown> {
    const end = map + MAP.entries + ENTRY.size * this.memory.word(map + MAP.used);
    const entries = new Map<unknown, unknown>();
    for (let entry = map + MAP.entries; entry < end; entry += ENTRY.size) {
      if (this.memory.word(entry + ENTRY.next) === ENTRY.removed) continue;
      entries.set(this.readAt(key, entry + ENTRY.key), this.readAt(value, entry + ENTRY.value));
    }
    return entries;
  }

  /** A value of any type, as the 64 bits that the machine's functions take. */
  private buildBits(type: DataType, typeWord: number, value: Captured): bigint {
    if (type.kind === 'float') return new BigInt64Array(Float64Array.of(value as number).buffer)[0];
    return type.kind === 'long' ? (value as bigint) : BigInt(this.buildWord(type, typeWord, value) >>> 0);
  }

  private buildWord({ kind, parts }: DataType, typeWord: number, value: Captured): number {
    const { machine } = this;
    const part = (at: number, item: Captured): bigint =>
      this.buildBits(parts[at], this.memory.partOfType(typeWord, at), item);
    switch (kind) {
      case 'string':
        return this.buildString(value as string);
      case 'foreign':
        return this.foreign.lend(value);
      case 'tuple':
        return (value as Captured[]).reduce<number>(
          (tuple, item, at) => machine.tupleFill(tuple, at, part(at, item)),
          machine.newTuple(typeWord),
        );
      case 'array':
        if (ArrayBuffer.isView(value)) return this.buildNumbers(typeWord, value as Int32Array);
        return (value as Captured[]).reduce<number>(
          (array, item) => machine.arrayPush(array, part(0, item)),
          machine.newArray(typeWord, (value as Captured[]).length),
        );
      case 'map':
        return (value as Captured[][]).reduce(
          (map, [key, item]) => machine.mapSet(map, part(0, key), part(1, item)),
          machine.newMap(typeWord, (value as Captured[]).length),
        );
      default:
        return value as number;
    }
  }

  private buildString(text: string): number {
    const bytes = utf8.encode(text);
    const string = this.machine.newString(
      bytes.length,
      bytes.length === text.length ? text.length : countPoints(bytes),
    );
    this.memory.bytes(string + STRING.bytes, bytes.length).set(bytes);
    return string;
  }

  private buildNumbers(typeWord: number, { buffer, length }: { buffer: ArrayBufferLike; length: number }): number {
    const array = this.machine.newArray(typeWord, length);
    this.memory.bytes(array + ARRAY.elements, buffer.byteLength).set(new Uint8Array(buffer));
    this.memory.setWord(array + ARRAY.length, length);
    return array;
  }
}
