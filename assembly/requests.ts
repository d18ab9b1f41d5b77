import {
  GLOBAL_LAST_REQUEST,
  GLOBAL_LOCK,
  GLOBAL_REQUESTS,
  GLOBAL_UNANSWERED,
  REQUEST_KEY,
  REQUEST_NEXT,
  REQUEST_SIZE,
  REQUEST_TASK,
  REQUEST_VALUE,
  TAG_VALUE,
  TASK_ARGUMENT,
} from '../generated/layout';
import { allocate, free } from './heap';
import { release } from './objects';
import { count, get, lock, peek, set, signal, slot, unlock } from './state';
import { enqueue, newTask } from './tasks';

// How a process talks to JavaScript: it posts a key and a value, and blocks until the host answers.

export function ask(frame: u32, key: u32, payload: u32, tag: u32): void {
  const request = allocate(REQUEST_SIZE);
  set(request + REQUEST_NEXT, 0);
  set(request + REQUEST_TASK, newTask(frame, 0, 0));
  set(request + REQUEST_KEY, key);
  store<u64>(request + REQUEST_VALUE, slot(payload, tag));
  count(GLOBAL_UNANSWERED, 1);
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

export function answer(request: u32, payload: u32, tag: u32): void {
  const task = get(request + REQUEST_TASK);
  if (get(request + REQUEST_VALUE + 4) != TAG_VALUE) release(get(request + REQUEST_VALUE));
  free(request, REQUEST_SIZE);
  store<u64>(task + TASK_ARGUMENT, slot(payload, tag));
  count(GLOBAL_UNANSWERED, -1);
  enqueue(task);
}
