import { quote } from '../../bytecode-spec/errors.ts';
import { type Endpoint, ProtocolError } from './api.ts';
import { capture, describe, isPlain } from './data.ts';
import type { Exchange } from './exchange.ts';
import { type Face, Gifts, isIterable } from './gifts.ts';
import { leaveIfHeld } from './giving.ts';
import { OBSTACLES, type State, type Step } from './protocol.ts';
import { type Grip, Session } from './session.ts';
import { type Direction, directionOf, type Items, readStream } from './streams.ts';

/** Where a browser lacks this symbol, compilers of `using` fall back on the registered one. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** The methods that a state allows, beside the one that it is named after. */
const ALTERNATIVES: Partial<Record<Step, string[]>> = {
  call: ['release', 'share'],
  use: ['discard'],
  take: ['share', 'release'],
  opaque: ['write'],
};

/** The methods after which a session goes on, unless its type ends there. */
const GOING_ON = /^(send|receive|select|branch|use|take|put|share|sendType|receiveType)$/;

function onCollected(session: Session): void {
  // A session that waits for its last message needs no endpoint.
  if (session.isListening) return;
  // A locked cell goes first, to get back its content before that is discarded.
  if (session.taken) leaveIfHeld(session);
  else queueMicrotask(() => leaveIfHeld(session));
}

/** One for each run, so that a run which nobody refers to can be collected whole. */
const registries = new WeakMap<Exchange, FinalizationRegistry<Session>>();

export function endpointOf(session: Session): Endpoint {
  const grip = { session };
  const { exchange } = session;
  if (!registries.has(exchange)) registries.set(exchange, new FinalizationRegistry(onCollected));
  session.registry = registries.get(exchange);
  session.registry?.register(grip, session, session);
  return new SessionEndpoint(grip);
}

const shown = (message: unknown): unknown => (message instanceof Session ? endpointOf(message) : message);

/** The user's view of a session at one point. A step checks all that can be wrong before anything happens. */
class SessionEndpoint implements Endpoint {
  static readonly face: Face = {
    endpointOf,
    sessionOf(given, context) {
      if (!(given instanceof SessionEndpoint)) return undefined;
      given.#expectUnspent(context, 'the endpoint that is given');
      return given.#grip.session;
    },
  };

  readonly #grip: Grip;
  readonly #state: State;
  #spentBy: string | undefined;

  constructor(grip: Grip) {
    this.#grip = grip;
    this.#state = grip.session.state;
  }

  get [Symbol.toStringTag](): string {
    return 'Endpoint';
  }

  get type(): string {
    return this.#grip.session.exchange.protocol.format(this.#state.type);
  }

  send(payload: unknown): Endpoint {
    this.#give('send', 'send()', payload);
    return this.#next();
  }

  receive<Payload>(): Promise<[Payload, Endpoint]> {
    return this.#accept('receive');
  }

  select(label: string): Endpoint {
    const session = this.#check('select');
    const { labels } = this.#state;
    const index = labels.indexOf(label);
    if (index < 0) {
      const hint = labels.some((each) => `#${each}` === label) ? '; a label goes without its `#`' : '';
      const expected = labels.map(quote).join(', ');
      throw new ProtocolError(`select(): expected one of ${expected}, but got ${describe(label)}${hint}`);
    }
    this.#spentBy = 'select';
    session.select(index);
    return this.#next();
  }

  branch(): Promise<[string, Endpoint]> {
    const session = this.#spend('branch');
    return new Promise((resolve, reject) =>
      session.listen((at) => resolve([this.#state.labels[at as number], this.#next()]), reject),
    );
  }

  close(): void {
    this.#spend('close').proceed();
  }

  wait(): Promise<void> {
    return this.#spend('wait').nextMessage() as Promise<void>;
  }

  write(value: unknown): void {
    if (this.#state.step !== 'opaque') return this.#give('write', 'write()', value);
    const session = this.#check('write');
    session.takeOver(gifts.checkEndpoint(session, value, 'write()', session)());
    this.#spentBy = 'write';
  }

  read<Value>(): Promise<Value> {
    return this.#spend('read').nextMessage() as Promise<Value>;
  }

  call(): Endpoint {
    return endpointOf(this.#check('call').call());
  }

  release(): void {
    this.#spend('release').letGo();
  }

  serve(provider: unknown): void {
    this.#supply('serve', provider);
  }

  use(): Endpoint {
    this.#spend('use').proceed();
    return this.#next();
  }

  discard(): void {
    this.#spend('discard').letGo();
  }

  offer(provider: unknown): void {
    this.#supply('offer', provider);
  }

  take<Content>(): Promise<[Content, Endpoint]> {
    return this.#accept('take');
  }

  put(content: unknown): Endpoint {
    this.#give('put', 'put()', content);
    return this.#next();
  }

  share(): [Endpoint, Endpoint] {
    return [endpointOf(this.#spend('share').share()), this.#next()];
  }

  cell(content: unknown): void {
    this.#give('cell', 'cell()', content);
  }

  empty(): void {
    this.#spend('empty').proceed();
  }

  sendType(): Endpoint {
    this.#spend('sendType').proceed();
    return this.#next();
  }

  receiveType(): Endpoint {
    this.#spend('receiveType').receiveType();
    return this.#next();
  }

  [Symbol.asyncIterator](): AsyncGenerator<unknown, void> {
    this.#expectStream('for await', 'receive');
    this.#spentBy = 'for await';
    return readStream(this.#grip, shown);
  }

  sendAll(items: Items): Promise<void> {
    const { session } = this.#grip;
    this.#expectStream('sendAll()', 'send');
    if (!isIterable(items)) throw new ProtocolError(`sendAll(): expected an iterable, but got ${describe(items)}`);
    this.#spentBy = 'sendAll';
    const writer = gifts.writerOf(session);
    return writer.write(items).catch((error: unknown) => {
      if (this.#grip.session.takenBy) return;
      writer.leave();
      throw error;
    });
  }

  leave(): void {
    leaveIfHeld(this.#grip.session);
  }

  [DISPOSE](): void {
    this.leave();
  }

  #expectUnspent(context: string, which = 'this endpoint'): void {
    const { takenBy, exchange } = this.#grip.session;
    const spentBy = this.#spentBy ?? takenBy;
    if (spentBy === undefined) return exchange.throwIfFailed();
    const goesOn = !takenBy && this.#state.next.length > 0 && GOING_ON.test(spentBy);
    const rest = goesOn ? 'go on with the endpoint that it gave' : 'its session has ended';
    const cause = { giving: 'was given to the program', 'for await': 'was spent by `for await`' }[spentBy];
    throw new ProtocolError(`${context}: ${which} ${cause ?? `was spent by ${spentBy}(); ${rest}`}`);
  }

  #expectStream(context: string, direction: Direction): void {
    this.#expectUnspent(context);
    if (directionOf(this.#state) === direction) return;
    const way = direction === 'receive' ? 'from' : 'to';
    throw new ProtocolError(`${context}: the protocol is at \`${this.type}\`, which is no stream ${way} the program`);
  }

  #check(method: string): Session {
    const { session } = this.#grip;
    const isUsable = this.#spentBy === undefined && session.takenBy === undefined && !session.exchange.hasFailed;
    if (!isUsable || method !== this.#state.step) this.#expectAlternative(method);
    return session;
  }

  #expectAlternative(method: string): void {
    const { step, labels } = this.#state;
    this.#expectUnspent(`${method}()`);
    if (ALTERNATIVES[step]?.includes(method)) return;
    const calls = step === 'select' ? labels.map((label) => `select(${quote(label)})`) : [`${step}()`];
    const expected = [...calls, ...(ALTERNATIVES[step] ?? []).map((other) => `${other}()`)].join(' or ');
    throw new ProtocolError(
      `${method}(): ${OBSTACLES[step] ?? `expected ${expected}`}, since the protocol is at \`${this.type}\``,
    );
  }

  #spend(method: string): Session {
    const session = this.#check(method);
    this.#spentBy = method;
    return session;
  }

  #give(method: string, context: string, given: unknown): void {
    const session = this.#check(method);
    const { step, data } = this.#state.payload ?? this.#state;
    if (step === 'write' && data && isPlain(data.type)) {
      // The commonest case, without the objects of a gift.
      const value = capture(data.type, given, context) as number;
      this.#spentBy = method;
      return session.proceed(value);
    }
    const give = gifts.check(session.payload, given, context, session);
    // To look at a value may run the user's getters, which could have used this endpoint.
    this.#spend(method).proceed(give());
  }

  #supply(method: string, provider: unknown): void {
    const session = this.#check(method);
    const supplier = gifts.checkSupplier(session, provider, `${method}()`, session);
    this.#spend(method).supply(supplier());
  }

  #accept<Payload>(method: string): Promise<[Payload, Endpoint]> {
    const session = this.#spend(method);
    return new Promise((resolve, reject) =>
      session.listen((message) => resolve([shown(message) as Payload, this.#next()]), reject),
    );
  }

  #next(): Endpoint {
    return new SessionEndpoint(this.#grip);
  }
}

export const gifts: Gifts = new Gifts(SessionEndpoint.face);
