import {
  GLOBAL_ERROR,
  GLOBAL_ERROR_POSITION,
  GLOBAL_ERROR_TEXT,
  GLOBAL_SIGNAL,
  GLOBAL_STOPPED,
  WORKER_FIRST,
  WORKER_FORFEITED,
  WORKER_POSITION,
  WORKER_SIZE,
} from '../generated/layout';
import { abandon } from './host';

// The machine has no objects of AssemblyScript's: all its state is words at addresses. Every operation that must be
// atomic when workers share the memory is in this file, and is a plain one when they do not.

let attached: u32 = WORKER_FIRST;

export function setWorker(index: u32): void {
  attached = WORKER_FIRST + index * WORKER_SIZE;
}

/** The address of this worker's state. */
export function worker(): u32 {
  return SHARED ? attached : WORKER_FIRST;
}

/** The first worker belongs to the host, which does the input and the waking of sleepers there. */
export function isFirstWorker(): bool {
  return worker() == WORKER_FIRST;
}

export function get(address: u32): u32 {
  return load<u32>(address);
}

export function set(address: u32, value: u32): void {
  store<u32>(address, value);
}

export function add(address: u32, amount: i32): void {
  set(address, get(address) + amount);
}

export function kindOf(object: u32): u32 {
  return load<u8>(object);
}

export function slot(payload: u32, tag: u32): u64 {
  return (payload as u64) | ((tag as u64) << 32);
}

export function tagOf(slot: u64): u32 {
  return (slot >> 32) as u32;
}

/** Reads a word that another worker may write. */
export function peek(address: u32): u32 {
  return SHARED ? atomic.load<u32>(address) : get(address);
}

export function exchange(address: u32, value: u32): u32 {
  if (SHARED) return atomic.xchg<u32>(address, value);
  const before = get(address);
  set(address, value);
  return before;
}

export function replaceIf(address: u32, expected: u32, value: u32): bool {
  if (SHARED) return atomic.cmpxchg<u32>(address, expected, value) == expected;
  if (get(address) != expected) return false;
  set(address, value);
  return true;
}

/** Gives the count as it is afterwards. */
export function count(address: u32, amount: i32): u32 {
  if (SHARED) return atomic.add<u32>(address, amount) + amount;
  add(address, amount);
  return get(address);
}

/** Locks are held for a few instructions, so they spin. A worker that fails keeps its locks, and stops the others. */
export function lock(address: u32): void {
  if (!SHARED) return;
  while (peek(address) != 0 || !replaceIf(address, 0, 1)) {
    if (peek(GLOBAL_STOPPED) != 0) abandon();
  }
}

export function unlock(address: u32): void {
  if (SHARED) atomic.store<u32>(address, 0);
}

/** Wakes the workers that wait for something to change. */
export function signal(): void {
  if (!SHARED) return;
  count(GLOBAL_SIGNAL, 1);
  atomic.notify(GLOBAL_SIGNAL, -1);
}

/** Ends the run. `position` is an address of code or a number of a block, and `text` a string to quote or 0. */
export function failAt(error: u32, position: u32, text: u32): void {
  if (replaceIf(GLOBAL_ERROR, 0, error)) {
    set(GLOBAL_ERROR_POSITION, position);
    set(GLOBAL_ERROR_TEXT, text);
    exchange(GLOBAL_STOPPED, 1);
    signal();
  }
  abandon();
  unreachable();
}

/** Ends the run at the place where this worker was last interrupted. */
export function fail(error: u32): void {
  failAt(error, get(worker() + WORKER_POSITION), 0);
}

/** Ends the slice at the next check of the budget, and keeps its steps for the next. Gives the new budget. */
// @inline
export function forfeit(budget: i32): i32 {
  add(worker() + WORKER_FORFEITED, budget);
  return 0;
}
