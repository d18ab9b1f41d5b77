import { ERROR_FAILURE, ERROR_INDEX, ERROR_SLICE, SIZED_LENGTH } from '../../generated/layout';
import { failAt, get } from '../state';
import { SPACE, WORD_ELLIPSIS } from './ascii';
import { showInt } from './decimal';
import { appendWord, concat, emptyString, stringFrom } from './strings';
import { isContinuation } from './utf8';

// The machine gives the host an error's code and a text with the offending values. host/run/errors.ts has the words.

const LONGEST_QUOTE: u32 = 40;

function appendNumber(text: u32, number: i32): u32 {
  return appendWord(concat(text, showInt(number)), SPACE);
}

/** The text is the numbers, each followed by a space. The words of the error use as many as they need. */
export function failWithNumbers(error: u32, position: u32, first: i32, second: i32 = 0, third: i32 = 0): void {
  failAt(error, position, appendNumber(appendNumber(appendNumber(emptyString(), first), second), third));
}

/** The most bytes that follow the first of a character in UTF-8. */
const MOST_CONTINUATIONS: u32 = 3;

/** The text is these bytes, which need not be UTF-8. Many are cut between two characters, and end with `...`. */
export function failWithBytes(error: u32, position: u32, start: u32, end: u32): void {
  const isCut = end - start > LONGEST_QUOTE;
  let length = min(end - start, LONGEST_QUOTE);
  while (isCut && length > LONGEST_QUOTE - MOST_CONTINUATIONS && isContinuation(start + length)) length--;
  const text = stringFrom(start, length, length);
  failAt(error, position, isCut ? appendWord(text, WORD_ELLIPSIS) : text);
}

export function failWith(message: u32, position: u32): void {
  failAt(ERROR_FAILURE, position, message);
}

/** For a string or an array. Without its sign, a negative index is larger than any length. */
// @inline
export function checkIndex(sized: u32, index: u32, position: u32): void {
  const length = get(sized + SIZED_LENGTH);
  if (index >= length) failWithNumbers(ERROR_INDEX, position, index, length);
}

export function checkSlice(sized: u32, from: u32, to: u32, position: u32): void {
  const length = get(sized + SIZED_LENGTH);
  if (from > to || to > length) failWithNumbers(ERROR_SLICE, position, from, to, length);
}
