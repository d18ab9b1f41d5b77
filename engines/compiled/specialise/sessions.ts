import { KIND } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { comesBackTo } from '../analyse/lookahead.ts';
import { FINAL, type Key, type Protocol } from '../analyse/protocol.ts';
import { choose, type Expression } from '../ir/ir.ts';
import { apply, kindIs, loadByte } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import { arriveAt } from './arrival.ts';
import { returnToCaller } from './calls.ts';
import type { Delivery } from './compilation.ts';
import { advance, enter, resumeFrame, startingPoint, suspend } from './control.ts';
import {
  isWord,
  type Known,
  type Messages,
  messagesOf,
  originOf,
  type Pending,
  type Point,
  prepend,
  stateAfter,
} from './known.ts';
import { firstRun, materialise, toWord } from './materialise.ts';
import type { Path } from './path.ts';
import { awaitAtPort, deliverRunToPort, deliverWordToPort, flush, throttleAtPort } from './ports.ts';
import { tryServerCall } from './server-calls.ts';
import { unpack } from './unpack.ts';
import { goToVersion } from './versions.ts';

// The paper's rules for sequential sessions, carried out on what is known. Where a session may be concurrent, ports.ts
// first adds the branch for that.

/** An endpoint whose session has ended, with this item. */
export const endedWith = (path: Path, name: number, key: Key, value?: Known): Messages =>
  messagesOf(path.protocolOf(name), [key], value ? [value] : []);

/** Passes control to the far side of the endpoint `to`, with `given`. If that is not messages, `bare` says what it is. */
export function deliver(
  path: Path,
  to: Known,
  protocol: Protocol,
  given: Known,
  bare: Exclude<Delivery, number>,
): undefined {
  if (to.kind === 'suspended') enter(path, to, given);
  else if (to.kind === 'caller') returnToCaller(path, protocol, given);
  else if (to.kind === 'pending') {
    const send = (sending: Path, following: Known): void =>
      deliver(sending, to.far, to.items[0].at, prepend(to.items, following), 'endpoint');
    // If the writes stop in the middle of a run, its other messages are on the heap.
    if (isWord(given) && !protocol.boundary) unpack(path, given, protocol, () => true, send);
    else send(path, given);
  } else if (isWord(to)) switchToFrame(path, to, protocol, given, bare);
  else path.impossible();
}

/** The far side is on the heap. The first run of messages goes to it in registers, unless there are too many kinds. */
function switchToFrame(path: Path, to: Known, protocol: Protocol, given: Known, bare: Exclude<Delivery, number>): void {
  const isBareNumber = isWord(given) && bare === 'endpoint' && protocol.isNumber;
  const sent = isBareNumber ? messagesOf(protocol, [FINAL], [given]) : given;
  if (sent.kind === 'messages' && !protocol.isWide) {
    const frame = path.fetch(to, 'i32');
    const switchTo = (switching: Path): void => sendRun(switching, frame, sent);
    if (!tryServerCall(path, frame, protocol, sent, switchTo)) switchTo(path);
    return;
  }
  const [word, frame] = [materialise(path, sent), path.fetch(to, 'i32')];
  const delivery = sent.kind === 'messages' ? 'endpoint' : bare;
  if (protocol.mayHavePort && delivery === 'endpoint') deliverWordToPort(path, frame, word);
  resumeFrame(path, protocol, delivery, [frame, word]);
}

function sendRun(path: Path, frame: Expression, messages: Messages): void {
  const parcel = firstRun(path, messages);
  if (parcel.protocol.mayHavePort) deliverRunToPort(path, frame, parcel);
  const operands = [frame, ...(parcel.following ? [parcel.following] : []), ...parcel.words];
  resumeFrame(path, parcel.protocol, parcel.protocol.indexOf(parcel.run), operands);
}

/** [S⊗], [S⊕]: a write stays with the writer until control passes. */
export function write(path: Path, step: Step, key: Key, value?: Known): Step | undefined {
  const [own] = step.args;
  const at = path.protocolOf(own);
  let endpoint = path.get(own);
  if (endpoint.kind === 'pending' && at.mayHavePort && isWord(endpoint.far)) {
    return flush(path, own, endpoint, step);
  }
  if (endpoint.kind === 'pending' && endpoint.items.length >= TUNING.pendingWrites) endpoint = toWord(path, endpoint);
  const [earlier, far] = endpoint.kind === 'pending' ? [endpoint.items, endpoint.far] : [[], endpoint];
  const pending: Pending = { kind: 'pending', items: [...earlier, { key, at, value }], far, flipped: step.flips };
  const next = advance(path, step, pending);
  if (!isBetterDelivered(path, step, pending)) return next;
  if (isWord(far)) {
    const notWaiting = path.rareBranch(apply('ne', loadByte(path.address(far)), KIND.blocked));
    notWaiting.environment.set(step.rest, toWord(notWaiting, pending));
    arriveAt(notWaiting, next);
  }
  return yieldTurn(path, step.rest, next);
}

/**
 * Whether writes should go to a quiet reader now. If their writer turned to other things, the code for those would have a
 * version for each message that may be pending, and for each way in which those to several readers combine.
 */
function isBetterDelivered({ compilation }: Path, { rest, next, flips }: Step, { items, far }: Pending): boolean {
  const { program, quietReaders } = compilation.analysis;
  const [{ at: start }, messages] = [items[0], items.map(({ key }) => key)];
  if (flips || start.concurrent || !stateAfter(items).boundary || comesBackTo(program, next as Step, rest))
    return false;
  if (isWord(far)) return start.boundary && quietReaders.allAt(start, messages);
  if (far.kind !== 'suspended' || far.point.kind !== KIND.blocked) return false;
  return quietReaders.isQuiet(far.point.step as Step, far.point.own, messages);
}

/**
 * Gets messages for a step that reads, whose endpoint is not known to have any, and then generates that step again.
 * [S-]: if the queue is empty or holds the process's own writes, the far side runs first.
 */
export function awaitMessages(path: Path, step: Step, fits: (key: Key) => boolean): undefined {
  const { compilation, specialiser } = path;
  const [own] = step.args;
  const protocol = path.protocolOf(own);
  const endpoint = path.get(own);
  const blocked: Point = { step, own, kind: KIND.blocked, role: 'reader', protocol };
  const retry = (reading: Path, messages: Messages): void => {
    reading.environment.set(own, messages);
    // Several paths come through here, and may join after the step.
    if (protocol.boundary || protocol.runs.length > 1) arriveAt(reading, specialiser.step(reading, step));
    else specialiser.run(reading, step);
  };
  if (isWord(endpoint)) {
    if (!protocol.boundary) return void unpack(path, endpoint, protocol, fits, retry);
    const address = path.address(endpoint);
    // The kinds of frame come first, then the port, and then all that a read can use.
    const arrived = path.branch(apply('above', loadByte(address), KIND.port));
    compilation.at(protocol).when('stored', () => {
      // Most places that read find a writer, so only the first and the shared version have the code for stored messages.
      const hasCode = arrived.versionOf === step || (!arrived.cold && compilation.isFirstTime(step));
      if (hasCode) unpack(arrived, address, protocol, fits, retry);
      else goToVersion(arrived, step);
    });
    if (protocol.concurrent) awaitAtPort(path, address, blocked);
  }
  path.steps++;
  return deliver(path, endpoint, protocol, suspend(path, blocked, originOf(endpoint)), 'demand');
}

/**
 * The far side of a negative endpoint is owed a turn if this process has written to it, or if it is a closure that has
 * not run. Generates `giveTurn` for that case, and says whether the path goes on for the other.
 */
function unlessOwedTurn(path: Path, own: number, mayBeOwed: boolean, giveTurn: (path: Path) => void): boolean {
  const endpoint = path.get(own);
  if (endpoint.kind === 'pending' || (endpoint.kind === 'suspended' && endpoint.point.kind === KIND.frame)) {
    giveTurn(path);
    return false;
  }
  if (isWord(endpoint) && mayBeOwed) {
    const owed = path.branch(kindIs(path.address(endpoint), KIND.frame));
    path.compilation.at(path.protocolOf(own)).when('owedWriter', () => giveTurn(owed));
  }
  return true;
}

/** Gives the far side of a negative endpoint the turn that it is owed, if any, and goes on at `next`. */
export function force(path: Path, own: number, next: Step, wasReceived: boolean): Step | undefined {
  const protocol = path.protocolOf(own);
  const endpoint = path.get(own);
  const giveTurn = (giving: Path): void => {
    const reader = suspend(giving, startingPoint(giving, next, own, 'reader'), originOf(endpoint));
    deliver(giving, endpoint, protocol, reader, 'demand');
  };
  return unlessOwedTurn(path, own, protocol.boundary || (wasReceived && protocol.closure), giveTurn) ? next : undefined;
}

/** [Sfwd] */
export function forward(path: Path, negative: number, positive: number): undefined {
  const protocol = path.protocolOf(negative);
  const [source, sink] = [path.get(negative), path.get(positive)];
  // A writer that is owed a turn takes it with the reader as its far side, so no forwarder has to wait for it.
  const giveTurn = (giving: Path): void => deliver(giving, source, protocol, sink, 'demand');
  if (unlessOwedTurn(path, negative, protocol.boundary, giveTurn)) deliver(path, sink, protocol, source, 'endpoint');
}

/** [Sμ]: the writer lets the reader catch up, unless that waits with nothing to read. Gives the step that follows. */
export function yieldTurn(path: Path, own: number, next: Step): Step | undefined {
  const protocol = path.protocolOf(own);
  const endpoint = path.get(own);
  const yielded: Point = { step: next, own, kind: KIND.yielded, role: 'writer', protocol };
  const giveTurn = (giving: Path): undefined => {
    giving.steps++;
    return deliver(giving, endpoint, protocol, suspend(giving, yielded, originOf(endpoint)), 'turn');
  };
  if (endpoint.kind === 'suspended' && endpoint.point.kind === KIND.blocked) return next;
  if (!isWord(endpoint)) return giveTurn(path);
  const far = path.address(endpoint);
  const isNotBlocked = apply('ne', loadByte(far), KIND.blocked);
  const isOwed = protocol.concurrent ? choose(throttleAtPort(path, far, yielded), 0, isNotBlocked) : isNotBlocked;
  const owed = path.rareBranch(isOwed);
  path.compilation.at(protocol).when('owedReader', () => giveTurn(owed));
  return next;
}
