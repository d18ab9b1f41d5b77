import {
  COUNTED_COUNT,
  ERROR_CODE_POINT,
  KIND_STRING,
  STRING_BYTES,
  STRING_LENGTH,
  STRING_POINTS,
  STRING_SIZE,
} from '../../generated/layout';
import { allocate, allocatePinned } from '../heap';
import { get, set } from '../state';
import { ASCII_END } from './ascii';
import { isUnique, retained } from './counts';
import { checkIndex, checkSlice, failWithNumbers } from './errors';
import { addressOf } from './marks';
import { emptyString, endOf, lengthen, lengthOf, pointsOf, stringFrom } from './strings';
import { decode, encode, encodedLength, isCharacter } from './utf8';

// Strings by position and by code point.

/** The block of a short string, and the bytes that it has room for. */
const SHORT_SIZE: u32 = 32;
const SHORT_BYTES: u32 = SHORT_SIZE - STRING_BYTES;

// @inline
function describeAscii(string: u32, length: u32): void {
  set(string, KIND_STRING);
  set(string + COUNTED_COUNT, 1);
  set(string + STRING_POINTS, length);
  set(string + STRING_LENGTH, length);
  set(string + STRING_SIZE, SHORT_SIZE);
}

/** A string for each ASCII character. Each worker makes its own, so that they do not all count in the same cache lines. */
let asciiStrings: u32 = 0;

function makeAsciiStrings(): void {
  asciiStrings = allocatePinned(ASCII_END * SHORT_SIZE);
  for (let code: u32 = 0; code < ASCII_END; code++) {
    const string = asciiStrings + code * SHORT_SIZE;
    describeAscii(string, 1);
    set(string + STRING_BYTES, code);
  }
}

function appendCharacter(string: u32, code: u32): u32 {
  const length = encodedLength(code);
  const result = lengthen(string, length, 1);
  encode(endOf(result) - length, length, code);
  return result;
}

function checked(code: u32, position: u32): u32 {
  if (!isCharacter(code)) failWithNumbers(ERROR_CODE_POINT, position, code);
  return code;
}

export function chr(code: u32, position: u32): u32 {
  if (code >= ASCII_END) return appendCharacter(emptyString(), checked(code, position));
  if (asciiStrings == 0) makeAsciiStrings();
  return retained(asciiStrings + code * SHORT_SIZE);
}

export function appendCodePoint(string: u32, code: u32, position: u32): u32 {
  const length = lengthOf(string);
  const staysAscii = code < ASCII_END && length == pointsOf(string);
  if (!staysAscii || !isUnique(string) || STRING_BYTES + length == get(string + STRING_SIZE)) {
    return appendCharacter(string, checked(code, position));
  }
  store<u8>(string + STRING_BYTES + length, code);
  set(string + STRING_POINTS, length + 1);
  set(string + STRING_LENGTH, length + 1);
  return string;
}

export function codePointAt(string: u32, index: u32, position: u32): u32 {
  checkIndex(string, index, position);
  if (lengthOf(string) == pointsOf(string)) return load<u8>(string + STRING_BYTES + index);
  return decode(addressOf(string, index));
}

export function firstCodePoint(string: u32): u32 {
  return lengthOf(string) == 0 ? 0 : decode(string + STRING_BYTES);
}

/** Most slices are words. They all get the same size and the same copy, since a branch on the length is hard to predict. */
function shortAscii(bytes: u32, length: u32): u32 {
  const string = allocate(SHORT_SIZE);
  describeAscii(string, length);
  store<u64>(string + STRING_BYTES, load<u64>(bytes));
  set(string + STRING_BYTES + 8, get(bytes + min(length, 8)));
  return string;
}

export function stringSlice(string: u32, from: u32, to: u32, position: u32): u32 {
  const points = pointsOf(string);
  if (from > to || to > points) checkSlice(string, from, to, position);
  if (to - from == points) return retained(string);
  if (to - from <= SHORT_BYTES && lengthOf(string) == points)
    return shortAscii(string + STRING_BYTES + from, to - from);
  const start = addressOf(string, from);
  return stringFrom(start, addressOf(string, to) - start, to - from);
}
