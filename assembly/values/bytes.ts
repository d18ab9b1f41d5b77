import { strain } from '../strain';

// Runs of bytes, eight at a time. A load may go up to seven bytes past the end of a run, and what it finds there is
// ignored. That is safe since the memory always goes on for eight bytes above the top of the heap.

/** The lowest and the highest bit of each of eight bytes. */
export const LOW_BITS: u64 = 0x0101010101010101;
export const HIGH_BITS: u64 = 0x8080808080808080;

/** Up to this many bytes, a loop is quicker than `memory.copy`, which engines call out for. */
const SHORT_COPY: u32 = 64;

/** The index of the first of eight bytes that is not zero. */
export function firstByteIn(bits: u64): u32 {
  return (ctz<u64>(bits) as u32) >> 3;
}

/** The first `count` bytes at an address, where `count` is at most 8. */
// @inline
export function loadBytes(at: u32, count: u32): u64 {
  // Two shifts, since one of 64 bits would do nothing.
  const half = (count << 2) as u64;
  return load<u64>(at) & ~(((-1 as u64) << half) << half);
}

/** Most words fit in a HEAD of eight bytes and a TAIL of eight more, which take no branch on the length to load. */
export const HEAD_AND_TAIL: u32 = 16;

// @inline
export function headOf(at: u32, length: u32): u64 {
  return loadBytes(at, min(length, 8));
}

// @inline
export function tailOf(at: u32, length: u32): u64 {
  const head = min(length, 8);
  return loadBytes(at + head, length - head);
}

/** The two runs may overlap. */
export function moveBytes(to: u32, from: u32, length: u32): void {
  strain(length);
  memory.copy(to, from, length);
}

/** The two runs do not overlap. Nothing is written past the end. */
export function copyBytes(to: u32, from: u32, length: u32): void {
  if (length > SHORT_COPY) moveBytes(to, from, length);
  else if (length >= 8) {
    const last = length - 8;
    for (let at: u32 = 0; at < last; at += 8) store<u64>(to + at, load<u64>(from + at));
    store<u64>(to + last, load<u64>(from + last));
  } else if (length >= 4) {
    store<u32>(to, load<u32>(from));
    store<u32>(to + length - 4, load<u32>(from + length - 4));
  } else if (length > 0) {
    store<u8>(to, load<u8>(from));
    store<u8>(to + (length >> 1), load<u8>(from + (length >> 1)));
    store<u8>(to + length - 1, load<u8>(from + length - 1));
  }
}

/** How many bytes two runs of that length have in common at their start. */
export function commonPrefix(left: u32, right: u32, length: u32): u32 {
  for (let at: u32 = 0; at < length; at += 8) {
    const difference = load<u64>(left + at) ^ load<u64>(right + at);
    if (difference != 0) return min(at + firstByteIn(difference), length);
  }
  return length;
}

/** The address of the first such byte, or else `end`. */
export function findByte(start: u32, end: u32, byte: u32): u32 {
  for (let at = start; at < end; at += 8) {
    const difference = load<u64>(at) ^ (LOW_BITS * byte);
    // The subtraction borrows first from a byte that is zero.
    const zeros = (difference - LOW_BITS) & ~difference & HIGH_BITS;
    if (zeros != 0) return min(at + firstByteIn(zeros), end);
  }
  return end;
}
