import { type Block, eachInstruction, type Instruction, type Module } from '../bytecode-spec/program.ts';

/** The left side of the cut that provides a server, and the instruction that sets each variable of its process. */
export interface Provider {
  readonly block: Block;
  readonly definitions: Map<number, Instruction>;
}

/** How many jumps a search for a provider may follow backwards, in all. This also ends it in a loop. */
const MOST_JUMPS = 32;

/** Finds where a server comes from, in core terms. It may have come through jumps, as it does past a conditional. */
export class Providers {
  private readonly definitions: Map<number, Instruction>[] = [];
  private readonly jumps: Instruction[][] = [];
  /** By process: the jumps to it, each with the process that it is in. One that is exported has others too. */
  private readonly callers = new Map<number, [caller: number, jump: Instruction][]>();

  constructor({ processes, exports }: Module) {
    for (const [index, { code }] of processes.entries()) {
      const [definitions, jumps] = [new Map<number, Instruction>(), [] as Instruction[]];
      eachInstruction(code, (each) => (each.op === 'jump' ? jumps.push(each) : definitions.set(each.dst, each)));
      for (const jump of jumps) {
        if (!this.callers.get(jump.imm)?.push([index, jump])) this.callers.set(jump.imm, [[index, jump]]);
      }
      this.definitions.push(definitions);
      this.jumps.push(jumps);
    }
    for (const exported of exports.values()) this.callers.delete(exported);
  }

  jumpsFrom(process: number): readonly Instruction[] {
    return this.jumps[process];
  }

  /** The provider of a variable of a process, if it always has the same one. */
  of(process: number, variable: number, allowance = { jumps: MOST_JUMPS }): Provider | undefined {
    const definitions = this.definitions[process];
    const definition = definitions.get(variable);
    if (definition?.op === 'why') return this.of(process, definition.args[0], allowance);
    if (definition) return definition.op === 'cut' ? { block: definition.blocks[0], definitions } : undefined;
    const callers = this.callers.get(process) ?? [];
    allowance.jumps -= callers.length;
    if (allowance.jumps < 0) return undefined;
    const found = callers.map(([caller, { args }]) => this.of(caller, args[variable], allowance));
    return found.every((each) => each?.block === found[0]?.block) ? found[0] : undefined;
  }
}
