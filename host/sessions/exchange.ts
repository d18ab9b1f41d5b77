import type { Request, Value } from '../run/execution.ts';
import type { Data, Protocol } from './protocol.ts';

/** A first-in, first-out queue. `Array.shift` takes time that grows with a long array. */
class Queue<T> {
  private front: T[] = [];
  private back: T[] = [];

  get isEmpty(): boolean {
    return this.front.length + this.back.length === 0;
  }

  push(item: T): void {
    this.back.push(item);
  }

  shift(): T {
    if (this.front.length === 0) [this.front, this.back] = [this.back.reverse(), this.front];
    return this.front.pop() as T;
  }
}

/** Gets what a driver posted, and gives the answer. */
export type Reply = (posted: Value) => Value;

/** Where the questions of one driver meet the replies of its endpoint, whichever come first. */
interface Channel {
  readonly requests: Queue<Request>;
  readonly replies: Queue<Reply>;
  /** The reply to every further question, for a server. */
  always?: Reply;
  /** No reply will be added. */
  ended?: boolean;
}

const MOST_KEYS = 2 ** 31 - 1;

/** Things under keys that fit the machine's integers. */
class Table<T> extends Map<number, T> {
  private last = 0;

  add(item: T): number {
    do this.last = (this.last % MOST_KEYS) + 1;
    while (this.has(this.last));
    this.set(this.last, item);
    return this.last;
  }
}

const newChannel = (): Channel => ({ requests: new Queue(), replies: new Queue() });

/** All that passes between one run and its endpoints. */
export class Exchange {
  private readonly channels = new Table<Channel>();
  private readonly handles = new Table<{ value: unknown; copyable: boolean }>();
  private readonly waiting = new Set<(reason: unknown) => void>();
  private failure: { reason: unknown } | undefined;

  /** `abort` ends the run. */
  constructor(
    readonly protocol: Protocol,
    readonly abort: (reason: unknown) => void,
  ) {}

  open(key?: number): number {
    if (key === undefined) return this.channels.add(newChannel());
    this.channels.set(key, newChannel());
    return key;
  }

  onRequest(request: Request): void {
    this.update(request.key, ({ requests }) => requests.push(request));
  }

  reply(key: number, reply: Reply): void {
    this.update(key, ({ replies }) => replies.push(reply));
  }

  replyAlways(key: number, reply: Reply): void {
    this.update(key, (channel) => Object.assign(channel, { always: reply }));
  }

  /** Forgets the channel once its replies are used up. */
  end(key: number): void {
    this.update(key, (channel) => Object.assign(channel, { ended: true }));
  }

  /** Replies with `answer`, and then gives what `convert` makes of the posted value. */
  expect<T>(key: number, answer: Value, convert: (posted: Value) => T): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      this.reply(key, (posted) => {
        this.waiting.delete(reject);
        resolve(convert(posted));
        return answer;
      });
    });
  }

  /** A JavaScript value of the right sort, for the machine. */
  encode({ opaque, wrappers }: Data, value: unknown): Value {
    if (opaque !== undefined) return this.handles.add({ value, copyable: wrappers.includes('bang') });
    return typeof value === 'boolean' ? Number(value) : (value as Value);
  }

  decode({ sort, opaque }: Data, value: Value): unknown {
    if (opaque === undefined) return sort === 'bool' ? value !== 0 : value;
    const held = this.handles.get(value as number);
    if (!held?.copyable) this.handles.delete(value as number);
    return held?.value;
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.reason;
  }

  /** Rejects what is pending, and all later steps. */
  fail(reason: unknown): void {
    this.failure ??= { reason };
    for (const reject of this.waiting) reject(this.failure.reason);
    this.clear();
  }

  /** Lets go of the machine and of the caller's values, however long endpoints are kept. */
  clear(): void {
    for (const each of [this.channels, this.handles, this.waiting]) each.clear();
  }

  private update(key: number, change: (channel: Channel) => unknown): void {
    const channel = this.channels.get(key);
    if (!channel) return;
    change(channel);
    const { requests, replies, always, ended } = channel;
    while (!requests.isEmpty && (always || !replies.isEmpty)) {
      const request = requests.shift();
      const reply = replies.isEmpty ? (always as Reply) : replies.shift();
      request.answer(reply(request.value));
    }
    if (ended && replies.isEmpty) this.channels.delete(key);
  }
}
