import {
  ENTRY_KEY,
  ENTRY_SIZE,
  ENTRY_VALUE,
  KIND_MAP,
  KIND_TUPLE,
  MAP_ENTRIES,
  MAP_LENGTH,
  STRING_BYTES,
  TYPE_BOOL,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_LONG,
  TYPE_STRING,
} from '../../generated/layout';
import { get, kindOf } from '../state';
import { strain } from '../strain';
import {
  BACKSLASH,
  COLON,
  COMMA,
  LEFT_BRACKET,
  LEFT_PARENTHESIS,
  LETTER_N,
  LETTER_R,
  LETTER_T,
  NEWLINE,
  QUOTE,
  RETURN,
  RIGHT_BRACKET,
  RIGHT_PARENTHESIS,
  SPACE,
  TAB,
  WORD_FALSE,
  WORD_TRUE,
} from './ascii';
import { releaseValue } from './counts';
import { showLong } from './decimal';
import { showFloat } from './show-float';
import { appendBytes, appendWord, concat, emptyString, endOf, lengthOf, wordString } from './strings';
import { entriesEnd, isRemoved, itemCount, itemType, keyType, loadValue, placeOfItem, valueType } from './types';
import { countPoints } from './utf8';

// Values as the literals that make them. Each function takes over the text so far, and gives it back longer.

function pair(first: u32, second: u32): u64 {
  return first | (second << 8);
}

/** What follows the backslash if a literal has to escape this byte, or else 0. */
function escapeOf(byte: u32): u32 {
  if (byte == QUOTE || byte == BACKSLASH) return byte;
  return byte == NEWLINE ? LETTER_N : byte == TAB ? LETTER_T : byte == RETURN ? LETTER_R : 0;
}

function appendQuoted(before: u32, string: u32): u32 {
  let text = appendWord(before, QUOTE);
  const end = endOf(string);
  for (let start = string + STRING_BYTES; start < end; ) {
    let stop = start;
    while (stop < end && escapeOf(load<u8>(stop)) == 0) stop++;
    text = appendBytes(text, start, stop - start, countPoints(start, stop));
    if (stop < end) text = appendWord(text, pair(BACKSLASH, escapeOf(load<u8>(stop))));
    start = stop + 1;
  }
  return appendWord(text, QUOTE);
}

function appendSequence(before: u32, sequence: u32): u32 {
  const isTuple = kindOf(sequence) == KIND_TUPLE;
  let text = appendWord(before, isTuple ? LEFT_PARENTHESIS : LEFT_BRACKET);
  for (let index: u32 = 0; index < itemCount(sequence); index++) {
    if (index > 0) text = appendWord(text, pair(COMMA, SPACE));
    const type = itemType(sequence, index);
    text = appendLiteral(text, loadValue(placeOfItem(sequence, index, type), type), type);
  }
  return appendWord(text, isTuple ? RIGHT_PARENTHESIS : RIGHT_BRACKET);
}

function appendMap(before: u32, map: u32): u32 {
  let text = appendWord(before, LEFT_BRACKET);
  let left = get(map + MAP_LENGTH);
  if (left == 0) text = appendWord(text, COLON);
  for (let entry = map + MAP_ENTRIES; entry < entriesEnd(map); entry += ENTRY_SIZE) {
    if (isRemoved(entry)) continue;
    text = appendWord(appendLiteral(text, load<u64>(entry + ENTRY_KEY), keyType(map)), pair(COLON, SPACE));
    text = appendLiteral(text, load<u64>(entry + ENTRY_VALUE), valueType(map));
    if (--left > 0) text = appendWord(text, pair(COMMA, SPACE));
  }
  return appendWord(text, RIGHT_BRACKET);
}

/** Borrows the value. */
export function appendLiteral(text: u32, value: u64, type: u32): u32 {
  if (type == TYPE_INT || type == TYPE_LONG)
    return concat(text, showLong(type == TYPE_INT ? (value as i32) : (value as i64)));
  if (type == TYPE_BOOL) return appendWord(text, (value as u32) != 0 ? WORD_TRUE : WORD_FALSE);
  if (type == TYPE_FLOAT) return concat(text, showFloat(reinterpret<f64>(value)));
  const object = value as u32;
  if (type == TYPE_STRING) return appendQuoted(text, object);
  return kindOf(object) == KIND_MAP ? appendMap(text, object) : appendSequence(text, object);
}

export function showBool(value: u32): u32 {
  return wordString(value != 0 ? WORD_TRUE : WORD_FALSE);
}

export function showCompound(object: u32): u32 {
  const text = appendLiteral(emptyString(), object, get(object));
  releaseValue(object);
  strain(lengthOf(text));
  return text;
}
