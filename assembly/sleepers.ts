import {
  GLOBAL_CLOCK,
  GLOBAL_LOCK,
  GLOBAL_SLEEP_ORDER,
  GLOBAL_SLEEPERS,
  SLEEPER_DEADLINE,
  SLEEPER_LEFT,
  SLEEPER_ORDER,
  SLEEPER_RIGHT,
  SLEEPER_SIZE,
  SLEEPER_TASK,
  SLEEPER_TIME,
  WORKER_DRAINING,
  WORKER_DRAINS_UP_TO,
  WORKER_LAST_TO_DRAIN,
} from '../generated/layout';
import { allocate, free } from './heap';
import { now } from './host';
import { count, get, lock, peek, set, signal, unlock, worker } from './state';
import { runTask, suspendThread } from './tasks';

// Sleepers wake in the order of a logical clock, and never before their time by the real one. With several workers
// runs are not repeatable anyway, so the real clock serves as both. The sleepers are the nodes of a skew heap.

/** The logical clock also runs while threads work, so that a busy one does not keep a sleeper asleep. */
const STEPS_PER_MILLISECOND: f64 = 1e6;

/** The deadline of `sleep 0`. A thread that polls would otherwise spend most of its time asking the host for the time. */
const AT_ONCE: f64 = 0;

function clock(): f64 {
  return SHARED ? now() : load<f64>(GLOBAL_CLOCK);
}

export function advanceClock(steps: u32): void {
  if (!SHARED) store<f64>(GLOBAL_CLOCK, clock() + (steps as f64) / STEPS_PER_MILLISECOND);
}

function isEarlier(a: u32, b: u32): bool {
  const difference = load<f64>(a + SLEEPER_TIME) - load<f64>(b + SLEEPER_TIME);
  return difference < 0 || (difference == 0 && ((get(a + SLEEPER_ORDER) - get(b + SLEEPER_ORDER)) as i32) < 0);
}

/** Makes two heaps the heap of all sleepers. */
function merge(first: u32, second: u32): void {
  let a = first;
  let b = second;
  let link = GLOBAL_SLEEPERS;
  while (a != 0 && b != 0) {
    const top = isEarlier(a, b) ? a : b;
    b = top == a ? b : a;
    a = get(top + SLEEPER_RIGHT);
    set(link, top);
    set(top + SLEEPER_RIGHT, get(top + SLEEPER_LEFT));
    link = top + SLEEPER_LEFT;
  }
  set(link, a | b);
}

export function sleep(frame: u32, milliseconds: u32): void {
  const sleeper = allocate(SLEEPER_SIZE);
  store<u64>(sleeper + SLEEPER_LEFT, 0);
  store<f64>(sleeper + SLEEPER_TIME, clock() + (milliseconds as f64));
  store<f64>(sleeper + SLEEPER_DEADLINE, milliseconds == 0 ? AT_ONCE : now() + (milliseconds as f64));
  set(sleeper + SLEEPER_ORDER, count(GLOBAL_SLEEP_ORDER, 1));
  set(sleeper + SLEEPER_TASK, suspendThread(frame));
  lock(GLOBAL_LOCK);
  merge(get(GLOBAL_SLEEPERS), sleeper);
  unlock(GLOBAL_LOCK);
  signal();
}

export function hasSleepers(): bool {
  return peek(GLOBAL_SLEEPERS) != 0;
}

// Only the first worker takes sleepers out, so it may look at the top without the lock.

/** Lets the sleepers that are due by the logical clock go before all other tasks. Says whether there are any. */
export function beginSleepersTurn(): bool {
  if (!hasSleepers()) return false;
  store<f64>(worker() + WORKER_DRAINS_UP_TO, clock());
  set(worker() + WORKER_LAST_TO_DRAIN, peek(GLOBAL_SLEEP_ORDER));
  if (!firstSleeperWasDue()) return false;
  set(worker() + WORKER_DRAINING, 1);
  return true;
}

/** One that has slept again since the turn began was not, or it could poll for a whole slice while all others wait. */
function firstSleeperWasDue(): bool {
  const sleeper = peek(GLOBAL_SLEEPERS);
  const early = load<f64>(worker() + WORKER_DRAINS_UP_TO) - load<f64>(sleeper + SLEEPER_TIME);
  return (
    early > 0 || (early == 0 && ((get(sleeper + SLEEPER_ORDER) - get(worker() + WORKER_LAST_TO_DRAIN)) as i32) <= 0)
  );
}

/** Their turn lasts until all have woken that were due when it began, so they cannot pile up. */
// @inline
export function isSleepersTurn(): bool {
  return get(worker() + WORKER_DRAINING) != 0 && hasSleepers() && firstSleeperWasDue();
}

/** When the next sleeper may wake, by the host's clock. */
export function wakeTime(): f64 {
  return hasSleepers() ? load<f64>(peek(GLOBAL_SLEEPERS) + SLEEPER_DEADLINE) : Infinity;
}

/** Makes the next sleeper the current process, if its real time has come. */
export function wakeSleeper(): bool {
  if (!hasSleepers()) return false;
  lock(GLOBAL_LOCK);
  const sleeper = get(GLOBAL_SLEEPERS);
  const awake = wakeTime() == AT_ONCE || wakeTime() <= now();
  if (awake) merge(get(sleeper + SLEEPER_LEFT), get(sleeper + SLEEPER_RIGHT));
  unlock(GLOBAL_LOCK);
  if (!awake) return false;
  if (!SHARED) store<f64>(GLOBAL_CLOCK, max(clock(), load<f64>(sleeper + SLEEPER_TIME)));
  runTask(get(sleeper + SLEEPER_TASK));
  free(sleeper, SLEEPER_SIZE);
  return true;
}
