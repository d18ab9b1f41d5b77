import { NONE } from '../../../bytecode-spec/program.ts';
import { isWrite, type Lowered, type Step } from '../../lower/steps.ts';
import { TUNING } from '../tuning.ts';

// Each place where a process may be suspended has code to store all its variables. With hundreds of variables alive
// across hundreds of such places, that would be quadratic. So a crowded process stows those that it has not used for
// longest in its locker, one block on the heap, and fetches each again when a step needs it.

/** A variable and its place in the locker, counted in slots. */
export type Slot = readonly [variable: number, slot: number];

/** What happens before one step, in this order. */
export interface Moves {
  /** Shared by all the moves of one process. */
  readonly locker: { slots: number };
  readonly fetched: readonly Slot[];
  readonly stowed: readonly Slot[];
  /** Whether the step ends the process, so that its locker is freed. */
  readonly vacates: boolean;
}

/** Where the live variables are, at one step. */
interface Places {
  readonly locker: { slots: number };
  /** The least recently used comes first. */
  readonly resident: Set<number>;
  readonly stowed: Map<number, number>;
  readonly freeSlots: number[];
  isLockerUsed: boolean;
  /** The endpoint of the latest write, which has to stay in view until it is flushed. */
  unflushed: number;
}

const startingWith = (variables: readonly number[]): Places => ({
  locker: { slots: 0 },
  resident: new Set(variables.filter((variable) => variable !== NONE)),
  stowed: new Map(),
  freeSlots: [],
  isLockerUsed: false,
  unflushed: NONE,
});

const copyOf = (places: Places): Places => ({
  ...places,
  resident: new Set(places.resident),
  stowed: new Map(places.stowed),
  freeSlots: [...places.freeSlots],
});

const branches = ({ op }: Step): boolean => op === 'if' || op === 'case';

function readsOf(step: Step): Set<number> {
  const reads = new Set(step.sign >= 0 ? [step.sign, ...step.args] : step.args);
  if (!branches(step)) for (const { captures } of step.bodies) for (const name of captures) reads.add(name);
  return reads;
}

/** Makes room for what a step reads, and gives the moves for that, if there are any. */
function prepare(step: Step, places: Places): Moves | undefined {
  const { locker, resident, freeSlots } = places;
  const reads = readsOf(step);
  const [fetched, stowed]: Slot[][] = [[], []];
  for (const name of reads) {
    const slot = places.stowed.get(name);
    if (slot !== undefined) fetched.push([name, slot]);
    places.stowed.delete(name);
    resident.delete(name);
    resident.add(name);
  }
  for (const [, slot] of fetched) freeSlots.push(slot);
  const ends = !step.next && step.op !== 'case';
  for (const name of resident) {
    if (ends || resident.size <= TUNING.residentVariables || reads.has(name)) break;
    if (name === places.unflushed) continue;
    const slot = freeSlots.pop() ?? places.stowed.size;
    locker.slots = Math.max(locker.slots, slot + 1);
    resident.delete(name);
    places.stowed.set(name, slot);
    places.isLockerUsed = true;
    stowed.push([name, slot]);
  }
  const vacates = ends && places.isLockerUsed;
  return fetched.length + stowed.length > 0 || vacates ? { locker, fetched, stowed, vacates } : undefined;
}

/** The moves of every step that has any. */
export function planStowing(program: Lowered, routines: readonly number[]): ReadonlyMap<Step, Moves> {
  const plan = new Map<Step, Moves>();
  const pending = routines.map((index): [Step, Places] => {
    const { first, parameters } = program.routines[index];
    return [first, startingWith(parameters)];
  });
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [first, places] = next;
    for (let step: Step | undefined = first; step; step = step.next) {
      const moves = prepare(step, places);
      if (moves) plan.set(step, moves);
      for (const name of step.dying) places.resident.delete(name);
      for (const { own, first: inner, captures } of step.bodies) {
        const start = branches(step) ? copyOf(places) : startingWith(captures);
        if (own !== NONE) start.resident.add(own);
        pending.push([inner, start]);
      }
      for (const name of [step.rest, step.dst]) if (name !== NONE) places.resident.add(name);
      if (isWrite(step.op)) places.unflushed = step.rest;
    }
  }
  return plan;
}
