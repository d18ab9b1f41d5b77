import { GLOBAL_CLOCK, GLOBAL_LOCK, GLOBAL_SLEEP_ORDER, GLOBAL_SLEEPERS } from '../generated/layout';
import { allocate, free } from './heap';
import { now } from './host';
import { count, get, lock, peek, set, signal, unlock } from './state';
import { runTask, suspendThread } from './tasks';

// Sleepers wake in the order of a logical clock, and never before their time by the real one. With several workers
// runs are not repeatable anyway, so the real clock serves as both. The sleepers are the nodes of a skew heap.

const LEFT: u32 = 0;
const RIGHT: u32 = 4;
const TIME: u32 = 8;
const DEADLINE: u32 = 16;
const ORDER: u32 = 24;
const TASK: u32 = 28;
const SIZE: u32 = 32;

/** The logical clock also runs while threads work, so that a busy one does not keep a sleeper asleep. */
const STEPS_PER_MILLISECOND: f64 = 1e6;

function clock(): f64 {
  return SHARED ? now() : load<f64>(GLOBAL_CLOCK);
}

export function advanceClock(steps: u32): void {
  if (!SHARED) store<f64>(GLOBAL_CLOCK, clock() + (steps as f64) / STEPS_PER_MILLISECOND);
}

function isEarlier(a: u32, b: u32): bool {
  const difference = load<f64>(a + TIME) - load<f64>(b + TIME);
  return difference < 0 || (difference == 0 && ((get(a + ORDER) - get(b + ORDER)) as i32) < 0);
}

/** Makes two heaps the heap of all sleepers. */
function merge(first: u32, second: u32): void {
  let a = first;
  let b = second;
  let link = GLOBAL_SLEEPERS;
  while (a != 0 && b != 0) {
    const top = isEarlier(a, b) ? a : b;
    b = top == a ? b : a;
    a = get(top + RIGHT);
    set(link, top);
    set(top + RIGHT, get(top + LEFT));
    link = top + LEFT;
  }
  set(link, a | b);
}

export function sleep(frame: u32, milliseconds: u32): void {
  const sleeper = allocate(SIZE);
  store<u64>(sleeper + LEFT, 0);
  store<f64>(sleeper + TIME, clock() + (milliseconds as f64));
  store<f64>(sleeper + DEADLINE, now() + (milliseconds as f64));
  set(sleeper + ORDER, count(GLOBAL_SLEEP_ORDER, 1));
  set(sleeper + TASK, suspendThread(frame));
  lock(GLOBAL_LOCK);
  merge(get(GLOBAL_SLEEPERS), sleeper);
  unlock(GLOBAL_LOCK);
  signal();
}

export function hasSleepers(): bool {
  return peek(GLOBAL_SLEEPERS) != 0;
}

// Only the first worker takes sleepers out, so it may look at the top without the lock.

/** Whether it is some sleeper's turn by the logical clock. */
export function sleeperIsDue(): bool {
  return hasSleepers() && load<f64>(peek(GLOBAL_SLEEPERS) + TIME) <= clock();
}

/** When the next sleeper may wake, by the host's clock. */
export function wakeTime(): f64 {
  return hasSleepers() ? load<f64>(peek(GLOBAL_SLEEPERS) + DEADLINE) : Infinity;
}

/** Makes the next sleeper the current process, if its real time has come. */
export function wakeSleeper(): bool {
  if (!hasSleepers()) return false;
  lock(GLOBAL_LOCK);
  const sleeper = get(GLOBAL_SLEEPERS);
  const awake = wakeTime() <= now();
  if (awake) merge(get(sleeper + LEFT), get(sleeper + RIGHT));
  unlock(GLOBAL_LOCK);
  if (!awake) return false;
  if (!SHARED) store<f64>(GLOBAL_CLOCK, max(clock(), load<f64>(sleeper + TIME)));
  runTask(get(sleeper + TASK));
  free(sleeper, SIZE);
  return true;
}
