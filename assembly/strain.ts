import { WORKER_STRAINED } from '../generated/layout';
import { get, set, worker } from './state';

// To copy or search a value is one step, however large it is, so a slice of such steps could hold the host for minutes.
// The functions on values therefore add up their STRAIN, the bytes that they go over. Too much of it cuts the slice short.
// The steps that were left stay with the thread's turn, so neither their count nor the order of threads can tell.

/** A few milliseconds of work. */
const MOST_BYTES: u64 = 4 << 20;

/**
 * After such a function, an engine joins `WORKER.strained` to its budget with a bitwise or, which needs no branch. The
 * overdraft sets the top bits, which no real budget needs, and so makes it negative.
 */
const OVERDRAFT_BITS = 4;
const OVERDRAFT: i32 = -1 << (32 - OVERDRAFT_BITS);

let bytesSoFar: u64 = 0;

// @inline
export function strain(bytes: u64): void {
  bytesSoFar += bytes;
  if (bytesSoFar > MOST_BYTES) set(worker() + WORKER_STRAINED, OVERDRAFT);
}

export function isStrained(): bool {
  return get(worker() + WORKER_STRAINED) != 0;
}

/** Ends a slice, and gives its budget without the bits of any overdraft. */
export function relieve(budget: i32): i32 {
  bytesSoFar = 0;
  set(worker() + WORKER_STRAINED, 0);
  return (budget << OVERDRAFT_BITS) >> OVERDRAFT_BITS;
}
