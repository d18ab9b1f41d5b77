import {
  apply,
  conditional,
  type Expression,
  isAtMost,
  type Local,
  less,
  literal,
  nameOf,
  naming,
  plus,
  tupleOf,
  type Variable,
} from '../expression-terms.ts';
import { type Binder, END, type Process, type Statement, valuePayload } from '../terms.ts';
import { dual, providing } from '../types.ts';
import { compound, INT, type ValueType } from '../value-types.ts';
import { Aliases, countedType } from './aliased-values.ts';
import { functionType, server } from './servers.ts';
import { Streams } from './streams.ts';
import { binderOf, invoke, provide, read, receive, send, takeValue, type Writer, when } from './writing.ts';

// Loops that update values while those may have other names, and then read them by these. The values get there through
// parameters, the state of a loop, a cell, a queue or a server.

const statementsOf = (locals: readonly Local[]) => locals.map((local): Statement => ({ kind: 'local', local }));
const after = (locals: readonly Local[], last: Expression) =>
  locals.reduceRight<Expression>((result, local) => ({ kind: 'let', local, result }), last);

class Loops {
  private readonly type: ValueType;
  /** The values from before the loop. */
  private readonly outer: Aliases;

  constructor(private readonly writer: Writer) {
    this.type = countedType(writer);
    this.outer = new Aliases(writer, [], literal(writer.dice.below(9)));
    for (let left = 1 + writer.dice.below(2); left > 0; left--) {
      this.emit(statementsOf([this.outer.name(this.type, this.outer.any(this.type))]));
    }
  }

  private emit(process: Process) {
    for (const statement of process) this.writer.goal.emit(statement);
  }

  /** A few names for values, most of the one type, and some for its parts. */
  private names(count: number): Variable[] {
    const { writer, type } = this;
    const part = type.parts.findLast((each) => each !== INT) ?? type;
    return Array.from({ length: count }, (_, at) => writer.variable(at > 1 && writer.dice.chance(0.4) ? part : type));
  }

  /** A value from before the loop that is not read here is the loop's alone. */
  showOuter() {
    const shown = this.outer.values.filter(() => this.writer.dice.chance(0.6));
    if (shown.length > 0) this.emit(this.writer.print(...shown));
  }

  /** A function or a process that calls itself with its parameters and their updates, in any order and often twice. */
  parameters() {
    const { writer, type, outer } = this;
    const { dice, goal } = writer;
    const [held, sum, left] = [this.names(2 + dice.below(2)), writer.variable(INT), writer.variable(INT)];
    const [types, parameters] = [held.map((each) => each.type), [...held, sum, left]];
    const resultType = dice.chance(0.5) ? INT : compound('tuple', INT, type);
    const resultOf = (values: Aliases) =>
      resultType === INT
        ? values.observed(nameOf(sum))
        : apply('tuple', resultType, values.observed(nameOf(sum)), values.any(type));
    const inner = new Aliases(writer, held, nameOf(left));
    const early = dice.chance(0.5) ? inner.steps() : [];
    const [isDone, result] = [isAtMost(nameOf(left), 0), resultOf(inner)];
    const late = early.length === 0 ? inner.steps() : [];
    const next = () => [...inner.several(types), inner.observed(nameOf(sum)), less(nameOf(left))];
    const [usual, other, isOther] = [next(), dice.chance(0.4) ? next() : undefined, inner.sometimes()];
    const first = [...outer.several(types), literal(0), literal(3 + dice.below(5))];

    if (dice.chance(0.5)) {
      const name = goal.derivation.fresh('g');
      const call = (operands: Expression[]): Expression => ({ kind: 'call', callee: name, types: [], operands });
      const again = other ? conditional(isOther, call(other), call(usual)) : call(usual);
      const returned = writer.variable(resultType);
      const onward = dice.chance(0.75) ? again : after([naming(returned, again)], this.combined(returned, inner));
      const body = after(early, conditional(isDone, result, after(late, onward)));
      goal.derivation.shapeFunctions.push({
        name,
        variables: [],
        parameters,
        type: resultType,
        recurs: true,
        result: body,
      });
      return this.emit(writer.say(call(first)));
    }
    const out = writer.binder(providing(resultType));
    const loop = writer.define([out, ...parameters.map(binderOf)]);
    loop.body = [
      ...statementsOf(early),
      when(isDone, [provide(out, result)]),
      ...statementsOf(late),
      ...(other ? [when(isOther, [invoke(loop, [out, ...other])])] : []),
      invoke(loop, [out, ...usual]),
    ];
    writer.publish('unsafe_rec', loop);
    writer.show(out.type, (own) => [invoke(loop, [own, ...first])]);
  }

  /** What a recursive call gave, with the values that its caller has kept meanwhile. */
  private combined(returned: Variable, kept: Aliases): Expression {
    if (returned.type === INT) return kept.observed(nameOf(returned));
    const parts = returned.type.parts.map((part) => this.writer.variable(part));
    const result = apply('tuple', returned.type, kept.observed(nameOf(parts[0])), kept.with([parts[1]]).any(this.type));
    return after([{ pattern: tupleOf(parts), annotation: undefined, value: nameOf(returned) }], result);
  }

  /** A `for` that carries some values and a sum. Each round begins with `round`, which may add to the values at hand. */
  carrying(round?: (inner: Aliases) => Process) {
    const { writer, outer } = this;
    const [held, sum] = [this.names(1 + writer.dice.below(round ? 2 : 3)), writer.variable(INT)];
    const types = held.map((each) => each.type);
    const state = compound('tuple', ...types, INT);
    const value = apply('tuple', state, ...outer.several(types), literal(0));
    const pattern = tupleOf([...held, sum]);
    const [iteration, inner] = outer.rounds({ pattern, annotation: undefined, value }, held);
    if (writer.dice.chance(0.4)) inner.values.splice(0, outer.values.length);
    const start = round?.(inner) ?? [];
    const steps = round && writer.dice.chance(0.5) ? [] : inner.steps();
    const next = apply('tuple', state, ...inner.several(types), inner.observed(nameOf(sum)));
    if (round || writer.dice.chance(0.5)) {
      this.emit([
        { kind: 'loop', iteration, body: [...start, ...statementsOf(steps), { kind: 'continue', value: next }] },
      ]);
      this.emit(writer.print(sum, ...held));
    } else this.emit(writer.say({ kind: 'fold', iteration, result: after(steps, next) }));
  }

  cell() {
    const { writer, type, outer } = this;
    const cell = writer.cut({ kind: 'state', next: providing(type), dual: false }, ({ name }) => [
      { kind: 'cell', name, payload: valuePayload(outer.any(type)) },
    ]);
    const put = (value: Expression): Statement => ({ kind: 'put', name: cell.name, payload: valuePayload(value) });
    this.carrying((inner) => {
      const taken = writer.variable(type);
      inner.values.push(taken);
      const update = inner.name(type, inner.changed(nameOf(taken), type));
      return [...takeValue(writer, cell, taken), ...statementsOf([update]), put(inner.any(type))];
    });
    const last = writer.variable(type);
    const release: Statement = { kind: 'release', name: cell.name };
    writer.aside([...takeValue(writer, cell, last), ...writer.print(last), put(nameOf(last)), release]);
  }

  /** A server that updates what it holds, or what it is given. */
  server() {
    const { writer, type, outer } = this;
    const [argument, client] = [writer.variable(type), functionType(providing(type), providing(type))];
    const inner = outer.with([argument]);
    const offered = server(writer, dual(client), (own) => [
      receive(own, binderOf(argument)),
      ...statementsOf(inner.steps()),
      provide(own, inner.any(type)),
    ]);
    this.carrying((values) => {
      const call = writer.binder(client);
      return [
        { kind: 'call', name: offered.name, binder: call },
        send(call, valuePayload(values.any(type))),
        ...statementsOf([values.name(type, read(call))]),
      ];
    });
  }

  /** A value that is sent once, to a process that updates it. */
  message() {
    const { writer, type, outer } = this;
    const argument = writer.variable(type);
    const asked = writer.cut(dual(functionType(providing(type), providing(type))), (own) => [
      receive(own, binderOf(argument)),
      provide(own, new Aliases(writer, [], literal(1)).changed(nameOf(argument), type)),
    ]);
    this.emit([send(asked, valuePayload(outer.any(type))), ...writer.say(read(asked))]);
  }

  /** A writer that goes on updating what it has sent, and a reader that updates what it gets and keeps some of it. */
  queue() {
    const { writer, type, outer } = this;
    const streams = new Streams(writer, writer.dice.pick(['pushed', 'pulled'] as const));
    const [input, out] = streams.ends(providing(type));
    const write = (values: Aliases) => streams.emit(out, valuePayload(values.any(type)));

    const [state, left] = [writer.variable(type), writer.variable(INT)];
    const source = writer.define([out, binderOf(state), binderOf(left)]);
    const own = new Aliases(writer, [state], nameOf(left));
    const round = [...write(own), ...statementsOf(own.steps())];
    if (!streams.isPulled && writer.dice.chance(0.4)) round.push(...write(own));
    const again = invoke(source, [out, own.any(type), less(nameOf(left))]);
    source.body = streams.onDemand(out, [], [when(isAtMost(nameOf(left), 0), streams.finish(out)), ...round, again]);
    writer.publish('unsafe_rec', source);

    const [kept, item, sum, count] = [type, type, INT, INT].map((each) => writer.variable(each));
    const sink = writer.define([input, ...[kept, sum, count].map(binderOf)]);
    const got = new Aliases(writer, [kept, item], nameOf(count));
    sink.body = streams.onItem(
      input,
      binderOf(item),
      [...writer.print(sum, kept), END],
      [
        ...statementsOf(got.steps()),
        invoke(sink, [input, got.any(type), got.observed(nameOf(sum)), plus(nameOf(count), literal(1))]),
      ],
    );
    writer.publish('rec', sink);

    const start = (stream: Binder) => [invoke(source, [stream, outer.any(type), literal(2 + writer.dice.below(8))])];
    writer.aside([invoke(sink, [writer.cut(out.type, start), outer.any(type), literal(0), literal(0)])]);
  }
}

/** One or two such loops. */
export function aliases(writer: Writer) {
  const { dice } = writer;
  for (let left = writer.goal.flat ? 1 : 1 + dice.below(2); left > 0; left--) {
    const loops = new Loops(writer);
    dice.weighted<void>(
      [8, () => loops.parameters()],
      [3, () => loops.carrying()],
      [1, () => loops.cell()],
      [1, () => loops.server()],
      [2, () => loops.queue()],
      [1, () => loops.message()],
    );
    loops.showOuter();
  }
}
