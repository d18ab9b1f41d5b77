import { eachInstruction, type Process } from '../../bytecode-spec/program.ts';

/** Splits processes into groups such that no jump leads from one group to another. */
export class ProcessGroups {
  /** For each process, one that is nearer to the leader of its group, or itself if it is the leader. */
  private readonly parents: Int32Array;
  /** The members of a group form a ring through this. */
  private readonly nexts: Int32Array;

  constructor(processes: readonly Process[]) {
    this.parents = Int32Array.from(processes.keys());
    this.nexts = this.parents.slice();
    for (const [index, { code }] of processes.entries()) {
      eachInstruction(code, ({ op, imm }) => op === 'jump' && this.join(index, imm));
    }
  }

  /** The group of a process, in increasing order. */
  of(process: number): number[] {
    const members = [process];
    for (let next = this.nexts[process]; next !== process; next = this.nexts[next]) members.push(next);
    return members.sort((a, b) => a - b);
  }

  private leaderOf(process: number): number {
    const { parents } = this;
    let at = process;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  private join(a: number, b: number): void {
    const [first, second] = [this.leaderOf(a), this.leaderOf(b)];
    if (first === second) return;
    this.parents[second] = first;
    [this.nexts[first], this.nexts[second]] = [this.nexts[second], this.nexts[first]];
  }
}
