import {
  FRAME_LINK,
  GLOBAL_INPUT_IS_LATE,
  GLOBAL_INPUT_WAITERS,
  WORKER_FRAME,
  WORKER_HANDED_OVER,
  WORKER_STACK,
} from '../generated/layout';
import { isSleepersTurn, wakeSleeper } from './sleepers';
import { get, isFirstWorker, peek, set, worker } from './state';
import { dequeueNext, hasTasks, resumeNow, runTask } from './tasks';

/** While a thread waits for input nothing else runs here, so that its speed cannot change the order, unless it is late. */
export function waitsForInput(): bool {
  return isFirstWorker() && peek(GLOBAL_INPUT_WAITERS) != 0 && get(GLOBAL_INPUT_IS_LATE) == 0;
}

/** Chooses what runs after a process has ended or blocked, and makes it the worker's current process. */
export function nextProcess(): bool {
  if (get(worker() + WORKER_FRAME) != 0) return true;
  const rightSide = get(worker() + WORKER_STACK);
  if (rightSide != 0) {
    set(worker() + WORKER_STACK, get(rightSide + FRAME_LINK));
    resumeNow(rightSide, 0);
    return true;
  }
  if (waitsForInput()) return false;
  if (isSleepersTurn()) return wakeSleeper();
  if (!hasTasks()) return false;
  // A thread that has given a cell away need not make way any more, and the waiter must not do so in its place.
  set(worker() + WORKER_HANDED_OVER, 0);
  runTask(dequeueNext());
  return true;
}
