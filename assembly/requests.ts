import {
  GLOBAL_UNANSWERED,
  REQUEST_FRAME,
  REQUEST_KEY,
  REQUEST_SIZE,
  REQUEST_VALUE,
  TAG_VALUE,
} from '../generated/layout';
import { allocate, free } from './heap';
import { request as tellHost } from './host';
import { mail } from './mailbox';
import { release } from './objects';
import { count, get, isFirstWorker, set, slot } from './state';
import { resumeNow, schedule } from './tasks';

// How a process talks to JavaScript: it posts a key and a value, and blocks until the host answers.

export function ask(frame: u32, key: u32, payload: u32, tag: u32): void {
  const request = allocate(REQUEST_SIZE);
  set(request + REQUEST_FRAME, frame);
  set(request + REQUEST_KEY, key);
  store<u64>(request + REQUEST_VALUE, slot(payload, tag));
  count(GLOBAL_UNANSWERED, 1);
  if (!isFirstWorker()) return mail(request);
  // The host often has an integer ready, and then the process goes straight on.
  const reply = tellHost(request, key, payload);
  if (F64.isNaN(reply)) return;
  releasePosted(request);
  resumeNow(end(request), slot(reply as i32, TAG_VALUE));
}

function releasePosted(request: u32): void {
  if (get(request + REQUEST_VALUE + 4) != TAG_VALUE) release(get(request + REQUEST_VALUE));
}

/** Gives the process that made the request, or 0 if it tells of a dropped handle. */
function end(request: u32): u32 {
  const frame = get(request + REQUEST_FRAME);
  free(request, REQUEST_SIZE);
  if (frame != 0) count(GLOBAL_UNANSWERED, -1);
  return frame;
}

export function answer(request: u32, payload: u32, tag: u32): void {
  releasePosted(request);
  const frame = end(request);
  if (frame != 0) schedule(frame, slot(payload, tag));
}

/** Answers `taker` with the endpoint that `giver` has posted. */
export function moveEndpoint(giver: u32, taker: u32): void {
  const endpoint = load<u64>(giver + REQUEST_VALUE);
  schedule(end(giver), 0);
  schedule(end(taker), endpoint);
}
