import {
  apply,
  type Expression,
  isAtMost,
  lengthOf,
  less,
  literal,
  nameOf,
  naming,
  plus,
  remainder,
  type Variable,
} from '../expression-terms.ts';
import { END, type Process, type Statement, valuePayload } from '../terms.ts';
import { CLOSE, providing, receives, sends } from '../types.ts';
import { arrayOf, compound, elementOf, INT, LONG, STRING } from '../value-types.ts';
import { binderOf, close, invoke, receive, send, type Writer, wait, when } from './writing.ts';

// Things that are kept in another way once they are large.

/** A process with more live values than the compiled engine keeps in registers, which is suspended among them. */
export function manyValues(writer: Writer) {
  const { dice } = writer;
  const [round, reply] = [writer.variable(INT), writer.variable(INT)];
  const live: Variable[] = [];
  const more = (count: number) =>
    Array.from({ length: count }, (_, at): Statement => {
      const variable = writer.variable(dice.pick([INT, INT, INT, LONG, STRING]));
      live.push(variable);
      const number = plus(nameOf(round), literal(at + 1));
      return {
        kind: 'local',
        local: naming(variable, variable.type === INT ? number : apply(variable.type.kind, variable.type, number)),
      };
    });
  const show = (count: number) =>
    writer.print(...Array.from({ length: count }, () => live.splice(dice.below(live.length), 1)[0]));
  const number = providing(INT);
  const [echo, asked] = [writer.binder(receives(binderOf(reply).type, sends(number, CLOSE))), writer.variable(INT)];
  const exchange: Process = [
    {
      kind: writer.goal.cutKind(),
      binder: echo,
      body: [receive(echo, binderOf(asked)), send(echo, valuePayload(plus(nameOf(asked), literal(1)))), close(echo)],
    },
    send(echo, valuePayload(nameOf(round))),
    receive(echo, binderOf(reply)),
    wait(echo),
    ...writer.print(reply),
  ];
  const loop = writer.define([binderOf(round)]);
  loop.body = [
    when(isAtMost(nameOf(round), 0), [END]),
    ...more(36 + dice.below(6)),
    ...show(dice.below(8)),
    ...exchange,
    ...more(dice.below(10)),
    ...show(dice.below(8)),
    ...show(live.length),
    invoke(loop, [less(nameOf(round))]),
  ];
  writer.publish('unsafe_rec', loop);
  writer.aside([invoke(loop, [literal(2)])]);
}

/** A string, an array or a map that grows through several sizes of block and shrinks again, and is read all the while. */
export function growAndShrink(writer: Writer) {
  const { dice } = writer;
  const element = dice.pick([INT, STRING]);
  const type = dice.pick([STRING, arrayOf(element), compound('map', INT, element), compound('map', INT, element)]);
  const isMap = type.kind === 'map';
  const size = 20 + dice.below(60);
  const itemFor = (index: Expression) =>
    elementOf(type) === INT
      ? index
      : apply('chr', STRING, plus(apply('*', INT, remainder(index, 7), literal(900)), literal(97)));
  const grown = (value: Expression, index: Expression) =>
    isMap
      ? apply('set', type, value, index, itemFor(index))
      : apply(type === STRING ? '+' : 'push', type, value, itemFor(index));
  const shrunk = (value: Expression, index: Expression) => {
    if (isMap) return apply('remove', type, value, index);
    const ends = dice.chance(0.5) ? [literal(1), lengthOf(value)] : [literal(0), less(lengthOf(value))];
    return apply('slice', type, value, ...ends);
  };
  const phase = (from: Expression, rounds: number, change: typeof grown): [Process, Variable] => {
    const [state, next, index] = [writer.variable(type), writer.variable(type), writer.variable(INT)];
    const key = isMap ? literal(0) : less(lengthOf(nameOf(next)));
    const body: Process = [
      { kind: 'local', local: naming(next, change(nameOf(state), nameOf(index))) },
      ...writer.say(apply('index', elementOf(type), nameOf(next), key)),
      ...(dice.chance(0.25) ? writer.say(lengthOf(nameOf(state))) : []),
      { kind: 'continue', value: nameOf(next) },
    ];
    const [over, upTo, carried] = [literal(1), literal(rounds), naming(state, from)];
    return [[{ kind: 'loop', iteration: { item: { kind: 'name', ...index }, over, upTo, carried }, body }], state];
  };
  const one = itemFor(literal(0));
  const [growth, full] = phase(
    type === STRING ? one : apply(type.kind, type, ...(isMap ? [literal(0)] : []), one),
    size,
    grown,
  );
  const [decline, rest] = phase(nameOf(full), size - dice.below(4), shrunk);
  const body = [...growth, ...decline, ...writer.print(rest, ...(dice.chance(0.5) ? [full] : []))];
  // The second time, it gets blocks that have been used before, and are not all zero.
  const iteration = { item: { kind: 'ignore' }, over: literal(0), upTo: literal(2), carried: undefined } as const;
  writer.goal.emit({ kind: 'loop', iteration, body: [...body, { kind: 'continue' }] });
}
