import {
  ERROR_READINESS,
  FRAME_PC,
  RECORD_FAR,
  Rule,
  TAG_OBJECT,
  TAG_RECORD,
  TAG_VALUE,
  WORKER_POSITION,
} from '../generated/layout';
import { trace } from './host';
import { freeRecord, hasMessage, pop, queuedBytes } from './records';
import { fail, get, kindOf, set, slot, tagOf, worker } from './state';
import { resumeNow } from './tasks';
import { connect, expectReady, finish, freeFrame, isTracing, newFrame, suspend, turn } from './transitions';

// What the cases of the dispatch loop are made of: reading operands, and the steps that several of them share.

// @inline
export function operand(pc: u32, index: u32): u32 {
  return get(pc + 4 + index * 4);
}

/** The payload of the register that an operand names. */
// @inline
export function word(frame: u32, pc: u32, index: u32): i32 {
  return load<i32>(frame + operand(pc, index));
}

// @inline
export function held(frame: u32, pc: u32, index: u32): u64 {
  return load<u64>(frame + operand(pc, index));
}

/** A register is always written whole, since reading it whole after two half writes stalls the processor. */
// @inline
export function write(frame: u32, pc: u32, index: u32, content: u64): void {
  store<u64>(frame + operand(pc, index), content);
}

// @inline
export function result(frame: u32, pc: u32, value: i32): void {
  write(frame, pc, 0, slot(value, TAG_VALUE));
}

// @inline
export function isPositive(frame: u32, sign: u32): bool {
  return sign <= 1 ? sign == 1 : get(frame + sign) != 0;
}

/** `after` is the end of the fixed operands, where the closure's are. */
// @inline
export function closure(frame: u32, after: u32): u32 {
  const made = newFrame(load<u32>(after), load<u32>(after, 4), load<u32>(after, 8));
  for (let pair = after + 16, end = pastClosure(after); pair < end; pair += 8) {
    store<u64>(made + load<u32>(pair, 4), load<u64>(frame + load<u32>(pair)));
  }
  return made;
}

// @inline
export function pastClosure(after: u32): u32 {
  return after + 16 + (load<u32>(after, 12) << 3);
}

// @inline
export function report(rule: Rule, frame: u32, pc: u32, register: u32): void {
  if (isTracing()) trace(rule, pc, frame, register == 0 ? 0 : frame + register);
}

/** Reports a transition on the endpoint in the first operand. */
// @inline
export function reportOn(rule: Rule, frame: u32, pc: u32): void {
  if (CHECKED) report(rule, frame, pc, operand(pc, 0));
}

/** [S-]: lets the far side run. The frame then goes on at `next`, with the endpoint back in `register`. */
// @inline
export function turnOn(frame: u32, pc: u32, register: u32, next: u32): u32 {
  report(Rule.Turn, frame, pc, register);
  if (CHECKED) expectReady(get(frame + register));
  suspend(frame, next, register);
  return turn(frame, get(frame + register));
}

/** Whether the first operand holds the item that ends its session, which it reads if need be and if it has come. */
// @inline
export function settle(frame: u32, pc: u32, rule: Rule): bool {
  const endpoint = held(frame, pc, 0);
  if (tagOf(endpoint) == TAG_RECORD && !hasMessage(endpoint as u32)) return false;
  if (rule != Rule.Read || tagOf(endpoint) == TAG_RECORD) reportOn(rule, frame, pc);
  if (tagOf(endpoint) != TAG_RECORD) return true;
  write(frame, pc, 0, pop(endpoint as u32));
  if (CHECKED && (queuedBytes(endpoint as u32) != 0 || get((endpoint as u32) + RECORD_FAR) != 0)) fail(ERROR_READINESS);
  freeRecord(endpoint as u32);
  return true;
}

/** Starts a session with the suspended `other`. The endpoint goes to `register`, and has the polarity `sign`. */
// @inline
export function begin(frame: u32, next: u32, register: u32, sign: u32, other: u32): u32 {
  const positive = isPositive(frame, sign);
  suspend(frame, next, register);
  return connect(select<u32>(frame, other, positive), select<u32>(other, frame, positive));
}

/** Ends the running process with the last item of the session in its first operand. */
// @inline
export function conclude(frame: u32, pc: u32, item: u64): u32 {
  const record = word(frame, pc, 0);
  freeFrame(frame);
  return finish(record, item);
}

/** A value, a cell or a server may stand for an affine session, and a value for a server. */
// @inline
export function isObjectOfKind(content: u64, kind: u32): bool {
  return tagOf(content) == TAG_OBJECT && kindOf(content as u32) == kind;
}

/** Leaves a frame that has all its registers as the worker's current process. */
export function pause(frame: u32, budget: i32): i32 {
  suspend(frame, get(frame + FRAME_PC), 0);
  set(worker() + WORKER_POSITION, get(frame + FRAME_PC));
  resumeNow(frame, 0);
  return budget;
}
