import {
  ERROR_BOOLEAN,
  ERROR_ENCODING,
  ERROR_INTEGER,
  GLOBAL_INPUT,
  GLOBAL_INPUT_AT,
  GLOBAL_INPUT_CAPACITY,
  GLOBAL_INPUT_LENGTH,
  GLOBAL_INPUT_SEARCHED,
  GLOBAL_INPUT_STATE,
  GLOBAL_INPUT_WAITERS,
  GLOBAL_LOCK,
  SCAN_BOOL,
  SCAN_CHARACTER,
  SCAN_INT,
  TASK_OLDER,
} from '../generated/layout';
import { blockSize, growPinned } from './heap';
import { NEWLINE } from './output';
import { failAt, get, lock, set, signal, unlock } from './state';
import { codePointAt, DIGIT_0, FALS_WORD, LETTER_E, MINUS, sequenceLength, stringFrom, TRUE_WORD } from './strings';
import { enqueue, resumeNow, suspendThread } from './tasks';

// Standard input, as the host has supplied it so far, without a byte-order mark and with `\n` for every line end.

const ENDED: u32 = 1;
const AFTER_RETURN: u32 = 2;
const PAST_START: u32 = 4;
const STARVED: u32 = 8;

const RETURN: u32 = 13;
const SPACE: u32 = 32;
const PLUS: u32 = 0x2b;
const BYTE_ORDER_MARK: u32 = 0xbfbbef;
const LONGEST_QUOTE: u32 = 40;

/** What `scan` gives when the host has to supply more first. */
export const NEEDS_INPUT: i64 = -1;

function is(flag: u32): bool {
  return (get(GLOBAL_INPUT_STATE) & flag) != 0;
}

function mark(flag: u32, on: bool): void {
  set(GLOBAL_INPUT_STATE, on ? get(GLOBAL_INPUT_STATE) | flag : get(GLOBAL_INPUT_STATE) & ~flag);
}

/** Where the host may put `length` more bytes. It then calls `supplyInput`, which unlocks. */
export function inputSpace(length: u32): u32 {
  lock(GLOBAL_LOCK);
  const unread = get(GLOBAL_INPUT_LENGTH) - get(GLOBAL_INPUT_AT);
  memory.copy(get(GLOBAL_INPUT), get(GLOBAL_INPUT) + get(GLOBAL_INPUT_AT), unread);
  set(GLOBAL_INPUT_AT, 0);
  set(GLOBAL_INPUT_LENGTH, unread);
  // The spare word lets a short token be read with one load.
  const capacity = blockSize(unread + length + 4);
  if (capacity > get(GLOBAL_INPUT_CAPACITY)) {
    set(GLOBAL_INPUT, growPinned(get(GLOBAL_INPUT), get(GLOBAL_INPUT_CAPACITY), unread, capacity));
    set(GLOBAL_INPUT_CAPACITY, capacity);
  }
  return get(GLOBAL_INPUT) + unread;
}

/** No bytes at all mean the end of the input. */
export function supplyInput(length: u32): void {
  const buffer = get(GLOBAL_INPUT);
  let to = buffer + get(GLOBAL_INPUT_LENGTH);
  const end = to + length;
  let afterReturn = is(AFTER_RETURN);
  for (let from = to; from < end; from++) {
    const byte = load<u8>(from) as u32;
    if (byte != NEWLINE || !afterReturn) store<u8>(to++, byte == RETURN ? NEWLINE : byte);
    afterReturn = byte == RETURN;
  }
  set(GLOBAL_INPUT_LENGTH, to - buffer);
  if (!is(PAST_START) && (to - buffer >= 3 || load<u8>(buffer) != (BYTE_ORDER_MARK as u8))) {
    if (to - buffer >= 3 && (get(buffer) & 0xffffff) == BYTE_ORDER_MARK) set(GLOBAL_INPUT_AT, 3);
    set(GLOBAL_INPUT_SEARCHED, 0);
    mark(PAST_START, true);
  }
  mark(AFTER_RETURN, afterReturn);
  mark(ENDED, length == 0);
  mark(STARVED, false);
  let task = get(GLOBAL_INPUT_WAITERS);
  set(GLOBAL_INPUT_WAITERS, 0);
  unlock(GLOBAL_LOCK);
  while (task != 0) {
    const older = get(task + TASK_OLDER);
    enqueue(task);
    task = older;
  }
}

/** Suspends a thread whose `scan` needs input. It tries again when it is resumed. */
export function awaitInput(frame: u32): void {
  lock(GLOBAL_LOCK);
  if (is(STARVED)) {
    const task = suspendThread(frame);
    set(task + TASK_OLDER, get(GLOBAL_INPUT_WAITERS));
    set(GLOBAL_INPUT_WAITERS, task);
  } else resumeNow(frame, 0);
  unlock(GLOBAL_LOCK);
  signal();
}

/** Gives an integer, a boolean or a string, or `NEEDS_INPUT`. An error is reported at `position`. */
export function scan(kind: u32, position: u32): i64 {
  lock(GLOBAL_LOCK);
  const buffer = get(GLOBAL_INPUT);
  const limit = buffer + get(GLOBAL_INPUT_LENGTH);
  const isToken = kind == SCAN_INT || kind == SCAN_BOOL;
  let start = buffer + get(GLOBAL_INPUT_AT);
  if (isToken) while (start < limit && isSpace(load<u8>(start))) start++;
  let end = start;
  let complete: bool;
  if (kind == SCAN_CHARACTER) {
    end += start < limit ? sequenceLength(load<u8>(start)) : 1;
    complete = end <= limit;
    end = min(end, limit);
  } else {
    // A line that comes in many pieces is searched once.
    if (!isToken) end += get(GLOBAL_INPUT_SEARCHED);
    while (end < limit && !(isToken ? isSpace(load<u8>(end)) : load<u8>(end) == NEWLINE)) end++;
    complete = end < limit;
  }
  let result = NEEDS_INPUT;
  if (complete || is(ENDED)) {
    if (kind == SCAN_INT) result = parseInteger(start, end, position);
    else if (kind == SCAN_BOOL) result = parseBool(start, end, position);
    else result = parseText(start, end, position);
    set(GLOBAL_INPUT_AT, end - buffer + ((complete && !isToken && kind != SCAN_CHARACTER) as u32));
    set(GLOBAL_INPUT_SEARCHED, 0);
  } else {
    set(GLOBAL_INPUT_AT, start - buffer);
    set(GLOBAL_INPUT_SEARCHED, end - start);
    mark(STARVED, true);
  }
  unlock(GLOBAL_LOCK);
  return result;
}

function isSpace(byte: u32): bool {
  return byte == SPACE || byte - 9 <= 4;
}

function refuse(error: u32, start: u32, end: u32, position: u32): u32 {
  failAt(error, position, stringFrom(start, min(end - start, LONGEST_QUOTE)));
  return 0;
}

function parseInteger(start: u32, end: u32, position: u32): u32 {
  const first = load<u8>(start) as u32;
  const negative = first == MINUS;
  const digits = start + ((negative || first == PLUS) as u32);
  let magnitude: u64 = 0;
  for (let at = digits; at < end; at++) {
    const digit = (load<u8>(at) as u32) - DIGIT_0;
    magnitude = magnitude * 10 + digit;
    if (digit > 9 || magnitude > (0x7fffffff as u64) + (negative as u64))
      return refuse(ERROR_INTEGER, start, end, position);
  }
  if (digits >= end) return refuse(ERROR_INTEGER, start, end, position);
  return negative ? -(magnitude as u32) : (magnitude as u32);
}

function parseBool(start: u32, end: u32, position: u32): u32 {
  if (end - start == 4 && get(start) == TRUE_WORD) return 1;
  if (end - start == 5 && get(start) == FALS_WORD && load<u8>(start + 4) == LETTER_E) return 0;
  return refuse(ERROR_BOOLEAN, start, end, position);
}

function parseText(start: u32, end: u32, position: u32): u32 {
  for (let at = start; at < end; at += sequenceLength(load<u8>(at))) {
    if (load<u8>(at) >= 0x80 && !isWellFormed(at, end)) return refuse(ERROR_ENCODING, start, end, position);
  }
  return stringFrom(start, end - start);
}

function isWellFormed(at: u32, end: u32): bool {
  const length = sequenceLength(load<u8>(at));
  if (length < 2 || length > 4 || at + length > end) return false;
  for (let next: u32 = 1; next < length; next++) if ((load<u8>(at + next) & 0xc0) != 0x80) return false;
  const code = codePointAt(at);
  const least: u32 = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  return code >= least && code <= 0x10ffff && code >> 11 != 0x1b;
}
