import { TAG } from '../../engines/layout.ts';
import type { Partner } from '../run/execution.ts';
import type { MachineExports } from '../run/instantiate.ts';
import type { MachineMemory } from '../run/memory.ts';
import { Queue, Table } from './collections.ts';
import { type Captured, type DataType, isPlain } from './data.ts';
import { KEYS } from './drivers.ts';
import { HeapValues } from './heap-values.ts';
import type { Protocol } from './protocol.ts';

/** An integer, or nothing if the request is answered in another way or at another time. */
export type Answer = number | undefined;

/** The answer to a driver's question, or a function that finds it from the request and what that has posted. */
export type Reply = number | ((request: number, posted: number) => Answer);

/** Where the questions of one driver meet JavaScript's replies, whichever come first. */
export class Channel {
  readonly replies = new Queue<Reply>();
  /** The request that waits for a reply, or 0. */
  request = 0;
  posted = 0;
  /** The next older of the channels that have both a request and a reply. */
  olderReady: Channel | undefined;
  /** No reply will be added. */
  isEnded = false;
  /** These tell whoever waits: that the replies have all been used, or that they never will be. */
  onDrained: (() => void) | undefined;
  onFailure: ((reason: unknown) => void) | undefined;

  constructor(readonly key: number) {}
}

/** Something of JavaScript's that the machine has a HANDLE of. It is kept until the machine drops that. */
interface Lent {
  readonly number: number;
  readonly value: unknown;
  readonly onDropped?: () => void;
}

/** A server or an affine session that JavaScript provides. It is asked each time that the program starts one. */
export interface Offered {
  onStarted(request: number): Answer;
  onDropped(): void;
}

interface Running {
  readonly machine: MachineExports;
  readonly values: HeapValues;
  readonly wake: () => void;
}

const HANDLE: DataType = { kind: 'foreign', parts: [] };

/** All that passes between one run and its endpoints. The machine calls into it, so it runs none of the user's code. */
export class Exchange implements Partner {
  /** It has the key `KEYS.entry`. */
  readonly entry: Channel;
  private readonly channels = new Table<Channel>(KEYS.entry);
  private readonly lent = new Table<Lent>(0);
  private newestReady: Channel | undefined;
  /** Only while the machine runs, so that endpoints which are kept do not keep its memory. */
  private running: Running | undefined;
  private failure: { reason: unknown } | undefined;

  /** `abort` ends the run. */
  constructor(
    readonly protocol: Protocol,
    readonly abort: (reason: unknown) => void,
    readonly warn: (message: string) => void,
  ) {
    this.entry = this.open();
  }

  join(machine: MachineExports, memory: MachineMemory, wake: () => void): void {
    const values = new HeapValues(machine, memory, {
      lend: (value) => machine.newHandle(KEYS.dropped, this.lend(value).number),
      valueOf: (number) => this.lent.get(number).value,
    });
    if (!this.failure) this.running = { machine, values, wake };
  }

  get hasAnswers(): boolean {
    return this.newestReady !== undefined;
  }

  /** The thread that is answered last runs first, so this starts with the newest. */
  giveAnswers(): void {
    for (let channel = this.newestReady; channel; channel = this.newestReady) {
      const { request } = channel;
      this.newestReady = channel.olderReady;
      channel.olderReady = undefined;
      channel.request = 0;
      const answer = this.useReply(channel, request, channel.posted);
      if (answer !== undefined) this.running?.machine.answer(request, answer, TAG.value);
    }
  }

  onRequest(request: number, key: number, posted: number): Answer {
    if (!this.running) return undefined;
    if (key === KEYS.started) return (this.read(HANDLE, posted) as Offered).onStarted(request);
    if (key === KEYS.dropped) {
      this.lent.remove(posted).onDropped?.();
      return 0;
    }
    const channel = this.channels.get(Math.abs(key));
    if (channel.replies.size > 0) return this.useReply(channel, request, posted);
    channel.request = request;
    channel.posted = posted;
    return undefined;
  }

  open(): Channel {
    return this.channels.add((key) => new Channel(key));
  }

  reply(channel: Channel, reply: Reply): void {
    if (this.failure) return;
    channel.replies.push(reply);
    if (channel.request === 0 || channel.replies.size > 1) return;
    channel.olderReady = this.newestReady;
    this.newestReady = channel;
    this.running?.wake();
  }

  /** The user's code must not call the machine, which may fail. This has it done before the machine next runs. */
  answerLater(request: number, reply: Reply): void {
    const channel = Object.assign(this.open(), { request, isEnded: true });
    this.reply(channel, reply);
  }

  /** The value that a request has posted. */
  read(type: DataType, posted: number): unknown {
    return type.kind === 'int' ? posted : this.running?.values.read(type, posted);
  }

  valueReply(type: DataType, value: Captured): Reply {
    if (isPlain(type)) return value as number;
    return this.objectReply(({ values }, sample) => values.build(type, value, sample));
  }

  /** Answers with a new handle of `offered`. */
  offerReply(offered: Offered): Reply {
    const { number } = this.lend(offered, () => offered.onDropped());
    return this.objectReply(({ machine }) => machine.newHandle(KEYS.dropped, number));
  }

  /** Ends two channels whose drivers are on their way to a junction: the endpoint of one goes to the other. */
  connect(giver: Channel, taker: Channel): void {
    const requests = new Map<Channel, number>();
    for (const channel of [giver, taker]) {
      this.reply(channel, (request): undefined => {
        if (requests.set(channel, request).size < 2) return;
        this.running?.machine.moveEndpoint(requests.get(giver) as number, requests.get(taker) as number);
      });
      channel.isEnded = true;
    }
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.reason;
  }

  /** Rejects what is pending, and all later steps. */
  fail(reason: unknown): void {
    this.failure ??= { reason };
    this.close();
  }

  /** Lets go of the machine and of the caller's values, however long endpoints are kept. */
  close(): void {
    this.running = this.newestReady = undefined;
    for (const channel of this.channels.removeAll()) {
      while (channel.replies.size > 0) channel.replies.shift();
      channel.onFailure?.(this.failure?.reason);
    }
    for (const { onDropped } of this.lent.removeAll()) onDropped?.();
  }

  private lend(value: unknown, onDropped?: () => void): Lent {
    return this.lent.add((number) => ({ number, value, onDropped }));
  }

  /** `build` gives the address of the answer. */
  private objectReply(build: (running: Running, posted: number) => number): Reply {
    return (request, posted): undefined => {
      this.running?.machine.answer(request, build(this.running, posted), TAG.object);
    };
  }

  private useReply(channel: Channel, request: number, posted: number): Answer {
    const reply = channel.replies.shift();
    const answer = typeof reply === 'number' ? reply : reply(request, posted);
    if (channel.replies.size > 0) return answer;
    channel.onDrained?.();
    if (channel.isEnded && this.running) this.channels.remove(channel.key);
    return answer;
  }
}
