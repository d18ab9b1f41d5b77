import { Op, Size } from '../generated/instructions';
import {
  CELL_CONTENT,
  CELL_FULL,
  CELL_TAKEN,
  COUNTED_COUNT,
  ERROR_DIVISION,
  ERROR_READINESS,
  ERROR_UNREACHABLE,
  FRAME_LINK,
  FRAME_PC,
  KIND_AFFINE,
  KIND_SERVER,
  PORT_CREDIT,
  RECORD_FAR,
  Rule,
  SCAN_BOOL,
  TAG_CLOSED,
  TAG_CLOSURE,
  TAG_DELIVERY,
  TAG_LABEL,
  TAG_OBJECT,
  TAG_RECORD,
  TAG_VALUE,
  WORKER_STACK,
} from '../generated/layout';
import { awaitCell, newCell, tryTake, unlockCell } from './cells';
import { atEnd, awaitInput, NEEDS_INPUT, scan } from './input';
import { nextProcess } from './next-process';
import { release, retain } from './objects';
import {
  begin,
  closure,
  conclude,
  held,
  isObjectOfKind,
  isPositive,
  operand,
  pastClosure,
  pause,
  report,
  reportOn,
  result,
  settle,
  turnOn,
  word,
  write,
} from './operands';
import { printInt, printString } from './output';
import { newPort, throttle } from './ports';
import { freeRecord, hasMessage, newRecord, pop, push, queuedBytes } from './records';
import { ask } from './requests';
import { sleep } from './sleepers';
import { fail, failAt, forfeit, get, set, slot, tagOf, worker } from './state';
import { isStrained } from './strain';
import { spawn } from './tasks';
import {
  adopt,
  flushRecord,
  forward,
  freeFrame,
  instantiate,
  isConcurrent,
  isTracing,
  needsTurn,
  reopen,
  resume,
  suspend,
  turn,
  waitsToRead,
  YIELDED,
} from './transitions';
import { valueInstruction } from './value-instructions';

// The dispatch loop. engines/interpreter/instructions.ts lists the operands. Verified code needs no checks here.

/** Runs the worker's current process and whatever follows it, and gives what is left of the budget. */
export function interpret(steps: i32): i32 {
  let budget = steps;
  let frame = adopt();
  let pc = get(frame + FRAME_PC);
  // A case that stays in its frame ends with `continue`. One that passes control sets `frame` and ends with `break`.
  while (true) {
    switch (get(pc)) {
      case Op.MoveTwo:
        write(frame, pc, 0, held(frame, pc, 1));
        write(frame, pc, 2, held(frame, pc, 3));
        pc += Size.MoveTwo;
        continue;
      case Op.Move:
        write(frame, pc, 0, held(frame, pc, 1));
        pc += Size.Move;
        continue;
      case Op.Int:
        result(frame, pc, operand(pc, 1));
        pc += Size.Int;
        continue;
      case Op.Add:
        result(frame, pc, word(frame, pc, 1) + word(frame, pc, 2));
        pc += Size.Add;
        continue;
      case Op.Sub:
        result(frame, pc, word(frame, pc, 1) - word(frame, pc, 2));
        pc += Size.Sub;
        continue;
      case Op.Mul:
        result(frame, pc, word(frame, pc, 1) * word(frame, pc, 2));
        pc += Size.Mul;
        continue;
      case Op.AddK:
        result(frame, pc, word(frame, pc, 1) + (operand(pc, 2) as i32));
        pc += Size.AddK;
        continue;
      case Op.MulK:
        result(frame, pc, word(frame, pc, 1) * (operand(pc, 2) as i32));
        pc += Size.MulK;
        continue;
      case Op.DivK:
        result(frame, pc, word(frame, pc, 1) / (operand(pc, 2) as i32));
        pc += Size.DivK;
        continue;
      case Op.RemK:
        result(frame, pc, word(frame, pc, 1) % (operand(pc, 2) as i32));
        pc += Size.RemK;
        continue;
      case Op.MulKAdd:
        result(frame, pc, word(frame, pc, 1) * (operand(pc, 2) as i32) + word(frame, pc, 3));
        pc += Size.MulKAdd;
        continue;
      case Op.AddRemK:
        result(frame, pc, (word(frame, pc, 1) + word(frame, pc, 2)) % (operand(pc, 3) as i32));
        pc += Size.AddRemK;
        continue;
      case Op.Eq:
        result(frame, pc, (word(frame, pc, 1) == word(frame, pc, 2)) as i32);
        pc += Size.Eq;
        continue;
      case Op.Ne:
        result(frame, pc, (word(frame, pc, 1) != word(frame, pc, 2)) as i32);
        pc += Size.Ne;
        continue;
      case Op.Lt:
        result(frame, pc, (word(frame, pc, 1) < word(frame, pc, 2)) as i32);
        pc += Size.Lt;
        continue;
      case Op.Le:
        result(frame, pc, (word(frame, pc, 1) <= word(frame, pc, 2)) as i32);
        pc += Size.Le;
        continue;
      case Op.And:
        result(frame, pc, word(frame, pc, 1) & word(frame, pc, 2));
        pc += Size.And;
        continue;
      case Op.Or:
        result(frame, pc, word(frame, pc, 1) | word(frame, pc, 2));
        pc += Size.Or;
        continue;
      case Op.Not:
        result(frame, pc, word(frame, pc, 1) ^ 1);
        pc += Size.Not;
        continue;
      case Op.Wide:
      case Op.Calculate:
      case Op.Box:
      case Op.Unbox:
      case Op.Tuple:
      case Op.Part:
      case Op.Length:
      case Op.Apply:
        pc = valueInstruction(frame, pc);
        if (isStrained()) budget = forfeit(budget);
        continue;
      case Op.IfEq:
        pc = word(frame, pc, 0) == word(frame, pc, 1) ? pc + Size.IfEq : operand(pc, 2);
        continue;
      case Op.IfNe:
        pc = word(frame, pc, 0) != word(frame, pc, 1) ? pc + Size.IfNe : operand(pc, 2);
        continue;
      case Op.IfLt:
        pc = word(frame, pc, 0) < word(frame, pc, 1) ? pc + Size.IfLt : operand(pc, 2);
        continue;
      case Op.IfLe:
        pc = word(frame, pc, 0) <= word(frame, pc, 1) ? pc + Size.IfLe : operand(pc, 2);
        continue;
      case Op.IfEqK:
        pc = word(frame, pc, 0) == (operand(pc, 1) as i32) ? pc + Size.IfEqK : operand(pc, 2);
        continue;
      case Op.IfNeK:
        pc = word(frame, pc, 0) != (operand(pc, 1) as i32) ? pc + Size.IfNeK : operand(pc, 2);
        continue;
      case Op.IfLtK:
        pc = word(frame, pc, 0) < (operand(pc, 1) as i32) ? pc + Size.IfLtK : operand(pc, 2);
        continue;
      case Op.IfGtK:
        pc = word(frame, pc, 0) > (operand(pc, 1) as i32) ? pc + Size.IfGtK : operand(pc, 2);
        continue;
      case Op.Literal:
        retain(operand(pc, 1));
        write(frame, pc, 0, slot(operand(pc, 1), TAG_OBJECT));
        pc += Size.Literal;
        continue;
      case Op.Div: {
        const divisor = word(frame, pc, 2);
        if (divisor == 0) failAt(ERROR_DIVISION, pc, 0);
        // WebAssembly traps on the one quotient that overflows, where ours wraps.
        result(frame, pc, divisor == -1 ? -word(frame, pc, 1) : word(frame, pc, 1) / divisor);
        pc += Size.Div;
        continue;
      }
      case Op.Rem:
        if (word(frame, pc, 2) == 0) failAt(ERROR_DIVISION, pc, 0);
        result(frame, pc, word(frame, pc, 1) % word(frame, pc, 2));
        pc += Size.Rem;
        continue;
      case Op.Retain:
        if (tagOf(held(frame, pc, 0)) != TAG_VALUE) retain(word(frame, pc, 0));
        pc += Size.Retain;
        continue;
      case Op.Discard:
      case Op.Release:
        if (get(pc) == Op.Discard) {
          reportOn(Rule.Discard, frame, pc);
          budget--;
        }
        if (tagOf(held(frame, pc, 0)) != TAG_VALUE) release(word(frame, pc, 0));
        pc += Size.Release;
        continue;
      case Op.PrintInt:
        budget = printInt(word(frame, pc, 0), operand(pc, 1), budget);
        pc += Size.PrintInt;
        continue;
      case Op.PrintString:
        budget = printString(word(frame, pc, 0), operand(pc, 1), budget);
        pc += Size.PrintString;
        continue;
      case Op.Scan:
      case Op.Eof: {
        const isScan = get(pc) == Op.Scan;
        const value = isScan ? scan(operand(pc, 1), pc) : atEnd();
        if (value == NEEDS_INPUT) {
          suspend(frame, pc, 0);
          awaitInput(frame);
          frame = 0;
          break;
        }
        write(frame, pc, 0, slot(value as u32, isScan && operand(pc, 1) > SCAN_BOOL ? TAG_OBJECT : TAG_VALUE));
        pc += isScan ? Size.Scan : Size.Eof;
        continue;
      }
      case Op.Sleep:
      case Op.Pause:
        report(Rule.Sleep, frame, pc, 0);
        suspend(frame, pc + Size.Sleep, 0);
        sleep(frame, get(pc) == Op.Sleep ? operand(pc, 0) : word(frame, pc, 0));
        frame = 0;
        break;
      case Op.Ask:
        suspend(frame, pc + Size.Ask, operand(pc, 0));
        ask(frame, word(frame, pc, 1), word(frame, pc, 2), tagOf(held(frame, pc, 2)));
        frame = 0;
        break;
      case Op.Unreachable:
        failAt(ERROR_UNREACHABLE, pc, 0);
        break;
      case Op.End:
        freeFrame(frame);
        frame = 0;
        break;
      case Op.MoveJump:
        write(frame, pc, 0, held(frame, pc, 1));
        report(Rule.Jump, frame, pc, 0);
        pc = operand(pc, 2);
        if (--budget > 0) continue;
        suspend(frame, pc, 0);
        return pause(frame, budget);
      case Op.Jump:
        report(Rule.Jump, frame, pc, 0);
        pc = operand(pc, 0);
        if (--budget > 0) continue;
        suspend(frame, pc, 0);
        return pause(frame, budget);
      case Op.Cut: {
        report(Rule.Cut, frame, pc, 0);
        const after = pc + Size.Cut;
        frame = begin(frame, pastClosure(after), operand(pc, 0), operand(pc, 1), closure(frame, after));
        break;
      }
      case Op.Ccut: {
        report(Rule.Ccut, frame, pc, 0);
        const port = newPort(0);
        const left = resume(closure(frame, pc + Size.Ccut), slot(newRecord(port), TAG_RECORD));
        suspend(frame, pastClosure(pc + Size.Ccut), operand(pc, 0));
        spawn(frame, slot(port, TAG_DELIVERY));
        frame = left;
        break;
      }
      case Op.Mix:
      case Op.Fork: {
        report(operand(pc, 0), frame, pc, 0);
        const left = closure(frame, pc + Size.Mix);
        suspend(frame, pastClosure(pc + Size.Mix), 0);
        if (get(pc) == Op.Fork) spawn(frame, 0);
        else {
          set(frame + FRAME_LINK, get(worker() + WORKER_STACK));
          set(worker() + WORKER_STACK, frame);
        }
        frame = left;
        break;
      }
      case Op.Fwd: {
        const flipped = isPositive(frame, operand(pc, 2));
        const register = flipped ? operand(pc, 1) : operand(pc, 0);
        const negative = load<u64>(frame + register);
        const positive = flipped ? word(frame, pc, 0) : word(frame, pc, 1);
        if (needsTurn(negative) && (queuedBytes(positive) != 0 || isTracing())) {
          frame = turnOn(frame, pc, register, pc);
          break;
        }
        report(Rule.Fwd, frame, pc, register);
        freeFrame(frame);
        frame = forward(negative, positive);
        break;
      }
      case Op.Close:
        reportOn(Rule.Close, frame, pc);
        frame = conclude(frame, pc, slot(0, TAG_CLOSED));
        break;
      case Op.Let:
        reportOn(Rule.Let, frame, pc);
        frame = conclude(frame, pc, held(frame, pc, 1));
        break;
      case Op.Send:
        reportOn(Rule.Send, frame, pc);
        push(word(frame, pc, 0), slot(closure(frame, pc + Size.Send), TAG_CLOSURE));
        pc = pastClosure(pc + Size.Send);
        budget--;
        continue;
      case Op.Pass:
        if (CHECKED) reportOn(operand(pc, 2), frame, pc);
        push(word(frame, pc, 0), held(frame, pc, 1));
        pc += Size.Pass;
        budget--;
        continue;
      case Op.Select:
        reportOn(Rule.Select, frame, pc);
        push(word(frame, pc, 0), load<u64>(pc, 8));
        pc += Size.Select;
        budget--;
        continue;
      case Op.Recv:
      case Op.RecvValue: {
        const record = word(frame, pc, 0);
        if (!hasMessage(record)) {
          frame = turnOn(frame, pc, operand(pc, 0), pc);
          break;
        }
        reportOn(Rule.Recv, frame, pc);
        const item = pop(record);
        if (CHECKED && (tagOf(item) as u8) == TAG_LABEL) fail(ERROR_READINESS);
        write(frame, pc, 1, item);
        if (tagOf(item) == TAG_VALUE && get(pc) == Op.RecvValue) pc += Size.Settle;
        else if (tagOf(item) == TAG_CLOSURE) {
          frame = begin(frame, pc + Size.Recv, operand(pc, 1), operand(pc, 2), item as u32);
          break;
        } else if (needsTurn(item) && !isPositive(frame, operand(pc, 2))) {
          frame = turnOn(frame, pc, operand(pc, 1), pc + Size.Recv);
          break;
        }
        pc += Size.Recv;
        budget--;
        continue;
      }
      case Op.Recvty:
        if (!hasMessage(word(frame, pc, 0))) {
          frame = turnOn(frame, pc, operand(pc, 0), pc);
          break;
        }
        reportOn(Rule.Recvty, frame, pc);
        write(frame, pc, 1, pop(word(frame, pc, 0)));
        pc += Size.Recvty;
        budget--;
        continue;
      case Op.Case: {
        const record = word(frame, pc, 0);
        if (!hasMessage(record)) {
          frame = turnOn(frame, pc, operand(pc, 0), pc);
          break;
        }
        reportOn(Rule.Case, frame, pc);
        const label = pop(record);
        if (CHECKED && (tagOf(label) as u8) != TAG_LABEL) fail(ERROR_READINESS);
        pc = operand(pc + ((label as u32) << 2), 1);
        budget--;
        continue;
      }
      case Op.Settle:
        if (!settle(frame, pc, CHECKED ? operand(pc, 1) : Rule.Read)) {
          frame = turnOn(frame, pc, operand(pc, 0), pc);
          break;
        }
        pc += Size.Settle;
        budget--;
        continue;
      case Op.Yield: {
        const record = word(frame, pc, 0);
        const far = get(record + RECORD_FAR);
        const concurrent = isConcurrent(record);
        if (concurrent ? get(far + PORT_CREDIT) != 0 : queuedBytes(record) == 0 && waitsToRead(far)) {
          pc += Size.Yield;
          continue;
        }
        reportOn(Rule.Yield, frame, pc);
        suspend(frame, pc + Size.Yield, operand(pc, 0));
        if (CHECKED) set(frame + FRAME_LINK, YIELDED);
        if (concurrent) {
          freeRecord(record);
          throttle(far, frame);
          frame = 0;
        } else frame = turn(frame, record);
        break;
      }
      case Op.Flush:
        if (isConcurrent(word(frame, pc, 0))) write(frame, pc, 0, flushRecord(word(frame, pc, 0)));
        pc += Size.Flush;
        continue;
      case Op.Force:
        if (needsTurn(held(frame, pc, 0)) && !isPositive(frame, operand(pc, 1))) {
          frame = turnOn(frame, pc, operand(pc, 0), pc + Size.Force);
          break;
        }
        pc += Size.Force;
        continue;
      case Op.Serve: {
        reportOn((operand(pc, 1) & 0xff) == KIND_AFFINE ? Rule.Affine : Rule.Serve, frame, pc);
        const offered = closure(frame, pc + Size.Serve);
        set(offered, operand(pc, 1));
        set(offered + COUNTED_COUNT, 1);
        frame = conclude(frame, pc, slot(offered, TAG_OBJECT));
        break;
      }
      case Op.Call: {
        reportOn(Rule.Call, frame, pc);
        const server = held(frame, pc, 0);
        if (isObjectOfKind(server, KIND_SERVER)) {
          frame = begin(frame, pc + Size.Call, operand(pc, 1), operand(pc, 2), instantiate(server as u32));
          break;
        }
        write(frame, pc, 1, server);
        pc += Size.Call;
        budget--;
        continue;
      }
      case Op.Use:
        if (!settle(frame, pc, Rule.Use)) frame = turnOn(frame, pc, operand(pc, 0), pc);
        else if (isObjectOfKind(held(frame, pc, 0), KIND_AFFINE)) {
          frame = begin(frame, pc + Size.Use, operand(pc, 0), operand(pc, 1), reopen(word(frame, pc, 0)));
        } else {
          pc += Size.Use;
          budget--;
          continue;
        }
        break;
      case Op.Cell: {
        reportOn(Rule.Cell, frame, pc);
        const cell = newCell(word(frame, pc, 1), tagOf(held(frame, pc, 1)), CELL_FULL);
        frame = conclude(frame, pc, slot(cell, TAG_OBJECT));
        break;
      }
      case Op.Empty:
        reportOn(Rule.Cell, frame, pc);
        frame = conclude(frame, pc, slot(newCell(0, TAG_VALUE, CELL_TAKEN), TAG_OBJECT));
        break;
      case Op.Take:
        if (!settle(frame, pc, Rule.Take)) frame = turnOn(frame, pc, operand(pc, 0), pc);
        else if (tryTake(word(frame, pc, 0))) {
          write(frame, pc, 1, load<u64>(word(frame, pc, 0) + CELL_CONTENT));
          pc += Size.Take + Size.Content;
          budget--;
          continue;
        } else {
          suspend(frame, pc + Size.Take, 0);
          awaitCell(word(frame, pc, 0), frame);
          frame = 0;
        }
        break;
      case Op.Content:
        write(frame, pc, 1, load<u64>(word(frame, pc, 0) + CELL_CONTENT));
        pc += Size.Content;
        continue;
      case Op.Put:
        if (!settle(frame, pc, Rule.Put)) {
          frame = turnOn(frame, pc, operand(pc, 0), pc);
          break;
        }
        store<u64>(word(frame, pc, 0) + CELL_CONTENT, held(frame, pc, 1));
        budget = unlockCell(word(frame, pc, 0), budget);
        pc += Size.Put;
        budget--;
        continue;
      default:
        unreachable();
    }
    budget--;
    if (frame == 0) {
      if (!nextProcess()) return budget;
      frame = adopt();
    }
    if (budget <= 0) return pause(frame, budget);
    pc = get(frame + FRAME_PC);
  }
}
