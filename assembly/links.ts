import { GLOBAL_LOCK, KIND_PORT, PORT_PARTNER, PORT_SIZE, PORT_WAITING, WORKER_BLOCKED } from '../generated/layout';
import { free } from './heap';
import { add, exchange, get, kindOf, lock, peek, replaceIf, set, unlock, worker } from './state';

// A forward between two ports, when neither far side has come yet, leaves a link: the port of the reader holds the port
// of the writer. The two are partners, so that the next forward of either can reuse the link instead of adding one, and
// a loop that forwards needs constant memory even if nobody reads. Links change only under the global lock.

function pair(front: u32, back: u32): void {
  set(front + PORT_PARTNER, back);
  set(back + PORT_PARTNER, front);
}

function unpair(port: u32): void {
  const partner = get(port + PORT_PARTNER);
  if (partner == 0) return;
  set(partner + PORT_PARTNER, 0);
  set(port + PORT_PARTNER, 0);
}

// @inline
function freeUnpaired(port: u32): void {
  free(port, PORT_SIZE);
  add(worker() + WORKER_BLOCKED, -1);
}

export function freePort(port: u32): void {
  if (peek(port + PORT_PARTNER) != 0) {
    lock(GLOBAL_LOCK);
    unpair(port);
    unlock(GLOBAL_LOCK);
  }
  freeUnpaired(port);
}

/** Gives what the writer has left at the end of any links from `source`, or else the empty port there. */
export function skipLinks(source: u32): u32 {
  let found = source;
  while (kindOf(found) == KIND_PORT && peek(found + PORT_WAITING) != 0) {
    const port = found;
    found = get(port + PORT_WAITING);
    unpair(port);
    freeUnpaired(port);
  }
  return found;
}

/** If a link that its reader has not followed leads to `port`, makes it lead to `source` instead, and frees `port`. */
export function redirectLink(port: u32, source: u32): bool {
  const front = get(port + PORT_PARTNER);
  if (front == 0) return false;
  if (!replaceIf(front + PORT_WAITING, port, source)) {
    unpair(port);
    return false;
  }
  pair(front, source);
  freeUnpaired(port);
  return true;
}

/** Leaves in `port` what a forward brings. Gives what the reader had left there, or 0. */
export function leaveLink(port: u32, sent: u32): u32 {
  const isLink = kindOf(sent) == KIND_PORT;
  if (isLink) pair(port, sent);
  const reader = exchange(port + PORT_WAITING, sent);
  if (isLink && reader != 0) unpair(port);
  return reader;
}
