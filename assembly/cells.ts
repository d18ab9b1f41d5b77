import {
  CELL_CONTENT,
  CELL_FULL,
  CELL_SIZE,
  CELL_STATE,
  CELL_TAKEN,
  COUNTED_COUNT,
  GLOBAL_CONTENTION,
  GLOBAL_LOCK,
  GLOBAL_THREADED,
  KIND_CELL,
  TASK_NEWER,
  WORKER_COLLISIONS,
  WORKER_CONTENDED,
  WORKER_HANDED_OVER,
  WORKER_IS_ALONE,
  WORKER_WAITERS,
} from '../generated/layout';
import { allocate } from './heap';
import { add, exchange, forfeit, get, lock, peek, replaceIf, set, slot, unlock, worker } from './state';
import { enqueue, newTask, resumeNow } from './tasks';

// A cell goes between full and taken with one compare-and-swap. Only its ring of waiters needs the lock.

/**
 * A cell that another worker has taken is most often full again within this many looks, and waiting for that keeps both
 * threads where they are. Threads that collide more often than this in one slice do little else, and are quicker on one
 * worker. They then queue, which brings them together, and that worker keeps them for this many slices.
 */
const PATIENCE = 400;
const MOST_COLLISIONS: u32 = 48;
const CONTENDED_SLICES = 2048;

export function newCell(payload: u32, tag: u32, state: u32): u32 {
  const cell = allocate(CELL_SIZE);
  set(cell, KIND_CELL);
  set(cell + COUNTED_COUNT, 1);
  store<u64>(cell + CELL_CONTENT, slot(payload, tag));
  set(cell + CELL_STATE, state);
  return cell;
}

export function tryTake(cell: u32): bool {
  return replaceIf(cell + CELL_STATE, CELL_FULL, CELL_TAKEN);
}

/** Suspends a process whose `take` found the cell taken. When it resumes, the cell is its own. */
export function awaitCell(cell: u32, frame: u32): void {
  if (SHARED && takeSoon(cell)) resumeNow(frame, 0);
  else queueAt(cell, frame);
}

function takeSoon(cell: u32): bool {
  if (get(worker() + WORKER_IS_ALONE)) return false;
  add(worker() + WORKER_COLLISIONS, 1);
  if (get(worker() + WORKER_COLLISIONS) > MOST_COLLISIONS) {
    exchange(GLOBAL_CONTENTION, 1);
    return false;
  }
  // A cell that has waiters is never full, so nobody gets ahead of them.
  for (let looks = 0; looks < PATIENCE; looks++) {
    const state = peek(cell + CELL_STATE);
    if (state > CELL_TAKEN) return false;
    if (state == CELL_FULL && tryTake(cell)) return true;
  }
  return false;
}

function queueAt(cell: u32, frame: u32): void {
  lock(GLOBAL_LOCK);
  const task = newTask(frame, 0, 0);
  const last = exchange(cell + CELL_STATE, task);
  if (last > CELL_TAKEN) {
    set(task + TASK_NEWER, get(last + TASK_NEWER));
    set(last + TASK_NEWER, task);
  } else set(task + TASK_NEWER, task);
  add(worker() + WORKER_WAITERS, 1);
  unlock(GLOBAL_LOCK);
  // Another worker filled the cell in the meantime, so this process has it, and passes it to the first waiter: itself.
  if (last == CELL_FULL) wakeWaiter(cell);
}

/** Follows the store of the new content. Gives what is left of the budget. */
// @inline
export function unlockCell(cell: u32, budget: i32): i32 {
  return replaceIf(cell + CELL_STATE, CELL_TAKEN, CELL_FULL) ? budget : passOn(cell, budget);
}

/**
 * Unlocks a cell that has waiters. A thread then stops soon, so that the waiter runs before this one can ask for the
 * cell again. Otherwise the queue would never empty, and every `take` from then on would block.
 */
export function passOn(cell: u32, budget: i32): i32 {
  wakeWaiter(cell);
  if (get(GLOBAL_THREADED) == 0) return budget;
  set(worker() + WORKER_HANDED_OVER, 1);
  return forfeit(budget);
}

/** Gives a taken cell to the process that has waited longest. */
function wakeWaiter(cell: u32): void {
  lock(GLOBAL_LOCK);
  const last = peek(cell + CELL_STATE);
  const first = get(last + TASK_NEWER);
  if (first == last) exchange(cell + CELL_STATE, CELL_TAKEN);
  else set(last + TASK_NEWER, get(first + TASK_NEWER));
  unlock(GLOBAL_LOCK);
  add(worker() + WORKER_WAITERS, -1);
  if (SHARED && peek(GLOBAL_CONTENTION) != 0 && exchange(GLOBAL_CONTENTION, 0) != 0) {
    set(worker() + WORKER_CONTENDED, CONTENDED_SLICES);
  }
  enqueue(first);
}
