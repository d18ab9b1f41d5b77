import type { Derivation } from './derivation.ts';
import type { Dice } from './dice.ts';
import type { Expression, FunctionDefinition, Pattern, Variable } from './expression-terms.ts';
import type { ValueType } from './value-types.ts';

/** Where an expression is being written: what it may use, and how large it may get. */
export interface Place {
  readonly dice: Dice;
  readonly derivation: Derivation;
  readonly depth: number;
  readonly values: readonly Variable[];
  /** Gives an endpoint or a server that can be read for a value of that type, if there is one. */
  readonly read?: (type: ValueType) => Expression | undefined;
  /** Whether it may fail, and whether it may look at the input and the arguments. */
  readonly mayFail: boolean;
  readonly seesOutside: boolean;
  /** The functions that it may call with one less than this counter. */
  readonly recursion?: { readonly group: readonly FunctionDefinition[]; readonly counter: Variable };
}

/** The place of a part that is computed only sometimes, or many times, and has these further names. */
export function inside(place: Place, ...variables: Variable[]): Place {
  return { ...place, read: undefined, values: [...place.values, ...variables] };
}

export const valuesOf = ({ values }: Place, type: ValueType) => values.filter((each) => each.type.text === type.text);

/** One of some values, with the latest the likeliest. */
export const recent = ({ dice }: Place, values: readonly Variable[]) =>
  values[Math.max(dice.below(values.length), dice.below(values.length))];

/** Whether to leave out the test that keeps an operation from failing. */
export const takesRisk = ({ mayFail, dice, derivation }: Place) => mayFail && dice.chance(derivation.risk);

export const freshValue = ({ derivation }: Pick<Place, 'derivation'>, type: ValueType): Variable => ({
  name: derivation.fresh('v'),
  type,
});

export function patternFor(place: Place, type: ValueType, mayIgnore = false): Pattern {
  if (mayIgnore && place.dice.chance(0.15)) return { kind: 'ignore' };
  if (type.kind !== 'tuple' || place.dice.chance(0.3)) return { kind: 'name', ...freshValue(place, type) };
  return { kind: 'tuple', parts: type.parts.map((part) => patternFor(place, part, true)) };
}
