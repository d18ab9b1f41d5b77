import { ANSWERS, STAY } from './drivers.ts';
import type { Answer, Channel, Exchange, Offered, Reply } from './exchange.ts';
import { type Data, isOffer, type State } from './protocol.ts';

/** A point in a protocol of a run. */
export interface Place {
  readonly exchange: Exchange;
  readonly state: State;
  /** For each opaque variable, an object that stands for the `sendty` which chose it. Another may have chosen otherwise. */
  readonly choices: readonly object[];
}

export const placeAt = ({ exchange, choices }: Place, state: State): Place => ({ exchange, state, choices });

/** What the user's endpoints and loops over one session refer to, and nothing else does. Once it is collected, they have gone. */
export interface Grip {
  readonly session: Session;
}

/** What stands behind a server or an affine session that JavaScript provides. */
export interface Supplier {
  /** Starts one session with the program, and gives the answer for its driver. */
  start(body: Place): number;
  /** The program will start no more. An affine session that it has used is not dropped. */
  drop?(): void;
}

/** A server or an affine session that the program holds. It gets that at once, though the supplier may come later. */
export class Offer implements Offered {
  private supplier: Supplier | undefined;
  private readonly waiting: number[] = [];
  private isUsed = false;
  private isDropped = false;

  constructor(private readonly place: Place) {}

  supply(supplier: Supplier): void {
    if (this.isDropped) return supplier.drop?.();
    this.supplier = supplier;
    const { exchange } = this.place;
    for (const request of this.waiting.splice(0)) exchange.answerLater(request, () => this.onStarted(request));
  }

  onStarted(request: number): Answer {
    const { state } = this.place;
    if (!this.supplier) return void this.waiting.push(request);
    this.isUsed = state.step === 'offer';
    return this.supplier.start(placeAt(this.place, state.next[0]));
  }

  onDropped(): void {
    this.isDropped = true;
    if (!this.isUsed) this.supplier?.drop?.();
    this.supplier = undefined;
  }
}

/**
 * JavaScript's side of one session. Each step queues the replies that its driver in drivers.ts asks for, so a session may
 * be many steps ahead of that. Nothing here checks that a step is the right one: endpoint.ts does.
 */
export class Session implements Place {
  readonly exchange: Exchange;
  state!: State;
  choices: readonly object[];
  readonly channel: Channel;
  /** Whether its last step has been taken. */
  isOver = false;
  /** How the session was taken away from the user's endpoints, if it was. */
  takenBy: 'leave' | 'giving' | undefined;
  /** For the steps `serve` and `offer`. */
  offer: Offer | undefined;
  /** For the step `put`: what was taken from the cell, if this session did that. */
  taken: { readonly content: unknown } | undefined;
  /** What watches for the user's endpoints to be collected, if there are any. */
  registry: FinalizationRegistry<Session> | undefined;
  /** Gets the message that the session waits for. */
  private listener: ((message: unknown) => void) | undefined;
  private readonly hearing: Reply = (_, posted) => this.hear(posted);

  constructor({ exchange, state, choices }: Place) {
    this.exchange = exchange;
    this.choices = choices;
    this.channel = exchange.open();
    this.moveTo(state);
  }

  get key(): number {
    return this.channel.key;
  }

  get isListening(): boolean {
    return this.listener !== undefined;
  }

  /** What the session gives or gets next: a payload, a cell's content, or the value that ends it. */
  get payload(): Place {
    return placeAt(this, this.state.payload ?? this.state);
  }

  select(label: number): void {
    this.firstReply(label);
    this.moveTo(this.state.next[label]);
  }

  /** The steps `send`, `write`, `cell` and `put`, and those that carry nothing: `close`, `empty`, `use` and `sendType`. */
  proceed(reply: Reply = ANSWERS.goOn): void {
    this.taken = undefined;
    this.firstReply(reply);
    this.moveTo(this.state.next[0]);
  }

  receiveType(): void {
    const { isMovable, binds, next } = this.state;
    if (isMovable) this.exchange.reply(this.channel, STAY);
    this.choices = Object.assign([...this.choices], { [binds]: {} });
    this.moveTo(next[0]);
  }

  /** Releases or discards. */
  letGo(): void {
    this.firstReply(ANSWERS.letGo);
    this.moveTo(undefined);
  }

  /** Takes no further step. The driver's next question is never answered, and then nothing refers to the channel. */
  abandon(): void {
    // The channel of an offer has ended already.
    if (!this.channel.isEnded) this.exchange.reply(this.channel, () => undefined);
    this.taken = undefined;
    this.moveTo(undefined);
  }

  call(): Session {
    const called = new Session(placeAt(this, this.state.next[0]));
    this.firstReply(called.key);
    return called;
  }

  share(): Session {
    const other = new Session(this);
    this.firstReply(this.state.step === 'call' ? ANSWERS.share : other.key);
    if (this.state.step === 'call') this.exchange.reply(this.channel, other.key);
    return other;
  }

  supply(supplier: Supplier): void {
    this.end();
    this.offer?.supply(supplier);
    this.offer = undefined;
  }

  /** Gives the endpoint to the driver of `taker`, whose type is dual. */
  handOver(taker: Channel): void {
    this.exchange.reply(this.channel, this.key);
    this.exchange.connect(this.channel, taker);
    this.end();
  }

  /** Provides a session of an opaque type with one that has been held. */
  takeOver(held: Session): void {
    this.exchange.reply(this.channel, -this.key);
    held.handOver(this.channel);
    this.end();
  }

  /**
   * The steps `receive`, `take`, `branch`, `wait` and `read`. The listener gets a value, a nested session or the number of
   * a label, when the session is at its next state. It runs inside the machine, so it may do no more than settle a promise.
   */
  listen(listener: (message: unknown) => void, onFailure: (reason: unknown) => void): void {
    this.exchange.throwIfFailed();
    this.listener = listener;
    this.channel.onFailure = onFailure;
    if (this.state.step !== 'take') return this.firstReply(this.hearing);
    this.firstReply(ANSWERS.goOn);
    this.exchange.reply(this.channel, this.hearing);
  }

  nextMessage(): Promise<unknown> {
    return new Promise((resolve, reject) => this.listen(resolve, reject));
  }

  /** Rejects the wait of the listener, and gives the message that it would have had. */
  interrupt(reason: unknown): Promise<unknown> {
    this.channel.onFailure?.(reason);
    return new Promise((resolve, reject) => {
      this.listener = resolve;
      this.channel.onFailure = reject;
    });
  }

  /** Waits until the driver has caught up. It does not while it is far ahead of the program. */
  drained(): Promise<void> {
    const { channel } = this;
    return new Promise((resolve, reject) => {
      this.exchange.throwIfFailed();
      if (channel.replies.size === 0) return resolve();
      channel.onFailure = reject;
      channel.onDrained = () => {
        channel.onDrained = channel.onFailure = undefined;
        resolve();
      };
    });
  }

  private firstReply(reply: Reply): void {
    if (this.state.isMovable) this.exchange.reply(this.channel, STAY);
    this.exchange.reply(this.channel, reply);
  }

  private moveTo(state: State | undefined): void {
    if (!state) {
      this.channel.isEnded = true;
      return this.end();
    }
    this.state = state;
    if (isOffer(state)) this.makeOffer();
  }

  private end(): void {
    this.isOver = true;
    // Otherwise every session would outlive a full collection. V8 sizes its heap by what does, so that would grow and grow.
    this.registry?.unregister(this);
  }

  private makeOffer(): void {
    this.offer = new Offer(placeAt(this, this.state));
    this.exchange.reply(this.channel, this.exchange.offerReply(this.offer));
    this.channel.isEnded = true;
  }

  private hear(posted: number): number {
    const { exchange, listener } = this;
    const { step, payload = this.state, next } = this.state;
    let message: unknown;
    let answer: number = ANSWERS.goOn;
    if (step === 'branch') message = posted;
    else if (payload.step === 'read') message = exchange.read((payload.data as Data).type, posted);
    else if (step !== 'wait') {
      const nested = new Session(this.payload);
      [message, answer] = [nested, nested.key];
    }
    // A value is read again, since the listener may change its own.
    if (step === 'take') {
      this.taken = { content: payload.step === 'read' ? exchange.read((payload.data as Data).type, posted) : message };
    }
    this.listener = this.channel.onFailure = undefined;
    this.moveTo(next[step === 'branch' ? posted : 0]);
    listener?.(message);
    return answer;
  }
}
