import { quote } from '../../bytecode-spec/errors.ts';
import type { Value } from '../run/execution.ts';
import { type Endpoint, ProtocolError, type Provider } from './api.ts';
import { GO_ON, LET_GO } from './drivers.ts';
import type { Exchange } from './exchange.ts';
import { type Data, MOST_STATES, type State, type Step } from './protocol.ts';

/** The methods that a state allows, beside the one that it is named after. */
const ALTERNATIVES: Partial<Record<Step, string[]>> = {
  call: ['release'],
  use: ['discard'],
  take: ['share', 'release'],
};

export const OBSTACLES: Partial<Record<Step, string>> = {
  abstract: 'the program chooses a type here, and JavaScript cannot hold a session of a type that it does not know',
  distant: `JavaScript can follow only the first ${MOST_STATES} distinct types of a protocol`,
};

const SORT_NAMES = { int: 'a 32-bit integer', bool: 'a boolean', string: 'a string' };

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value.length > 40 ? `${value.slice(0, 40)}...` : value);
  if (typeof value === 'function') return 'a function';
  if (value instanceof SessionEndpoint) return 'an endpoint';
  return typeof value === 'object' && value ? 'an object' : `${String(value)}${typeof value === 'bigint' ? 'n' : ''}`;
}

function fits({ sort, opaque }: Data, value: unknown): boolean {
  if (opaque !== undefined) return true;
  if (sort === 'int') return typeof value === 'number' && (value | 0) === value;
  return typeof value === (sort === 'bool' ? 'boolean' : 'string');
}

/** Throws unless JavaScript can provide a session in this state with `given`. */
export function checkGiven({ protocol }: Exchange, state: State, given: unknown, place: string): void {
  const data = state.step === 'write' ? state.data : undefined;
  if (data ? fits(data, given) : typeof given === 'function') return;
  const wanted = data ? SORT_NAMES[data.sort] : `a function that provides \`${protocol.format(state.type)}\``;
  throw new ProtocolError(`${place}: expected ${wanted}, but got ${describe(given)}`);
}

/** Opens a channel that `provider` holds, and gives its key. */
function startProvider(exchange: Exchange, state: State, provider: Provider): number {
  const key = exchange.open();
  Promise.resolve(new SessionEndpoint(exchange, key, state))
    .then(provider)
    .catch(exchange.abort);
  return key;
}

/** The answer for a driver that asks for a session to provide: a value, or the key of a new channel. */
export function give(exchange: Exchange, state: State, given: unknown): Value {
  if (state.step === 'write') return exchange.encode(state.data as Data, given);
  if (state.step !== 'serve' && state.step !== 'offer') return startProvider(exchange, state, given as Provider);
  const key = exchange.open();
  new SessionEndpoint(exchange, key, state)[state.step](given as Provider);
  return key;
}

/** Each step checks all that can be wrong, and only then queues the replies that its driver in drivers.ts asks for. */
export class SessionEndpoint implements Endpoint {
  readonly #exchange: Exchange;
  readonly #key: number;
  readonly #state: State;
  #spentBy: string | undefined;

  constructor(exchange: Exchange, key: number, state: State) {
    this.#exchange = exchange;
    this.#key = key;
    this.#state = state;
  }

  get type(): string {
    return this.#exchange.protocol.format(this.#state.type);
  }

  send(payload: unknown): Endpoint {
    this.#give('send', payload);
    return this.#next();
  }

  receive<Payload>(): Promise<[Payload, Endpoint]> {
    this.#spend('receive');
    return this.#accept();
  }

  select(label: string): Endpoint {
    const { labels } = this.#check('select');
    const index = labels.indexOf(label);
    if (index < 0) {
      throw new ProtocolError(`select(): expected one of ${labels.map(quote).join(', ')}, but got ${describe(label)}`);
    }
    this.#spend('select', index);
    return this.#next(index);
  }

  branch(): Promise<[string, Endpoint]> {
    const { labels } = this.#spend('branch');
    return this.#exchange.expect(this.#key, GO_ON, (at) => [labels[at as number], this.#next(at as number)]);
  }

  close(): void {
    this.#spend('close', GO_ON);
    this.#end();
  }

  wait(): Promise<void> {
    this.#spend('wait');
    return this.#end(this.#exchange.expect(this.#key, GO_ON, () => {}));
  }

  write(value: unknown): void {
    this.#give('write', value);
    this.#end();
  }

  read<T>(): Promise<T> {
    const data = this.#spend('read').data as Data;
    return this.#end(this.#exchange.expect(this.#key, GO_ON, (value) => this.#exchange.decode(data, value) as T));
  }

  call(): Endpoint {
    return this.#open(this.#check('call').next[0]);
  }

  release(): void {
    this.#spend('release', LET_GO);
    this.#end();
  }

  serve(provider: Provider): void {
    this.#exchange.replyAlways(this.#key, this.#starter('serve', provider));
  }

  use(): Endpoint {
    this.#spend('use', GO_ON);
    return this.#next();
  }

  discard(): void {
    this.#spend('discard', LET_GO);
    this.#end();
  }

  offer(provider: Provider): void {
    this.#exchange.reply(this.#key, this.#starter('offer', provider));
    this.#end();
  }

  take<Content>(): Promise<[Content, Endpoint]> {
    this.#spend('take', GO_ON);
    return this.#accept();
  }

  put(content: unknown): Endpoint {
    this.#give('put', content);
    return this.#next();
  }

  share(): [Endpoint, Endpoint] {
    const state = this.#spend('share');
    return [this.#open(state), new SessionEndpoint(this.#exchange, this.#key, state)];
  }

  cell(content: unknown): void {
    this.#give('cell', content);
    this.#end();
  }

  empty(): void {
    this.#spend('empty', GO_ON);
    this.#end();
  }

  sendType(): Endpoint {
    this.#spend('sendType', GO_ON);
    return this.#next();
  }

  #check(method: string): State {
    const { step, labels } = this.#state;
    if (this.#spentBy) {
      const advice = this.#state.next.length > 0 && !/release|discard|serve|offer/.test(this.#spentBy);
      const rest = advice ? 'go on with the endpoint that it gave' : 'its session has ended';
      throw new ProtocolError(`${method}(): this endpoint was spent by ${this.#spentBy}(); ${rest}`);
    }
    this.#exchange.throwIfFailed();
    if (method === step || ALTERNATIVES[step]?.includes(method)) return this.#state;
    const calls = step === 'select' ? labels.map((label) => `select(${quote(label)})`) : [`${step}()`];
    const expected = [...calls, ...(ALTERNATIVES[step] ?? []).map((other) => `${other}()`)].join(' or ');
    throw new ProtocolError(
      `${method}(): ${OBSTACLES[step] ?? `expected ${expected}`}, since the protocol is at \`${this.type}\``,
    );
  }

  #spend(method: string, answer?: Value): State {
    this.#check(method);
    this.#spentBy = method;
    if (answer !== undefined) this.#exchange.reply(this.#key, () => answer);
    return this.#state;
  }

  #give(method: string, given: unknown): void {
    const state = this.#check(method).payload ?? this.#state;
    checkGiven(this.#exchange, state, given, `${method}()`);
    this.#spend(method, give(this.#exchange, state, given));
  }

  #starter(method: string, provider: Provider): () => number {
    checkGiven(this.#exchange, this.#check(method), provider, `${method}()`);
    const [body] = this.#spend(method).next;
    return () => startProvider(this.#exchange, body, provider);
  }

  #accept<Payload>(): Promise<[Payload, Endpoint]> {
    const exchange = this.#exchange;
    const state = this.#state.payload as State;
    const key = state.step === 'read' ? GO_ON : exchange.open();
    return exchange.expect(this.#key, key, (value) => [
      (key === GO_ON
        ? exchange.decode(state.data as Data, value)
        : new SessionEndpoint(exchange, key, state)) as Payload,
      this.#next(),
    ]);
  }

  /** Tells the driver of a new channel. */
  #open(state: State): Endpoint {
    const key = this.#exchange.open();
    this.#exchange.reply(this.#key, () => key);
    return new SessionEndpoint(this.#exchange, key, state);
  }

  #next(index = 0): Endpoint {
    return new SessionEndpoint(this.#exchange, this.#key, this.#state.next[index]);
  }

  #end<T>(result?: T): T {
    this.#exchange.end(this.#key);
    return result as T;
  }
}
