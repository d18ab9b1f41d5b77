import {
  COUNTED_COUNT,
  GLOBAL_LAST_REQUEST,
  GLOBAL_LOCK,
  GLOBAL_REQUESTS,
  KIND_HANDLE,
  REQUEST_FRAME,
  REQUEST_KEY,
  REQUEST_NEXT,
  REQUEST_SIZE,
  REQUEST_VALUE,
  TAG_VALUE,
} from '../generated/layout';
import { allocate } from './heap';
import { get, lock, peek, set, signal, slot, unlock } from './state';

// The requests that wait for the host to look, between slices.

export function mail(request: u32): void {
  set(request + REQUEST_NEXT, 0);
  lock(GLOBAL_LOCK);
  set(get(GLOBAL_REQUESTS) == 0 ? GLOBAL_REQUESTS : get(GLOBAL_LAST_REQUEST) + REQUEST_NEXT, request);
  set(GLOBAL_LAST_REQUEST, request);
  unlock(GLOBAL_LOCK);
  signal();
}

/** The oldest request that the host has not seen, or 0. */
export function nextRequest(): u32 {
  if (peek(GLOBAL_REQUESTS) == 0) return 0;
  lock(GLOBAL_LOCK);
  const request = get(GLOBAL_REQUESTS);
  set(GLOBAL_REQUESTS, get(request + REQUEST_NEXT));
  unlock(GLOBAL_LOCK);
  return request;
}

/**
 * A HANDLE stands for something that JavaScript keeps under `number`. It is counted like a string. When it dies, its block
 * becomes a request with that key and no process, which tells the host to let go.
 */
export function newHandle(key: u32, number: u32): u32 {
  const handle = allocate(REQUEST_SIZE);
  set(handle, KIND_HANDLE);
  set(handle + COUNTED_COUNT, 1);
  set(handle + REQUEST_KEY, key);
  store<u64>(handle + REQUEST_VALUE, slot(number, TAG_VALUE));
  return handle;
}

export function dropHandle(handle: u32): void {
  set(handle + REQUEST_FRAME, 0);
  mail(handle);
}
