import { apply, isAtMost, less, literal, nameOf, naming, plus } from '../expression-terms.ts';
import { type Binder, type Definition, END, namePayload, type Payload, type Process, valuePayload } from '../terms.ts';
import { CLOSE, dual, dualIf, isCopyable, providing, sends, type Type, unfold } from '../types.ts';
import { INT, STRING } from '../value-types.ts';
import { Events } from './events.ts';
import { Streams } from './streams.ts';
import {
  binderOf,
  cases,
  close,
  forward,
  invoke,
  provide,
  read,
  receive,
  select,
  send,
  type Writer,
  wait,
  when,
} from './writing.ts';

// Two or three short sessions, with events and detours between their actions. Nearly every hand-over in them can be seen,
// so they show a rewrite that moves or drops one.

const NUMBER = providing(INT);
const LINEAR_NUMBER = providing(INT, true);

interface Held extends Binder {
  /** The process that offers the next round of this recursive session. */
  readonly loop?: Definition;
}

class Dialogue {
  readonly definitions: Definition[] = [];
  private readonly talk: number;
  private readonly detours: number;
  /** How many more events, detours and rounds it may have. */
  private fuel = 24;
  /** Whether the process at hand has no events outside its branches. */
  private isQuiet = false;

  constructor(
    private readonly writer: Writer,
    private readonly events: Events,
  ) {
    [this.talk, this.detours] = [writer.dice.pick([0.1, 0.25, 0.5]), writer.dice.pick([0.1, 0.25])];
  }

  private get dice() {
    return this.writer.dice;
  }

  private affords(probability: number): boolean {
    return this.dice.chance(probability) && this.fuel-- > 0;
  }

  private event(probability: number): Process {
    return this.affords(probability) ? this.writer.optional(() => this.events.any()) : [];
  }

  private protocol(): Type {
    const { dice } = this;
    const either = (type: Type) => dualIf(dice.chance(0.5), type);
    const payload = () => (dice.chance(0.65) ? NUMBER : either(dice.pick([CLOSE, LINEAR_NUMBER])));
    const message = (next: Type, isReceived: boolean) => dualIf(isReceived, sends(payload(), dualIf(isReceived, next)));
    let type = dice.weighted<Type>(
      [4, () => CLOSE],
      [3, () => LINEAR_NUMBER],
      [3, () => ({ kind: 'affine', next: LINEAR_NUMBER, dual: false })],
      [2, () => ({ kind: 'state', next: LINEAR_NUMBER, dual: false })],
      [3, () => new Streams(this.writer, dice.pick(['pushed', 'pushed', 'endless'] as const)).of(NUMBER)],
    );
    // Most messages turn the session round.
    for (let left = dice.pick(type.kind === 'named' ? [0, 0, 1] : [0, 1, 1, 1, 2, 3]); left > 0; left--) {
      type = message(type, type.dual !== dice.chance(0.8));
    }
    if (dice.chance(0.04)) for (let left = 9 + dice.below(4); left > 0; left--) type = sends(NUMBER, type);
    return either(type);
  }

  /** A cut for a new session, whose left side may take some of the names. */
  session(held: readonly Held[]): Process {
    const binder = this.writer.binder(this.protocol());
    const [left, right] = this.divide(held, 0.25);
    return this.cut(binder, this.process([binder, ...left]), (other) => this.process([other, ...right]));
  }

  private cut(binder: Binder, body: Process, then: (other: Binder) => Process): Process {
    return [{ kind: this.writer.goal.cutKind(), binder, body }, ...then({ ...binder, type: dual(binder.type) })];
  }

  private divide(held: readonly Held[], probability: number): Held[][] {
    const left = held.filter(() => this.dice.chance(probability));
    return [left, held.filter((each) => !left.includes(each))];
  }

  private process(held: readonly Held[], talk = this.talk): Process {
    const before = talk === 1 || !this.isQuiet ? this.event(talk) : [];
    if (held.length === 0) return [...before, END];
    const subject = this.dice.chance(0.7) ? held[0] : this.dice.pick(held);
    const others = held.filter((each) => each !== subject);
    const act = () => this.act(subject, others);
    return [
      ...before,
      ...(this.affords(this.detours) ? this.writer.optional(() => this.detour(subject, others), act) : act()),
    ];
  }

  /** Half the time without later prints, since one of them would make the checker hand over before a `cut` or `par`. */
  private quietly(write: () => Process): Process {
    const { isQuiet } = this;
    this.isQuiet = this.dice.chance(0.5);
    const process = write();
    this.isQuiet = isQuiet;
    return process;
  }

  /**
   * Goes on after a write that the far side has yet to read. A plain print would hand over at once, so this takes a
   * detour, and comes to an event only behind a test or as a failure.
   */
  private owing(held: readonly Held[]): Process {
    const { events } = this;
    const [subject, ...others] = held;
    return this.dice.weighted<Process>(
      [4, () => this.detour(subject, others, (inner) => this.owing(inner))],
      [2, () => [when(events.condition(), this.process(held, 1)), ...this.act(subject, others)]],
      [2, () => [...events.failure(), ...this.act(subject, others)]],
      [2, () => this.beside(this.act(subject, others), events.hidden())],
      [1, () => this.act(subject, others)],
    );
  }

  private detour(
    subject: Held,
    others: readonly Held[],
    goOn = (held: readonly Held[]) => this.process(held),
  ): Process {
    const { writer, events } = this;
    const held = [subject, ...others];
    const [same, opposite] = [{ ...subject, ...writer.binder(subject.type) }, writer.binder(dual(subject.type))];
    const forwarding = (own: Binder): Process => [...this.event(0.25), forward(own, subject)];
    const number = writer.binder(LINEAR_NUMBER);
    return this.dice.weighted<Process>(
      [2, () => [when(events.condition(), this.process(held)), ...this.process(held)]],
      [3, () => this.beside(goOn(held), events.alone())],
      [others.length > 0 && 3, () => this.beside(goOn([subject]), this.process(others))],
      [4, () => this.cut(same, goOn([same, ...others]), forwarding)],
      [3, () => this.cut(opposite, forwarding(opposite), (own) => goOn([{ ...subject, ...own }, ...others]))],
      [
        4,
        () => [
          this.call(
            this.define(held, () => goOn(held)),
            held,
          ),
        ],
      ],
      [3, () => this.delegate(subject, (own) => goOn([{ ...subject, ...own }, ...others]))],
      [held.length < 3 && 3, () => this.session(held)],
      [held.length < 3 && 1, () => this.cut(number, [provide(number, events.number())], (own) => goOn([...held, own]))],
    );
  }

  /** Sends an endpoint over a session of its own, and goes on with what arrives. */
  private delegate(subject: Binder, then: (own: Binder) => Process): Process {
    const [carrier, own] = [sends(dual(subject.type), CLOSE), subject.type].map((type) => this.writer.binder(type));
    return this.cut(carrier, [send(carrier, namePayload(subject)), close(carrier)], () => [
      receive(carrier, own),
      wait(carrier),
      ...then(own),
    ]);
  }

  /** The two sides of a `par`, in either order. */
  private beside(one: Process, other: Process): Process {
    const [body, right] = this.dice.chance(0.5) ? [one, other] : [other, one];
    return [{ kind: this.writer.goal.threaded && this.dice.chance(0.3) ? 'cpar' : 'par', body }, ...right];
  }

  /** A process whose parameters have the names that its arguments do. */
  define(held: readonly Held[], body: (own: Definition) => Process): Definition {
    const definition = this.writer.define([...held, ...[this.events.round, this.events.text].map(binderOf)]);
    this.definitions.push(definition);
    definition.body = body(definition);
    return definition;
  }

  private call(callee: Definition, held: readonly Held[]) {
    return invoke(callee, [...held, nameOf(this.events.round), nameOf(this.events.text)]);
  }

  private act(subject: Held, others: readonly Held[]): Process {
    const { writer, events, dice } = this;
    const { name } = subject;
    const type = unfold(subject.type);
    const goOn = (next: Type, rest = others) => this.process([{ ...subject, type: next }, ...rest]);
    const endWith = (last: Process) => (others.length > 0 ? this.beside(last, this.process(others)) : last);
    if (type.kind === 'choice' && type.dual) return endWith([this.offer(subject, type.arms)]);
    if (type.kind === 'choice') {
      const label = this.affords(0.65) ? 'more' : 'stop';
      return [select(subject, label), ...goOn(type.arms[label])];
    }
    if (type.kind === 'send' && type.dual) {
      const binder = writer.binder(type.payload);
      if (!isCopyable(binder.type)) return [receive(subject, binder), ...goOn(type.next, [binder, ...others])];
      return [
        receive(subject, binder),
        ...(!this.isQuiet && dice.chance(0.85) ? writer.say(nameOf(binder)) : []),
        ...goOn(type.next),
      ];
    }
    if (type.kind === 'send') {
      const [given, kept] = this.divide(others, 0.2);
      const own = writer.binder(type.payload);
      const isPlain = own.type.kind === 'value' && !own.type.dual && given.length === 0 && dice.chance(0.6);
      const payload: Payload = isPlain
        ? valuePayload(events.number())
        : { kind: 'closure', binder: own, body: this.process([own, ...given]) };
      const owes = type.next.dual && type.next.kind !== 'named' && this.affords(0.7);
      const rest = [{ ...subject, type: type.next }, ...kept];
      const plainly = () => this.process(rest);
      return [
        send(subject, payload),
        ...(owes ? writer.optional(() => this.quietly(() => this.owing(rest)), plainly) : plainly()),
      ];
    }
    if (!type.dual) {
      if (type.kind === 'affine') return endWith([{ kind: 'affine', name }, ...goOn(type.next, [])]);
      if (type.kind === 'state') return endWith([{ kind: 'cell', name, payload: valuePayload(events.number()) }]);
      return endWith([type.kind === 'close' ? close(subject) : provide(subject, events.number())]);
    }
    if (type.kind === 'affine' && dice.chance(0.5)) return [{ kind: 'use', name }, ...goOn(type.next)];
    if (type.kind === 'affine' || type.kind === 'state') {
      return endWith([{ kind: type.kind === 'affine' ? 'discard' : 'release', name }]);
    }
    if (type.kind === 'close') return [wait(subject), ...this.process(others)];
    const result = writer.variable(INT);
    const shown = !this.isQuiet && dice.chance(0.4) ? writer.print(result) : [];
    return [
      { kind: 'local', local: naming(result, plus(read(subject), literal(0))) },
      ...shown,
      ...this.process(others),
    ];
  }

  /** Calls a process that offers every round of a recursive session. The far side decides when that ends. */
  private offer(subject: Held, arms: Readonly<Record<string, Type>>) {
    const rounds = (loop: Definition): Process => {
      const arm = (label: string) => this.process([{ ...subject, type: arms[label], loop }]);
      return [...this.event(this.talk), cases(subject, { stop: arm('stop'), more: arm('more') })];
    };
    return this.call(subject.loop ?? this.define([subject], rounds), [subject]);
  }
}

/** It runs twice in a loop, where the compiled engine fuses processes, or once, where the optimiser knows the round. */
export function dialogue(writer: Writer) {
  const events = new Events(writer);
  const { round, text } = events;
  const parts = new Dialogue(writer, events);
  const body: Process = [
    { kind: 'local', local: naming(text, apply('string', STRING, nameOf(round))) },
    ...parts.session([]),
  ];
  if (parts.definitions.length > 0) writer.publish('unsafe_rec', ...parts.definitions);
  if (writer.dice.chance(0.4)) return writer.aside([{ kind: 'local', local: naming(round, literal(1)) }, ...body]);
  const loop = writer.define([binderOf(round)]);
  loop.body = [when(isAtMost(nameOf(round), 0), [END]), { kind: 'par', body }, invoke(loop, [less(nameOf(round))])];
  writer.publish('unsafe_rec', loop);
  writer.aside([invoke(loop, [literal(2)])]);
}
