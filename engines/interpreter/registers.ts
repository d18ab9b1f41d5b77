import { NONE } from '../../bytecode-spec/program.ts';
import { FRAME } from '../layout.ts';

export const offsetOf = (register: number): number => FRAME.registers + register * 8;

/**
 * Which variable is in which register, along one way through the code of one frame. A variable keeps its register for
 * life, so a branch changes only which registers are taken, and the linker undoes that when it comes back from one.
 */
export class Registers {
  /** How many registers the frame needs so far. */
  count = 0;
  private reserved = 0;
  /** By variable. It is right only while `holders` agrees. */
  private readonly places: Int32Array;
  /** By register: its variable, or `NONE`. */
  private readonly holders: number[] = [];
  /** One bit for each register, so that a free one is found quickly among thousands. */
  private readonly taken: number[] = [];
  /** Each change to `holders`, as the register and what it held before. */
  private readonly changes: number[] = [];

  constructor(variables: number) {
    this.places = new Int32Array(variables);
  }

  /** Starts a new frame, whose first `reserved` registers are left to the arguments of its jumps where possible. */
  start(reserved: number): void {
    this.undoTo(0);
    this.count = 0;
    this.reserved = reserved;
  }

  /** A point in time for `undoTo`. */
  get now(): number {
    return this.changes.length;
  }

  undoTo(time: number): void {
    const { changes } = this;
    while (changes.length > time) {
      const before = changes.pop() as number;
      this.store(changes.pop() as number, before);
    }
  }

  /** Gives the variable a register, the `wanted` one if that is free, and gives the register's offset. */
  assign(variable: number, wanted = NONE): number {
    const register = wanted !== NONE && this.isFree(wanted) ? wanted : this.firstFree();
    this.change(register, variable);
    this.places[variable] = register;
    this.count = Math.max(this.count, register + 1);
    return offsetOf(register);
  }

  /** Gives `to` the register of `from`. */
  rename(from: number, to: number): number {
    this.forget(from);
    return this.assign(to, this.places[from]);
  }

  /** Frees the variable's register, if it has one. */
  forget(variable: number): void {
    if (this.holders[this.places[variable]] === variable) this.change(this.places[variable], NONE);
  }

  offset(variable: number): number {
    return offsetOf(this.places[variable]);
  }

  /** The variables that have a register, in increasing order. */
  variables(): number[] {
    return this.holders.filter((variable) => variable !== NONE).sort((a, b) => a - b);
  }

  private isFree(register: number): boolean {
    return register >= this.holders.length || this.holders[register] === NONE;
  }

  private firstFree(): number {
    const { taken, reserved } = this;
    for (let word = 0; ; word++) {
      const free = ~((word < taken.length ? taken[word] : 0) | (word === 0 ? (1 << reserved) - 1 : 0));
      if (free !== 0) return word * 32 + 31 - Math.clz32(free & -free);
    }
  }

  private change(register: number, variable: number): void {
    while (this.holders.length <= register) this.holders.push(NONE);
    while (this.taken.length <= register >> 5) this.taken.push(0);
    this.changes.push(register, this.holders[register]);
    this.store(register, variable);
  }

  private store(register: number, variable: number): void {
    this.holders[register] = variable;
    if (variable === NONE) this.taken[register >> 5] &= ~(1 << register);
    else this.taken[register >> 5] |= 1 << register;
  }
}
