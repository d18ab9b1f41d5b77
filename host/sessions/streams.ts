import { ProtocolError } from './api.ts';
import { leave, leaveIfHeld } from './giving.ts';
import { type State, type Step, statesFrom } from './protocol.ts';
import { type Grip, Session } from './session.ts';

// A STREAM is a protocol that carries items one way, in which JavaScript has nothing to choose but to go on or to end.

/** The step that carries an item. */
export type Direction = 'receive' | 'send';

const OTHER_STEPS: Record<Direction, Step[]> = {
  receive: ['branch', 'select', 'use', 'close', 'wait'],
  send: ['branch', 'select', 'use', 'close', 'wait', 'offer'],
};

const carriesItem = ({ step }: State): boolean => step === 'receive' || step === 'send';

/** Gives a function that works its result out once for each state. */
function remembered<T>(compute: (state: State) => T): (state: State) => T {
  const results = new WeakMap<State, T>();
  return (state) => {
    if (!results.has(state)) results.set(state, compute(state));
    return results.get(state) as T;
  };
}

/** The labels of a choice after which an item may come, and those after which none can. */
const labelsOf = remembered((state) => {
  const goesOn = state.next.map((next) => statesFrom(next, carriesItem).some(carriesItem));
  const labels = [...goesOn.keys()];
  return { more: labels.filter((at) => goesOn[at]), end: labels.filter((at) => !goesOn[at]) };
});

const chooseEnd = (state: State): number => labelsOf(state).end[0] ?? -1;

/** Which way the items go, if the protocol from a state on is a stream. */
export const directionOf = remembered((start): Direction | undefined => {
  const states = statesFrom(start);
  const direction = states.find(carriesItem)?.step as Direction | undefined;
  const fits = (state: State, direction: Direction): boolean => {
    if (state.step !== 'select') return state.step === direction || OTHER_STEPS[direction].includes(state.step);
    const { more, end } = labelsOf(state);
    return more.length <= 1 && end.length <= 1 && state.next.length > 0;
  };
  return direction && states.every((state) => fits(state, direction)) ? direction : undefined;
});

/** Takes a step that carries no item. At a choice it goes on if `wantsMore`, and if it can. */
async function takeStep(session: Session, wantsMore: boolean): Promise<void> {
  const { state } = session;
  if (state.step === 'branch' || state.step === 'wait') await session.nextMessage();
  else if (state.step !== 'select') session.proceed();
  else {
    const { more, end } = labelsOf(state);
    session.select(wantsMore ? (more[0] ?? end[0]) : (end[0] ?? more[0]));
  }
}

/** The items that the program sends, each as `convert` gives it. The stream ends early if the session is left. */
export async function* readStream(grip: Grip, convert: (item: unknown) => unknown): AsyncGenerator<unknown, void> {
  const { session } = grip;
  try {
    while (!session.isOver && !session.takenBy) {
      session.exchange.throwIfFailed();
      if (session.state.step === 'receive') yield convert(await session.nextMessage());
      else await takeStep(session, true);
    }
  } catch (error) {
    if (!session.takenBy) throw error;
  } finally {
    leaveIfHeld(grip.session, chooseEnd);
  }
}

export type Items = Iterable<unknown> | AsyncIterable<unknown>;

/** Lets go of what an iterable holds, as a loop does that exits early, but without asking for an item. */
export async function closeUnread(items: Items): Promise<void> {
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  await iterator.return?.();
}

/** What an iterable has next: an item, its end, or what it has not been asked for yet. */
type Coming = 'more' | 'end' | 'unknown';

/** Whether a writer must stop at a state: to send an item, to learn whether one comes, or since it cannot end there. */
function needsItem(state: State, coming: Coming): boolean {
  if (state.step !== 'select') return state.step === 'send';
  const { more, end } = labelsOf(state);
  return more.length > 0 && (coming === 'unknown' || (coming === 'end' && end.length === 0));
}

/** Follows a stream that JavaScript writes. Each affine step of it starts a new session. */
export class StreamWriter {
  private session: Session | undefined;

  /** `send` checks an item and sends it. */
  constructor(
    private readonly first: Session,
    private readonly send: (session: Session, item: unknown) => void,
  ) {
    this.session = first;
  }

  /** An item is asked for only when the program can take it. If that stops early, so does the iterator. */
  async write(items: Items): Promise<void> {
    let first: Session | undefined;
    try {
      first = await this.advance('unknown');
    } finally {
      if (!first) await closeUnread(items);
    }
    if (!first) return;
    for await (const item of items) {
      const session = await this.advance('more');
      if (!session) return;
      this.send(session, item);
      await session.drained();
      if (!(await this.advance('unknown'))) return;
    }
    const stuck = await this.advance('end');
    if (!stuck) return;
    const type = stuck.exchange.protocol.format(stuck.state.type);
    throw new ProtocolError(`the iterable has ended, but the protocol is at \`${type}\`, which needs another item`);
  }

  /** Gives up after an error. */
  leave(): void {
    if (this.session && !this.session.takenBy) leave(this.session);
  }

  /** Goes on until an item is due, or until it matters whether one comes. Gives nothing if the stream is over. */
  private async advance(coming: Coming): Promise<Session | undefined> {
    for (let { session } = this; session && !session.isOver && !this.first.takenBy; { session } = this) {
      const { state, exchange } = session;
      exchange.throwIfFailed();
      if (needsItem(state, coming)) return session;
      if (state.step === 'offer') this.session = await whenUsed(session);
      else await takeStep(session, coming === 'more');
    }
    this.first.exchange.throwIfFailed();
    return undefined;
  }
}

/** The body of an affine session once the program uses it, or nothing once it drops it. */
function whenUsed(session: Session): Promise<Session | undefined> {
  return new Promise((resolve) =>
    session.supply({
      start(place): number {
        const body = new Session(place);
        resolve(body);
        return body.key;
      },
      drop: () => resolve(undefined),
    }),
  );
}
