import { update } from './collections.ts';
import {
  apply,
  conditional,
  type Expression,
  type FunctionDefinition,
  isAtMost,
  less,
  literal,
  nameOf,
} from './expression-terms.ts';
import { expression, wanted } from './expressions.ts';
import { freshValue, type Place } from './place.ts';
import { someValueType } from './random-types.ts';
import { BOOL, holds, INT, matches, parameter, replace, type ValueType, within } from './value-types.ts';

// `fun`. A function that recurs has a counter as its last parameter, which falls with every call, so all calls end.

const MOST_FUNCTIONS = 3;

/** A call that gives that type: of the enclosing function or its partner, of an earlier function, or of a new one. */
export function callOf(place: Place, type: ValueType): Expression {
  const { dice, derivation, recursion } = place;
  const again = recursion?.group.filter((each) => each.type.text === type.text) ?? [];
  if (again.length > 0) return recursiveCall(place, dice.pick(again));
  const known = derivation.functions.flat();
  const fitting = known.filter((each) => matches(each.type, type, new Map()));
  if (fitting.length > 0 && dice.chance(0.7)) return call(place, dice.pick(fitting), type);
  return known.length < MOST_FUNCTIONS ? call(place, define(place, type), type) : expression(place, type);
}

function call(place: Place, callee: FunctionDefinition, result: ValueType): Expression {
  const { dice } = place;
  const found = new Map<string, ValueType>();
  matches(callee.type, result, found);
  for (const name of callee.variables) if (!found.has(name)) found.set(name, someValueType(place));
  const operands = callee.parameters.map(({ type }, at) => {
    const isCounter = callee.recurs && at === callee.parameters.length - 1;
    if (isCounter) return literal(dice.chance(0.1) ? 40 + dice.below(100) : dice.below(6));
    // An argument that settles a type parameter must have its type by itself.
    return expression(place, replace(type, found), !holds(type, 'parameter'));
  });
  return {
    kind: 'call',
    callee: callee.name,
    types: callee.variables.map((name) => found.get(name) as ValueType),
    operands,
  };
}

function recursiveCall(outer: Place, callee: FunctionDefinition): Expression {
  const { counter } = outer.recursion as NonNullable<Place['recursion']>;
  const place = { ...outer, recursion: undefined };
  const operands = callee.parameters.slice(0, -1).map(({ type }, at) => {
    const own = place.values[at];
    if (own.type.text === type.text && place.dice.chance(0.7)) return update(place, own);
    return expression(place, type, !holds(type, 'parameter'));
  });
  // Halving keeps the work small where a body calls itself twice.
  const fewer = place.dice.chance(0.6) ? less(nameOf(counter)) : apply('/', INT, nameOf(counter), literal(2));
  return { kind: 'call', callee: callee.name, types: callee.variables.map(parameter), operands: [...operands, fewer] };
}

/** A type with a parameter for each that it has already, and maybe for one of its other parts that is in no key. */
function generalise({ dice, derivation }: Place, type: ValueType): ValueType {
  const inKeys = within(type).flatMap(({ kind, parts }) => (kind === 'map' ? within(parts[0]) : []));
  const candidates = within(type).filter((part) => inKeys.every(({ text }) => text !== part.text));
  if (dice.chance(0.5)) return type;
  return replace(type, new Map([[dice.pick(candidates).text, parameter(derivation.fresh('A'))]]));
}

function define(from: Place, result: ValueType): FunctionDefinition {
  const { dice, derivation } = from;
  const type = generalise(from, result);
  const variables = [...new Set(within(type).flatMap(({ kind, text }) => (kind === 'parameter' ? [text] : [])))];
  const recurs = dice.chance(0.6);
  // With a parameter of each type parameter, a value of any type that the body may need can be made.
  const types = [...variables.map(parameter), ...(type.kind === 'parameter' ? [] : [type])];
  if (dice.chance(0.4)) types.push(someValueType(from));
  if (recurs) types.push(INT);
  const group = Array.from({ length: recurs && dice.chance(0.2) ? 2 : 1 }, (): FunctionDefinition => {
    const parameters = types.map((each) => freshValue(from, each));
    return { name: derivation.fresh('g'), variables, parameters, type, recurs, result: literal(0) };
  });
  for (const [at, member] of group.entries()) {
    const { parameters: values } = member;
    const place: Place = { dice, derivation, depth: 2, values, mayFail: false, seesOutside: false };
    const recursion = { group: [group[(at + 1) % group.length]], counter: values[values.length - 1] };
    member.result = recurs ? recursiveBody({ ...place, recursion }, type) : wanted(place, type);
  }
  derivation.functions.push(group);
  return group[0];
}

function recursiveBody(place: Place, type: ValueType): Expression {
  const { dice } = place;
  const { group, counter } = place.recursion as NonNullable<Place['recursion']>;
  const exhausted = isAtMost(nameOf(counter), 0);
  const again = () => recursiveCall({ ...place, depth: 1 }, group[0]);
  if (type.kind === 'bool' && dice.chance(0.5)) return apply('or', BOOL, exhausted, again());
  const afterwards = (): Expression => {
    const result = freshValue(place, type);
    const pattern = { kind: 'name', ...result } as const;
    const rest = { ...place, depth: 1, values: [...place.values, result] };
    return { kind: 'let', local: { pattern, annotation: undefined, value: again() }, result: update(rest, result) };
  };
  const step = dice.weighted<Expression>([3, again], [3, afterwards], [2, () => wanted(place, type)]);
  const base = wanted({ ...place, depth: 0, recursion: undefined }, type);
  return dice.chance(0.6)
    ? conditional(exhausted, base, step)
    : conditional(apply('>', BOOL, nameOf(counter), literal(0)), step, base);
}
