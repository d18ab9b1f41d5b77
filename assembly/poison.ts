import { ERROR_HEAP, GLOBAL_HEAP_START, GLOBAL_TOP } from '../generated/layout';
import { fail, get, peek } from './state';

// The checked build fills free memory with a pattern, to catch a block that is freed twice or written to afterwards.

export const POISON: u32 = 0xdddddddd;

export function poison(start: u32, size: u32): void {
  memory.fill(start, POISON as u8, size);
}

/** Fresh memory is zero, which would hide a field that is read before it is written. */
export function scribble(start: u32, size: u32): void {
  memory.fill(start, 0xcd, size);
}

export function isPoisoned(start: u32, end: u32): bool {
  for (let at = start; at < end; at += 4) if (get(at) != POISON) return false;
  return true;
}

export function expectInHeap(block: u32, size: u32): void {
  if (block < get(GLOBAL_HEAP_START) || block > peek(GLOBAL_TOP) - size || (block & 7) != 0) fail(ERROR_HEAP);
}
