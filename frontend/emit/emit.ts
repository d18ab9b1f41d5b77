import { eachInstruction, type Module } from '../../bytecode-spec/program.ts';
import { withRegisters } from './registers.ts';

/** Turns core terms into bytecode, keeping only the processes that the commands and the exports can reach. */
export function emit(module: Module): Module {
  const numbers = new Map<number, number>();
  const numberOf = (index: number): number => {
    if (!numbers.has(index)) numbers.set(index, numbers.size);
    return numbers.get(index) as number;
  };
  const commands = module.commands.map((command) => ({ ...command, process: numberOf(command.process) }));
  const exports = new Map([...module.exports].map(([name, index]) => [name, numberOf(index)]));
  // Numbering a callee adds it to those that the loop has yet to reach.
  for (const index of numbers.keys()) {
    eachInstruction(module.processes[index].code, ({ op, imm }) => op === 'jump' && numberOf(imm));
  }
  const processes = [...numbers.keys()].map((index) => withRegisters(module.processes[index], numberOf));
  return { ...module, processes, exports, commands };
}
