import { KIND_STRING, STRING_BYTES, STRING_LENGTH, STRING_POINTS, STRING_SIZE } from '../../generated/layout';
import { blockSize, enlarge, grownSize } from '../heap';
import { get, set } from '../state';
import { copyBytes } from './bytes';
import { isUnique, newObject, releaseValue } from './counts';
import { forgetMarks, markBytes } from './marks';

// Making strings. A function that appends takes over its string, and gives the longer one.

/** In bytes. */
export function lengthOf(string: u32): u32 {
  return get(string + STRING_LENGTH);
}

export function pointsOf(string: u32): u32 {
  return get(string + STRING_POINTS);
}

/** The address after the last byte. */
export function endOf(string: u32): u32 {
  return string + STRING_BYTES + lengthOf(string);
}

/** The caller writes the bytes. */
export function newString(length: u32, points: u32): u32 {
  const marks = markBytes(length, points);
  const size = blockSize(STRING_BYTES + length + marks);
  const string = newObject(KIND_STRING, size);
  set(string + STRING_POINTS, points);
  set(string + STRING_LENGTH, length);
  set(string + STRING_SIZE, size);
  if (marks > 0) forgetMarks(string);
  return string;
}

export function emptyString(): u32 {
  return newString(0, 0);
}

export function stringFrom(bytes: u32, length: u32, points: u32): u32 {
  const string = newString(length, points);
  copyBytes(string + STRING_BYTES, bytes, length);
  return string;
}

/** Appends bytes that the caller then writes. A unique string grows in place, so building one takes linear time. */
export function lengthen(string: u32, moreBytes: u32, morePoints: u32): u32 {
  const before = lengthOf(string);
  const length = before + moreBytes;
  const points = pointsOf(string) + morePoints;
  if (!isUnique(string)) {
    const copy = newString(length, points);
    copyBytes(copy + STRING_BYTES, string + STRING_BYTES, before);
    releaseValue(string);
    return copy;
  }
  const marks = markBytes(length, points);
  const needed = STRING_BYTES + length + marks;
  const size = get(string + STRING_SIZE);
  let result = string;
  if (needed > size) {
    const newSize = grownSize(size, needed);
    result = enlarge(string, size, STRING_BYTES + before, newSize);
    set(result + STRING_SIZE, newSize);
  }
  if (marks > 0 && (needed > size || markBytes(before, pointsOf(result)) == 0)) forgetMarks(result);
  set(result + STRING_POINTS, points);
  set(result + STRING_LENGTH, length);
  return result;
}

export function appendBytes(string: u32, bytes: u32, length: u32, points: u32): u32 {
  const result = lengthen(string, length, points);
  copyBytes(endOf(result) - length, bytes, length);
  return result;
}

export function wordLength(word: u64): u32 {
  return 8 - ((clz<u64>(word) as u32) >> 3);
}

function writeWord(string: u32, word: u64): u32 {
  let at = endOf(string) - wordLength(word);
  for (let rest = word; rest != 0; rest >>= 8) store<u8>(at++, rest as u8);
  return string;
}

export function wordString(word: u64): u32 {
  return writeWord(newString(wordLength(word), wordLength(word)), word);
}

export function appendWord(string: u32, word: u64): u32 {
  return writeWord(lengthen(string, wordLength(word), wordLength(word)), word);
}

export function concat(left: u32, right: u32): u32 {
  // This saves a copy, and keeps `right` unique if it is.
  if (lengthOf(left) == 0) {
    releaseValue(left);
    return right;
  }
  const length = lengthOf(left) + lengthOf(right);
  const staysAscii = length == pointsOf(left) + pointsOf(right);
  let result = left;
  if (staysAscii && isUnique(left) && STRING_BYTES + length <= get(left + STRING_SIZE)) {
    copyBytes(endOf(left), right + STRING_BYTES, lengthOf(right));
    set(left + STRING_POINTS, length);
    set(left + STRING_LENGTH, length);
  } else result = appendBytes(left, right + STRING_BYTES, lengthOf(right), pointsOf(right));
  releaseValue(right);
  return result;
}
