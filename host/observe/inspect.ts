import { INSTRUCTIONS, type InstructionName } from '../../engines/interpreter/instructions.ts';
import type { Linked, LiveRegister } from '../../engines/interpreter/link.ts';
import { BOX, FRAME, KIND, RECORD, TAG } from '../../engines/layout.ts';
import { positionOf, type SourcePosition } from '../run/errors.ts';
import type { MachineMemory } from '../run/memory.ts';
import { showValue } from './show-value.ts';

// Reads the interpreter's heap, for people.

const LONGEST_QUEUE = 16;

const INSTRUCTION_NAMES = Object.keys(INSTRUCTIONS) as InstructionName[];
/** The instructions that may come after the first one of their step, which is where the linker describes it. */
const LATER_IN_STEP = new Set<InstructionName>(['pass', 'let', 'cell', 'put', 'content']);

/** No step has more bytes of code than this before one of those. */
const LONGEST_STEP = 64;

/** The bytes of an instruction with a fixed number of operands: a word for itself, and one for each of those. */
const sizeOf = (name: InstructionName): number => 4 * (1 + INSTRUCTIONS[name].split(' ').length);

export class Inspector {
  constructor(
    readonly memory: MachineMemory,
    readonly code: Linked,
  ) {}

  kindOf(object: number): number {
    return this.memory.word(object) & 0xff;
  }

  /** Where the jump at `pc` goes, if there is one. It is reported once its arguments are in the callee's registers. */
  calleeAt(pc: number): number | undefined {
    const name = this.nameAt(pc);
    return name === 'jump' || name === 'moveJump' ? this.memory.word(pc + sizeOf(name) - 4) : undefined;
  }

  /** The registers in use at `pc`, which may be in the middle of a step. */
  registersAt(pc: number): readonly LiveRegister[] {
    let start = pc;
    if (LATER_IN_STEP.has(this.nameAt(pc)) || this.endsShare(pc)) {
      while (start > pc - LONGEST_STEP && this.code.registersAt(start).length === 0) start -= 4;
    }
    return this.code.registersAt(start);
  }

  positionAt(pc: number): SourcePosition | undefined {
    return positionOf(this.code.siteAt(pc));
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
        return this.describeObject(address, payload);
    }
  }

  /** The name of the endpoint that a suspended frame waits on. */
  ownName(frame: number): string {
    const register = this.memory.word(frame + FRAME.slot);
    const live = this.registersAt(this.memory.word(frame + FRAME.pc));
    return live.find(({ offset }) => offset === register)?.name || '_';
  }

  /** Whether an object is a value, and so refers to no process. */
  isValue(object: number): boolean {
    return ![KIND.server, KIND.affine, KIND.cell].some((kind) => kind === this.kindOf(object));
  }

  private nameAt(pc: number): InstructionName {
    return INSTRUCTION_NAMES[this.memory.word(pc)];
  }

  /** A `share` is linked as `settle`, `retain`, and then `mix` or `fork`, which otherwise start their step. */
  private endsShare(pc: number): boolean {
    if (this.nameAt(pc) !== 'mix' && this.nameAt(pc) !== 'fork') return false;
    const retain = pc - sizeOf('retain');
    return this.nameAt(retain) === 'retain' && this.nameAt(retain - sizeOf('settle')) === 'settle';
  }

  /** `address` is that of the slot which refers to it. */
  private describeObject(address: number, object: number): string {
    const kind = this.kindOf(object);
    if (kind === KIND.server) return `clos!(${this.ownName(object)})`;
    if (kind === KIND.affine) return `affine(${this.ownName(object)})`;
    if (kind === KIND.cell) return 'cell';
    if (kind === KIND.box) return showValue(this.memory, object + BOX.value, this.memory.word(object) >> 8);
    return showValue(this.memory, address, kind);
  }
}
