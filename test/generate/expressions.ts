import type { Goal } from './goal.ts';
import { binary, type Expression, literal, type Payload } from './terms.ts';
import { type Sort, sortOf, type Type } from './types.ts';

const INTEGERS = [0, 1, 1, 2, 3, 5, 7, 10, 64, 255, -1, -7, 65_536, 2_147_483_647, -2_147_483_648];
const DIVISORS = [1, 2, 3, 7, 8, -1, -4, 1000];
const STRINGS = ['', 'a', 'b', 'né', '⊗', 'a text that is longer than the smallest blocks'];

/** It may read linear values, which the goal then no longer holds, unless it is `copyable`. */
export function expression(goal: Goal, sort: Sort, depth: number, copyable = false): Expression {
  const { dice } = goal;
  const reads = ({ type }: { type: Type }) => type.dual && sortOf(type) === sort;
  const linear = copyable ? [] : goal.held.filter((each) => !each.partner && reads(each));
  const servers = goal.servers.filter(reads);
  const of = (inner: Sort) => expression(goal, inner, depth - 1, copyable);
  const both = (inner: Sort, operators: string[]) => () => binary(of(inner), dice.pick(operators), of(inner));
  const weight = (wanted: Sort, amount: number) => depth > 0 && sort === wanted && amount;
  return dice.weighted<Expression>(
    [
      2,
      () =>
        literal(sort === 'bool' ? dice.chance(0.5) : dice.pick<number | string>(sort === 'int' ? INTEGERS : STRINGS)),
    ],
    [linear.length > 0 && 5, () => ({ kind: 'name', name: goal.take(dice.pick(linear)).name })],
    [sort === 'int' && goal.ints.length > 0 && 5, () => ({ kind: 'name', name: dice.pick(goal.ints) })],
    [servers.length > 0 && goal.fuel > 0 && 3, () => ({ kind: 'served', name: dice.pick(servers).name })],
    [weight('int', 6), both('int', ['+', '+', '-', '*'])],
    [weight('int', 2), () => binary(of('int'), dice.pick(['/', '%']), literal(dice.pick(DIVISORS)))],
    [weight('int', 1), () => ({ kind: 'unary', operator: '-', operand: of('int') })],
    [weight('int', 1), () => ({ kind: 'unary', operator: 'ord', operand: of('string') })],
    [weight('bool', 8), both('int', ['==', '!=', '<', '<=', '>', '>='])],
    [weight('bool', 2), both('bool', ['and', 'or', '=='])],
    [weight('bool', 1), both('string', ['==', '!='])],
    [weight('bool', 1), () => ({ kind: 'unary', operator: '!', operand: of('bool') })],
    [weight('string', 4), () => binary(of('string'), '+', of(dice.pick(['int', 'bool', 'string'])))],
  );
}

/** Now and then a division that may fail. It is the last thing evaluated, and only where one schedule is possible. */
export function riskyExpression(goal: Goal, sort: Sort): Expression {
  const value = expression(goal, sort, 2);
  if (sort !== 'int' || goal.threaded || !goal.dice.chance(0.04)) return value;
  return binary(value, goal.dice.pick(['/', '%']), expression(goal, 'int', 1));
}

const NEUTRAL = { int: ['+', 0], bool: ['and', true], string: ['+', ''] } as const;

/** An expression that stands for a session of that type, if it is a value under any `!` and `affine`. */
export function lifted(goal: Goal, type: Type): Payload | undefined {
  let inner = type;
  while (!inner.dual && (inner.kind === 'bang' || inner.kind === 'affine')) inner = inner.next;
  const sort = sortOf(inner);
  if (!sort || inner.dual) return undefined;
  const value = expression(goal, sort, 1, inner !== type);
  // A name alone would be forwarded, not evaluated.
  const [operator, neutral] = NEUTRAL[sort];
  return { kind: 'value', value: 'name' in value ? binary(value, operator, literal(neutral)) : value };
}

/** Each print says where it is. With threads it is a whole line, so that lines can be compared in any order. */
export function emitPrint(goal: Goal, value?: Expression) {
  const mark = literal(goal.derivation.fresh('@') + (value ? ' ' : ''));
  const kind = goal.threaded || goal.dice.chance(0.9) ? 'println' : 'print';
  goal.emit({ kind, value: !value ? mark : goal.dice.chance(0.2) ? value : binary(mark, '+', value) });
}
