import {
  GLOBAL_OUTPUT,
  GLOBAL_OUTPUT_CAPACITY,
  GLOBAL_OUTPUT_FENCED,
  GLOBAL_OUTPUT_LENGTH,
  GLOBAL_OUTPUT_LOCK,
  OUTPUT_FULL,
  PRINT_ERROR,
  PRINT_NEWLINE,
  STRING_BYTES,
} from '../generated/layout';
import { grownSize, growPinned } from './heap';
import { write } from './host';
import { forfeit, get, lock, peek, set, unlock } from './state';
import { NEWLINE } from './values/ascii';
import { copyBytes, findByte } from './values/bytes';
import { releaseValue } from './values/counts';
import { decimalLength, writeDecimal } from './values/decimal';
import { lengthOf } from './values/strings';

// Each print goes whole into one buffer, which the host empties between slices. A print gives back the budget of its
// slice: all of it, or 0 when the buffer is full enough that the host should see it first.

const SMALLEST_BUFFER: u32 = 1024;

/** What is for standard error stands between two of these bytes, which UTF-8 never has. So the streams keep their order. */
const FENCE: u32 = 0xff;

const STANDARD_OUTPUT: u32 = 1;
const STANDARD_ERROR: u32 = 2;

export function outputIsFull(): bool {
  return peek(GLOBAL_OUTPUT_LENGTH) >= OUTPUT_FULL;
}

/** Locks the buffer, and gives the place for `length` bytes. */
function begin(length: u32, mode: u32): u32 {
  const newline = mode & PRINT_NEWLINE;
  const fence = ((mode & PRINT_ERROR) != 0) as u32;
  lock(GLOBAL_OUTPUT_LOCK);
  const used = get(GLOBAL_OUTPUT_LENGTH);
  const needed = used + length + newline + 2 * fence;
  if (needed > get(GLOBAL_OUTPUT_CAPACITY)) {
    const capacity = grownSize(get(GLOBAL_OUTPUT_CAPACITY), max(needed, SMALLEST_BUFFER));
    set(GLOBAL_OUTPUT, growPinned(get(GLOBAL_OUTPUT), get(GLOBAL_OUTPUT_CAPACITY), used, capacity));
    set(GLOBAL_OUTPUT_CAPACITY, capacity);
  }
  set(GLOBAL_OUTPUT_LENGTH, needed);
  const place = get(GLOBAL_OUTPUT) + used + fence;
  if (newline) store<u8>(place + length, NEWLINE);
  if (fence) {
    store<u8>(place - 1, FENCE);
    store<u8>(place + length + newline, FENCE);
    set(GLOBAL_OUTPUT_FENCED, 1);
  }
  return place;
}

function finish(budget: i32): i32 {
  unlock(GLOBAL_OUTPUT_LOCK);
  return outputIsFull() ? forfeit(budget) : budget;
}

export function printString(string: u32, mode: u32, budget: i32): i32 {
  copyBytes(begin(lengthOf(string), mode), string + STRING_BYTES, lengthOf(string));
  releaseValue(string);
  return finish(budget);
}

export function printInt(value: i32, mode: u32, budget: i32): i32 {
  const length = decimalLength(value);
  writeDecimal(begin(length, mode), length, value);
  return finish(budget);
}

/** After a failure the lock may be held for ever, and nobody else is writing, so the host does without it. */
export function flush(locking: bool): void {
  if (peek(GLOBAL_OUTPUT_LENGTH) == 0) return;
  if (locking) lock(GLOBAL_OUTPUT_LOCK);
  const end = get(GLOBAL_OUTPUT) + get(GLOBAL_OUTPUT_LENGTH);
  let descriptor = STANDARD_OUTPUT;
  for (let at = get(GLOBAL_OUTPUT); at < end; descriptor ^= STANDARD_OUTPUT ^ STANDARD_ERROR) {
    const stop = get(GLOBAL_OUTPUT_FENCED) ? findByte(at, end, FENCE) : end;
    if (stop > at) write(at, stop - at, descriptor);
    at = stop + 1;
  }
  set(GLOBAL_OUTPUT_FENCED, 0);
  set(GLOBAL_OUTPUT_LENGTH, 0);
  if (locking) unlock(GLOBAL_OUTPUT_LOCK);
}
