import { mayUpdate, type Step, startsBody } from './steps.ts';

// A tuple holds all its parts for as long as any is still to be read, and an update of one of them would copy it. So
// the parts that are read after an update are read together with the first:
//
//     xs = part t 0; ys = push xs v; n = part t 1      becomes      xs = part t 0; n = part t 1; ys = push xs v

/** The first read of a part of a tuple. */
interface FirstRead {
  /** How many updates and calls come before it. */
  readonly updates: number;
  /** That read, and the later ones that have joined it. */
  readonly group: Step[];
}

/** Gives the steps of one block in their new order. */
export function withEarlyParts(steps: Step[]): Step[] {
  if (!steps.some(({ op }) => op === 'part')) return steps;
  const groups: Step[][] = [];
  const firstReads = new Map<number, FirstRead>();
  let updates = 0;
  for (const step of steps) {
    const first = step.op === 'part' ? firstReads.get(step.args[0]) : undefined;
    if (first && first.updates < updates) {
      first.group.push(step);
      // A part that is a tuple is there from that point on, so its own parts can follow it.
      firstReads.set(step.dst, first);
      continue;
    }
    const group = [step];
    groups.push(group);
    if (step.op === 'part' && !first) firstReads.set(step.args[0], { updates, group });
    if (mayUpdate(step) || step.op === 'cut') updates++;
    if (startsBody(step)) firstReads.clear();
  }
  return groups.flat();
}
