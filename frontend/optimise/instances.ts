import { eachInstruction, type Module, type Process } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';

/** Polymorphic recursion asks for ever more copies of one process, so after this many its generic form is used. */
const MOST_INSTANCES = 6;

/** A process is inlined if it is this small, or if it is called from one place and not exported. */
const SMALL = 12;
const LARGEST_INLINED = 300;

/** A process of the optimised module: a source process, with its type parameters fixed or left generic. */
export interface Instance {
  readonly source: Process;
  readonly types: readonly Type[] | undefined;
}

/** Decides which calls are inlined and which get a copy for their types, within a budget that grows with the program. */
export class Instances {
  readonly list: Instance[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly copies: number[] = [];
  private readonly sizes: number[] = [];
  private readonly calls: number[] = [];
  /** Every cycle of calls has one that goes to the same process or a later one. Those processes are never inlined. */
  private readonly loopHeads = new Set<number>();
  private budget = 1000;

  constructor(private readonly module: Module) {
    for (const [index, { code }] of module.processes.entries()) {
      this.sizes[index] = 0;
      eachInstruction(code, ({ op, imm }) => {
        this.sizes[index]++;
        if (op !== 'jump') return;
        this.calls[imm] = (this.calls[imm] ?? 0) + 1;
        if (imm >= index) this.loopHeads.add(imm);
      });
      this.budget += 2 * this.sizes[index];
    }
    for (const index of module.exports.values()) this.calls[index] = (this.calls[index] ?? 0) + 1;
  }

  /** The index of the process that is called with these types, or of the generic one if there are none. */
  indexOf(process: number, types: readonly Type[] = []): number {
    const { types: table, processes } = this.module;
    const closed = types.length > 0 && types.every((type) => table.node(type).variables === 0);
    const copies = this.copies[process] ?? 0;
    const special =
      closed && (this.indexes.has(`${process} ${types}`) || (copies < MOST_INSTANCES && this.afford(process)));
    const key = special ? `${process} ${types}` : `${process}`;
    if (!this.indexes.has(key)) {
      this.indexes.set(key, this.list.push({ source: processes[process], types: special ? types : undefined }) - 1);
      this.copies[process] = copies + Number(special);
    }
    return this.indexes.get(key) as number;
  }

  shouldInline(process: number): boolean {
    const size = this.sizes[process];
    const worthIt = size <= SMALL || (this.calls[process] === 1 && size <= LARGEST_INLINED);
    return worthIt && !this.loopHeads.has(process) && this.afford(process);
  }

  private afford(process: number): boolean {
    if (this.budget < this.sizes[process]) return false;
    this.budget -= this.sizes[process];
    return true;
  }
}
