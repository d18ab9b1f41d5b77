import {
  apply,
  type Expression,
  isAtMost,
  less,
  literal,
  nameOf,
  naming,
  plus,
  remainder,
  tupleOf,
  type Variable,
} from '../expression-terms.ts';
import { constant, scalarOperation } from '../scalars.ts';
import { END, type Process, type Statement } from '../terms.ts';
import { arrayOf, BOOL, compound, FLOAT, INT, LONG, STRING, type ValueType } from '../value-types.ts';
import { binderOf, invoke, type Writer, when } from './writing.ts';

// Loops over plain numbers, in which a compiler looks for constants, for variables that are equal, and for cheaper operations.

const LARGEST = 2 ** 31 - 1;

/** A float with its reciprocal, since both zeros print alike. */
function telling(value: Expression, type: ValueType): Expression {
  if (type !== FLOAT) return value;
  return apply('array', arrayOf(FLOAT), value, apply('/', FLOAT, literal(1, true), value));
}

const listOf = (writer: Writer, values: Expression[]) =>
  writer.say(...values.flatMap((value, at) => (at === 0 ? [value] : [literal(' '), value])));

/** Operations on every pair of some extreme values, which only the running program knows, and on constants. */
export function arithmetic(writer: Writer) {
  const { dice } = writer;
  const type = dice.pick([INT, INT, INT, LONG, FLOAT, FLOAT]);
  const [first, second] = [writer.variable(type), writer.variable(type)];
  const extremes = {
    int: [-LARGEST - 1, -1, 0, LARGEST - dice.below(8), LARGEST - dice.below(1000)].map((each) => literal(each)),
    long: [literal(-(2n ** 63n)), apply('long', LONG, literal(-1))],
    float: [literal(0, true), literal(-0, true)],
  }[type.kind as 'int'];
  const over = (item: Variable, body: Process): Statement => {
    const values = apply('array', arrayOf(type), ...extremes, ...[0, 1].map(() => constant(writer.place([]), type)));
    const iteration = { item: { kind: 'name', ...item }, over: values, upTo: undefined, carried: undefined } as const;
    return { kind: 'loop', iteration, body: [...body, { kind: 'continue' }] };
  };
  const operation = (values: Variable[], of = type) => telling(scalarOperation(writer.place(values, 0), of), of);
  const division = () => {
    const dividend = dice.chance(0.6) ? nameOf(first) : plus(nameOf(first), nameOf(second));
    const divisor = dice.chance(0.3) ? apply('bitor', INT, nameOf(second), literal(1)) : literal(1 + dice.below(32));
    return apply(dice.pick(['/', '%']), INT, dividend, divisor);
  };
  const varying = [type, type, type, BOOL].map((of) => operation([first, second], of));
  if (type === INT) varying.push(division(), division(), division(), division());
  const constants = [type, type, type, type, INT, INT, BOOL, STRING].map((of) => operation([], of));
  writer.aside([over(first, [over(second, listOf(writer, varying))]), ...listOf(writer, constants), END]);
}

/** One or two processes that pass their numbers on in another order. They start equal, and part only after some rounds. */
export function shuffle(writer: Writer) {
  const { dice } = writer;
  const type = dice.pick([INT, INT, FLOAT]);
  const number = (value: number) => literal(value, type === FLOAT);
  const count = 3 + dice.below(3);
  const loops = Array.from({ length: 1 + dice.below(2) }, () => {
    const [values, left] = [Array.from({ length: count }, () => writer.variable(type)), writer.variable(INT)];
    return { values, left, definition: writer.define([...values, left].map(binderOf)) };
  });
  for (const [at, { values, left, definition }] of loops.entries()) {
    const argument = (own: Variable) =>
      dice.weighted<Expression>(
        [6, () => nameOf(dice.pick(values))],
        [2, () => nameOf(own)],
        [2, () => apply('+', type, nameOf(own), number(1))],
        [1, () => number(type === FLOAT ? -0 : dice.below(2))],
      );
    const again = (to: number) =>
      invoke(loops[to % loops.length].definition, [...values.map(argument), less(nameOf(left))]);
    const [whole, parts] = [compound('tuple', ...values.map(() => type)), values.map(() => writer.variable(type))];
    const packed = writer.variable(whole);
    const report: Process = [
      { kind: 'local', local: naming(packed, apply('tuple', whole, ...values.map(nameOf))) },
      { kind: 'local', local: { pattern: tupleOf(parts), annotation: undefined, value: nameOf(packed) } },
      ...listOf(
        writer,
        parts.map((part) => telling(nameOf(part), type)),
      ),
    ];
    const sometimes = when(apply('==', BOOL, remainder(nameOf(left), 3), literal(0)), [again(at)]);
    definition.body = [
      when(isAtMost(nameOf(left), 0), [...report, END]),
      ...(dice.chance(0.4) ? [sometimes] : []),
      again(at + 1),
    ];
  }
  writer.publish('unsafe_rec', ...loops.map(({ definition }) => definition));
  const start = writer.variable(type);
  const value = dice.chance(0.5)
    ? number(0)
    : apply(type.kind, type, apply('length', INT, apply('args', arrayOf(STRING))));
  const first = invoke(loops[0].definition, [...Array(count).fill(nameOf(start)), literal(3 + dice.below(6))]);
  writer.aside([{ kind: 'local', local: naming(start, value) }, first]);
}
