import {
  STRING_BYTES,
  STRING_LENGTH,
  STRING_POINTS,
  STRING_POINTS_PER_MARK,
  STRING_SIZE,
} from '../../generated/layout';
import { exchange, get, peek, set } from '../state';
import { skipPoints } from './utf8';

// From a position in a string to an offset in its bytes. `STRING` in engines/value-layout.ts explains the marks.

function markCount(points: u32): u32 {
  return (points - 1) / STRING_POINTS_PER_MARK;
}

/** The room that a string needs at the end of its block. */
// @inline
export function markBytes(length: u32, points: u32): u32 {
  return length == points || points <= STRING_POINTS_PER_MARK ? 0 : 4 * markCount(points) + 4;
}

/** Mark `index` is `4 * index` bytes below this word. */
function placeOfKnown(string: u32): u32 {
  return string + get(string + STRING_SIZE) - 4;
}

/** For a string whose marks have just got their room. */
export function forgetMarks(string: u32): void {
  set(placeOfKnown(string), 0);
}

/** The address of the code point that a known mark stands for. Mark 0 is not stored. */
function marked(string: u32, index: u32): u32 {
  return string + STRING_BYTES + (index == 0 ? 0 : get(placeOfKnown(string) - 4 * index));
}

function fillMarks(string: u32): void {
  const known = placeOfKnown(string);
  const last = markCount(get(string + STRING_POINTS));
  for (let index = peek(known); index < last; index++) {
    const next = skipPoints(marked(string, index), STRING_POINTS_PER_MARK);
    set(known - 4 * (index + 1), next - string - STRING_BYTES);
  }
  // Another worker that sees this sees the marks too.
  exchange(known, last);
}

/** The address of the code point at a position, which may also be the end of the string. */
export function addressOf(string: u32, index: u32): u32 {
  const length = get(string + STRING_LENGTH);
  const points = get(string + STRING_POINTS);
  if (length == points) return string + STRING_BYTES + index;
  if (index == points) return string + STRING_BYTES + length;
  const mark = index / STRING_POINTS_PER_MARK;
  if (mark > 0 && mark > peek(placeOfKnown(string))) fillMarks(string);
  return skipPoints(marked(string, mark), index % STRING_POINTS_PER_MARK);
}
