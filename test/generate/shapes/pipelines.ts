import { type Expression, isAtMost, less, literal, nameOf, naming, type Variable } from '../expression-terms.ts';
import { type Binder, type Definition, namePayload, type Payload, type Process, valuePayload } from '../terms.ts';
import {
  CLOSE,
  dual,
  instance,
  PARAMETER,
  providing,
  sends,
  type Type,
  type TypeDefinition,
  unfold,
  variable,
} from '../types.ts';
import { BOOL, INT, parameter, type ValueType } from '../value-types.ts';
import { functionType, iterate, lambda } from './servers.ts';
import {
  binderOf,
  cases,
  close,
  forward,
  invoke,
  provide,
  receive,
  select,
  send,
  type Writer,
  wait,
  when,
} from './writing.ts';

// A source, some stages and a sink, each a loop, joined by streams. A stream is pushed by its writer, or pulled: then
// its reader asks for each item, and may stop early.

/** The writer's choice between the end and one more item. */
function items(stream: TypeDefinition): Type {
  const element = variable(PARAMETER);
  return { kind: 'choice', arms: { stop: CLOSE, more: sends(element, instance(stream, element)) }, dual: false };
}

const PUSHED: TypeDefinition = { name: 'Pushed', body: CLOSE };
const PULLED: TypeDefinition = { name: 'Pulled', body: CLOSE };
PUSHED.body = items(PUSHED);
PULLED.body = { kind: 'choice', arms: { stop: CLOSE, more: items(PULLED) }, dual: true };

const emit = (out: Binder, payload: Payload): Process => [select(out, 'more'), send(out, payload)];
const finish = (out: Binder): Process => [select(out, 'stop'), close(out)];
const cancel = (input: Binder): Process => [select(input, 'stop'), wait(input)];

/** A stream in the goal, and the type of its items. */
interface Stream {
  readonly name: Binder;
  readonly element: ValueType;
}

class Pipeline {
  private readonly isPulled: boolean;

  constructor(private readonly writer: Writer) {
    this.isPulled = writer.dice.chance(0.5);
    writer.goal.derivation.protocols.add(this.isPulled ? PULLED : PUSHED);
  }

  private streamOf(element: Type): Type {
    return instance(this.isPulled ? PULLED : PUSHED, element);
  }

  /** The two parameters of a stage. */
  private ends(from: Type, to: Type): Binder[] {
    return [dual(this.streamOf(from)), this.streamOf(to)].map((type) => this.writer.binder(type));
  }

  /** Goes on with `then` once the reader of `out` wants an item. If it wants none, neither are the `inputs` needed. */
  private onDemand(out: Binder, inputs: Binder[], then: Process): Process {
    return this.isPulled ? [cases(out, { stop: [...inputs.flatMap(cancel), close(out)], more: then })] : then;
  }

  private onItem(input: Binder, item: Binder, atEnd: Process, then: Process): Process {
    const branches = cases(input, { stop: [wait(input), ...atEnd], more: [receive(input, item), ...then] });
    return this.isPulled ? [select(input, 'more'), branches] : [branches];
  }

  private start(element: ValueType, body: (out: Binder) => Process): Stream {
    return { name: this.writer.cut(this.streamOf(providing(element)), body), element };
  }

  private initial({ type }: Variable): Expression {
    return this.writer.value(type, this.writer.goal.values);
  }

  source(): Stream {
    const { writer, isPulled } = this;
    const element = writer.valueType();
    return writer.dice.weighted<Stream>(
      [4, () => this.recursiveSource(element)],
      [!isPulled && writer.extended && 2, () => this.start(element, (out) => this.loopingSource(out, element))],
      [!isPulled && 2, () => this.start(element, (out) => this.iteratingSource(out, element))],
    );
  }

  private recursiveSource(element: ValueType): Stream {
    const { writer } = this;
    const out = writer.binder(this.streamOf(providing(element)));
    const [state, left] = [writer.variable(element), writer.variable(INT)];
    const source = writer.define([out, binderOf(state), binderOf(left)]);
    source.body = this.onDemand(
      out,
      [],
      [
        when(isAtMost(nameOf(left), 0), finish(out)),
        ...writer.chatter(left),
        ...emit(out, valuePayload(writer.value(element, [left, state]))),
        invoke(source, [out, writer.update(state, [left]), less(nameOf(left))]),
      ],
    );
    writer.publish('unsafe_rec', source);
    return this.start(element, (own) => [invoke(source, [own, this.initial(state), writer.rounds()])]);
  }

  private loopingSource(out: Binder, element: ValueType): Process {
    const { writer } = this;
    const index = writer.variable(INT);
    const iteration = {
      item: { kind: 'name', ...index },
      over: literal(0),
      upTo: writer.rounds(),
      carried: undefined,
    } as const;
    const item = valuePayload(writer.value(element, [...writer.goal.values, index]));
    return [
      { kind: 'loop', iteration, body: [...emit(out, item), ...writer.chatter(index), { kind: 'continue' }] },
      ...finish(out),
    ];
  }

  /** Each round gets the stream, writes on it and passes it on. Where it prints decides whether it is read as it goes. */
  private iteratingSource(out: Binder, element: ValueType): Process {
    const { writer } = this;
    const rest = writer.binder(dual(out.type));
    const rounds = iterate(writer, rest, namePayload(out), writer.rounds(), (stream, next) => {
      const [more, item] = emit(stream, valuePayload(writer.value(element, writer.goal.values)));
      return [...writer.chatter(), more, ...writer.chatter(), item, forward(stream, next)];
    });
    return [{ kind: 'letc', binder: rest, body: rounds }, ...writer.chatter(), ...finish(rest)];
  }

  stage(from: Stream): Stream {
    return this.writer.dice.weighted<Stream>(
      [3, () => this.scan(from)],
      [3, () => this.filter(from)],
      [4, () => this.map(from)],
      [this.isPulled && 2, () => this.zip(from, this.source())],
    );
  }

  /** Writes one item for each that it reads, or two, from that and a state. */
  private scan(from: Stream): Stream {
    const { writer } = this;
    const [item, state] = [writer.variable(from.element), writer.variable()];
    const [input, out] = this.ends(providing(item.type), providing(state.type));
    const scan = writer.define([input, out, binderOf(state)]);
    const write = () => emit(out, valuePayload(writer.value(state.type, [item, state])));
    const then = [...write(), ...writer.chatter(item), ...(!this.isPulled && writer.dice.chance(0.3) ? write() : [])];
    const again = invoke(scan, [input, out, writer.update(state, [item])]);
    scan.body = this.onDemand(out, [input], this.onItem(input, binderOf(item), finish(out), [...then, again]));
    writer.publish('rec', scan);
    return this.start(state.type, (own) => [invoke(scan, [from.name, own, this.initial(state)])]);
  }

  private filter({ name, element }: Stream): Stream {
    const { writer } = this;
    const item = writer.variable(element);
    const ends = () => this.ends(providing(element), providing(element));
    const filter = writer.define(ends());
    // A pulled one that has been asked for an item goes on looking without being asked again.
    const [input, out] = this.isPulled ? ends() : filter.linear;
    const asked = unfold(out.type) as Type & { kind: 'choice' };
    const search: Definition = this.isPulled ? writer.define([input, { ...out, type: asked.arms.more }]) : filter;
    search.body = this.onItem(input, binderOf(item), finish(out), [
      when(writer.value(BOOL, [item]), [...emit(out, valuePayload(nameOf(item))), invoke(filter, [input, out])]),
      invoke(search, [input, out]),
    ]);
    if (this.isPulled)
      filter.body = this.onDemand(filter.linear[1], [filter.linear[0]], [invoke(search, filter.linear)]);
    writer.publish('unsafe_rec', ...new Set([filter, search]));
    return this.start(element, (own) => [invoke(filter, [name, own])]);
  }

  /** Generic over sessions or over values, with a server as its function. */
  private map(from: Stream): Stream {
    const { writer } = this;
    const overValues = writer.extended && writer.dice.chance(0.5);
    const variables = ['A', 'B'].map(writer.goal.derivation.fresh);
    const [A, B] = variables.map((name) => (overValues ? providing(parameter(name)) : variable(name)));
    const [input, out] = this.ends(A, B);
    const [item, step, call] = [dual(A), functionType(A, B), functionType(A, B)].map((type) => writer.binder(type));
    const map = writer.define([input, out], { variables, overValues, servers: [step] });
    const result = writer.variable(parameter(variables[1]));
    const passOn: Process = overValues
      ? [
          { kind: 'local', local: naming(result, { kind: 'read', name: call.name }) },
          ...emit(out, valuePayload(nameOf(result))),
        ]
      : emit(out, namePayload(call));
    map.body = this.onDemand(
      out,
      [input],
      this.onItem(input, item, finish(out), [
        { kind: 'call', name: step.name, binder: call },
        send(call, namePayload(item)),
        ...passOn,
        invoke(map, [input, out], [nameOf(step)], [A, B]),
      ]),
    );
    writer.publish('rec', map);
    const to = writer.valueType();
    const [given, types] = [lambda(writer, from.element, to), [providing(from.element), providing(to)]];
    return this.start(to, (own) => [invoke(map, [from.name, own], [given], types)]);
  }

  private zip(first: Stream, second: Stream): Stream {
    const { writer } = this;
    const [one, other] = [first, second].map(({ element }) => writer.variable(element));
    const [left, out] = this.ends(providing(one.type), providing(one.type));
    const [right] = this.ends(providing(other.type), CLOSE);
    const zip = writer.define([left, right, out]);
    const both = [...emit(out, valuePayload(writer.update(one, [other]))), invoke(zip, [left, right, out])];
    const afterOne = this.onItem(right, binderOf(other), [...cancel(left), ...finish(out)], both);
    zip.body = this.onDemand(
      out,
      [left, right],
      this.onItem(left, binderOf(one), [...cancel(right), ...finish(out)], afterOne),
    );
    writer.publish('rec', zip);
    return this.start(one.type, (own) => [invoke(zip, [first.name, second.name, own])]);
  }

  /** Folds the items, and has the goal print the result. It stops a pulled stream after some of them. */
  sink({ name, element }: Stream) {
    const { writer } = this;
    const [item, total, left] = [writer.variable(element), writer.variable(element), writer.variable(INT)];
    const [input, result] = [dual(name.type), providing(element)].map((type) => writer.binder(type));
    const sink = writer.define([input, result, binderOf(total), binderOf(left)]);
    const done = [provide(result, nameOf(total))];
    const again = invoke(sink, [input, result, writer.update(total, [item, item]), less(nameOf(left))]);
    const enough = this.isPulled ? [when(isAtMost(nameOf(left), 0), [...cancel(input), ...done])] : [];
    const shown = writer.dice.chance(0.4) ? writer.print(item) : [];
    sink.body = [...enough, ...this.onItem(input, binderOf(item), done, [...shown, again])];
    writer.publish('rec', sink);
    writer.show(result.type, (own) => [
      invoke(sink, [name, own, this.initial(total), literal(writer.dice.pick([2, 5, 200]))]),
    ]);
  }
}

export function pipeline(writer: Writer) {
  const parts = new Pipeline(writer);
  let stream = parts.source();
  for (let left = writer.goal.flat ? 0 : writer.dice.pick([0, 1, 1, 2, 3]); left > 0; left--)
    stream = parts.stage(stream);
  parts.sink(stream);
}
