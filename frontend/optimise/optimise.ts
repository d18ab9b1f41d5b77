import { BytecodeError } from '../../bytecode-spec/errors.ts';
import type { Module, Process } from '../../bytecode-spec/program.ts';
import { emit, TooManyRegisters } from '../emit/emit.ts';
import { Instances } from './instances.ts';
import { Simplifier } from './simplify.ts';

/** Core terms to optimised bytecode. Gives nothing if the result would pass a limit that the plain program does not. */
export function optimise(core: Module): Module | undefined {
  const instances = new Instances(core);
  const commands = core.commands.map((command) => ({ ...command, process: instances.indexOf(command.process) }));
  const exports = new Map([...core.exports].map(([name, index]) => [name, instances.indexOf(index)]));
  const processes: Process[] = [];
  try {
    core.types.resetWork();
    // Simplifying one process adds those that it calls to the list.
    for (const instance of instances.list) processes.push(new Simplifier(core, instances).process(instance));
    return emit({ ...core, processes, commands, exports });
  } catch (error) {
    if (error instanceof TooManyRegisters || error instanceof BytecodeError) return undefined;
    throw error;
  }
}
