import { sortOfKind, type ValueType } from '../../bytecode-spec/value-types.ts';
import { isSet } from './overwrites.ts';
import { isSafeComputation, makeStep, mayFail, mayUpdate, type Step, startsBody } from './steps.ts';
import type { Variables } from './variables.ts';

// An element can be updated in place only after the last read of its container. So an update whose result is stored
// waits until just before the `set` that stores it:
//
//     x = g[a]; x' = push(x, b); y = g[b]; h = set(g, a, x')    becomes    x = g[a]; y = g[b]; x' = push(x, b); h = set(g, a, x')

/** How many steps an update may pass. */
const FARTHEST = 64;

const reads = ({ args, bodies }: Step, variable: number): boolean =>
  args.includes(variable) || bodies.some(({ captures }) => captures.includes(variable));

/** Reorders the steps of one block. */
export function putOffUpdates(steps: Step[], variables: Variables): void {
  if (!steps.some(isSet)) return;
  const candidates = updatesOfElements(steps, variables);
  const stored = new Set<Step>();
  // The later updates go first, so that one which only feeds them can follow.
  for (let at = steps.length - 1; at >= 0; at--) {
    const update = steps[at];
    if (!candidates.has(update.dst)) continue;
    const ahead = steps.slice(at + 1, at + 1 + FARTHEST);
    const distance = ahead.findIndex((step) => reads(step, update.dst) || startsBody(step));
    const reader: Step | undefined = ahead[distance];
    if (!reader || !(stored.has(reader) || (isSet(reader) && reader.args[2] === update.dst))) continue;
    stored.add(update);
    const passed = ahead.slice(0, distance);
    // An error must come where it did, so a `set` leaves the check of its index behind.
    const needsCheck = mayFail(update) && !passed.every(isSafeComputation);
    if (!needsCheck) steps.splice(at, distance + 1, ...passed, update);
    else if (update.applies === 'arraySet')
      steps.splice(at, distance + 1, checkOf(update, variables), ...passed, update);
  }
}

/** The results of the updates that may start from an element, and not from a value that was just made. */
function updatesOfElements(steps: readonly Step[], variables: Variables): Set<number> {
  const results = new Set<number>();
  for (const step of steps) {
    if (mayUpdate(step) && (results.has(step.args[0]) || !variables.isNew(step.args[0]))) results.add(step.dst);
  }
  return results;
}

/** A read that fails where the `set` would, and in the same words. */
function checkOf({ args: [array, index], site }: Step, variables: Variables): Step {
  const [element] = (variables.valueTypes[array] as ValueType).parts;
  const check = makeStep('apply', site, [array, index]);
  check.applies = 'arrayIndex';
  check.dst = variables.add(sortOfKind(element.kind), element, '');
  return check;
}
