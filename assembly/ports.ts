import {
  GLOBAL_LOCK,
  KIND_MESSAGES,
  KIND_PORT,
  KIND_RECORD,
  MESSAGES_REST,
  PORT_ABANDONED,
  PORT_CREDIT,
  PORT_PARTNER,
  PORT_SHARED_WINDOW,
  PORT_SIZE,
  PORT_WAITING,
  PORT_WINDOW,
  TAG_DELIVERY,
  WORKER_BLOCKED,
  WORKER_CREDIT_IS_SHORT,
} from '../generated/layout';
import { allocate } from './heap';
import { freePort, leaveLink, redirectLink, skipLinks } from './links';
import { release } from './objects';
import { add, exchange, get, kindOf, lock, peek, replaceIf, set, slot, unlock, worker } from './state';
import { resumeNow, schedule } from './tasks';

// The concurrent record. Its queue is a chain of ports: the writer leaves a run of messages in one, and that run ends
// in the next. Each side touches a port with one exchange, and the side that comes second owns all that is there.
// A port stands wherever a suspended far side can, so forwarding needs no cases for the two kinds of session.

/** Two workers stay busy on one stream only if it holds enough to cover the time that a thread takes to move. */
function fullCredit(): i32 {
  return SHARED ? PORT_SHARED_WINDOW : PORT_WINDOW;
}

/** With more ports than this in use, writers are taken to be far ahead of their readers. */
const MANY_PORTS = 2048;

/**
 * A writer that goes on in a new session each round, and forwards it, would never run out of credit. So while many ports
 * are in use, a new session starts with none, and its writer waits until the reader has come that far.
 */
export function rationCredit(ports: i32): void {
  set(worker() + WORKER_CREDIT_IS_SHORT, (ports > MANY_PORTS) as u32);
}

/** The first port of a session. */
export function newPort(waiting: u32): u32 {
  return portWith(waiting, get(worker() + WORKER_CREDIT_IS_SHORT) ? 0 : fullCredit());
}

// @inline
function portWith(waiting: u32, credit: i32): u32 {
  const port = allocate(PORT_SIZE);
  set(port, KIND_PORT);
  set(port + PORT_WAITING, waiting);
  set(port + PORT_CREDIT, credit);
  set(port + PORT_PARTNER, 0);
  add(worker() + WORKER_BLOCKED, 1);
  return port;
}

/** What follows messages that came through a port is concurrent too, even if a sequential session was forwarded. */
function arrived(messages: u32): u64 {
  const kind = kindOf(messages);
  if (kind < KIND_PORT) return slot(newPort(messages), TAG_DELIVERY);
  const rest = kind == KIND_MESSAGES || kind == KIND_RECORD ? get(messages + MESSAGES_REST) : 0;
  if (rest != 0 && kindOf(rest) != KIND_PORT) set(messages + MESSAGES_REST, newPort(rest));
  return slot(messages, TAG_DELIVERY);
}

/** Hands over messages, with whatever follows them. A forward that has none hands over the port where they will come. */
export function deliver(port: u32, messages: u32): void {
  if (kindOf(messages) == KIND_PORT) forwardPort(port, messages);
  else wakeReader(port, exchange(port + PORT_WAITING, messages), messages);
}

// @inline
function wakeReader(port: u32, reader: u32, messages: u32): void {
  if (reader == 0) return;
  freePort(port);
  if (reader == PORT_ABANDONED) release(messages);
  else schedule(reader, arrived(messages));
}

/** [Sfwd] of two ports: the reader of `port` is to get what the writer of `source` sends. */
function forwardPort(port: u32, source: u32): void {
  lock(GLOBAL_LOCK);
  const sent = skipLinks(source);
  if (kindOf(sent) == KIND_PORT && redirectLink(port, sent)) {
    unlock(GLOBAL_LOCK);
    return;
  }
  const reader = leaveLink(port, sent);
  unlock(GLOBAL_LOCK);
  wakeReader(port, reader, sent);
}

/** The port that follows `port` for a writer that goes on. It has less credit unless the reader has caught up. */
export function nextPort(port: u32): u32 {
  const credit = get(port + PORT_CREDIT) as i32;
  return portWith(0, peek(port + PORT_WAITING) == 0 ? max(credit - 1, 0) : fullCredit());
}

/** Suspends a writer that has no credit left, until its reader has caught up. */
export function throttle(port: u32, frame: u32): void {
  if (replaceIf(port + PORT_WAITING, 0, frame)) return;
  set(port + PORT_CREDIT, fullCredit());
  resumeNow(frame, slot(port, TAG_DELIVERY));
}

/** Suspends a reader until there are messages. A writer that waited for it to catch up goes on. */
export function awaitPort(port: u32, frame: u32): void {
  const found = exchange(port + PORT_WAITING, frame);
  if (found == 0) return;
  if (kindOf(found) < KIND_PORT) {
    set(port + PORT_CREDIT, fullCredit());
    schedule(found, slot(port, TAG_DELIVERY));
  } else {
    freePort(port);
    resumeNow(frame, arrived(found));
  }
}
