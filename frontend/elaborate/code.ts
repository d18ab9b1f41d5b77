import type { Op } from '../../bytecode-spec/opcodes.ts';
import { type Block, type Instruction, instruction } from '../../bytecode-spec/program.ts';
import type { Source, Span } from '../source.ts';

// The checker turns source into core terms. These are bytecode instructions over variables that are bound once in each
// process, with the parameters first. Closures do not list their captures yet.

/** What all the blocks of one process share. */
export interface Output {
  readonly source: Source;
  /** How many variables are bound so far. */
  variables: number;
  readonly countInstruction: () => void;
}

/** The core terms of one block. */
export class Code {
  readonly instructions: Instruction[] = [];

  /** `place` is the source of an instruction that is given no other. */
  constructor(
    private readonly output: Output,
    public place: Span,
  ) {}

  /** Code for a block inside this one. */
  inner(): Code {
    return new Code(this.output, this.place);
  }

  fresh(): number {
    return this.output.variables++;
  }

  /** `binds` is the name that a trace shows for what the instruction makes. */
  emit(op: Op, fields: Partial<Instruction> = {}, span: Span = this.place, binds = ''): void {
    this.output.countInstruction();
    this.instructions.push(instruction(op, { ...fields, site: this.output.source.site(span, binds) }));
  }

  /** Emits an instruction that writes a new variable, and gives that variable. */
  compute(op: Op, fields: Partial<Instruction>, span?: Span, binds?: string): number {
    const dst = this.fresh();
    this.emit(op, { ...fields, dst }, span, binds);
    return dst;
  }

  block(own: number): Block {
    return { captures: [], own, code: this.instructions };
  }
}
