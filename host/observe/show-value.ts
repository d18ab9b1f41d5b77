import { quote } from '../../bytecode-spec/errors.ts';
import { ARRAY, ENTRY, MAP, STRING, TUPLE, TYPE } from '../../engines/value-layout.ts';
import type { MachineMemory } from '../run/memory.ts';

/** The characters of a string, and the numbers and strings inside a compound value, after which the rest is `...`. */
const LONGEST_STRING = 40;
const MOST_ITEMS = 16;

/** Shows the start of a value in the machine's memory, as its literal is written. */
class ValueText {
  private room = MOST_ITEMS;

  constructor(private readonly memory: MachineMemory) {}

  at(place: number, type: number): string {
    const { memory } = this;
    if (type > TYPE.string) return this.compound(memory.word(place));
    this.room--;
    if (type === TYPE.string) return this.string(memory.word(place));
    if (type === TYPE.long) return String(memory.view.getBigInt64(place, true));
    if (type === TYPE.float) return String(memory.view.getFloat64(place, true));
    return String(type === TYPE.bool ? memory.word(place) !== 0 : memory.word(place));
  }

  private string(string: number): string {
    // No character takes more than four bytes, so a long string need not be decoded whole.
    const length = Math.min(this.memory.word(string + STRING.length), 4 * LONGEST_STRING + 4);
    const text = this.memory.text(string + STRING.bytes, length);
    return quote(text.length > LONGEST_STRING ? `${text.slice(0, LONGEST_STRING).toWellFormed()}...` : text);
  }

  private compound(object: number): string {
    const { memory } = this;
    const type = memory.word(object);
    const part = (index: number): number => memory.partOfType(type, index);
    if ((type & 0xff) === TYPE.tuple) {
      const show = (at: number): string => this.at(object + TUPLE.parts + at * TUPLE.slot, part(at));
      return `(${this.list(memory.arityOfType(type), show)})`;
    }
    const length = memory.word(object + ARRAY.length);
    if (length === 0) this.room--;
    if ((type & 0xff) === TYPE.array) {
      const width = part(0) === TYPE.long || part(0) === TYPE.float ? 8 : 4;
      return `[${this.list(length, (at) => this.at(object + ARRAY.elements + at * width, part(0)))}]`;
    }
    let entry = object + MAP.entries - ENTRY.size;
    const nextEntry = (): string => {
      do entry += ENTRY.size;
      while (memory.word(entry + ENTRY.next) === ENTRY.removed);
      return `${this.at(entry + ENTRY.key, part(0))}: ${this.at(entry + ENTRY.value, part(1))}`;
    };
    return `[${this.list(length, nextEntry) || ':'}]`;
  }

  private list(length: number, show: (at: number) => string): string {
    const items: string[] = [];
    while (items.length < length && this.room > 0) items.push(show(items.length));
    return (items.length < length ? [...items, '...'] : items).join(', ');
  }
}

/** The value at an address, which has that type word. Any code of a compound type will do, since the value has its own. */
export function showValue(memory: MachineMemory, place: number, type: number): string {
  return new ValueText(memory).at(place, type);
}
