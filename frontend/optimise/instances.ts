import type { Module, Process } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import { type Callee, callGraph } from './call-graph.ts';

/** Polymorphic recursion asks for ever more copies of one process, so after this many its generic form is used. */
const MOST_INSTANCES = 6;

/** A process is inlined if it is this small with all that is inlined in it, or is called from one place and not exported. */
const SMALL = 12;
const LARGEST_INLINED = 300;

/** A function may be larger, since its call costs a cut as well as a jump. */
const SMALL_FUNCTION = 40;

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
  private readonly graph: ReadonlyMap<number, Callee>;
  /** The size of each process once its own calls are inlined. */
  private readonly expandedSizes = new Map<number, number>();
  private budget = 1000;

  constructor(private readonly module: Module) {
    this.graph = callGraph(module);
    for (const [process, { weight, size, targets }] of this.graph) {
      this.budget += 2 * weight;
      let expanded = size;
      for (const target of targets) if (this.isWorthInlining(target, true)) expanded += this.expandedSize(target);
      this.expandedSizes.set(process, expanded);
    }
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

  /** `isAwaited` says that the call stands in a cut whose value is read at once. A loop is never unrolled. */
  shouldInline(process: number, isAwaited: boolean): boolean {
    return this.isWorthInlining(process, isAwaited) && this.afford(process);
  }

  private isWorthInlining(process: number, isAwaited: boolean): boolean {
    const { size, calls, isLoopHead, onlyComputes } = this.graph.get(process) as Callee;
    if (isLoopHead) return false;
    if (calls === 1) return size <= LARGEST_INLINED;
    return this.expandedSize(process) <= (isAwaited && onlyComputes ? SMALL_FUNCTION : SMALL);
  }

  /** On a cycle of calls, one process is asked about before its turn. */
  private expandedSize(process: number): number {
    return this.expandedSizes.get(process) ?? (this.graph.get(process) as Callee).size;
  }

  private afford(process: number): boolean {
    const { weight } = this.graph.get(process) as Callee;
    if (this.budget < weight) return false;
    this.budget -= weight;
    return true;
  }
}
