import { type Expression, isAtMost, less, literal, nameOf, naming, type Variable } from '../expression-terms.ts';
import { type Binder, type Definition, namePayload, type Process, valuePayload } from '../terms.ts';
import { CLOSE, dual, providing, variable } from '../types.ts';
import { BOOL, INT, parameter, type ValueType } from '../value-types.ts';
import { functionType, iterate, lambda } from './servers.ts';
import { Streams } from './streams.ts';
import { binderOf, forward, invoke, provide, send, type Writer, when } from './writing.ts';

// A source, some stages and a sink, each a loop, joined by streams.

/** A stream in the goal, and the type of its items. */
interface Stream {
  readonly name: Binder;
  readonly element: ValueType;
}

class Pipeline {
  private readonly streams: Streams;

  constructor(private readonly writer: Writer) {
    this.streams = new Streams(writer, writer.dice.chance(0.5) ? 'pulled' : 'pushed');
  }

  private start(element: ValueType, body: (out: Binder) => Process): Stream {
    return { name: this.writer.cut(this.streams.of(providing(element)), body), element };
  }

  private initial({ type }: Variable): Expression {
    return this.writer.value(type, this.writer.goal.values);
  }

  source(): Stream {
    const { writer } = this;
    const { isPulled } = this.streams;
    const element = writer.valueType();
    return writer.dice.weighted<Stream>(
      [4, () => this.recursiveSource(element)],
      [!isPulled && writer.extended && 2, () => this.start(element, (out) => this.loopingSource(out, element))],
      [!isPulled && 2, () => this.start(element, (out) => this.iteratingSource(out, element))],
    );
  }

  private recursiveSource(element: ValueType): Stream {
    const { writer, streams } = this;
    const out = writer.binder(streams.of(providing(element)));
    const [state, left] = [writer.variable(element), writer.variable(INT)];
    const source = writer.define([out, binderOf(state), binderOf(left)]);
    source.body = streams.onDemand(
      out,
      [],
      [
        when(isAtMost(nameOf(left), 0), streams.finish(out)),
        ...writer.chatter(left),
        ...streams.emit(out, valuePayload(writer.value(element, [left, state]))),
        invoke(source, [out, writer.update(state, [left]), less(nameOf(left))]),
      ],
    );
    writer.publish('unsafe_rec', source);
    return this.start(element, (own) => [invoke(source, [own, this.initial(state), writer.rounds()])]);
  }

  private loopingSource(out: Binder, element: ValueType): Process {
    const { writer, streams } = this;
    const index = writer.variable(INT);
    const iteration = {
      item: { kind: 'name', ...index },
      over: literal(0),
      upTo: writer.rounds(),
      carried: undefined,
    } as const;
    const item = valuePayload(writer.value(element, [...writer.goal.values, index]));
    return [
      { kind: 'loop', iteration, body: [...streams.emit(out, item), ...writer.chatter(index), { kind: 'continue' }] },
      ...streams.finish(out),
    ];
  }

  /** Each round gets the stream, writes on it and passes it on. Where it prints decides whether it is read as it goes. */
  private iteratingSource(out: Binder, element: ValueType): Process {
    const { writer, streams } = this;
    const rest = writer.binder(dual(out.type));
    const rounds = iterate(writer, rest, namePayload(out), writer.rounds(), (stream, next) => {
      const [more, item] = streams.emit(stream, valuePayload(writer.value(element, writer.goal.values)));
      return [...writer.chatter(), more, ...writer.chatter(), item, forward(stream, next)];
    });
    return [{ kind: 'letc', binder: rest, body: rounds }, ...writer.chatter(), ...streams.finish(rest)];
  }

  stage(from: Stream): Stream {
    return this.writer.dice.weighted<Stream>(
      [3, () => this.scan(from)],
      [3, () => this.filter(from)],
      [4, () => this.map(from)],
      [this.streams.isPulled && 2, () => this.zip(from, this.source())],
    );
  }

  /** Writes one item for each that it reads, or two, from that and a state. */
  private scan(from: Stream): Stream {
    const { writer, streams } = this;
    const [item, state] = [writer.variable(from.element), writer.variable()];
    const [input, out] = streams.ends(providing(item.type), providing(state.type));
    const scan = writer.define([input, out, binderOf(state)]);
    const write = () => streams.emit(out, valuePayload(writer.value(state.type, [item, state])));
    const then = [
      ...write(),
      ...writer.chatter(item),
      ...(!streams.isPulled && writer.dice.chance(0.3) ? write() : []),
    ];
    const again = invoke(scan, [input, out, writer.update(state, [item])]);
    scan.body = streams.onDemand(
      out,
      [input],
      streams.onItem(input, binderOf(item), streams.finish(out), [...then, again]),
    );
    writer.publish('rec', scan);
    return this.start(state.type, (own) => [invoke(scan, [from.name, own, this.initial(state)])]);
  }

  private filter({ name, element }: Stream): Stream {
    const { writer, streams } = this;
    const item = writer.variable(element);
    const ends = () => streams.ends(providing(element), providing(element));
    const filter = writer.define(ends());
    // A pulled one that has been asked for an item goes on looking without being asked again.
    const [input, out] = streams.isPulled ? ends() : filter.linear;
    const search: Definition = streams.isPulled ? writer.define([input, streams.asked(out)]) : filter;
    search.body = streams.onItem(input, binderOf(item), streams.finish(out), [
      when(writer.value(BOOL, [item]), [
        ...streams.emit(out, valuePayload(nameOf(item))),
        invoke(filter, [input, out]),
      ]),
      invoke(search, [input, out]),
    ]);
    if (streams.isPulled)
      filter.body = streams.onDemand(filter.linear[1], [filter.linear[0]], [invoke(search, filter.linear)]);
    writer.publish('unsafe_rec', ...new Set([filter, search]));
    return this.start(element, (own) => [invoke(filter, [name, own])]);
  }

  /** Generic over sessions or over values, with a server as its function. */
  private map(from: Stream): Stream {
    const { writer, streams } = this;
    const overValues = writer.extended && writer.dice.chance(0.5);
    const variables = ['A', 'B'].map(writer.goal.derivation.fresh);
    const [A, B] = variables.map((name) => (overValues ? providing(parameter(name)) : variable(name)));
    const [input, out] = streams.ends(A, B);
    const [item, step, call] = [dual(A), functionType(A, B), functionType(A, B)].map((type) => writer.binder(type));
    const map = writer.define([input, out], { variables, overValues, servers: [step] });
    const result = writer.variable(parameter(variables[1]));
    const passOn: Process = overValues
      ? [
          { kind: 'local', local: naming(result, { kind: 'read', name: call.name }) },
          ...streams.emit(out, valuePayload(nameOf(result))),
        ]
      : streams.emit(out, namePayload(call));
    map.body = streams.onDemand(
      out,
      [input],
      streams.onItem(input, item, streams.finish(out), [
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
    const { writer, streams } = this;
    const [one, other] = [first, second].map(({ element }) => writer.variable(element));
    const [left, out] = streams.ends(providing(one.type), providing(one.type));
    const [right] = streams.ends(providing(other.type), CLOSE);
    const zip = writer.define([left, right, out]);
    const both = [...streams.emit(out, valuePayload(writer.update(one, [other]))), invoke(zip, [left, right, out])];
    const afterOne = streams.onItem(right, binderOf(other), [...streams.cancel(left), ...streams.finish(out)], both);
    zip.body = streams.onDemand(
      out,
      [left, right],
      streams.onItem(left, binderOf(one), [...streams.cancel(right), ...streams.finish(out)], afterOne),
    );
    writer.publish('rec', zip);
    return this.start(one.type, (own) => [invoke(zip, [first.name, second.name, own])]);
  }

  /** Folds the items, and has the goal print the result. It stops a pulled stream after some of them. */
  sink({ name, element }: Stream) {
    const { writer, streams } = this;
    const [item, total, left] = [writer.variable(element), writer.variable(element), writer.variable(INT)];
    const [input, result] = [dual(name.type), providing(element)].map((type) => writer.binder(type));
    const sink = writer.define([input, result, binderOf(total), binderOf(left)]);
    const done = [provide(result, nameOf(total))];
    const again = invoke(sink, [input, result, writer.update(total, [item, item]), less(nameOf(left))]);
    const enough = streams.isPulled ? [when(isAtMost(nameOf(left), 0), [...streams.cancel(input), ...done])] : [];
    const shown = writer.dice.chance(0.4) ? writer.print(item) : [];
    sink.body = [...enough, ...streams.onItem(input, binderOf(item), done, [...shown, again])];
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
