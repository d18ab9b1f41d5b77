import { NONE } from '../../bytecode-spec/program.ts';
import { BOX, KIND, MESSAGES, PORT, WORKER } from '../layout.ts';
import type { Step } from '../lower/steps.ts';
import type { Compilation, Message } from './compilation.ts';
import { entryOf, targetsOf } from './entries.ts';
import { type Block, block, call, constant, type Expression, type Statement } from './ir.ts';
import { startsByReading, startsByYielding, weight } from './lookahead.ts';
import { firstRun, flatten, outline, pushWaiting, sizeOfRun, storeRun, toWord, wordsOf } from './materialise.ts';
import { CLOSE, hasWord, isTerminal, type Key, LAST, type Protocol } from './protocols.ts';
import type { Trace } from './trace.ts';
import {
  countFrames,
  FORWARDED,
  inflate,
  isWord,
  type Messages,
  messagesOf,
  type Pending,
  type Point,
  prepend,
  type Role,
  type Suspended,
  type Value,
  type Word,
} from './values.ts';
import { binary, choose, isZero, load, loadByte, store } from './wasm.ts';

// How control passes. Where the far side is known, its code follows inline, which eliminates the cut. Where it is a
// frame on the heap, the messages go to one of its entries in registers.

/** A path longer than this goes on in a new block, which bounds the size of blocks and the depth of this recursion. */
export const LONGEST_TRACE = 160;

/** The steps that may be spent on further copies of the code at one place. */
const COPIED_STEPS = 16;

const MOST_UNMADE_FRAMES = 2;

export const kindIs = (word: Expression, kind: number): Expression => binary('eq', loadByte(word), kind);

/** Whether to generate the code at a place once more, for this path alone. */
function isWorthCopying(compilation: Compilation, trace: Trace, step: Step): boolean {
  if (trace.cold) return false;
  // Every way out of the copy has to store the frames that are still to be made.
  const frames = countFrames(trace.environment) + trace.waiting.length;
  if (frames > MOST_UNMADE_FRAMES) return false;
  const isSmall = weight(step, COPIED_STEPS + 1) <= COPIED_STEPS;
  // Going round once more lets the base case of a recursion return without a frame.
  const laps = trace.trail.filter((passed) => passed === step).length;
  if (laps > (isSmall && frames === 1 ? 1 : 0)) return false;
  // From one switch to the next is the hot path of most programs, and in one block it keeps its frame.
  if (trace.fuel.left > 0 && compilation.allowance > 0 && (isSmall || frames === 0)) return true;
  const visits = compilation.visits.get(step) ?? 0;
  compilation.visits.set(step, visits + 1);
  return visits === 0 || (compilation.allowance > 0 && visits * weight(step, COPIED_STEPS + 1) <= COPIED_STEPS);
}

/** Goes on at a place that other paths may reach too: with a copy of its code while that is cheap, else by `goto`. */
export function arrive(compilation: Compilation, trace: Trace, step: Step): void {
  const resolved = step.op === 'case' && trace.get(step.args[0]).kind === 'messages';
  if (trace.length < LONGEST_TRACE && (resolved || isWorthCopying(compilation, trace, step))) {
    trace.trail = [...trace.trail, step];
    compilation.specialiser.run(trace, step);
  } else jumpTo(compilation, trace, step);
}

/** Ends the path with a `goto` to the version of the code at `step` that knows what this path does. */
export function jumpTo(compilation: Compilation, trace: Trace, step: Step): void {
  const versions = compilation.versions.get(step) ?? new Map<string, Block>();
  compilation.versions.set(step, versions);
  const { key, kept } = outline(compilation, trace.environment, versions);
  const [environment, words] = flatten(compilation, trace, trace.environment, kept);
  if (!versions.has(key)) {
    const version = block(words.length, step.site);
    versions.set(key, version);
    compilation.later(() => {
      const inner = compilation.trace(version);
      inner.environment = inflate(environment, version.parameters);
      inner.trail = [step];
      inner.versionOf = step;
      compilation.specialiser.run(inner, step);
    });
  }
  goTo(compilation, trace, versions.get(key) as Block, words);
}

export function goTo(compilation: Compilation, trace: Trace, target: Block, words: readonly Word[] = []): void {
  pushWaiting(compilation, trace);
  trace.leave({ kind: 'goto', block: target, operands: words.map((word) => trace.fetch(word)) });
}

/** Makes a call that blocks the process or ends it, and lets the scheduler choose the next. */
export function yieldToScheduler(compilation: Compilation, trace: Trace, effect: Expression): void {
  pushWaiting(compilation, trace);
  trace.do(effect);
  goTo(compilation, trace, compilation.scheduler);
}

/** The running process, as it will be when it goes on at `point`. */
export function suspend(trace: Trace, point: Point): Suspended {
  const environment = new Map(trace.environment);
  environment.delete(point.own);
  return { kind: 'suspended', point, environment };
}

/** Where a process goes on that is not suspended in an action on `own`. It may be as good as suspended in one. */
export function startingPoint({ program, protocols }: Compilation, step: Step, own: number, role: Role): Point {
  const protocol = protocols.of(own);
  let kind: number = KIND.frame;
  if (role === 'reader' && startsByReading(program, step, own)) kind = KIND.blocked;
  if (role === 'writer' && protocol.boundary && startsByYielding(program, step, own)) kind = KIND.yielded;
  return { step, own, kind, role, protocol };
}

export function enter(compilation: Compilation, trace: Trace, { point, environment }: Suspended, value?: Value): void {
  trace.environment = new Map(environment);
  compilation.specialiser.resume(trace, point, value);
}

/** What the process of a forwarding frame does. */
export function handOn(compilation: Compilation, trace: Trace, protocol: Protocol, value: Value): void {
  deliver(compilation, trace, trace.get(FORWARDED), protocol, value, 'endpoint');
}

/** Passes control to the far side of the endpoint `to`. If `value` is not messages, `bare` says what it is. */
export function deliver(
  compilation: Compilation,
  trace: Trace,
  to: Value,
  protocol: Protocol,
  value: Value,
  bare: Exclude<Message, number>,
): void {
  if (to.kind === 'suspended') return enter(compilation, trace, to, value);
  if (to.kind === 'pending') {
    const send = (path: Trace, following: Value): void =>
      deliver(compilation, path, to.far, to.items[0].at, prepend(to.items, following), 'endpoint');
    // The writes stop in the middle of a run, whose other messages are on the heap.
    return isWord(value) && !protocol.boundary ? unpack(trace, value, protocol, () => true, send) : send(trace, value);
  }
  // A frame of one kind of session can be known to a trace of another, where generic code has merged their states.
  if (to.kind === 'messages') return trace.emit({ kind: 'trap' });
  const message =
    isWord(value) && bare === 'endpoint' && protocol.isNumber
      ? messagesOf(protocol, [LAST], [value], undefined)
      : value;
  if (message.kind === 'messages' && !protocol.isWide) return deliverRun(compilation, trace, trace.fetch(to), message);
  const word = trace.fetch(toWord(compilation, trace, message));
  const frame = trace.fetch(to);
  const kind = message.kind === 'messages' ? 'endpoint' : bare;
  if (protocol.concurrent && kind === 'endpoint') {
    yieldToScheduler(compilation, trace.branch(kindIs(frame, KIND.port)), call('deliver', frame, word));
  }
  resumeFrame(compilation, trace, protocol, kind, [frame, word]);
}

function resumeFrame(
  compilation: Compilation,
  trace: Trace,
  protocol: Protocol,
  message: Message,
  operands: Expression[],
): void {
  pushWaiting(compilation, trace);
  trace.steps = Math.max(trace.steps, 1);
  trace.leave({
    kind: 'resume',
    entry: entryOf(message),
    targets: targetsOf(compilation, protocol, message),
    operands,
  });
}

/**
 * Where every session is concurrent, a reader that is blocked needs no port to say so, and two threads that take turns
 * hold each other's frames directly. The port is made again when both are to run at once.
 */
function portOf(trace: Trace, protocol: Protocol, far: Expression): Expression {
  if (!protocol.isAlwaysConcurrent) return far;
  return trace.let(choose('i32', kindIs(far, KIND.port), far, call('newPort', far, PORT.window)), true);
}

function deliverRun(compilation: Compilation, trace: Trace, frame: Expression, messages: Messages): void {
  const protocol = messages.items[0].at;
  const { index, items, rest } = firstRun(messages);
  const following = rest ? [trace.fetch(toWord(compilation, trace, rest))] : [];
  const words = wordsOf(compilation, trace, items);
  if (protocol.concurrent) {
    const { heap } = compilation;
    pushWaiting(compilation, trace);
    // If this process blocks, a right side of `par` behind it must run, and not wait for the other thread.
    const isAlone = compilation.protocols.hasMix ? isZero(load(heap.worker, WORKER.stack)) : constant(1);
    const isPort = kindIs(frame, KIND.port);
    const atPort = trace.branch(protocol.isAlwaysConcurrent ? choose('i32', isAlone, isPort, 1) : isPort);
    const port = portOf(atPort, protocol, frame);
    if (rest?.kind === 'suspended' && rest.point.kind === KIND.blocked) {
      // A reader that is blocked at the port runs in this thread's place, which leaves this one blocked there.
      const reader = atPort.let(heap.peek(port, PORT.waiting));
      const handing = atPort.branch(choose('i32', binary('above', reader, PORT.abandoned), isAlone, 0));
      handing.do(protocol.isAlwaysConcurrent ? call('freePort', port) : store(port, PORT.waiting, following[0]));
      resumeFrame(compilation, handing, protocol, index, [
        reader,
        protocol.isAlwaysConcurrent ? following[0] : port,
        ...words,
      ]);
    }
    compilation.at(protocol).establish('stored');
    const stored = isTerminal(items[0].key)
      ? atPort.fetch(toWord(compilation, atPort, messagesOf(protocol, protocol.runs[index], words, undefined)))
      : storeRun(atPort, protocol.runs[index], index, words, following[0]);
    yieldToScheduler(compilation, atPort, call('deliver', port, stored));
  }
  resumeFrame(compilation, trace, protocol, index, [frame, ...following, ...words]);
}

/** Loads the messages that a word is known to be. There is a path for each run whose first message `fits`. */
export function unpack(
  trace: Trace,
  word: Word,
  protocol: Protocol,
  fits: (key: Key) => boolean,
  use: (trace: Trace, messages: Messages) => void,
): void {
  const runs = protocol.runs.filter((run) => fits(run[0]));
  if (runs.length === 1 && runs[0][0] === CLOSE) return use(trace, messagesOf(protocol, runs[0], [], undefined));
  if (runs.length === 1 && runs[0][0] === LAST && (protocol.isNumber || !protocol.endsInNumber)) {
    return use(trace, messagesOf(protocol, runs[0], [word], undefined));
  }
  const address = trace.fetch(word);
  const take = (path: Trace, run: readonly Key[]): void => {
    let words: Expression[] = run[0] === LAST ? [address] : [];
    let rest: Expression | undefined;
    if (run[0] === LAST && protocol.endsInNumber) {
      words = [path.let(load(address, BOX.value))];
      path.recycle(address, BOX.size);
    } else if (!isTerminal(run[0])) {
      words = run.filter(hasWord).map((_, at) => path.let(load(address, MESSAGES.items + 4 * at)));
      if (!isTerminal(run[run.length - 1])) rest = path.let(load(address, MESSAGES.rest));
      path.recycle(address, sizeOfRun(run));
    }
    use(path, messagesOf(protocol, run, words, rest));
  };
  const stored = runs.filter((run) => !isTerminal(run[0]));
  for (const run of runs) {
    if (run[0] === CLOSE && runs.length > 1) take(trace.branch(kindIs(address, KIND.closed)), run);
  }
  const last = runs.find((run) => run[0] === LAST);
  if (last && stored.length === 0) return take(trace, last);
  if (last) take(trace.branch(binary('ne', loadByte(address), KIND.messages)), last);
  if (stored.length <= 2) {
    if (stored.length === 2)
      take(trace.branch(binary('eq', load(address), KIND.messages | (protocol.indexOf(stored[0]) << 8))), stored[0]);
    return stored.length === 0 ? trace.emit({ kind: 'trap' }) : take(trace, stored[stored.length - 1]);
  }
  const bodies = protocol.runs.map((): Statement[] => []);
  trace.emit({ kind: 'switch', index: binary('shr', load(address), 8), bodies });
  for (const run of stored) take(trace.fork(bodies[protocol.indexOf(run)]), run);
}

/**
 * Gets messages for a step that reads, whose endpoint is not known to have any, and then generates that step again.
 * [S-]: if the queue is empty or holds the process's own writes, the far side runs first.
 */
export function awaitMessages(compilation: Compilation, trace: Trace, step: Step, fits: (key: Key) => boolean): void {
  const [own] = step.args;
  const protocol = compilation.protocols.of(own);
  const value = trace.get(own);
  const retry = (path: Trace, messages: Messages): void => {
    path.environment.set(own, messages);
    if (protocol.boundary || protocol.runs.length > 1) compilation.specialiser.runAndArrive(path, step);
    else compilation.specialiser.run(path, step);
  };
  const blocked = (path: Trace): Suspended =>
    suspend(path, { step, own, kind: KIND.blocked, role: 'reader', protocol });
  if (isWord(value)) {
    if (!protocol.boundary) return unpack(trace, value, protocol, fits, retry);
    const address = trace.fetch(value);
    const arrived = trace.branch(binary('above', loadByte(address), KIND.port));
    compilation.at(protocol).when('stored', () => {
      // Most places that read find a writer, so only the first and the shared version have the code for stored messages.
      const isVersion = arrived.versionOf === step;
      if (isVersion || (!arrived.cold && compilation.isFirstTime(step)))
        unpack(arrived, address, protocol, fits, retry);
      else jumpTo(compilation, arrived, step);
    });
    if (protocol.concurrent) {
      const atPort = trace.branch(kindIs(address, KIND.port));
      const frame = atPort.fetch(toWord(compilation, atPort, blocked(atPort)));
      yieldToScheduler(compilation, atPort, call('awaitPort', address, frame));
    }
  }
  trace.steps++;
  deliver(compilation, trace, value, protocol, blocked(trace), 'demand');
}

/**
 * Gives the far side of a negative endpoint the turn that it is owed, if it is owed one, and goes on at `next`. That
 * is so if this process has written to it, or if it is a closure that has not run.
 */
export function force(
  compilation: Compilation,
  trace: Trace,
  own: number,
  next: Step,
  received: boolean,
): Step | undefined {
  const protocol = compilation.protocols.of(own);
  const value = trace.get(own);
  const giveTurn = (path: Trace): undefined => {
    deliver(
      compilation,
      path,
      value,
      protocol,
      suspend(path, startingPoint(compilation, next, own, 'reader')),
      'demand',
    );
  };
  if (value.kind === 'pending' || (value.kind === 'suspended' && value.point.kind === KIND.frame))
    return giveTurn(trace);
  if (isWord(value) && (protocol.boundary || (received && protocol.closure))) {
    const owed = trace.branch(kindIs(trace.fetch(value), KIND.frame));
    compilation.at(protocol).when('owedWriter', () => giveTurn(owed));
  }
  return next;
}

/** [Sfwd] */
export function forward(compilation: Compilation, trace: Trace, negative: number, positive: number): void {
  const protocol = compilation.protocols.of(negative);
  const [source, sink] = [trace.get(negative), trace.get(positive)];
  // A writer that is owed a turn takes it with the reader as its far side, so no forwarder has to wait for it.
  const giveTurn = (path: Trace): void => deliver(compilation, path, source, protocol, sink, 'demand');
  if (source.kind === 'pending' || (source.kind === 'suspended' && source.point.kind === KIND.frame))
    return giveTurn(trace);
  if (isWord(source) && protocol.boundary) {
    const owed = trace.branch(kindIs(trace.fetch(source), KIND.frame));
    compilation.at(protocol).when('owedWriter', () => giveTurn(owed));
  }
  deliver(compilation, trace, sink, protocol, source, 'endpoint');
}

/** The writer lets the reader catch up, unless that waits with nothing to read. Gives the step that follows, if any. */
export function yieldTurn(compilation: Compilation, trace: Trace, own: number, next: Step): Step | undefined {
  const protocol = compilation.protocols.of(own);
  const value = trace.get(own);
  const yielded = (path: Trace): Suspended =>
    suspend(path, { step: next, own, kind: KIND.yielded, role: 'writer', protocol });
  const giveTurn = (path: Trace): undefined => {
    path.steps++;
    deliver(compilation, path, value, protocol, yielded(path), 'turn');
  };
  if (value.kind === 'suspended' && value.point.kind === KIND.blocked) return next;
  if (!isWord(value)) return giveTurn(trace);
  const far = trace.fetch(value);
  if (protocol.concurrent) {
    const atPort = kindIs(far, KIND.port);
    const full = trace.coldBranch(choose('i32', atPort, isZero(load(far, PORT.credit)), 0));
    yieldToScheduler(compilation, full, call('throttle', far, full.fetch(toWord(compilation, full, yielded(full)))));
  }
  const waits = binary('ne', loadByte(far), KIND.blocked);
  const owed = trace.coldBranch(protocol.concurrent ? choose('i32', kindIs(far, KIND.port), 0, waits) : waits);
  compilation.at(protocol).when('owedReader', () => giveTurn(owed));
  return next;
}

/** Sends off the pending writes of an endpoint if its session is concurrent, and goes on at `next` either way. */
export function flush(compilation: Compilation, trace: Trace, own: number, pending: Pending, next: Step): void {
  const far = trace.fetch(pending.far as Word);
  const protocol = pending.items[0].at;
  const atPort = protocol.isAlwaysConcurrent ? trace : trace.branch(kindIs(far, KIND.port));
  const port = portOf(atPort, protocol, far);
  const following = atPort.let(call('nextPort', port), true);
  atPort.do(call('deliver', port, atPort.fetch(toWord(compilation, atPort, prepend(pending.items, following)))));
  atPort.environment.set(own, following);
  arrive(compilation, atPort, next);
  if (atPort === trace) return;
  trace.environment.set(own, toWord(compilation, trace, pending));
  trace.cold = true;
  arrive(compilation, trace, next);
}

/** Where a process goes on that the scheduler resumes. */
export const taskPoint = (step: Step, own = NONE): Point => ({
  step,
  own,
  kind: KIND.frame,
  role: 'task',
  protocol: undefined,
});
