import { FRAME } from '../layout.ts';

export const offsetOf = (register: number): number => FRAME.registers + register * 8;

/** What the linker knows of one kind of frame. */
export interface Unit {
  /** The address of its code, once that is placed. */
  code: number;
  registers: number;
  /** The registers below this one are left to the arguments of its jumps where possible. */
  readonly reserved: number;
  /** The units that jump to this one. They keep their frame, so it must be as large. */
  readonly callers: Set<Unit>;
}

/** Which variable is in which register, at one place in the code of a unit. */
export class Registers {
  constructor(
    readonly unit: Unit,
    readonly ofVariable = new Map<number, number>(),
    private readonly taken: boolean[] = [],
  ) {}

  copy(): Registers {
    return new Registers(this.unit, new Map(this.ofVariable), this.taken.slice());
  }

  /** Gives the variable a register, the `wanted` one if that is free, and gives the register's offset. */
  assign(variable: number, wanted?: number): number {
    let register = wanted ?? this.unit.reserved;
    if (this.taken[register]) for (register = this.unit.reserved; this.taken[register]; ) register++;
    this.taken[register] = true;
    this.ofVariable.set(variable, register);
    this.unit.registers = Math.max(this.unit.registers, register + 1);
    return offsetOf(register);
  }

  /** Gives `to` the register of `from`. */
  rename(from: number, to: number): number {
    const register = this.ofVariable.get(from);
    this.forget([from]);
    return this.assign(to, register);
  }

  forget(variables: readonly number[]): void {
    for (const variable of variables) {
      const register = this.ofVariable.get(variable);
      if (register !== undefined) this.taken[register] = false;
      this.ofVariable.delete(variable);
    }
  }

  offset(variable: number): number {
    return offsetOf(this.ofVariable.get(variable) as number);
  }
}

/** Orders the moves `[to, from]` so that none overwrites what a later one reads. A cycle goes through `spare`. */
export function orderMoves(moves: readonly [number, number][], spare: () => number): [number, number][] {
  const sources = new Map(moves.filter(([to, from]) => to !== from));
  const readers = new Map<number, number>();
  for (const from of sources.values()) readers.set(from, (readers.get(from) ?? 0) + 1);
  const ordered: [number, number][] = [];
  const drain = (start: number): void => {
    for (let to = start; sources.has(to) && !readers.get(to); ) {
      const from = sources.get(to) as number;
      ordered.push([to, from]);
      sources.delete(to);
      readers.set(from, (readers.get(from) ?? 1) - 1);
      to = from;
    }
  };
  for (const to of [...sources.keys()]) drain(to);
  for (const [to, from] of sources) {
    const saved = spare();
    ordered.push([saved, from]);
    sources.set(to, saved);
    readers.delete(from);
    drain(from);
  }
  return ordered;
}
