import {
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
  SCAN_FLOAT,
  SCAN_INT,
  SCAN_LINE,
  SCAN_LONG,
  TASK_OLDER,
} from '../generated/layout';
import { grownSize, growPinned } from './heap';
import { get, lock, set, signal, unlock } from './state';
import { enqueue, resumeNow, suspendThread } from './tasks';
import { NEWLINE, RETURN, SPACE } from './values/ascii';
import { findByte } from './values/bytes';
import { readBool, readInt, readLong, readText } from './values/read';
import { readFloat } from './values/read-float';
import { sequenceLength } from './values/utf8';

// Standard input, as the host has supplied it so far, without a byte-order mark and with `\n` for every line end.

const ENDED: u32 = 1;
const AFTER_RETURN: u32 = 2;
const PAST_START: u32 = 4;
const STARVED: u32 = 8;
/** The last thing read was a TOKEN: a number or a boolean, which white space ends. */
const AFTER_TOKEN: u32 = 16;

const BYTE_ORDER_MARK: u32 = 0xbfbbef;

/** The long or float that this worker scanned last. */
let scanned: u64 = 0;

/** What `scan` and `atEnd` give when the host has to supply more first. */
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
  // With a spare word there is a buffer even for an empty input.
  const needed = unread + length + 4;
  if (needed > get(GLOBAL_INPUT_CAPACITY)) {
    const capacity = grownSize(get(GLOBAL_INPUT_CAPACITY), needed);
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
  if (!afterReturn) to = findByte(to, end, RETURN);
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

/** Suspends a thread whose `scan` or `atEnd` needs input. It tries again when it is resumed. */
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

/** Gives an int, a bool, a string, 0 for what `scannedBits` gives, or `NEEDS_INPUT`. An error is reported at `position`. */
export function scan(kind: u32, position: u32): i64 {
  lock(GLOBAL_LOCK);
  const buffer = get(GLOBAL_INPUT);
  const limit = buffer + get(GLOBAL_INPUT_LENGTH);
  const isToken = kind != SCAN_LINE && kind != SCAN_CHARACTER;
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
    if (!isToken) end = findByte(start + get(GLOBAL_INPUT_SEARCHED), limit, NEWLINE);
    else while (end < limit && !isSpace(load<u8>(end))) end++;
    complete = end < limit;
  }
  let result = NEEDS_INPUT;
  if (complete || is(ENDED)) {
    result = read(kind, start, end, position);
    mark(AFTER_TOKEN, isToken);
    set(GLOBAL_INPUT_AT, end - buffer + ((complete && kind == SCAN_LINE) as u32));
    set(GLOBAL_INPUT_SEARCHED, 0);
  } else {
    set(GLOBAL_INPUT_AT, start - buffer);
    set(GLOBAL_INPUT_SEARCHED, end - start);
    mark(STARVED, true);
  }
  unlock(GLOBAL_LOCK);
  return result;
}

function read(kind: u32, start: u32, end: u32, position: u32): u32 {
  if (kind == SCAN_INT) return readInt(start, end, position);
  if (kind == SCAN_BOOL) return readBool(start, end, position) as u32;
  if (kind == SCAN_LONG) scanned = readLong(start, end, position);
  else if (kind == SCAN_FLOAT) scanned = reinterpret<u64>(readFloat(start, end, position));
  else return readText(start, end, position);
  return 0;
}

export function scannedBits(): u64 {
  return scanned;
}

/** Whether no input is left, or `NEEDS_INPUT`. The blank rest of the line on which a token stood does not count. */
export function atEnd(): i64 {
  lock(GLOBAL_LOCK);
  const limit = get(GLOBAL_INPUT) + get(GLOBAL_INPUT_LENGTH);
  let at = get(GLOBAL_INPUT) + get(GLOBAL_INPUT_AT);
  if (is(AFTER_TOKEN)) {
    while (at < limit && isSpace(load<u8>(at))) if (load<u8>(at++) == NEWLINE) break;
  }
  // Until the start is past, what is there may be the first bytes of a byte-order mark.
  const isKnown = is(ENDED) || (at < limit && is(PAST_START));
  if (!isKnown) mark(STARVED, true);
  unlock(GLOBAL_LOCK);
  return isKnown ? ((at == limit) as i64) : NEEDS_INPUT;
}

function isSpace(byte: u32): bool {
  return byte == SPACE || byte - 9 <= 4;
}
