import { COUNTED_COUNT, KIND_STRING, STRING_BYTES, STRING_LENGTH } from '../generated/layout';
import { allocate, blockSize } from './heap';
import { releaseString } from './objects';
import { get, peek, set } from './state';

// Strings are UTF-8. Every function here takes over the references that it is given.

/** "true" and "fals" as little-endian words. */
export const TRUE_WORD: u32 = 0x65757274;
export const FALS_WORD: u32 = 0x736c6166;
export const LETTER_E: u32 = 0x65;
export const DIGIT_0: u32 = 0x30;
export const MINUS: u32 = 0x2d;

export function lengthOf(string: u32): u32 {
  return get(string + STRING_LENGTH);
}

export function newString(length: u32): u32 {
  const string = allocate(blockSize(STRING_BYTES + length));
  set(string, KIND_STRING);
  set(string + COUNTED_COUNT, 1);
  set(string + STRING_LENGTH, length);
  return string;
}

export function stringFrom(bytes: u32, length: u32): u32 {
  const string = newString(length);
  memory.copy(string + STRING_BYTES, bytes, length);
  return string;
}

/** Appends in place when nobody else holds `left`, so building a string piece by piece takes linear time. */
export function concat(left: u32, right: u32): u32 {
  const before = lengthOf(left);
  const length = before + lengthOf(right);
  let result = left;
  if (peek(left + COUNTED_COUNT) == 1 && STRING_BYTES + length <= blockSize(STRING_BYTES + before)) {
    set(left + STRING_LENGTH, length);
  } else {
    result = newString(length);
    memory.copy(result + STRING_BYTES, left + STRING_BYTES, before);
    releaseString(left);
  }
  memory.copy(result + STRING_BYTES + before, right + STRING_BYTES, length - before);
  releaseString(right);
  return result;
}

/** The order of UTF-8 bytes is the order of code points. */
export function compare(left: u32, right: u32): i32 {
  const common = min(lengthOf(left), lengthOf(right));
  let difference: i32 = 0;
  for (let at: u32 = STRING_BYTES; at < STRING_BYTES + common && difference == 0; at++) {
    difference = (load<u8>(left + at) as i32) - (load<u8>(right + at) as i32);
  }
  if (difference == 0) difference = lengthOf(left) - lengthOf(right);
  releaseString(left);
  releaseString(right);
  return ((difference > 0) as i32) - ((difference < 0) as i32);
}

/** How many bytes the character that starts with `lead` has. */
export function sequenceLength(lead: u32): u32 {
  return lead < 0x80 ? 1 : clz<u32>(~(lead << 24));
}

export function codePointAt(bytes: u32): u32 {
  const lead = load<u8>(bytes) as u32;
  const length = sequenceLength(lead);
  let code = length == 1 ? lead : lead & (0x7f >> length);
  for (let at: u32 = 1; at < length; at++) code = (code << 6) | (load<u8>(bytes + at) & 0x3f);
  return code;
}

export function ord(string: u32): u32 {
  const code = lengthOf(string) == 0 ? 0 : codePointAt(string + STRING_BYTES);
  releaseString(string);
  return code;
}

export function decimalLength(value: i32): u32 {
  let length: u32 = value < 0 ? 2 : 1;
  for (let rest = abs(value) as u32; rest >= 10; rest /= 10) length++;
  return length;
}

export function writeDecimal(bytes: u32, length: u32, value: i32): void {
  let rest = abs(value) as u32;
  for (let at = length; at > 0; at--, rest /= 10) store<u8>(bytes + at - 1, DIGIT_0 + (rest % 10));
  if (value < 0) store<u8>(bytes, MINUS);
}

export function showInt(value: i32): u32 {
  const string = newString(decimalLength(value));
  writeDecimal(string + STRING_BYTES, lengthOf(string), value);
  return string;
}

export function showBool(value: u32): u32 {
  const string = newString(value ? 4 : 5);
  set(string + STRING_BYTES, value ? TRUE_WORD : FALS_WORD);
  if (!value) store<u8>(string + STRING_BYTES + 4, LETTER_E);
  return string;
}
