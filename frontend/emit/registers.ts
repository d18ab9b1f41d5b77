import { LIMITS } from '../../bytecode-spec/limits.ts';
import { branches } from '../../bytecode-spec/opcodes.ts';
import {
  type Block,
  branch,
  type Instruction,
  instruction,
  NONE,
  NOTHING,
  type Process,
  type Site,
} from '../../bytecode-spec/program.ts';
import { countUpTo } from '../source.ts';
import { eachRead, freeVariables } from './free-variables.ts';

/** A process that keeps more names alive at once than a frame has registers. */
export class TooManyRegisters {
  constructor(readonly site: Site | undefined) {}
}

/** The same instructions in the same order, over registers. `numberOf` gives the index that a jump should name. */
export function withRegisters(process: Process, numberOf = (index: number): number => index): Process {
  const registers = new Map<number, number>();
  for (let at = 0; at < process.parameters.length; at++) registers.set(at, at);
  return { ...process, code: allocate(process.code, registers, numberOf) };
}

/** The registers of a frame. It finds the lowest free one without going over those that are taken. */
class Frame {
  private readonly taken = new Set<number>();
  /** Every free register below `unseen`, negated and in order, so that the lowest is the last. */
  private readonly freed: number[] = [];
  private unseen = 0;

  arrive(register: number): void {
    this.taken.add(register);
  }

  takeLowest(): number {
    while (this.taken.has(this.unseen)) this.unseen++;
    const register = this.freed.length > 0 ? Math.abs(this.freed.pop() as number) : this.unseen++;
    this.taken.add(register);
    return register;
  }

  free(register: number): void {
    const { taken, freed } = this;
    if (taken.delete(register) && register < this.unseen) freed.splice(countUpTo(freed, -register), 0, -register);
  }
}

/** The operands of an instruction. `unreachable` and `fail` also list endpoints, only to keep those alive. */
function operandsOf({ op, args }: Instruction): readonly number[] {
  return op === 'unreachable' ? [] : op === 'fail' ? [args[0]] : args;
}

/** Gives each variable the lowest register that is free when it is bound. `registers` has those that arrive. */
function allocate(
  code: readonly Instruction[],
  registers: Map<number, number>,
  numberOf: (process: number) => number,
): Instruction[] {
  const lastRead = new Map<number, number>();
  for (let at = 0; at < code.length; at++) eachRead(code[at], (variable) => lastRead.set(variable, at));
  const frame = new Frame();
  registers.forEach((register, variable) => {
    if (lastRead.has(variable)) frame.arrive(register);
  });
  const registerOf = (variable: number): number => registers.get(variable) as number;

  const allocateBlock = ({ op, site }: Instruction, block: Block): Block => {
    const free = [...freeVariables(block)];
    // A branch goes on in this frame, and what a closure captures comes first in a new one.
    const inner = new Map<number, number>();
    for (let at = 0; at < free.length; at++) inner.set(free[at], branches(op) ? registerOf(free[at]) : at);
    if (branches(op)) return branch(allocate(block.code, inner, numberOf));
    if (block.own !== NONE) inner.set(block.own, free.length);
    if (inner.size > LIMITS.registers) throw new TooManyRegisters(site);
    const own = block.own === NONE ? NONE : free.length;
    return { captures: free.map(registerOf), own, code: allocate(block.code, inner, numberOf) };
  };

  return code.map((each, at) => {
    const { op, bits, types, site } = each;
    const blocks = each.blocks.length === 0 ? NOTHING : each.blocks.map((block) => allocateBlock(each, block));
    const args = operandsOf(each).map(registerOf);
    eachRead(each, (variable) => lastRead.get(variable) === at && frame.free(registerOf(variable)));
    const dst = each.dst === NONE ? NONE : frame.takeLowest();
    if (dst >= LIMITS.registers) throw new TooManyRegisters(site);
    if (dst !== NONE) registers.set(each.dst, dst);
    if (!lastRead.has(each.dst)) frame.free(dst);
    return instruction(op, {
      dst,
      args,
      imm: op === 'jump' ? numberOf(each.imm) : each.imm,
      bits,
      types,
      blocks,
      site,
    });
  });
}
