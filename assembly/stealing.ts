import {
  GLOBAL_BUSY,
  GLOBAL_HUNGRY,
  GLOBAL_LOCK,
  GLOBAL_OFFERED,
  TASK_OLDER,
  WORKER_CONTENDED,
  WORKER_WORKING,
} from '../generated/layout';
import { add, get, lock, peek, set, signal, unlock, worker } from './state';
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
export function startWorking(): void {
  if (get(worker() + WORKER_WORKING)) return;
  set(worker() + WORKER_WORKING, 1);
  lock(GLOBAL_LOCK);
  add(GLOBAL_BUSY, 1);
  add(GLOBAL_HUNGRY, -1);
  unlock(GLOBAL_LOCK);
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

/** Makes an offered task the current process, if there is one. Otherwise this worker is idle. */
export function stealWork(): bool {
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
