import { LIMITS } from '../../bytecode-spec/limits.ts';
import { branches } from '../../bytecode-spec/opcodes.ts';
import {
  type Block,
  branch,
  eachInstruction,
  type Instruction,
  instruction,
  type Module,
  NONE,
  type Site,
} from '../../bytecode-spec/program.ts';
import { eachRead, freeVariables } from './free-variables.ts';

/** A process that keeps more names alive at once than a frame has registers. */
export class TooManyRegisters {
  constructor(readonly site: Site | undefined) {}
}

/** Turns core terms into bytecode, keeping only the processes that the commands and the exports can reach. */
export function emit(module: Module): Module {
  const numbers = new Map<number, number>();
  const numberOf = (index: number): number => numbers.get(index) ?? numbers.set(index, numbers.size).size - 1;
  const commands = module.commands.map((command) => ({ ...command, process: numberOf(command.process) }));
  const exports = new Map([...module.exports].map(([name, index]) => [name, numberOf(index)]));
  for (const index of numbers.keys()) {
    eachInstruction(module.processes[index].code, ({ op, imm }) => op === 'jump' && numberOf(imm));
  }
  const processes = [...numbers.keys()].map((index) => {
    const process = module.processes[index];
    const registers = new Map(process.parameters.map((_, at) => [at, at]));
    return { ...process, code: allocate(process.code, registers, numberOf) };
  });
  return { ...module, processes, exports, commands };
}

/** Gives each variable the lowest register that is free when it is bound. `registers` has those that arrive. */
function allocate(
  code: readonly Instruction[],
  registers: Map<number, number>,
  numberOf: (process: number) => number,
): Instruction[] {
  const lastRead = new Map<number, number>();
  for (const [at, each] of code.entries()) eachRead(each, (variable) => lastRead.set(variable, at));
  const taken: boolean[] = [];
  for (const [variable, register] of registers) taken[register] = lastRead.has(variable);
  const registerOf = (variable: number): number => registers.get(variable) as number;

  const allocateBlock = ({ op, site }: Instruction, block: Block): Block => {
    const free = [...freeVariables(block)];
    if (branches(op)) {
      return branch(allocate(block.code, new Map(free.map((variable) => [variable, registerOf(variable)])), numberOf));
    }
    const inner = new Map(free.map((variable, at) => [variable, at]));
    if (block.own !== NONE) inner.set(block.own, free.length);
    if (inner.size > LIMITS.registers) throw new TooManyRegisters(site);
    const own = block.own === NONE ? NONE : free.length;
    return { captures: free.map(registerOf), own, code: allocate(block.code, inner, numberOf) };
  };

  return code.map((each, at) => {
    const blocks = each.blocks.map((block) => allocateBlock(each, block));
    // `unreachable` has no operands: its arguments only kept those endpoints alive.
    const args = each.op === 'unreachable' ? [] : each.args.map(registerOf);
    eachRead(each, (variable) => {
      if (lastRead.get(variable) === at) taken[registerOf(variable)] = false;
    });
    let dst = NONE;
    if (each.dst !== NONE) {
      for (dst = 0; taken[dst]; ) dst++;
      if (dst >= LIMITS.registers) throw new TooManyRegisters(each.site);
      registers.set(each.dst, dst);
      taken[dst] = lastRead.has(each.dst);
    }
    return instruction(each.op, {
      ...each,
      dst,
      args,
      blocks,
      imm: each.op === 'jump' ? numberOf(each.imm) : each.imm,
    });
  });
}
