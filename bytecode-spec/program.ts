import type { REPORTS, Sort } from './codes.ts';
import type { Op } from './opcodes.ts';
import type { Type, TypeTable } from './types.ts';

export { isValueSort, type Sort, type ValueSort } from './codes.ts';

/** Stands where an instruction has no register. */
export const NONE = -1;

/** A place in the source. Lines and columns count from 1, and columns count code points. */
export interface Site {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** The name that the action there binds, or the empty string. */
  readonly binds: string;
}

/** The fields that an opcode does not use are `NONE`, 0 or empty. */
export interface Instruction {
  readonly op: Op;
  readonly dst: number;
  readonly args: readonly number[];
  /** The operand that is a number or an index, a `float` included. */
  readonly imm: number;
  /** The operand that is a `long`, from -2^63 to 2^63 - 1. */
  readonly bits: bigint;
  readonly types: readonly Type[];
  readonly blocks: readonly Block[];
  readonly site: Site | undefined;
}

export interface Block {
  /** For a closure, the registers that become the first ones of its frame. */
  readonly captures: readonly number[];
  /** The register of a closure's own endpoint, or `NONE`. */
  readonly own: number;
  readonly code: readonly Instruction[];
}

export interface Parameter {
  readonly name: string;
  readonly sort: Sort;
  /** An endpoint's type, or what a client of a server gets, or the type that provides a compound. Otherwise unused. */
  readonly type: Type;
}

export interface Process {
  readonly name: string;
  readonly typeParameters: number;
  /** They arrive in the first registers. */
  readonly parameters: readonly Parameter[];
  readonly code: readonly Instruction[];
}

/** A process without parameters that runs when the program does. */
export interface Command {
  readonly process: number;
  readonly repeat: number;
  readonly report: keyof typeof REPORTS;
}

/** The content of a `.sambc` file. */
export interface Module {
  /** The version in the header, if the module came from a file. */
  readonly version?: number;
  readonly types: TypeTable;
  readonly strings: readonly string[];
  readonly processes: readonly Process[];
  readonly exports: ReadonlyMap<string, number>;
  readonly commands: readonly Command[];
}

export const NOTHING: readonly never[] = [];
export const NO_BITS = BigInt(0);

/** A copy to keep. An array that grew by `push` has room for 17 items, which adds up over a million instructions. */
export const fitted = <T>(items: readonly T[]): readonly T[] => (items.length === 0 ? NOTHING : items.slice());

/** Builds every instruction with the same shape, which keeps the passes over them fast. */
export function instruction(op: Op, fields: Partial<Instruction> = {}): Instruction {
  return {
    op,
    dst: fields.dst ?? NONE,
    args: fields.args ?? NOTHING,
    imm: fields.imm ?? 0,
    bits: fields.bits ?? NO_BITS,
    types: fields.types ?? NOTHING,
    blocks: fields.blocks ?? NOTHING,
    site: fields.site,
  };
}

export function branch(code: readonly Instruction[]): Block {
  return { captures: NOTHING, own: NONE, code };
}

/** Visits the instructions of some code and of all its blocks, in the order of the file. */
export function eachInstruction(code: readonly Instruction[], visit: (instruction: Instruction) => void): void {
  // Most passes go through here before V8 has compiled them, and until then `for of` allocates at each step.
  for (let at = 0; at < code.length; at++) {
    const { blocks } = code[at];
    visit(code[at]);
    for (let block = 0; block < blocks.length; block++) eachInstruction(blocks[block].code, visit);
  }
}
