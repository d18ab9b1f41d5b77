import type { Constant } from '../../bytecode-spec/fold.ts';
import type { Op } from '../../bytecode-spec/opcodes.ts';
import { isComputation } from '../../bytecode-spec/operations.ts';
import { type Block, type Instruction, instruction, type Module, NONE, NOTHING } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import type { Facts } from './facts.ts';
import type { Instances } from './instances.ts';

/** What the variables and the type variables of the code that is being copied stand for in the copy. */
export interface Renaming {
  readonly variables: Map<number, number>;
  readonly types: readonly Type[];
}

/** Code that has yet to be copied. */
export interface Remainder {
  readonly code: readonly Instruction[];
  readonly renaming: Renaming;
}

/** The block that the copy goes to. */
export interface Target {
  readonly code: Instruction[];
  readonly depth: number;
  /** Whether it is in a cut whose value is read at once, as that of a function is. */
  readonly isAwaited: boolean;
  /** The type variables in scope there. */
  typeVariables: number;
}

export interface Copier {
  readonly module: Module;
  readonly instances: Instances;
  readonly facts: Facts;
  /** A simplified copy of a block of the step's instruction. */
  block(block: Block, step: Step): Block;
}

/** One instruction on its way into the copy, with its operands renamed. This is what a rewrite looks at and acts on. */
export class Step {
  readonly op: Op;
  readonly args: readonly number[];
  readonly types: readonly Type[];
  /** Set if other code takes the place of this instruction and all that follows it. */
  replacement: Remainder | undefined;
  private copiedBlocks: readonly Block[] | undefined;

  constructor(
    readonly copier: Copier,
    readonly original: Instruction,
    /** The instruction after it, which is not renamed yet. */
    readonly next: Instruction | undefined,
    readonly renaming: Renaming,
    readonly target: Target,
  ) {
    this.op = original.op;
    this.args = original.args.map((variable) => this.renamed(variable));
    this.types = original.types.length === 0 ? NOTHING : original.types.map((type) => this.substituted(type));
  }

  renamed(variable: number): number {
    return this.renaming.variables.get(variable) as number;
  }

  /** What is known of each operand. */
  constants(): (Constant | undefined)[] {
    return this.args.map((variable) => this.copier.facts.constant(variable));
  }

  private substituted(type: Type): Type {
    return this.copier.module.types.substitute(type, this.renaming.types);
  }

  /** Its blocks, simplified. A rewrite that asks for them must not go on with the original ones. */
  blocks(): readonly Block[] {
    if (this.original.blocks.length === 0) return NOTHING;
    this.copiedBlocks ??= this.original.blocks.map((block) => this.copier.block(block, this));
    return this.copiedBlocks;
  }

  /** Writes the instruction as it is. */
  keep(): void {
    const { op, args, types, original } = this;
    this.write(op, { args, types, imm: original.imm, bits: original.bits, blocks: this.blocks() });
  }

  /** Writes an instruction that gives this one's result. */
  write(op: Op, { args, imm, bits, types, blocks }: Partial<Instruction>): void {
    const { facts } = this.copier;
    const dst = this.original.dst === NONE ? NONE : facts.resultOf(op);
    const written = instruction(op, { dst, args, imm, bits, types, blocks, site: this.original.site });
    this.target.code.push(written);
    if (isComputation(op)) facts.definitions.set(dst, written);
    this.standsFor(dst);
  }

  /** From here on, the instruction's result is a variable that the copy has already. */
  standsFor(variable: number): void {
    if (this.original.dst !== NONE) this.renaming.variables.set(this.original.dst, variable);
  }

  /** Writes the hand-over that a cut on this variable would have made. A value needs none. */
  force(variable: number): void {
    if (!this.copier.facts.endpoints.has(variable)) return;
    this.target.code.push(instruction('force', { args: [variable], site: this.original.site }));
  }

  /** Writes all but the last instruction of a closure's copy, in place of the closure. */
  hoist({ code }: Block): void {
    for (const each of code.slice(0, -1)) this.target.code.push(each);
  }

  goOnWith(code: readonly Instruction[], renaming = this.renaming): void {
    this.replacement = { code, renaming };
  }
}
