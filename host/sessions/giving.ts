import { ProtocolError } from './api.ts';
import { capture } from './data.ts';
import { areDual, canProvide } from './duality.ts';
import type { Exchange, Reply } from './exchange.ts';
import { type Data, isDisposable, isIncoming, isOffer, type State, statesFrom } from './protocol.ts';
import { type Place, Session, type Supplier } from './session.ts';

// How JavaScript provides a session, and how it gets rid of one. Each needs the other: an affine session that was provided
// with a held endpoint may be dropped, and a client that leaves puts back what it took.

/** The most messages that are read and thrown away to reach the end of a session. A stream need not have one. */
const MOST_SKIPPED = 1_000_000;

/** Starts a session that `provider` follows, and gives the answer for its driver. An error ends the run. */
export function provideBy(place: Place, provider: (session: Session) => unknown): number {
  const session = new Session(place);
  Promise.resolve(session).then(provider).catch(place.exchange.abort);
  return session.key;
}

/**
 * Starts a session whose far side is that of `held`, and gives the answer for its driver. If they belong to two runs,
 * `dependent` is the one that was given an endpoint of the other, and fails with it.
 */
export function provideWith(place: Place, held: Session, dependent = place.exchange): number {
  if (place.exchange === held.exchange && held.state.isMovable && areDual(place, held)) {
    const channel = place.exchange.open();
    held.handOver(channel);
    return -channel.key;
  }
  const session = new Session(place);
  relay(session, held, dependent);
  return session.key;
}

/** Lets a held session stand behind the server or the affine session at `place`. */
export function supplierOf(place: Place, held: Session, dependent = place.exchange): Supplier {
  const isItsOwnBody = !areDual(place, held);
  return {
    start(body): number {
      if (isItsOwnBody) return provideWith(body, held, dependent);
      if (place.state.step === 'serve') return provideWith(body, held.call(), dependent);
      held.proceed();
      return provideWith(body, held, dependent);
    },
    drop: () => leave(held),
  };
}

/** The reply that provides a session with a message from another: a value, or a nested session. */
function passOn(place: Place, message: unknown, dependent?: Exchange): Reply {
  if (place.state.step !== 'write') return provideWith(place, message as Session, dependent);
  const { type } = place.state.data as Data;
  return place.exchange.valueReply(type, capture(type, message, 'a relay'));
}

/** Passes each message on to the other session, where the machine cannot join the two itself. */
async function relay(one: Session, other: Session, dependent: Exchange): Promise<void> {
  try {
    while (!one.isOver) {
      for (const { exchange } of [one, other]) exchange.throwIfFailed();
      if (isOffer(one.state)) return one.supply(supplierOf(one, other, dependent));
      if (isOffer(other.state)) return other.supply(supplierOf(other, one, dependent));
      const [from, to] = isIncoming(one.state) ? [one, other] : [other, one];
      if (!isIncoming(from.state) || to.state.step === 'distant') {
        throw new ProtocolError('a session between two runs has passed the types that JavaScript can follow');
      }
      await to.drained();
      const message = await from.nextMessage();
      if (to.state.step === 'select') to.select(message as number);
      else to.proceed(to.state.step === 'close' ? undefined : passOn(to.payload, message, dependent));
    }
  } catch (error) {
    dependent.abort(error);
    leave(one);
    leave(other);
  }
}

/** The steps that need nothing from JavaScript, and give it nothing. */
const isFormality = ({ step }: State): boolean => ['close', 'empty', 'sendType', 'receiveType'].includes(step);

const isSkippable = (state: State): boolean => isIncoming(state) || isFormality(state);

/** Whether the program can do nothing but go on sending for ever. */
const isEndless = (start: State): boolean =>
  statesFrom(start, (state) => !isSkippable(state)).every((state) => isSkippable(state) && state.next.length > 0);

function dropMessage(message: unknown): void {
  if (message instanceof Session) leave(message);
}

/** Goes on until the session is over, or JavaScript has to decide something. */
async function skipMessages(session: Session): Promise<void> {
  const endless = new Map<State, boolean>();
  for (let skipped = 0; !session.isOver && isSkippable(session.state) && skipped < MOST_SKIPPED; skipped++) {
    const { state } = session;
    if (!endless.has(state)) endless.set(state, isEndless(state));
    if (endless.get(state)) return;
    if (state.step === 'receiveType') session.receiveType();
    else if (isFormality(state)) session.proceed();
    else dropMessage(await session.nextMessage());
  }
}

/** Waits for the message that a session's user was waiting for, and drops it unless a cell must get it back. */
async function stopListening(session: Session): Promise<void> {
  const message = await session.interrupt(new DOMException('the session was left', 'AbortError'));
  if (!session.taken) dropMessage(message);
}

/** Fills a locked cell with what was taken from it. Says whether that was still there to give. */
async function putBack(session: Session, content: unknown): Promise<boolean> {
  const { payload } = session;
  if (content instanceof Session) {
    if (content.takenBy || content.isOver) return false;
    content.takenBy = 'leave';
    if (content.isListening) await stopListening(content);
    await skipMessages(content);
    if (content.isOver || !canProvide(payload, content)) {
      leave(content);
      return false;
    }
  }
  session.proceed(passOn(payload, content));
  return true;
}

async function windDown(session: Session, chooseEnd?: (state: State) => number): Promise<void> {
  if (session.isListening) await stopListening(session);
  while (!session.isOver) {
    if (isSkippable(session.state)) await skipMessages(session);
    if (session.isOver) return;
    const { state, exchange } = session;
    const end = state.step === 'select' ? (chooseEnd?.(state) ?? -1) : -1;
    if (isDisposable(state)) session.letGo();
    else if (end >= 0) session.select(end);
    else if (!session.taken || !(await putBack(session, session.taken.content))) {
      session.abandon();
      const type = exchange.protocol.format(state.type);
      return exchange.warn(
        `a session was left at \`${type}\`, which is not affine: it stays until the run is disposed of`,
      );
    }
  }
}

/** Ends a session as well as its type allows, without inventing a message. `chooseEnd` may know of a label that ends it. */
export function leave(session: Session, chooseEnd?: (state: State) => number): void {
  // If the run fails meanwhile, there is nothing left to end.
  if (!session.exchange.hasFailed) windDown(session, chooseEnd).catch(() => {});
}

/** The same on behalf of the user, who may no longer have the session. */
export function leaveIfHeld(session: Session, chooseEnd?: (state: State) => number): void {
  if (session.isOver || session.takenBy) return;
  session.takenBy = 'leave';
  leave(session, chooseEnd);
}
