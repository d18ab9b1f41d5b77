import { type Block, type Instruction, NONE } from '../../bytecode-spec/program.ts';

const cache = new WeakMap<Block, ReadonlySet<number>>();

/** The variables that a block of core terms takes from outside, in the order of their first use. */
export function freeVariables(block: Block): ReadonlySet<number> {
  const known = cache.get(block);
  if (known) return known;
  const free = new Set<number>();
  const bound = new Set<number>().add(block.own);
  const read = (variable: number): unknown => bound.has(variable) || free.add(variable);
  for (const instruction of block.code) {
    eachRead(instruction, read);
    if (instruction.dst !== NONE) bound.add(instruction.dst);
  }
  cache.set(block, free);
  return free;
}

/** Visits the variables that an instruction reads, itself or in its blocks. */
export function eachRead({ args, blocks }: Instruction, visit: (variable: number) => unknown): void {
  args.forEach(visit);
  for (let at = 0; at < blocks.length; at++) freeVariables(blocks[at]).forEach(visit);
}

export function reads({ args, blocks }: Instruction, variable: number): boolean {
  return args.includes(variable) || blocks.some((block) => freeVariables(block).has(variable));
}
