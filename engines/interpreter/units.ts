import { branches } from '../../bytecode-spec/opcodes.ts';
import { NONE } from '../../bytecode-spec/program.ts';
import { blockSize } from '../image.ts';
import type { Step } from '../lower/steps.ts';
import { offsetOf } from './registers.ts';

/** At most this many registers are kept free for the arguments of jumps. More would only make frames larger. */
const MOST_RESERVED = 8;

/** The code that starts in one kind of frame: that of a routine or of a closure, without the closures inside it. */
export class Unit {
  /** The address of the code, once that is placed. */
  code = 0;
  /** How many registers the frame has. */
  registers = 0;
  /** The registers below this one are left to the arguments of its jumps where possible. */
  readonly reserved: number;
  /** The units that jump to this one. They keep their frame, so it must be as large. */
  callers: Unit[] | undefined;

  constructor(readonly first: Step) {
    this.reserved = Math.min(mostArguments(first), MOST_RESERVED);
  }

  /** Frames come in few sizes, so that a freed one is likely to fit the next. */
  get frameSize(): number {
    return blockSize((offsetOf(this.registers) + 15) & ~15);
  }

  addCaller(caller: Unit): void {
    if (!this.callers) this.callers = [caller];
    else if (this.callers.at(-1) !== caller) this.callers.push(caller);
  }

  /** A register for each variable that the frame starts with: the one that it wants, unless another has that. */
  arrange(variables: readonly number[], wanted: Int32Array): number[] {
    const taken = new Set<number>();
    const granted = variables.map((variable) => {
      if (wanted[variable] === NONE || taken.has(wanted[variable])) return NONE;
      taken.add(wanted[variable]);
      return wanted[variable];
    });
    let next = this.reserved;
    return granted.map((register) => {
      while (taken.has(next)) next++;
      return register === NONE ? next++ : register;
    });
  }
}

function mostArguments(first: Step): number {
  let most = 0;
  for (let step: Step | undefined = first; step; step = step.next) {
    if (step.op === 'jump') most = Math.max(most, step.args.length);
    if (branches(step.op)) for (const body of step.bodies) most = Math.max(most, mostArguments(body.first));
  }
  return most;
}

/** Makes each frame as large as the largest that it can come to by jumps. Going from the largest down, each grows once. */
export function widenCallers(units: readonly Unit[]): void {
  for (const largest of units.filter(({ callers }) => callers).sort((a, b) => b.registers - a.registers)) {
    const reached = [largest];
    for (const { callers = [] } of reached) {
      for (const caller of callers) {
        if (caller.registers >= largest.registers) continue;
        caller.registers = largest.registers;
        reached.push(caller);
      }
    }
  }
}
