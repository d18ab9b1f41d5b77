import { ASCII_END } from './ascii';
import { firstByteIn, HIGH_BITS, LOW_BITS } from './bytes';

// A code point is a LEAD byte and up to three that continue it, whose upper bits are 10.

const CONTINUATION: u32 = 0x80;
const CONTINUATION_BITS: u32 = 0x3f;
const LAST_CODE_POINT: u32 = 0x10ffff;
const FIRST_SURROGATE: u32 = 0xd800;
const SURROGATES: u32 = 0x800;

export function isCharacter(code: u32): bool {
  return code <= LAST_CODE_POINT && code - FIRST_SURROGATE >= SURROGATES;
}

/** How many bytes the character that starts with `lead` has. */
export function sequenceLength(lead: u32): u32 {
  return lead < ASCII_END ? 1 : clz<u32>(~(lead << 24));
}

export function encodedLength(code: u32): u32 {
  return code < ASCII_END ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

export function decode(bytes: u32): u32 {
  const lead = load<u8>(bytes) as u32;
  if (lead < ASCII_END) return lead;
  const length = sequenceLength(lead);
  let code = lead & (0x7f >> length);
  for (let at: u32 = 1; at < length; at++) code = (code << 6) | (load<u8>(bytes + at) & CONTINUATION_BITS);
  return code;
}

/** `length` is the `encodedLength` of the code point. */
export function encode(bytes: u32, length: u32, code: u32): void {
  let rest = code;
  for (let at = length - 1; at > 0; at--, rest >>= 6) store<u8>(bytes + at, CONTINUATION | (rest & CONTINUATION_BITS));
  store<u8>(bytes, length == 1 ? rest : rest | (0xff00 >> length));
}

/** The address of the code point that has `count` others before it. There is one, and `count` is below 120. */
export function skipPoints(start: u32, count: u32): u32 {
  let at = start;
  let left = count as u64;
  while (true) {
    const bytes = load<u64>(at);
    const leads = ((~bytes >> 7) | (bytes >> 6)) & LOW_BITS;
    // Each byte of this counts the leads up to and with it. The sum below carries into its top bit once that passes `left`.
    const counts = leads * LOW_BITS;
    const passed = (counts + (0x7f - left) * LOW_BITS) & HIGH_BITS;
    if (passed != 0) return at + firstByteIn(passed);
    left -= counts >> 56;
    at += 8;
  }
}

/** The number of code points, or -1 if the bytes are not UTF-8. */
export function countPoints(start: u32, end: u32): i32 {
  let points = end - start;
  for (let at = start; at < end; ) {
    const high = load<u64>(at) & HIGH_BITS;
    at += firstByteIn(high);
    if (high == 0 || at >= end) continue;
    if (!isWellFormed(at, end)) return -1;
    const length = sequenceLength(load<u8>(at));
    points -= length - 1;
    at += length;
  }
  return points;
}

function isWellFormed(at: u32, end: u32): bool {
  const length = sequenceLength(load<u8>(at));
  if (length < 2 || length > 4 || at + length > end) return false;
  for (let next: u32 = 1; next < length; next++) {
    if (!isContinuation(at + next)) return false;
  }
  const code = decode(at);
  return isCharacter(code) && encodedLength(code) == length;
}

/** Whether the byte at an address follows the first of its character. */
export function isContinuation(at: u32): bool {
  return (load<u8>(at) & ~CONTINUATION_BITS) == CONTINUATION;
}
