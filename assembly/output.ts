import {
  GLOBAL_OUTPUT,
  GLOBAL_OUTPUT_CAPACITY,
  GLOBAL_OUTPUT_LENGTH,
  GLOBAL_OUTPUT_LOCK,
  OUTPUT_FULL,
  STRING_BYTES,
  WORKER_FORFEITED,
} from '../generated/layout';
import { blockSize, growPinned } from './heap';
import { write } from './host';
import { releaseString } from './objects';
import { add, get, lock, peek, set, unlock, worker } from './state';
import { decimalLength, lengthOf, writeDecimal } from './strings';

// Each print goes whole into one buffer, which the host empties between slices. A print gives back the budget of its
// slice: all of it, or 0 when the buffer is full enough that the host should see it first.

const SMALLEST_BUFFER: u32 = 1024;
export const NEWLINE: u32 = 10;

export function outputIsFull(): bool {
  return peek(GLOBAL_OUTPUT_LENGTH) >= OUTPUT_FULL;
}

/** Locks the buffer, and gives the place for `length` bytes. */
function begin(length: u32, newline: u32): u32 {
  lock(GLOBAL_OUTPUT_LOCK);
  const used = get(GLOBAL_OUTPUT_LENGTH);
  const needed = used + length + newline;
  if (needed > get(GLOBAL_OUTPUT_CAPACITY)) {
    const capacity = blockSize(max(needed, SMALLEST_BUFFER));
    set(GLOBAL_OUTPUT, growPinned(get(GLOBAL_OUTPUT), get(GLOBAL_OUTPUT_CAPACITY), used, capacity));
    set(GLOBAL_OUTPUT_CAPACITY, capacity);
  }
  set(GLOBAL_OUTPUT_LENGTH, needed);
  if (newline) store<u8>(get(GLOBAL_OUTPUT) + used + length, NEWLINE);
  return get(GLOBAL_OUTPUT) + used;
}

function finish(budget: i32): i32 {
  unlock(GLOBAL_OUTPUT_LOCK);
  if (!outputIsFull()) return budget;
  add(worker() + WORKER_FORFEITED, budget);
  return 0;
}

export function printString(string: u32, newline: u32, budget: i32): i32 {
  memory.copy(begin(lengthOf(string), newline), string + STRING_BYTES, lengthOf(string));
  releaseString(string);
  return finish(budget);
}

export function printInt(value: i32, newline: u32, budget: i32): i32 {
  const length = decimalLength(value);
  writeDecimal(begin(length, newline), length, value);
  return finish(budget);
}

/** After a failure the lock may be held for ever, and nobody else is writing, so the host does without it. */
export function flush(locking: bool): void {
  if (peek(GLOBAL_OUTPUT_LENGTH) == 0) return;
  if (locking) lock(GLOBAL_OUTPUT_LOCK);
  write(get(GLOBAL_OUTPUT), get(GLOBAL_OUTPUT_LENGTH));
  set(GLOBAL_OUTPUT_LENGTH, 0);
  if (locking) unlock(GLOBAL_OUTPUT_LOCK);
}
