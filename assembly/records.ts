import {
  ERROR_READINESS,
  KIND_RECORD,
  RECORD_FAR,
  RECORD_INLINE,
  RECORD_MASK,
  RECORD_READ,
  RECORD_RING,
  RECORD_SIZE,
  RECORD_VISIBLE,
  RECORD_WRITE,
} from '../generated/layout';
import { allocate, blockSize, free } from './heap';
import { expectInHeap } from './poison';
import { add, fail, get, set } from './state';

// The interpreter's session record: a ring of slots and the suspended far side. The counters are in bytes.

const ITEM: u32 = 8;
const INLINE_MASK: u32 = RECORD_SIZE - RECORD_INLINE - 1;

// @inline
export function newRecord(far: u32): u32 {
  const record = allocate(RECORD_SIZE);
  set(record, KIND_RECORD);
  set(record + RECORD_FAR, far);
  set(record + RECORD_READ, 0);
  set(record + RECORD_VISIBLE, 0);
  set(record + RECORD_WRITE, 0);
  set(record + RECORD_MASK, INLINE_MASK);
  set(record + RECORD_RING, record + RECORD_INLINE);
  return record;
}

function freeRing(record: u32): void {
  free(get(record + RECORD_RING), get(record + RECORD_MASK) + 1);
}

// @inline
export function freeRecord(record: u32): void {
  if (get(record + RECORD_MASK) != INLINE_MASK) freeRing(record);
  free(record, RECORD_SIZE);
}

/** Whether the far side has written something that the near side has yet to read. */
export function hasMessage(record: u32): bool {
  if (CHECKED) expectRecord(record);
  return get(record + RECORD_READ) != get(record + RECORD_VISIBLE);
}

export function queuedBytes(record: u32): u32 {
  return get(record + RECORD_WRITE) - get(record + RECORD_READ);
}

/** Lets the far side read what the near side wrote. The two are about to change places. */
export function publish(record: u32): void {
  set(record + RECORD_VISIBLE, get(record + RECORD_WRITE));
}

// @inline
function itemAt(record: u32, position: u32): u32 {
  return get(record + RECORD_RING) + (position & get(record + RECORD_MASK));
}

// @inline
export function pop(record: u32): u64 {
  const position = get(record + RECORD_READ);
  set(record + RECORD_READ, position + ITEM);
  return load<u64>(itemAt(record, position));
}

// @inline
export function push(record: u32, item: u64): void {
  if (CHECKED && hasMessage(record)) fail(ERROR_READINESS);
  if (queuedBytes(record) > get(record + RECORD_MASK)) growRing(record);
  const position = get(record + RECORD_WRITE);
  store<u64>(itemAt(record, position), item);
  set(record + RECORD_WRITE, position + ITEM);
}

function growRing(record: u32): void {
  const size = blockSize((get(record + RECORD_MASK) + 1) << 1);
  const ring = allocate(size);
  for (let position = get(record + RECORD_READ); position != get(record + RECORD_WRITE); position += ITEM) {
    store<u64>(ring + (position & (size - 1)), load<u64>(itemAt(record, position)));
  }
  if (get(record + RECORD_MASK) != INLINE_MASK) freeRing(record);
  set(record + RECORD_RING, ring);
  set(record + RECORD_MASK, size - 1);
}

/**
 * [Sfwd]: one record with the queue of `front`, then that of `back`, and the far side of `back`.
 * The shorter queue moves, so a loop that puts one item before a long list takes constant time a round.
 */
export function join(front: u32, back: u32): u32 {
  if (queuedBytes(front) > queuedBytes(back)) {
    while (hasMessage(back)) push(front, pop(back));
    set(front + RECORD_FAR, get(back + RECORD_FAR));
    freeRecord(back);
    return front;
  }
  while (queuedBytes(front) != 0) {
    if (queuedBytes(back) > get(back + RECORD_MASK)) growRing(back);
    add(front + RECORD_WRITE, -ITEM);
    add(back + RECORD_READ, -ITEM);
    store<u64>(itemAt(back, get(back + RECORD_READ)), load<u64>(itemAt(front, get(front + RECORD_WRITE))));
  }
  freeRecord(front);
  return back;
}

function expectRecord(record: u32): void {
  expectInHeap(record, RECORD_SIZE);
  if (get(record) != KIND_RECORD) fail(ERROR_READINESS);
}
