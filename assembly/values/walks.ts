import { ERROR_STEPS, GLOBAL_STEP_LIMIT } from '../../generated/layout';
import { fail } from '../state';
import { strain } from '../strain';

// To compare or hash a value is one step, and a WALK over its items. But an array can hold the same array a thousand
// times, and so on down, so a walk over a small heap can take years. The limit of steps has to end such a walk.

/** No heap holds more items than this, so a walk that goes on is meeting some again. From then on each counts as a step. */
const FREE_ITEMS: i64 = 1 << 29;

let steps: i64 = 0;

export function beginWalk(): void {
  steps = -FREE_ITEMS;
}

export function visit(items: u32): void {
  strain((items as u64) << 3);
  steps += items;
  if (steps > 0 && (steps as u64) > load<u64>(GLOBAL_STEP_LIMIT)) fail(ERROR_STEPS);
}
