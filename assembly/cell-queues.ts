import { SHORT_QUEUE } from './tasks';

// The processes that wait for a cell are not in the run queue, and only the one that holds it gets turns. So a loop that
// starts them could outrun them. Each time that a long queue reaches a new length, the turns that make it shorter get
// twice as many slices. A queue that nothing feeds does not, so it keeps no other thread waiting.

const MOST_EXTRA_SLICES = 1 << 16;

let waitersBefore = 0;
/** The most that have waited since the queue was short, and the most for which `extraSlices` has been raised. */
let longest = 0;
let longestMet = 0;
let extraSlices = 0;
let extraSlicesLeft = 0;

/** Is told at the end of each turn how many wait, and says whether that turn gets another slice. */
export function grantExtraSlice(waiters: i32): bool {
  const isShrinking = waiters < waitersBefore;
  waitersBefore = waiters;
  longest = max(longest, waiters);
  if (waiters <= (SHORT_QUEUE as i32)) {
    longest = longestMet = extraSlices = 0;
  } else if (isShrinking) {
    if (longest > longestMet) extraSlices = extraSlicesLeft = min(2 * extraSlices + 1, MOST_EXTRA_SLICES);
    longestMet = longest;
    if (extraSlicesLeft-- > 0) return true;
  }
  extraSlicesLeft = extraSlices;
  return false;
}
