import {
  GLOBAL_BUSY,
  GLOBAL_HUNGRY,
  GLOBAL_LOCK,
  GLOBAL_OFFERED,
  GLOBAL_SIGNAL,
  GLOBAL_SOLOIST,
  GLOBAL_STOPPED,
  TASK_OLDER,
  WORKER_COLLISIONS,
  WORKER_CONTENDED,
  WORKER_IS_ALONE,
  WORKER_WORKING,
} from '../generated/layout';
import { abandon } from './host';
import { add, exchange, get, lock, peek, set, signal, unlock, worker } from './state';
import { dequeueOldest, hasTasks, runTask } from './tasks';

// Work stealing with private queues: an idle worker says that it is hungry, and a busy one offers its oldest task at
// the end of a slice. Threads that hand over to each other directly are never on a queue, so they stay together.
//
// `busy` is the working workers plus the offered tasks, so the run is quiet when it is 0.
// `hungry` is the idle workers less the offered tasks.

export function joinWorkers(): void {
  lock(GLOBAL_LOCK);
  add(GLOBAL_HUNGRY, 1);
  unlock(GLOBAL_LOCK);
}

/** For work that did not come from an offer: the start, a sleeper, input or an answer. */
function startWorking(): void {
  set(worker() + WORKER_WORKING, 1);
  lock(GLOBAL_LOCK);
  add(GLOBAL_BUSY, 1);
  add(GLOBAL_HUNGRY, -1);
  unlock(GLOBAL_LOCK);
  while (peek(GLOBAL_SOLOIST) != 0) if (peek(GLOBAL_STOPPED) != 0) abandon();
}

/**
 * The only busy worker is alone for the slice: it offers nothing until that ends, and a worker that finds work of its
 * own waits for the end too.
 */
export function beginSlice(): void {
  if (get(worker() + WORKER_WORKING) == 0) startWorking();
  set(worker() + WORKER_COLLISIONS, 0);
  if (peek(GLOBAL_BUSY) != 1) return;
  lock(GLOBAL_LOCK);
  if (get(GLOBAL_BUSY) == 1) {
    set(GLOBAL_SOLOIST, worker());
    set(worker() + WORKER_IS_ALONE, 1);
  }
  unlock(GLOBAL_LOCK);
}

export function endSlice(): void {
  if (get(worker() + WORKER_IS_ALONE) == 0) return;
  set(worker() + WORKER_IS_ALONE, 0);
  exchange(GLOBAL_SOLOIST, 0);
}

export function offerWork(): void {
  if (get(worker() + WORKER_CONTENDED) != 0) {
    add(worker() + WORKER_CONTENDED, -1);
    return;
  }
  if ((peek(GLOBAL_HUNGRY) as i32) <= 0 || !hasTasks()) return;
  const task = dequeueOldest();
  lock(GLOBAL_LOCK);
  set(task + TASK_OLDER, get(GLOBAL_OFFERED));
  set(GLOBAL_OFFERED, task);
  add(GLOBAL_BUSY, 1);
  add(GLOBAL_HUNGRY, -1);
  unlock(GLOBAL_LOCK);
  signal();
}

/** Waking a worker takes longer than a slice, so one that is idle beside a busy one looks this often before it sleeps. */
const LOOKS_BEFORE_SLEEP = 60_000;

/** Makes an offered task the current process, if there is one now or very soon. Otherwise this worker is idle. */
export function stealWork(): bool {
  const seen = peek(GLOBAL_SIGNAL);
  if (takeOffer()) return true;
  if (peek(GLOBAL_BUSY) == 0) return false;
  for (let looks = 0; looks < LOOKS_BEFORE_SLEEP; looks++) if (peek(GLOBAL_SIGNAL) != seen) return takeOffer();
  return false;
}

function takeOffer(): bool {
  const wasWorking = get(worker() + WORKER_WORKING);
  lock(GLOBAL_LOCK);
  add(GLOBAL_BUSY, -wasWorking);
  add(GLOBAL_HUNGRY, wasWorking);
  const task = get(GLOBAL_OFFERED);
  if (task != 0) set(GLOBAL_OFFERED, get(task + TASK_OLDER));
  const quiet = get(GLOBAL_BUSY) == 0;
  unlock(GLOBAL_LOCK);
  set(worker() + WORKER_WORKING, (task != 0) as u32);
  if (task != 0) runTask(task);
  else if (quiet && wasWorking) signal();
  return task != 0;
}
