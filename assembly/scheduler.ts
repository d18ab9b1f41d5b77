import {
  ERROR_DEADLOCK,
  ERROR_STEPS,
  GLOBAL_BUSY,
  GLOBAL_COMPILED,
  GLOBAL_INPUT_WAITERS,
  GLOBAL_SCRATCH_BYTES,
  GLOBAL_SLICE,
  GLOBAL_STEP_LIMIT,
  GLOBAL_STEPS,
  GLOBAL_STOPPED,
  GLOBAL_THREADED,
  GLOBAL_UNANSWERED,
  GLOBAL_WORKERS,
  KIND_PAUSED,
  PAUSED_CODE,
  STATUS_BUDGET,
  STATUS_FINISHED,
  STATUS_HOST,
  STATUS_IDLE,
  STATUS_INPUT,
  STATUS_SLEEPING,
  WORKER_BLOCKED,
  WORKER_DRAINING,
  WORKER_FIRST,
  WORKER_FORFEITED,
  WORKER_HANDED_OVER,
  WORKER_OWED,
  WORKER_POSITION,
  WORKER_SCRATCH,
  WORKER_SIZE,
  WORKER_STACK,
  WORKER_TURN_STEPS,
  WORKER_WAITERS,
} from '../generated/layout';
import { grantExtraSlice } from './cell-queues';
import { growPinned, shareFreeLists } from './heap';
import { abandon, enter } from './host';
import { interpret } from './interpreter';
import { nextProcess, waitsForInput } from './next-process';
import { outputIsFull } from './output';
import { rationCredit } from './ports';
import { advanceClock, beginSleepersTurn, hasSleepers, isSleepersTurn, wakeSleeper } from './sleepers';
import { exchange, fail, get, isFirstWorker, peek, set, setWorker, worker } from './state';
import { beginSlice, endSlice, joinWorkers, offerWork, stealWork } from './stealing';
import { isStrained, relieve } from './strain';
import { dequeueNext, dequeueOldest, hasTasks, markBacklog, preempt, resumeNow, runTask } from './tasks';
import { newFrame } from './transitions';

/** Makes this instance of the machine the worker with that index. The host has filled in the global state. */
export function attach(index: u32): void {
  setWorker(index);
  set(worker() + WORKER_TURN_STEPS, get(GLOBAL_SLICE));
  if (get(GLOBAL_COMPILED)) set(worker() + WORKER_SCRATCH, growPinned(0, 0, 0, get(GLOBAL_SCRATCH_BYTES)));
  if (SHARED) joinWorkers();
}

/** Makes a process without parameters the one to run. The interpreter needs the size of its frame. */
export function start(code: u32, frameSize: u32): void {
  set(GLOBAL_THREADED, 0);
  set(worker() + WORKER_DRAINING, 0);
  rationCredit(0);
  set(worker() + WORKER_POSITION, code);
  let frame = get(worker() + WORKER_SCRATCH);
  if (get(GLOBAL_COMPILED)) {
    set(frame, KIND_PAUSED);
    set(frame + PAUSED_CODE, code);
  } else frame = newFrame(frameSize, code, 0);
  resumeNow(frame, 0);
}

/**
 * Runs for at most that many slices, and says why it stopped. An engine is entered anew for each slice, which is also
 * how it comes to run in the browser's optimised code.
 */
export function run(slices: u32): u32 {
  for (let left = slices; left > 0 && !outputIsFull(); left--) {
    if (SHARED && peek(GLOBAL_STOPPED) != 0) abandon();
    if (waitsForInput()) return STATUS_INPUT;
    if (!nextProcess() && !findWork()) return idleStatus();
    if (SHARED) beginSlice();
    const budget = get(worker() + WORKER_TURN_STEPS) as i32;
    let unspent = get(GLOBAL_COMPILED) ? enter(budget) : interpret(budget);
    if (SHARED) endSlice();
    const wasStrained = isStrained();
    relieve();
    unspent += exchange(worker() + WORKER_FORFEITED, 0);
    countSteps(budget - unspent);
    set(worker() + WORKER_TURN_STEPS, unspent > 0 ? unspent : get(GLOBAL_SLICE));
    const handedOver = get(worker() + WORKER_HANDED_OVER);
    set(worker() + WORKER_HANDED_OVER, 0);
    if (unspent <= 0) endTurn();
    else if (handedOver && hasTasks()) switchTo(dequeueNext());
    if (wasStrained && isFirstWorker()) break;
  }
  return STATUS_BUDGET;
}

function countSteps(steps: u32): void {
  let total: u64;
  if (SHARED) total = atomic.add<u64>(GLOBAL_STEPS, steps) + steps;
  else {
    total = load<u64>(GLOBAL_STEPS) + steps;
    store<u64>(GLOBAL_STEPS, total);
  }
  if (total > load<u64>(GLOBAL_STEP_LIMIT)) fail(ERROR_STEPS);
}

/** Pre-empts the running thread. Without threads nothing is, so the order of effects never depends on step counts. */
function endTurn(): void {
  if (get(GLOBAL_THREADED) == 0) return;
  if (SHARED) {
    shareFreeLists();
    offerWork();
  }
  advanceClock(get(GLOBAL_SLICE));
  rationCredit(countBlocked());
  const waiters = max(sumOverWorkers(WORKER_WAITERS), 0);
  if (grantExtraSlice(waiters)) return;
  if (sleepersGoNext(waiters)) putAside();
  else if (hasTasks()) switchTo(dequeueOldest());
  markBacklog(waiters);
}

/** Sleepers that are due take turns with the run queue, whose turn is its oldest task, or all of a backlog. */
function sleepersGoNext(waiters: u32): bool {
  if (isSleepersTurn()) return true;
  if (exchange(worker() + WORKER_DRAINING, 0)) set(worker() + WORKER_OWED, max(markBacklog(waiters), 1));
  if (!hasTasks()) set(worker() + WORKER_OWED, 0);
  return get(worker() + WORKER_OWED) == 0 && isFirstWorker() && beginSleepersTurn();
}

function putAside(): void {
  // A thread may be between two of its processes, with the right sides of `par` still to run.
  if (get(worker() + WORKER_STACK) != 0) nextProcess();
  preempt();
}

function switchTo(task: u32): void {
  putAside();
  runTask(task);
}

function findWork(): bool {
  if (isFirstWorker() && wakeSleeper()) return true;
  if (!SHARED) return false;
  shareFreeLists();
  return stealWork();
}

function idleStatus(): u32 {
  // Once no worker is busy, nothing can change any more, so that is asked first.
  if (SHARED && (!isFirstWorker() || peek(GLOBAL_BUSY) != 0)) return STATUS_IDLE;
  if (peek(GLOBAL_INPUT_WAITERS) != 0) return STATUS_INPUT;
  if (hasSleepers()) return STATUS_SLEEPING;
  if (peek(GLOBAL_UNANSWERED) != 0) return STATUS_HOST;
  if (countBlocked() != 0) fail(ERROR_DEADLOCK);
  return STATUS_FINISHED;
}

/** The ports in use and the processes that wait for a cell. */
function countBlocked(): i32 {
  return sumOverWorkers(WORKER_BLOCKED) + sumOverWorkers(WORKER_WAITERS);
}

/** While other workers run, this is an estimate. */
function sumOverWorkers(field: u32): i32 {
  let sum = 0;
  for (let index: u32 = 0; index < get(GLOBAL_WORKERS); index++) sum += get(WORKER_FIRST + index * WORKER_SIZE + field);
  return sum;
}
