import type { Module, Process } from '../../bytecode-spec/program.ts';
import { Instances } from './instances.ts';
import { Simplifier } from './simplify.ts';

/** Core terms to better ones. */
export function optimise(core: Module): Module {
  const instances = new Instances(core);
  const commands = core.commands.map((command) => ({ ...command, process: instances.indexOf(command.process) }));
  const exports = new Map([...core.exports].map(([name, index]) => [name, instances.indexOf(index)]));
  const processes: Process[] = [];
  // Simplifying one process adds those that it calls to the list.
  for (const instance of instances.list) processes.push(new Simplifier(core, instances).process(instance));
  return { ...core, processes, commands, exports };
}
