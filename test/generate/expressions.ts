import { access, collection, update } from './collections.ts';
import { Dice } from './dice.ts';
import {
  apply,
  conditional,
  type Expression,
  type Iteration,
  type Local,
  lengthOf,
  literal,
  nameOf,
  naming,
  type Pattern,
  variablesOf,
} from './expression-terms.ts';
import { callOf } from './functions.ts';
import { freshValue, inside, type Place, patternFor, recent, takesRisk, valuesOf } from './place.ts';
import { someValueType } from './random-types.ts';
import { constant, scalarOperation } from './scalars.ts';
import { arrayOf, BOOL, compound, elementOf, INT, isCollection, STRING, type ValueType } from './value-types.ts';

// The forms of expression that every type has. Unless its place says that it may, an expression cannot fail.

/** An expression that has this type wherever it stands. `isWanted` says that the checker expects the type there. */
export function expression(outer: Place, type: ValueType, isWanted = false): Expression {
  const id = outer.dice.word();
  const grows = outer.depth > 0 && outer.derivation.grows(id);
  const place = { ...outer, dice: new Dice(id), depth: grows ? outer.depth - 1 : 0 };
  const { dice, derivation } = place;
  const read = dice.chance(0.5) && place.read?.(type);
  if (read) return read;
  const atHand = valuesOf(place, type);
  const extended = grows && derivation.extended;
  const widens = isWanted && (type.kind === 'long' || type.kind === 'float');
  const isEmpty = isWanted && isCollection(type);
  return dice.weighted<Expression>(
    [type.kind !== 'parameter' && 2, () => written(place, type, isWanted)],
    [atHand.length > 0 && 7, () => nameOf(recent(place, atHand))],
    [widens && 1, () => apply('widen', type, expression(place, INT))],
    [isEmpty && 1, () => apply(type.kind, type)],
    [grows && type.parts.length === 0 && type.kind !== 'parameter' && 14, () => scalarOperation(place, type)],
    [extended && isCollection(type) && 4, () => collection(place, type)],
    [extended && type.parts.length > 0 && atHand.length > 0 && 8, () => update(place, recent(place, atHand))],
    [extended && 4, () => access(place, type) ?? expression(place, type, isWanted)],
    [extended && 1, () => eitherOf(place, type, isWanted)],
    [extended && 1, () => withLocal(place, type, isWanted)],
    [extended && 1, () => fold(place, type)],
    [extended && (place.recursion ? 8 : 1), () => callOf(place, type)],
  );
}

export const wanted = (place: Place, type: ValueType) => expression(place, type, true);

/** A constant, or a tuple, an array or a map that lists its parts. */
function written(place: Place, type: ValueType, isWanted: boolean): Expression {
  if (type.parts.length === 0) return constant(place, type);
  const times = type.kind === 'tuple' ? 1 : 1 + place.dice.below(type.kind === 'map' ? 2 : 3);
  const parts = Array.from({ length: times }, () => type.parts).flat();
  return apply(type.kind, type, ...parts.map((part) => expression(place, part, isWanted)));
}

function eitherOf(place: Place, type: ValueType, isWanted: boolean): Expression {
  const side = () => expression(inside(place), type, isWanted);
  const failure = takesRisk(place) && apply('fail', type, literal(place.derivation.fresh('@')));
  return conditional(expression(place, BOOL), side(), failure || side());
}

export function local(place: Place, type: ValueType): Local {
  const annotation = place.dice.chance(0.3) ? type : undefined;
  return { value: expression(place, type, !!annotation), pattern: patternFor(place, type), annotation };
}

function withLocal(place: Place, type: ValueType, isWanted: boolean): Expression {
  const bound = local(place, place.dice.chance(0.5) ? type : someValueType(place));
  const result = expression(
    { ...inside(place, ...variablesOf(bound.pattern)), depth: place.depth + 1 },
    type,
    isWanted,
  );
  return { kind: 'let', local: bound, result };
}

/** `let x = value; use(x)`, or just `use(value)` if that is a name already. */
export function shared(
  place: Place,
  type: ValueType,
  value: Expression,
  use: (place: Place, name: Expression) => Expression,
): Expression {
  if (value.kind === 'name') return use(inside(place), value);
  const variable = freshValue(place, type);
  return { kind: 'let', local: naming(variable, value), result: use(inside(place, variable), nameOf(variable)) };
}

/** The head of a fold or a loop, with a few rounds. */
export function iteration(place: Place, carries: ValueType | undefined): Iteration {
  const { dice } = place;
  const collections = place.values.filter(({ type }) => isCollection(type));
  const range = (over: Expression, upTo: Expression) => ({ type: INT, over, upTo });
  const items = (type: ValueType, over: Expression) => {
    return { type: type.kind === 'map' ? compound('tuple', ...type.parts) : elementOf(type), over, upTo: undefined };
  };
  const [atHand, made] = [recent(place, collections), arrayOf(someValueType(place))];
  const { type, over, upTo } = dice.weighted<{ type: ValueType; over: Expression; upTo: Expression | undefined }>(
    [8, () => range(literal(dice.pick([0, 0, 0, 1, -2])), literal(dice.pick([-3, 0, 1, 2, 3, 3, 4, 5])))],
    [1, () => range(literal(0), literal(10 + dice.below(30)))],
    [1, () => range(literal(2 ** 31 - 3), literal(2 ** 31 - 1))],
    [1, () => range(literal(0), apply('bitand', INT, expression(place, INT), literal(3)))],
    [!!atHand && 2, () => range(literal(0), lengthOf(nameOf(atHand)))],
    [!!atHand && 8, () => items(atHand.type, nameOf(atHand))],
    [1, () => items(STRING, expression(place, STRING))],
    [2, () => items(made, expression(place, made))],
  );
  return { over, upTo, carried: carries && local(place, carries), item: patternFor(place, type, true) };
}

/** The value that the next round starts from. It is mostly an update of what this one got. */
export function nextRound(place: Place, pattern: Pattern, type: ValueType): Expression {
  if (pattern.kind === 'ignore' || place.dice.chance(0.2)) return wanted(place, type);
  if (pattern.kind === 'name') return update(place, pattern);
  return apply('tuple', type, ...pattern.parts.map((part, at) => nextRound(place, part, type.parts[at])));
}

function fold(place: Place, type: ValueType): Expression {
  const head = iteration(place, type);
  const { pattern } = head.carried as Local;
  const body = { ...inside(place, ...variablesOf(pattern), ...variablesOf(head.item)), recursion: undefined };
  return { kind: 'fold', iteration: head, result: nextRound(body, pattern, type) };
}
