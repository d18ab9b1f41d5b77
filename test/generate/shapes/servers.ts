import { type Expression, literal, nameOf } from '../expression-terms.ts';
import { randomType } from '../random-types.ts';
import { type Binder, namePayload, type Payload, type Process, valuePayload } from '../terms.ts';
import { bang, CLOSE, dual, isCopyable, providing, receives, sends, type Type, variable } from '../types.ts';
import type { ValueType } from '../value-types.ts';
import { binderOf, close, forward, invoke, provide, receive, send, type Writer } from './writing.ts';

// Servers as functions, and what takes them: `compose`, `iter`, `iters` and the `for` of CLASS.

/** A function as its client sees it. */
export const functionType = (from: Type, to: Type) => sends(from, dual(to));

/** Makes a server in the goal, whose body is on an endpoint of that type, and gives its name. */
export function server(writer: Writer, type: Type, body: (own: Binder) => Process) {
  const { name } = writer.cut(bang(type), (offer) => {
    const binder = writer.binder(type);
    return [{ kind: 'serve', name: offer.name, binder }, ...body(binder)];
  });
  writer.goal.emit({ kind: 'why', name });
  return nameOf({ name });
}

/** A function between values. It may hold the goal's own. */
export function lambda(writer: Writer, from: ValueType, to: ValueType): Expression {
  if (writer.dice.chance(0.2) && !writer.goal.flat) return composition(writer, from, to);
  const argument = writer.variable(from);
  const { values } = writer.goal;
  const result = from.text === to.text ? writer.update(argument, values) : writer.value(to, [...values, argument]);
  return server(writer, dual(functionType(providing(from), providing(to))), (own) => [
    receive(own, binderOf(argument)),
    ...writer.chatter(argument),
    provide(own, result),
  ]);
}

function composition(writer: Writer, from: ValueType, to: ValueType): Expression {
  const variables = ['A', 'B', 'C'].map(writer.goal.derivation.fresh);
  const [A, B, C] = variables.map(variable);
  const [first, second] = [functionType(A, B), functionType(B, C)].map((type) => writer.binder(type));
  const own = writer.binder(dual(functionType(A, C)));
  const [argument, middle, last] = [dual(A), first.type, second.type].map((type) => writer.binder(type));
  const compose = writer.define([own], { variables, servers: [first, second] });
  compose.body = [
    receive(own, argument),
    { kind: 'call', name: first.name, binder: middle },
    send(middle, namePayload(argument)),
    { kind: 'call', name: second.name, binder: last },
    send(last, namePayload(middle)),
    forward(last, own),
  ];
  writer.publish(undefined, compose);
  const between = writer.valueType();
  const parts = [lambda(writer, from, between), lambda(writer, between, to)];
  const types = [from, between, to].map((type) => providing(type));
  return server(writer, dual(functionType(types[0], types[2])), (call) => [invoke(compose, [call], parts, types)]);
}

/** One round, which reads `input` and provides `output`. */
export type Round = (input: Binder, output: Binder) => Process;

/** The process that does that many rounds from `seed`, in one of the three ways that are predefined. */
export function iterate(writer: Writer, result: Binder, seed: Payload, count: Expression, round: Round): Process {
  const { type } = result;
  const [input, output] = [writer.binder(dual(type)), writer.binder(type)];
  const body = round(input, output);
  const name = writer.dice.pick(['for', 'for', 'iter', 'iters']);
  if (name === 'for')
    return [{ kind: 'for', input: input.name, binder: output, seed, name: result.name, value: count, body }];
  // The function of `iter` gives its result on the session of the call, where a value that may be copied is not read at once.
  const repliesAtOnce = name === 'iter' && !isCopyable(type);
  const call = repliesAtOnce
    ? { ...output, type: receives(input.type, type) }
    : writer.binder(receives(input.type, sends(type, CLOSE)));
  const offer = writer.binder(bang(call.type));
  const reply = repliesAtOnce ? body : [send(call, { kind: 'closure', binder: output, body }), close(call)];
  return [
    {
      kind: 'letc',
      binder: offer,
      body: [{ kind: 'serve', name: offer.name, binder: call }, receive(call, input), ...reply],
    },
    { kind: 'why', name: offer.name },
    {
      kind: 'invoke',
      callee: repliesAtOnce ? 'iter' : 'iters',
      types: [type],
      linear: [namePayload(result), seed],
      servers: [nameOf(offer), count],
    },
  ];
}

/** Applies a function to a value again and again. */
export function iterateValue(writer: Writer) {
  const type = writer.valueType();
  const step = lambda(writer, type, type);
  const seed = writer.value(type, writer.goal.values, false);
  writer.show(providing(type), (own) => [invoke({ name: 'iter' }, [own, seed], [step, writer.rounds()], [own.type])]);
}

/** Iterates over a session of any type, with rounds that are derived like any other process. */
export function iterateSession(writer: Writer) {
  const { goal, dice } = writer;
  const result = writer.binder(randomType(goal, dice.below(2)));
  const { type } = result;
  const isValue = type.kind === 'value' && !type.dual;
  const seed = isValue
    ? valuePayload(writer.value(type.value, goal.values))
    : namePayload(writer.cut(type, (own) => goal.provider(own, [], 0.2)));
  const round: Round = (input, output) => {
    const body = goal.premise([], 0.3);
    const forwards = !isCopyable(input.type) && !isCopyable(type) && dice.chance(0.5);
    if (forwards) body.hold({ ...input, partner: output });
    else for (const each of [input, output]) body.bind(each);
    return body.solve();
  };
  goal.start(result, iterate(writer, result, seed, literal(dice.below(5) - 1), round));
}
