import { WORKER_STRAINED } from '../generated/layout';
import { get, set, worker } from './state';

// To copy or search a value is one step, however large it is, so a slice of such steps could hold the host for minutes.
// The functions on values therefore add up their STRAIN, the bytes that they go over. After too much of it, an engine
// forfeits its budget. The steps stay with the thread's turn, so neither their count nor the order of threads can tell.

/** A few milliseconds of work. */
const MOST_BYTES: u64 = 4 << 20;

let bytesSoFar: u64 = 0;

// @inline
export function strain(bytes: u64): void {
  bytesSoFar += bytes;
  if (bytesSoFar > MOST_BYTES) set(worker() + WORKER_STRAINED, 1);
}

// @inline
export function isStrained(): bool {
  return get(worker() + WORKER_STRAINED) != 0;
}

/** Starts the count anew, for the next slice. */
export function relieve(): void {
  bytesSoFar = 0;
  set(worker() + WORKER_STRAINED, 0);
}
