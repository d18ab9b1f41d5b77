import { quote } from '../bytecode-spec/errors.ts';
import { FRAME, KIND, RECORD, TAG } from '../bytecode-spec/layout.ts';
import type { Linked } from './interpreter/link.ts';
import type { MachineMemory } from './memory.ts';

// Reads the interpreter's heap, for people.

const LONGEST_QUEUE = 16;
const LONGEST_STRING = 40;

export class Inspector {
  constructor(
    readonly memory: MachineMemory,
    readonly code: Linked,
  ) {}

  kindOf(object: number): number {
    return this.memory.word(object) & 0xff;
  }

  /** The record that the slot at `address` holds, or 0. */
  recordIn(address: number): number {
    return this.memory.word(address + 4) === TAG.record ? this.memory.word(address) : 0;
  }

  /** The addresses of the items in a record's queue, oldest first, up to `most` of them. */
  itemsOf(record: number, most: number): number[] {
    const field = (offset: number): number => this.memory.word(record + offset);
    const length = Math.min(((field(RECORD.write) - field(RECORD.read)) | 0) / 8, most);
    return Array.from({ length }, (_, at) => field(RECORD.ring) + ((field(RECORD.read) + at * 8) & field(RECORD.mask)));
  }

  /** The queue that the slot at `address` stands for. A session that has ended may be just its last item. */
  queueIn(address: number): string[] {
    const record = this.recordIn(address);
    const items = record === 0 ? [address] : this.itemsOf(record, LONGEST_QUEUE + 1);
    return items.map((item, at) => (at === LONGEST_QUEUE ? '...' : this.describe(item)));
  }

  /** The slot at `address`, in the paper's notation where it has one. */
  describe(address: number): string {
    const payload = this.memory.word(address);
    const tag = this.memory.word(address + 4);
    switch (tag & 0xff) {
      case TAG.value:
        return String(payload);
      case TAG.label:
        return `#${this.code.labelOf(tag)}`;
      case TAG.closed:
        return '✓';
      case TAG.record:
        return 'endpoint';
      case TAG.closure:
        return `clos(${this.ownName(payload)})`;
      default:
        return this.describeObject(payload);
    }
  }

  /** The name of the endpoint that a suspended frame waits on. */
  ownName(frame: number): string {
    const register = this.memory.word(frame + FRAME.slot);
    const live = this.code.registersAt(this.memory.word(frame + FRAME.pc));
    return live.find(({ offset }) => offset === register)?.name || '_';
  }

  private describeObject(object: number): string {
    const kind = this.kindOf(object);
    if (kind === KIND.server) return `clos!(${this.ownName(object)})`;
    if (kind === KIND.affine) return `affine(${this.ownName(object)})`;
    if (kind === KIND.cell) return 'cell';
    const text = this.memory.string(object);
    return quote(text.length > LONGEST_STRING ? `${text.slice(0, LONGEST_STRING).toWellFormed()}...` : text);
  }
}
