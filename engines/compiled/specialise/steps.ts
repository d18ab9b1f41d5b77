import { NONE } from '../../../bytecode-spec/program.ts';
import { BOX, ERROR } from '../../layout.ts';
import {
  type Body,
  isComputation,
  isCounted,
  isRead,
  NEGATIVE,
  POSITIVE,
  type Routine,
  type Step,
} from '../../lower/steps.ts';
import { stepsBeforeRead } from '../analyse/lookahead.ts';
import { CLOSE, FINAL, type Key, PAYLOAD, POLARITY, type Protocol } from '../analyse/protocol.ts';
import { load, machine, macro } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import { arrive, bySign } from './arrival.ts';
import { newCell, put, take, takeContent } from './cells.ts';
import { compute } from './computations.ts';
import { advance, enter, leaveFor, startingPoint, suspend, suspended, taskPoint } from './control.ts';
import { shouldEndBefore } from './copying.ts';
import { interact } from './effects.ts';
import { type Environment, FORWARDED, type Item, isWord, type Known, type Point, type Suspended } from './known.ts';
import { makeMoves } from './locker.ts';
import { materialise, pushWaiting } from './materialise.ts';
import { box } from './objects.ts';
import { startOffer } from './offers.ts';
import type { Path, Specialiser } from './path.ts';
import { flush, newPort } from './ports.ts';
import { release, retain } from './references.ts';
import { awaitMessages, deliver, endedWith, force, forward, write, yieldTurn } from './sessions.ts';
import { goToVersion } from './versions.ts';

// Runs the program's steps on what is known at compile time, and leaves as code only what depends on the run.
// A function that takes a step gives the step to go on with, or nothing once it has generated all that follows.

/** The steps, beside computations, that are no transition of the machine. */
const FREE_STEPS = new Set<string>(
  'if ready retain drop flush rename force yield print println scan eof read lift'.split(' '),
);

function run(path: Path, first: Step): void {
  const { compilation, procedure } = path;
  for (let step: Step | undefined = first; step; step = generate(path, step)) {
    if (step !== first && shouldEndBefore(path, step)) return goToVersion(path, step);
    path.length++;
    path.fuel.left--;
    compilation.allowance--;
    compilation.work++;
    if (procedure && ++procedure.size > TUNING.procedureSteps) path.spoilsProcedure();
  }
}

function resume(path: Path, { step, own, protocol, taken }: Point, given: Known | undefined): void {
  if (!step) return deliver(path, path.get(FORWARDED), protocol as Protocol, given as Known, 'endpoint');
  if (own !== NONE) path.environment.set(own, given as Known);
  if (taken) goToVersion(path, takeContent(path, step, path.word(step.args[0])));
  else arrive(path, step);
}

/** The messages that a reading step can take. */
function expectedBy({ op }: Step): (key: Key) => boolean {
  if (op === 'case') return (key) => key >= 0;
  const wanted = op === 'recv' ? PAYLOAD : op === 'recvty' ? POLARITY : op === 'wait' ? CLOSE : FINAL;
  return (key) => key === wanted;
}

function generate(path: Path, step: Step): Step | undefined {
  path.site = step.site ?? path.site;
  const moves = path.compilation.analysis.stowing.get(step);
  if (moves) makeMoves(path, moves);
  if (isComputation(step.op)) return advance(path, step, undefined, compute(path, step));
  const cost = FREE_STEPS.has(step.op) ? 0 : 1;
  if (!isRead(step.op)) {
    path.steps += cost;
    return act(path, step);
  }
  const endpoint = path.get(step.args[0]);
  const fits = expectedBy(step);
  if (endpoint.kind !== 'messages') return awaitMessages(path, step, fits);
  const [item, ...items] = endpoint.items;
  if (!fits(item.key)) return path.impossible();
  path.steps += cost;
  return read(path, step, item, items.length > 0 ? { ...endpoint, items } : endpoint.rest);
}

export const SPECIALISER: Specialiser = { run, step: generate, resume };

const captured = (path: Path, { captures }: Body): Environment =>
  new Map(captures.map((name) => [name, path.get(name)]));

/** [S1], [S!] and their like: ends the process by ending the session on its first operand. */
function finish(path: Path, { args: [own] }: Step, key: Key, value?: Known): undefined {
  return deliver(path, path.get(own), path.protocolOf(own), endedWith(path, own, key, value), 'endpoint');
}

/**
 * The reader of a new cut, as its far side. If it starts by reading from a lasting session, it is run up to there,
 * where it will wait again and again. Otherwise "not yet started" would be one more state of each process, with versions
 * and frames of its own.
 */
function readerOfCut(path: Path, origin: Step, first: Step, own: number, environment: Environment): Suspended {
  const { program, stowing } = path.compilation.analysis;
  const prelude = path.protocolOf(own).family?.isRecursive ? stepsBeforeRead(program, first, own) : [];
  const running = path.environment;
  let [next, endpoint] = [first, own];
  path.environment = environment;
  for (const step of prelude.some((each) => stowing.has(each)) ? [] : prelude) {
    if (step.op === 'jump') {
      const callee = passArguments(path, step, endpoint);
      [next, endpoint] = [callee.first, callee.parameters[step.args.indexOf(endpoint)]];
      path.steps++;
    } else next = generate(path, step) as Step;
  }
  const reader = suspended(startingPoint(path, next, endpoint, 'reader'), path.environment, origin);
  path.environment = running;
  return reader;
}

/** [SCut]: the side with the positive endpoint runs, and the other is its far side. */
function cut(path: Path, step: Step, positive: boolean): Step {
  const [body] = step.bodies;
  const inner = captured(path, body);
  if (positive) return advance(path, step, undefined, readerOfCut(path, step, body.first, body.own, inner));
  const next = advance(path, step);
  const reader = readerOfCut(path, step, next, step.dst, path.environment);
  path.environment = inner.set(body.own, reader);
  return body.first;
}

/** Runs the step's body now, and what follows it later: as a thread, or when the body ends or blocks. */
function split(path: Path, step: Step, shared: Known | undefined, isConcurrent: boolean): Step {
  const [body] = step.bodies;
  const inner = captured(path, body);
  const next = advance(path, step, step.rest === NONE ? undefined : shared, step.dst === NONE ? undefined : shared);
  const rest = suspend(path, taskPoint(next));
  if (isConcurrent) {
    pushWaiting(path);
    path.do(machine('spawn', materialise(path, rest), 0));
  } else path.waiting = [...path.waiting, rest];
  path.environment = shared ? inner.set(body.own, shared) : inner;
  return body.first;
}

function end(path: Path): undefined {
  const side = path.waiting.at(-1);
  path.waiting = path.waiting.slice(0, -1);
  if (side) enter(path, side);
  else leaveFor(path, path.compilation.ended);
}

/** Gives the routine that a jump leads to its variables, but for the one that `without` stands for. */
function passArguments(path: Path, { imm, args }: Step, without = NONE): Routine {
  const routine = path.compilation.analysis.program.routines[imm];
  const environment: Environment = new Map();
  for (const [at, name] of args.entries())
    if (name !== without) environment.set(routine.parameters[at], path.get(name));
  path.environment = environment;
  return routine;
}

function branch(path: Path, step: Step): Step {
  const condition = path.word(step.args[0]);
  const next = advance(path, step);
  if (condition.kind === 'constant') return condition.value ? step.bodies[0].first : next;
  run(path.branch(condition), step.bodies[0].first);
  return next;
}

/** Regards a value or a server as a finished session, or a value as a server. */
function ready(path: Path, step: Step): Step {
  const { sorts } = path.compilation.analysis.program;
  const [name] = step.args;
  const needsBox = !isCounted(sorts[name]) && !path.protocolOf(step.dst).endsInNumber;
  const item = needsBox ? box(path, path.word(name)) : path.get(name);
  return advance(path, step, undefined, sorts[step.dst] === 'server' ? item : endedWith(path, step.dst, FINAL, item));
}

/** A call that leaves the server with its client needs no reference of its own, unless the server is on the heap. */
function retainOrBorrow(path: Path, { args: [name], next }: Step): Step | undefined {
  const isForCall = next?.op === 'call' && next.args[0] === name && !path.compilation.analysis.stowing.has(next);
  if (!isForCall) {
    retain(path, name);
    return next;
  }
  path.steps++;
  return startOffer(path, next, path.get(name), true);
}

function discard(path: Path, step: Step): Step {
  const [own] = step.args;
  const [endpoint, protocol] = [path.get(own), path.protocolOf(own)];
  const isNumber = endpoint.kind === 'messages' ? protocol.endsInNumber : protocol.isNumber;
  if (!isNumber) path.do(machine('release', materialise(path, endpoint)));
  return advance(path, step);
}

/** A step that waits for no message. */
function act(path: Path, step: Step): Step | undefined {
  const { op, args, bodies } = step;
  const [own, other] = args;
  switch (op) {
    case 'end':
      return end(path);
    case 'jump':
      return arrive(path, passArguments(path, step).first);
    case 'if':
      return branch(path, step);
    case 'unreachable':
      return path.fail(machine('failAt', ERROR.unreachable, path.position, 0));
    case 'cut':
      return bySign(path, step, (signed, positive) => cut(signed, step, positive));
    case 'ccut':
      return split(path, step, newPort(path), true);
    case 'mix':
    case 'fork':
      return split(path, step, undefined, op === 'fork');
    case 'fwd':
      return bySign(path, step, (signed, positive) =>
        positive ? forward(signed, other, own) : forward(signed, own, other),
      );
    case 'close':
      return finish(path, step, CLOSE);
    case 'let':
      return deliver(path, path.get(own), path.protocolOf(own), path.get(other), 'endpoint');
    case 'serve':
    case 'affine':
      return finish(path, step, FINAL, { kind: 'offer', step, environment: captured(path, bodies[0]) });
    case 'cell':
    case 'empty':
      return finish(
        path,
        step,
        FINAL,
        newCell(path, path.protocolOf(own), op === 'cell' ? path.get(other) : undefined),
      );
    case 'send': {
      const role = step.sign === POSITIVE ? 'writer' : step.sign === NEGATIVE ? 'reader' : 'either';
      const point = startingPoint(path, bodies[0].first, bodies[0].own, role);
      return write(path, step, PAYLOAD, suspended(point, captured(path, bodies[0]), step));
    }
    case 'pass':
    case 'sendty':
      return write(path, step, op === 'pass' ? PAYLOAD : POLARITY, path.get(other));
    case 'select':
      return write(path, step, step.imm);
    case 'yield':
      return yieldTurn(path, step.rest, advance(path, step, path.get(own)));
    case 'force':
      return bySign(path, step, (signed, positive) => {
        const next = advance(signed, step, signed.get(own));
        return positive ? next : force(signed, step.rest, next, false);
      });
    case 'rename':
      return advance(path, step, path.get(own));
    case 'flush': {
      const endpoint = path.get(own);
      const mayReachPort = endpoint.kind === 'pending' && endpoint.items[0].at.concurrent && isWord(endpoint.far);
      return mayReachPort ? flush(path, own, endpoint, step.next as Step) : step.next;
    }
    case 'ready':
      return ready(path, step);
    case 'call':
      return startOffer(path, step, path.get(own));
    case 'retain':
      return retainOrBorrow(path, step);
    case 'drop':
      for (const name of args) release(path, name);
      return advance(path, step);
    case 'discard':
      return discard(path, step);
    default:
      return interact(path, step);
  }
}

/** The value that ended a session. Where other things may end one at the same state, a number is in a box. */
function readValue(path: Path, { dst }: Step, { at, value }: Item): Known {
  const { flow, program } = path.compilation.analysis;
  const [known, width] = [value as Known, flow.widthOf(dst)];
  if (isCounted(program.sorts[dst])) return isWord(known) && known.width !== width ? path.fetch(known, width) : known;
  if (at.endsInNumber) return isWord(known) && known.width === width ? known : path.fetch(known, width);
  const boxed = materialise(path, known);
  const number = path.let(load(boxed, BOX.value, width));
  path.do(macro('release', [boxed]));
  return number;
}

/** A step that reads `item`, after which its endpoint is `rest`. */
function read(path: Path, step: Step, item: Item, rest: Known | undefined): Step | undefined {
  const { op, args, dst } = step;
  const value = item.value as Known;
  switch (op) {
    case 'case': {
      const body = step.bodies[item.key];
      if (!body) return path.impossible();
      advance(path, step);
      path.environment.set(body.own, rest as Known);
      return arrive(path, body.first);
    }
    case 'recv':
      // [S⅋]: a closure with the positive endpoint runs now.
      return bySign(path, step, (signed, positive) => {
        const next = advance(signed, step, rest, value);
        return positive ? next : force(signed, dst, next, true);
      });
    case 'read':
      return advance(path, step, undefined, readValue(path, step, item));
    case 'use':
      return startOffer(path, step, value);
    case 'lift':
      return advance(path, step, endedWith(path, args[0], FINAL, value));
    case 'take':
      return take(path, step, materialise(path, value));
    case 'put':
      return put(path, step, materialise(path, value));
    case 'share':
    case 'sshare': {
      const cell = materialise(path, value);
      path.do(macro('retain', [cell]));
      return split(path, step, endedWith(path, args[0], FINAL, cell), op === 'share');
    }
    default:
      return advance(path, step, op === 'recvty' ? rest : undefined, item.value);
  }
}
