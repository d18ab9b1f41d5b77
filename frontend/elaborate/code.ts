import type { Op } from '../../bytecode-spec/opcodes.ts';
import { type Block, type Instruction, instruction, NONE, type Parameter } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import type { Source, Span } from '../source.ts';

// The checker turns source into core terms. These are bytecode instructions over variables that are bound once in each
// process, with the parameters first. Closures do not list their captures yet.
//
// On the way there are three more steps, which joins.ts turns into processes and jumps:
//
//     block L { body }; rest      runs `body`, whose every path ends in a `goto`; `L` stands for `rest`
//     loop L (values) { body }    ends its code; runs `body`, for which `L` stands, with those values
//     goto L (values)             ends its code, and goes on at `L`

/** A place where paths meet. */
export interface Label {
  /** The variables that a `goto` gives values to. */
  readonly parameters: number[];
  /** The variables before this one are bound outside the block or loop. */
  readonly firstInner: number;
  /** So are these later ones, whose steps have been moved out of the loop. */
  movedOut?: Set<number>;
  readonly typeVariables: number;
  /** What each endpoint is at the label. A block that `mayBeCut` has none here if it must be. */
  endpoints: ReadonlyMap<number, Parameter> | undefined;
  /** For a block that computes one value and touches no endpoint, the type that provides that value. */
  readonly mayBeCut?: Type;
}

export interface Step extends Omit<Instruction, 'op' | 'blocks'> {
  readonly op: Op | 'block' | 'loop' | 'goto';
  readonly blocks: readonly StepBlock[];
  /** A `fail` has one if it stands in place of a `goto`, and so spends the endpoints that would have gone there. */
  readonly label?: Label;
}

export interface StepBlock {
  readonly captures: readonly number[];
  readonly own: number;
  readonly code: readonly Step[];
}

export type StepFields = Partial<Omit<Step, 'op' | 'dst' | 'site'>>;

/** What all the blocks of one process share. */
export interface Output {
  readonly source: Source;
  /** How many variables are bound so far. */
  variables: number;
  /** What each variable that is no endpoint holds, as the parameter of a join would have it. */
  readonly copyables: Map<number, Parameter>;
  hasLabels: boolean;
  hasLengths: boolean;
  readonly work: { countInstruction(): void };
}

/** The core terms of one block. */
export class Code {
  readonly steps: Step[] = [];

  /** `place` is the source of an instruction that is given no other. */
  constructor(
    readonly output: Output,
    public place: Span,
  ) {}

  /** Code for a block inside this one. */
  inner(): Code {
    return new Code(this.output, this.place);
  }

  fresh(): number {
    return this.output.variables++;
  }

  /** Says what a variable holds, unless that is an endpoint. Gives the variable. */
  holds(variable: number, held: Parameter): number {
    this.output.copyables.set(variable, held);
    return variable;
  }

  /** `binds` is the name that a trace shows for what the instruction makes. */
  emit(op: Step['op'], fields: StepFields = {}, span?: Span, binds?: string): void {
    this.add(op, NONE, fields, span, binds);
  }

  /** Emits an instruction that writes a new variable, and gives that variable. */
  compute(op: Op, fields: StepFields, span?: Span, binds?: string): number {
    const dst = this.fresh();
    this.add(op, dst, fields, span, binds);
    return dst;
  }

  /** A label without parameters yet, for a block or loop that starts now. */
  label(typeVariables: number, endpoints: Label['endpoints'], mayBeCut?: Type): Label {
    this.output.hasLabels = true;
    return { parameters: [], firstInner: this.output.variables, typeVariables, endpoints, mayBeCut };
  }

  /** Emits a `block` or a `loop`, and gives the code of its body for the caller to fill. */
  open(op: 'block' | 'loop', label: Label, args: readonly number[] = []): Code {
    const body = this.inner();
    this.emit(op, { label, args, blocks: [body.block()] });
    return body;
  }

  block(own = NONE): StepBlock {
    return { captures: [], own, code: this.steps };
  }

  private add(op: Step['op'], dst: number, fields: StepFields, span = this.place, binds = ''): void {
    const { args, imm, bits, types, blocks, label } = fields;
    this.output.work.countInstruction();
    this.output.hasLengths ||= op === 'length';
    const site = this.output.source.site(span, binds);
    // `instruction` gives every step one shape, and passes the operation and the blocks through unread.
    const step = instruction(op as Op, { dst, args, imm, bits, types, blocks: blocks as readonly Block[], site });
    this.steps.push(label ? { ...step, label } : step);
  }
}
