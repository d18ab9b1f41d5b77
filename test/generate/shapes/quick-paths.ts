import { update } from '../collections.ts';
import {
  apply,
  conditional,
  type Expression,
  isAtMost,
  lengthOf,
  less,
  literal,
  nameOf,
  naming,
  plus,
  remainder,
  tupleOf,
  type Variable,
} from '../expression-terms.ts';
import { expression } from '../expressions.ts';
import { takesRisk } from '../place.ts';
import { END, type Statement } from '../terms.ts';
import { arrayOf, compound, INT } from '../value-types.ts';
import { unknownNumber, type Writer } from './writing.ts';

// Work on values that the compiled engine does inline, or without the heap.

const NUMBERS = arrayOf(INT);

/** An array that nothing else holds, as a stack of digits: pushed, popped, cut at both ends, or cut out of range. */
export function digitStack(writer: Writer) {
  const { dice } = writer;
  const number = writer.variable(INT);
  let stack = writer.variable(NUMBERS);
  const body: Statement[] = [
    { kind: 'local', local: naming(number, plus(unknownNumber(), literal(dice.below(2000) - 1000))) },
    { kind: 'local', local: naming(stack, apply('filled', NUMBERS, literal(3 + dice.below(20)), nameOf(number))) },
  ];
  const change = (next: (old: Expression) => Expression) => {
    const value = next(nameOf(stack));
    stack = writer.variable(NUMBERS);
    body.push({ kind: 'local', local: naming(stack, value) });
  };
  for (let left = 1 + dice.below(3); left > 0; left--) {
    const base = literal(dice.pick([3, 8, 10, -7]));
    for (const operator of dice.pick([
      ['/', '%'],
      ['%', '/'],
      ['%', '%'],
    ])) {
      change((old) => apply('push', NUMBERS, old, apply(operator, INT, nameOf(number), base)));
    }
    const cut = takesRisk(writer.place([])) ? dice.pick([-1, 50]) : dice.below(3);
    change((old) => apply('slice', NUMBERS, old, literal(dice.pick([0, 0, 1])), less(lengthOf(old), cut)));
  }
  writer.aside([...body, ...writer.print(stack), END]);
}

/** A recursive function whose result is a pair that its caller takes apart. It makes the pair, or finds it in an array. */
export function pairResults(writer: Writer) {
  const { dice, goal } = writer;
  const types = [writer.valueType(), writer.valueType()];
  const pair = compound('tuple', ...types);
  const [all, depth] = [writer.variable(arrayOf(pair)), writer.variable(INT)];
  const name = goal.derivation.fresh('g');
  const call = (...operands: Expression[]): Expression => ({ kind: 'call', callee: name, types: [], operands });
  const apart = (value: Expression) => {
    const parts = types.map((type) => writer.variable(type));
    return [parts, { pattern: tupleOf(parts), annotation: undefined, value }] as const;
  };
  const inFunction = (values: readonly Variable[]) => ({ ...writer.place(values), seesOutside: false });
  const found = (at: Expression) => apply('index', pair, nameOf(all), remainder(at, 2));
  const made = (values: readonly Variable[]) =>
    apply('tuple', pair, ...types.map((type) => expression(inFunction(values), type, true)));

  const [parts, local] = apart(call(nameOf(all), less(nameOf(depth))));
  const updated = apply('tuple', pair, ...parts.map((part) => update(inFunction([depth, ...parts]), part)));
  const step: Expression = { kind: 'let', local, result: dice.chance(0.8) ? updated : found(nameOf(depth)) };
  const base = dice.chance(0.7) ? found(nameOf(depth)) : made([depth]);
  const result = conditional(isAtMost(nameOf(depth), 0), base, step);
  goal.derivation.shapeFunctions.push({
    name,
    variables: [],
    parameters: [all, depth],
    type: pair,
    recurs: true,
    result,
  });

  const given = writer.variable(all.type);
  const [results, outer] = apart(call(nameOf(given), literal(dice.below(6))));
  writer.aside([
    { kind: 'local', local: { ...naming(given, apply('array', all.type, made([]), made([]))), annotation: all.type } },
    { kind: 'local', local: outer },
    ...writer.print(...results, ...(dice.chance(0.5) ? [given] : [])),
    END,
  ]);
}
