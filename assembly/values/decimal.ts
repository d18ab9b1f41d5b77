import { STRING_BYTES } from '../../generated/layout';
import { DIGIT_0, MINUS } from './ascii';
import { newString } from './strings';

// Whole numbers as text.

/** Digits are made in groups of nine, since a division of 32 bits is much quicker than one of 64. */
export const GROUP_DIGITS: u32 = 9;
export const GROUP: u32 = 1_000_000_000;

export function decimalLength(value: i64): u32 {
  const magnitude = abs<i64>(value) as u64;
  let length: u32 = value < 0 ? 2 : 1;
  for (let power: u64 = 10; power <= magnitude; power *= 10) length++;
  return length;
}

/** Writes exactly `length` digits, with zeros in front. */
export function writeGroup(bytes: u32, length: u32, value: u32): void {
  let rest = value;
  for (let at = length; at > 0; at--, rest /= 10) store<u8>(bytes + at - 1, DIGIT_0 + (rest % 10));
}

/** The same for any number. The first byte becomes its sign if it is negative. */
export function writeDecimal(bytes: u32, length: u32, value: i64): void {
  let rest = abs<i64>(value) as u64;
  let left = length;
  for (; rest > u32.MAX_VALUE; rest /= GROUP) {
    left -= GROUP_DIGITS;
    writeGroup(bytes + left, GROUP_DIGITS, (rest % GROUP) as u32);
  }
  writeGroup(bytes, left, rest as u32);
  if (value < 0) store<u8>(bytes, MINUS);
}

export function showLong(value: i64): u32 {
  const length = decimalLength(value);
  const string = newString(length, length);
  writeDecimal(string + STRING_BYTES, length, value);
  return string;
}

export function showInt(value: i32): u32 {
  return showLong(value);
}
