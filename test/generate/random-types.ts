import type { Derivation } from './derivation.ts';
import type { Dice } from './dice.ts';
import {
  bang,
  CLOSE,
  dual,
  dualIf,
  instance,
  PARAMETER,
  providing,
  sends,
  type Type,
  type TypeDefinition,
  variable,
} from './types.ts';
import { arrayOf, BOOL, compound, INT, isKey, SCALAR_KINDS, STRING, scalar, type ValueType } from './value-types.ts';

/** What a random type is made from. */
export interface Materials {
  readonly dice: Dice;
  readonly derivation: Derivation;
  readonly variables: readonly string[];
  /** Whether to make only the smallest types. */
  readonly flat?: boolean;
}

export function randomValueType(dice: Dice, depth: number): ValueType {
  const part = () => randomValueType(dice, depth - 1 - dice.below(2));
  const key = () => [part(), dice.pick([INT, STRING])].find(isKey) as ValueType;
  return dice.weighted<ValueType>(
    [depth > 0 ? 1 : 4, () => scalar(dice.pick(SCALAR_KINDS))],
    [depth > 0 && 5, () => arrayOf(part())],
    [depth > 0 && 3, () => compound('map', key(), part())],
    [depth > 0 && 3, () => compound('tuple', ...Array.from({ length: dice.chance(0.8) ? 2 : 3 }, part))],
  );
}

/** One of the program's usual value types, or now and then another. */
export function someValueType({ dice, derivation }: Pick<Materials, 'dice' | 'derivation'>): ValueType {
  return derivation.extended && dice.chance(0.15) ? randomValueType(dice, 0) : dice.pick(derivation.palette);
}

/** The session that provides such a value. In CLASS only an integer may be copied. */
export function sessionOf({ dice, derivation }: Pick<Materials, 'dice' | 'derivation'>, type: ValueType): Type {
  const mayBeLinear = [INT, BOOL, STRING].some(({ kind }) => kind === type.kind);
  return providing(type, mayBeLinear && (dice.chance(0.5) || !(derivation.extended || type.kind === 'int')));
}

export function randomType(from: Materials, depth: number): Type {
  const { dice, derivation, variables } = from;
  const full = derivation.profile !== 'paper';
  const deep = depth > 0 && !from.flat;
  const part = () => randomType(from, dice.below(depth));
  const wrap = (kind: 'bang' | 'affine' | 'state' | 'statel') => (): Type => ({ kind, next: part(), dual: false });
  const definitions = derivation.types.flat();
  const type = dice.weighted<Type>(
    [3, () => CLOSE],
    [full && (derivation.extended ? 9 : 5), () => sessionOf(from, someValueType(from))],
    [full && 1, () => bang(sessionOf(from, someValueType(from)))],
    [variables.length > 0 && 6, () => variable(dice.pick(variables))],
    [deep && 16, () => prefixed(from, randomType(from, depth - 1), 1 + dice.below(2), depth - 1)],
    [deep && 4, () => ({ kind: 'choice', arms: { b: part(), a: randomType(from, depth - 1) }, dual: false })],
    [deep && 3, wrap('bang')],
    [deep && full && 3, wrap('affine')],
    [deep && full && derivation.cells, wrap('state')],
    [deep && full && 1, wrap('statel')],
    [deep && depth > 1 && full && 2, () => quantified(from, depth - 1)],
    [deep && definitions.length > 0 && 12, () => instance(dice.pick(definitions), randomType(from, 0))],
  );
  return dualIf(dice.chance(0.5), type);
}

/** `type` after that many actions, whichever labels they choose. Runs of one polarity are common. */
export function prefixed(from: Materials, type: Type, count: number, depth: number): Type {
  const { dice } = from;
  let next = type;
  for (let left = count; left > 0; left--) {
    const flipped = next.dual !== dice.chance(0.35);
    next = dice.chance(0.8)
      ? { kind: 'send', payload: randomType(from, dice.below(depth + 1)), next, dual: flipped }
      : { kind: 'choice', arms: dice.chance(0.6) ? { go: next } : { l: next, r: next }, dual: flipped };
  }
  return next;
}

/** An abstract type comes with a server for each of its two ends, so that any goal that mentions it can be met. */
function quantified(from: Materials, depth: number): Type {
  const name = from.derivation.fresh('B');
  const witness = (type: Type, next: Type): Type => sends(bang(type), next);
  const rest = randomType({ ...from, variables: [...from.variables, name] }, depth);
  const next = witness(variable(name), witness(dual(variable(name)), rest));
  return { kind: 'sendty', variable: name, next, dual: false };
}

/** The label that leaves a recursive type. */
export const STOP = 'stop';

/** One or two types that unfold into each other: streams, lazy lists, trees and objects. */
export function recursiveGroup(dice: Dice, derivation: Derivation): TypeDefinition[] {
  const from = { dice, derivation, variables: [PARAMETER] };
  const group = Array.from({ length: dice.chance(0.25) ? 2 : 1 }, () => ({ name: derivation.fresh('R'), body: CLOSE }));
  for (const [at, definition] of group.entries()) {
    const following = group[(at + 1) % group.length];
    const self = instance(following, variable(PARAMETER));
    const again = () =>
      dice.weighted<Type>(
        [10, () => self],
        [2, () => ({ kind: 'affine', next: self, dual: dice.chance(0.2) })],
        [2, () => ({ kind: 'send', payload: self, next: self, dual: dice.chance(0.3) })],
        [2, () => sends(self, CLOSE)],
        [1, () => ({ kind: 'state', next: self, dual: false })],
      );
    const arms: Record<string, Type> = { [STOP]: randomType(from, 0), more: prefixed(from, again(), dice.below(3), 0) };
    if (dice.chance(0.2)) arms.other = prefixed(from, self, dice.below(2), 1);
    const choice: Type = { kind: 'choice', arms, dual: dice.chance(0.4) };
    definition.body = dice.weighted<Type>(
      [6, () => choice],
      [1, () => prefixed(from, choice, 1, 0)],
      [1, () => ({ kind: 'affine', next: choice, dual: false })],
    );
  }
  return group;
}
