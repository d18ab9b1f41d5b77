import {
  FRAME_LINK,
  GLOBAL_SCRATCH_BYTES,
  GLOBAL_THREADED,
  KIND_PAUSED,
  TASK_ARGUMENT,
  TASK_FRAME,
  TASK_NEWER,
  TASK_OLDER,
  TASK_SIZE,
  TASK_STACK,
  WORKER_ARGUMENT,
  WORKER_BACKLOG,
  WORKER_FRAME,
  WORKER_NEWEST,
  WORKER_OLDEST,
  WORKER_OWED,
  WORKER_QUEUED,
  WORKER_SCRATCH,
  WORKER_STACK,
} from '../generated/layout';
import { allocate, free } from './heap';
import { add, get, kindOf, set, worker } from './state';

// Each worker's run queue, which no other worker touches. The newest task runs when a process ends or blocks, which
// keeps a tree of threads small. The oldest runs when a slice ends, so none starves.
//
// A loop that starts a task in each round would outrun that one oldest task a slice. So when a slice ends with a long
// queue, all of it becomes a backlog, which runs oldest first. The loop then goes on only after its tasks have had a turn.

/** The longest queue that is no backlog. A tree of threads stays below it, and is walked depth first. */
export const SHORT_QUEUE: u32 = 1024;

// @inline
export function newTask(frame: u32, argument: u64, stack: u32): u32 {
  const task = allocate(TASK_SIZE);
  set(task + TASK_FRAME, frame);
  set(task + TASK_STACK, stack);
  store<u64>(task + TASK_ARGUMENT, argument);
  return task;
}

/** A task for the running process together with the right sides of `par` that wait behind it. */
export function suspendThread(frame: u32): u32 {
  const task = newTask(frame, 0, get(worker() + WORKER_STACK));
  set(worker() + WORKER_STACK, 0);
  return task;
}

// @inline
export function enqueue(task: u32): void {
  const newest = get(worker() + WORKER_NEWEST);
  set(task + TASK_OLDER, newest);
  set(task + TASK_NEWER, 0);
  set(newest == 0 ? worker() + WORKER_OLDEST : newest + TASK_NEWER, task);
  set(worker() + WORKER_NEWEST, task);
  add(worker() + WORKER_QUEUED, 1);
}

// @inline
function dequeue(task: u32): u32 {
  const older = get(task + TASK_OLDER);
  const newer = get(task + TASK_NEWER);
  set(older == 0 ? worker() + WORKER_OLDEST : older + TASK_NEWER, newer);
  set(newer == 0 ? worker() + WORKER_NEWEST : newer + TASK_OLDER, older);
  add(worker() + WORKER_QUEUED, -1);
  return task;
}

function countDown(address: u32): void {
  if (get(address) != 0) add(address, -1);
}

export function dequeueOldest(): u32 {
  countDown(worker() + WORKER_BACKLOG);
  countDown(worker() + WORKER_OWED);
  return dequeue(get(worker() + WORKER_OLDEST));
}

/** The newest task, unless only the backlog is left. The queue must not be empty. */
// @inline
export function dequeueNext(): u32 {
  if (get(worker() + WORKER_QUEUED) == get(worker() + WORKER_BACKLOG)) return dequeueOldest();
  return dequeue(get(worker() + WORKER_NEWEST));
}

export function hasTasks(): bool {
  return get(worker() + WORKER_NEWEST) != 0;
}

/** Decides, at the end of a slice, whether the queue is a backlog. Gives the length of that. */
export function markBacklog(waiters: u32): u32 {
  const queued = get(worker() + WORKER_QUEUED);
  // Those that wait for a cell count too, since one of these tasks may hold it.
  const backlog = queued + waiters > SHORT_QUEUE ? queued : 0;
  set(worker() + WORKER_BACKLOG, backlog);
  return backlog;
}

export function schedule(frame: u32, argument: u64): void {
  enqueue(newTask(frame, argument, 0));
}

/** Makes a process the next to run. */
export function resumeNow(frame: u32, argument: u64): void {
  set(worker() + WORKER_FRAME, frame);
  store<u64>(worker() + WORKER_ARGUMENT, argument);
}

/** [SCutp], [SMixp]: `frame` becomes a thread, and so does whatever waited behind the running process. */
export function spawn(frame: u32, argument: u64): void {
  if (get(GLOBAL_THREADED) == 0) set(GLOBAL_THREADED, 1);
  const waiting = get(worker() + WORKER_STACK);
  if (waiting != 0) enqueue(newTask(waiting, 0, get(waiting + FRAME_LINK)));
  set(worker() + WORKER_STACK, 0);
  schedule(frame, argument);
}

// @inline
export function runTask(task: u32): void {
  let frame = get(task + TASK_FRAME);
  if (kindOf(frame) == KIND_PAUSED) {
    const scratch = get(worker() + WORKER_SCRATCH);
    memory.copy(scratch, frame, get(GLOBAL_SCRATCH_BYTES));
    free(frame, get(GLOBAL_SCRATCH_BYTES));
    frame = scratch;
  }
  resumeNow(frame, load<u64>(task + TASK_ARGUMENT));
  set(worker() + WORKER_STACK, get(task + TASK_STACK));
  free(task, TASK_SIZE);
}

/** Puts the process that was to run next on the queue. A compiled one has its state in the worker's scratch area. */
export function preempt(): void {
  let frame = get(worker() + WORKER_FRAME);
  if (frame == 0) return;
  if (frame == get(worker() + WORKER_SCRATCH)) {
    frame = allocate(get(GLOBAL_SCRATCH_BYTES));
    memory.copy(frame, get(worker() + WORKER_SCRATCH), get(GLOBAL_SCRATCH_BYTES));
  }
  const task = suspendThread(frame);
  store<u64>(task + TASK_ARGUMENT, load<u64>(worker() + WORKER_ARGUMENT));
  enqueue(task);
  set(worker() + WORKER_FRAME, 0);
}
