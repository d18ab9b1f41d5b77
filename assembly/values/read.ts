import { ERROR_BOOLEAN, ERROR_ENCODING, ERROR_INTEGER, ERROR_LONG } from '../../generated/layout';
import { DIGIT_0, MINUS, PLUS, WORD_FALSE, WORD_TRUE } from './ascii';
import { loadBytes } from './bytes';
import { failWithBytes } from './errors';
import { stringFrom, wordLength } from './strings';
import { countPoints } from './utf8';

// Values from the bytes between `start` and `end`. What is malformed is an error at `position`.

export function isWord(start: u32, end: u32, word: u64): bool {
  return end - start == wordLength(word) && loadBytes(start, end - start) == word;
}

/** Above 9 for a byte that is no digit. */
export function digitAt(at: u32): u32 {
  return (load<u8>(at) as u32) - DIGIT_0;
}

export function skipSign(start: u32, end: u32): u32 {
  return start + ((start < end && (load<u8>(start) == MINUS || load<u8>(start) == PLUS)) as u32);
}

function readInteger(start: u32, end: u32, largest: i64, error: u32, position: u32): i64 {
  const negative = load<u8>(start) == MINUS;
  const digits = skipSign(start, end);
  let magnitude: u64 = 0;
  let at = digits;
  for (; at < end && digitAt(at) <= 9 && magnitude <= (i64.MAX_VALUE as u64) / 10; at++) {
    magnitude = magnitude * 10 + digitAt(at);
  }
  const fits = magnitude <= (largest as u64) + (negative as u64);
  if (digits == end || at < end || !fits) failWithBytes(error, position, start, end);
  return negative ? -(magnitude as i64) : (magnitude as i64);
}

export function readInt(start: u32, end: u32, position: u32): i32 {
  return readInteger(start, end, i32.MAX_VALUE, ERROR_INTEGER, position) as i32;
}

export function readLong(start: u32, end: u32, position: u32): i64 {
  return readInteger(start, end, i64.MAX_VALUE, ERROR_LONG, position);
}

export function readBool(start: u32, end: u32, position: u32): bool {
  if (isWord(start, end, WORD_TRUE)) return true;
  if (!isWord(start, end, WORD_FALSE)) failWithBytes(ERROR_BOOLEAN, position, start, end);
  return false;
}

export function readText(start: u32, end: u32, position: u32, error: u32 = ERROR_ENCODING): u32 {
  const points = countPoints(start, end);
  if (points < 0) failWithBytes(error, position, start, end);
  return stringFrom(start, end - start, points);
}
