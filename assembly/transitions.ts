import { Op } from '../generated/instructions';
import {
  COUNTED_COUNT,
  ERROR_READINESS,
  FRAME_LINK,
  FRAME_PC,
  FRAME_SLOT,
  GLOBAL_TRACING,
  KIND_FRAME,
  KIND_PORT,
  PORT_ABANDONED,
  PORT_WAITING,
  RECORD_FAR,
  SHAPE_COUNT,
  SHAPE_OFFSETS,
  SHAPE_SIZE,
  TAG_DELIVERY,
  TAG_RECORD,
  TAG_VALUE,
  WORKER_ARGUMENT,
  WORKER_FRAME,
  WORKER_STACK,
} from '../generated/layout';
import { allocate, free } from './heap';
import { release, retain, shapeOf } from './objects';
import { awaitPort, deliver, nextPort } from './ports';
import { freeRecord, hasMessage, join, newRecord, publish, push, queuedBytes } from './records';
import { fail, get, kindOf, peek, set, slot, tagOf, worker } from './state';

// How the interpreter passes control. Sessions form a forest, so the far side of a sequential record is always
// suspended on that very record. It is handed the record again when it resumes, which is why a forward never has to
// look for the far endpoint. A function here that passes control gives the frame to run, or 0 if the scheduler chooses.

/** What the checked build keeps in the `link` of a frame that is suspended in a record. */
export const YIELDED: u32 = 1;

export function isTracing(): bool {
  return CHECKED ? get(GLOBAL_TRACING) != 0 : false;
}

/** `register` is the one that the frame is resumed with, or 0. */
// @inline
export function suspend(frame: u32, pc: u32, register: u32): void {
  set(frame + FRAME_PC, pc);
  set(frame + FRAME_SLOT, register);
  if (CHECKED) set(frame + FRAME_LINK, 0);
}

// @inline
export function newFrame(size: u32, pc: u32, register: u32): u32 {
  const frame = allocate(size);
  set(frame, KIND_FRAME | (size << 8));
  suspend(frame, pc, register);
  return frame;
}

export function frameSize(frame: u32): u32 {
  return get(frame) >> 8;
}

// @inline
export function freeFrame(frame: u32): void {
  free(frame, frameSize(frame));
}

// @inline
export function resume(frame: u32, endpoint: u64): u32 {
  if (CHECKED && kindOf(frame) != KIND_FRAME) fail(ERROR_READINESS);
  store<u64>(frame + get(frame + FRAME_SLOT), endpoint);
  return frame;
}

/** The process that the scheduler chose, with what it was woken with. */
export function adopt(): u32 {
  const frame = get(worker() + WORKER_FRAME);
  set(worker() + WORKER_FRAME, 0);
  if (get(frame + FRAME_SLOT) == 0) return frame;
  const argument = load<u64>(worker() + WORKER_ARGUMENT);
  if (tagOf(argument) != TAG_DELIVERY) return resume(frame, argument);
  const delivered = argument as u32;
  return resume(frame, slot(kindOf(delivered) == KIND_PORT ? newRecord(delivered) : delivered, TAG_RECORD));
}

/** [SCut], [S⅋], [Scall]: joins two suspended frames by a new record. The one with the write endpoint runs. */
// @inline
export function connect(writer: u32, reader: u32): u32 {
  return resume(writer, slot(newRecord(reader), TAG_RECORD));
}

export function isConcurrent(record: u32): bool {
  return kindOf(get(record + RECORD_FAR)) == KIND_PORT;
}

/** The paper's readiness: a read finds an empty queue only where the writer has yielded. */
export function expectReady(record: u32): void {
  if (queuedBytes(record) != 0 || isConcurrent(record)) return;
  if (get(get(record + RECORD_FAR) + FRAME_LINK) != YIELDED) fail(ERROR_READINESS);
}

/** Whether a frame would do nothing, if resumed with an empty queue, but hand control straight back. */
// @inline
export function waitsToRead(frame: u32): bool {
  const pc = get(frame + FRAME_PC);
  return get(pc) - Op.Recv <= ((Op.Case - Op.Recv) as u32) && get(pc + 4) == get(frame + FRAME_SLOT);
}

/** [S-]: the suspended `frame` changes places with the far side of `record`. */
// @inline
export function turn(frame: u32, record: u32): u32 {
  const far = get(record + RECORD_FAR);
  if (kindOf(far) == KIND_PORT) return turnAtPort(frame, record, far);
  set(record + RECORD_FAR, frame);
  publish(record);
  return resume(far, slot(record, TAG_RECORD));
}

// @inline
function turnAtPort(frame: u32, record: u32, port: u32): u32 {
  const reader = peek(port + PORT_WAITING);
  // A reader that is blocked here can run in this thread's place, just like the far side of a sequential record.
  if (reader > PORT_ABANDONED && queuedBytes(record) != 0 && get(worker() + WORKER_STACK) == 0) {
    set(port + PORT_WAITING, frame);
    publish(record);
    return resume(reader, slot(record, TAG_RECORD));
  }
  blockAtPort(frame, record, port);
  return 0;
}

function blockAtPort(frame: u32, record: u32, port: u32): void {
  if (queuedBytes(record) == 0) {
    freeRecord(record);
    awaitPort(port, frame);
  } else {
    set(record + RECORD_FAR, frame);
    handOver(record, port);
  }
}

/** Gives a record to what was its far side, with nothing left to come back to. */
function handOver(record: u32, far: u32): u32 {
  publish(record);
  if (kindOf(far) != KIND_PORT) return resume(far, slot(record, TAG_RECORD));
  deliver(far, record);
  return 0;
}

/** Sends off the queue of a concurrent record, and gives the writer a record to go on with. */
export function flushRecord(record: u32): u64 {
  const port = get(record + RECORD_FAR);
  const next = nextPort(port);
  set(record + RECORD_FAR, next);
  handOver(record, port);
  return slot(newRecord(next), TAG_RECORD);
}

/** [S1], [S!] and their like: ends a session with `item`. If that is all there is to read, it needs no record. */
// @inline
export function finish(record: u32, item: u64): u32 {
  const far = get(record + RECORD_FAR);
  if (queuedBytes(record) != 0 || kindOf(far) == KIND_PORT || isTracing()) return finishInQueue(record, item);
  freeRecord(record);
  return resume(far, item);
}

function finishInQueue(record: u32, item: u64): u32 {
  const far = get(record + RECORD_FAR);
  push(record, item);
  set(record + RECORD_FAR, 0);
  return handOver(record, far);
}

/** Whether a negative endpoint has writes of its own that the far side of a sequential record has yet to see. */
// @inline
export function needsTurn(endpoint: u64): bool {
  const record = endpoint as u32;
  return tagOf(endpoint) == TAG_RECORD && !hasMessage(record) && queuedBytes(record) != 0 && !isConcurrent(record);
}

/**
 * [Sfwd]. If the negative endpoint still needs a turn, the positive one has nothing queued, and the writer is simply
 * given the reader as its far side. That has the effects of [S-] and a later [Sfwd], with no forwarder waiting.
 */
export function forward(negative: u64, positive: u32): u32 {
  if (tagOf(negative) != TAG_RECORD) return finish(positive, negative);
  const reader = get(positive + RECORD_FAR);
  const source = negative as u32;
  if (kindOf(reader) == KIND_PORT && isConcurrent(source) && queuedBytes(source) + queuedBytes(positive) == 0) {
    deliver(reader, get(source + RECORD_FAR));
    freeRecord(source);
    freeRecord(positive);
    return 0;
  }
  if (!needsTurn(negative)) return handOver(join(positive, source), reader);
  const writer = get(source + RECORD_FAR);
  freeRecord(positive);
  set(source + RECORD_FAR, reader);
  return handOver(source, writer);
}

/** Turns an affine closure, or a server that nobody else holds, back into the frame that it was. */
export function reopen(closure: u32): u32 {
  set(closure, KIND_FRAME | (get(shapeOf(closure) + SHAPE_SIZE) << 8));
  return closure;
}

/** [Scall]: a frame for one run of a server's body. It takes over a reference to the server. */
export function instantiate(server: u32): u32 {
  if (peek(server + COUNTED_COUNT) == 1) return reopen(server);
  const shape = shapeOf(server);
  const frame = newFrame(get(shape + SHAPE_SIZE), get(server + FRAME_PC), get(server + FRAME_SLOT));
  let entry = shape + SHAPE_OFFSETS;
  for (let left = get(shape + SHAPE_COUNT); left > 0; left--, entry += 4) {
    const held = load<u64>(server + get(entry));
    if (tagOf(held) != TAG_VALUE) retain(held as u32);
    store<u64>(frame + get(entry), held);
  }
  for (let left = get(entry); left > 0; left--) {
    entry += 4;
    store<u64>(frame + get(entry), load<u64>(server + get(entry)));
  }
  if (SHARED) release(server);
  else set(server + COUNTED_COUNT, get(server + COUNTED_COUNT) - 1);
  return frame;
}
