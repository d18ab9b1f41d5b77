import { apply, type Expression, literal, nameOf, naming } from './expression-terms.ts';
import { expression } from './expressions.ts';
import type { Goal } from './goal.ts';
import { freshValue, type Place } from './place.ts';
import { type Payload, valuePayload } from './terms.ts';
import { type Type, valueRead } from './types.ts';
import { STRING, type ValueType } from './value-types.ts';

// The expressions of a process. To read a name can run other processes, and the manual does not say whether that comes
// before a failure elsewhere in the expression. So an expression either reads names or may fail, never both.

/** Which names an expression may read, beyond the values at hand. The goal no longer holds a linear one afterwards. */
export type Reads = 'linear' | 'servers' | 'nothing';

export function placeIn(goal: Goal, depth: number, reads: Reads = 'linear'): Place {
  const { dice, derivation, values } = goal;
  const servers = reads !== 'nothing' && goal.fuel > 0 ? goal.servers : [];
  const linear = () => (reads === 'linear' ? goal.held.filter((each) => !each.partner) : []);
  const read = (wanted: ValueType): Expression | undefined => {
    const fits = ({ type }: { type: Type }) => valueRead(type)?.text === wanted.text;
    const [held, server] = [linear().find(fits), dice.pick(servers.filter(fits))];
    if (held) return { kind: 'read', name: goal.take(held).name };
    return server && dice.chance(0.5) ? { kind: 'served', name: server.name } : undefined;
  };
  const isReading = [...servers, ...linear()].some(({ type }) => valueRead(type)) && dice.chance(0.8);
  return {
    dice,
    derivation,
    depth: goal.flat ? 0 : depth,
    values,
    read: isReading ? read : undefined,
    mayFail: !isReading && !goal.threaded,
    seesOutside: !isReading,
  };
}

const NEUTRAL = { int: ['+', 0], bool: ['and', true], string: ['+', ''] } as const;

/** An expression that stands for a session of that type, if it is a value under any `!` and `affine`. */
export function lifted(goal: Goal, type: Type): Payload | undefined {
  let inner = type;
  while (!inner.dual && (inner.kind === 'bang' || inner.kind === 'affine')) inner = inner.next;
  if (inner.kind !== 'value' || inner.dual) return undefined;
  const value = expression(placeIn(goal, 1, inner === type ? 'linear' : 'servers'), inner.value, true);
  return valuePayload(evaluated(goal, value, inner.value));
}

/** The name of an endpoint or a server would be forwarded if it stood alone, and not evaluated. */
export function evaluated(goal: Goal, value: Expression, type: ValueType): Expression {
  const alone = value.kind === 'apply' && value.operator === 'widen' ? value.operands[0] : value;
  if (alone.kind !== 'read' && alone.kind !== 'served') return value;
  const neutral = NEUTRAL[type.kind];
  if (neutral) return apply(neutral[0], type, value, literal(neutral[1]));
  const variable = freshValue(goal, type);
  return { kind: 'let', local: { ...naming(variable, value), annotation: type }, result: nameOf(variable) };
}

/** Each print says where it is. With threads it is a whole line, so that lines can be compared in any order. */
export function emitPrint(goal: Goal, ...values: Expression[]) {
  const { dice, derivation } = goal;
  const isError = derivation.extended && dice.chance(0.1);
  const isLine = goal.threaded || dice.chance(0.9);
  const kind = isError ? (isLine ? 'eprintln' : 'eprint') : isLine ? 'println' : 'print';
  const mark = literal(derivation.fresh('@') + (values.length > 0 ? ' ' : ''));
  const marked = values.reduce<Expression>((text, value) => apply('+', STRING, text, value), mark);
  goal.emit({ kind, value: values.length === 1 && dice.chance(0.3) ? values[0] : marked });
}
