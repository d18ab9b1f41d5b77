import {
  apply,
  conditional,
  type Expression,
  lengthOf,
  literal,
  nameOf,
  type Pattern,
  type Variable,
} from './expression-terms.ts';
import { expression, shared, wanted } from './expressions.ts';
import { freshValue, inside, type Place, recent, takesRisk } from './place.ts';
import { someValueType } from './random-types.ts';
import {
  arrayOf,
  BOOL,
  compound,
  elementOf,
  INT,
  isCollection,
  isKey,
  keyOf,
  STRING,
  type ValueType,
} from './value-types.ts';

// Reading and updating tuples, arrays and maps. An operation that could fail stands behind a test.

const small = (place: Place): Place => ({ ...inside(place), depth: 0 });

/** A position in an array or a string that is not empty. */
export function positionIn(place: Place, sequence: Expression): Expression {
  return place.dice.weighted<Expression>(
    [2, () => literal(0)],
    [2, () => apply('-', INT, lengthOf(sequence), literal(1))],
    [3, () => apply('%', INT, apply('bitand', INT, expression(place, INT), literal(255)), lengthOf(sequence))],
  );
}

/** The two ends of a slice. */
export function between(place: Place, sequence: Expression): Expression[] {
  const { dice } = place;
  if (takesRisk(place)) return [expression(place, INT), expression(place, INT)];
  const atMost = (bound: number) => apply('min', INT, literal(bound), lengthOf(sequence));
  const from = dice.below(3);
  return [from === 0 ? literal(0) : atMost(from), dice.chance(0.5) ? lengthOf(sequence) : atMost(from + dice.below(3))];
}

/** Does `use` with a key that the collection has, or gives `otherwise` if there is none. */
function withKey(
  outer: Place,
  container: Expression,
  type: ValueType,
  use: (place: Place, key: Expression) => Expression,
  otherwise: () => Expression,
): Expression {
  const keyType = keyOf(type);
  if (takesRisk(outer)) return shared(outer, keyType, expression(small(outer), keyType), use);
  if (type.kind === 'map' && outer.dice.chance(0.4)) {
    return shared(outer, keyType, expression(small(outer), keyType), (place, key) =>
      conditional(apply('has', BOOL, container, key), use(place, key), otherwise()),
    );
  }
  const position = positionIn(small(outer), container);
  const key =
    type.kind === 'map' ? apply('index', keyType, apply('keys', arrayOf(keyType), container), position) : position;
  const found = key.kind === 'literal' ? use(inside(outer), key) : shared(outer, keyType, key, use);
  return conditional(apply('>', BOOL, lengthOf(container), literal(0)), found, otherwise());
}

/** `let (_, x) = tuple; use(x)`, where `use` gets the names of the parts. */
export function withParts(
  place: Pick<Place, 'derivation'>,
  tuple: Expression,
  type: ValueType,
  kept: number[],
  use: (parts: Variable[]) => Expression,
): Expression {
  const names = type.parts.map((part) => freshValue(place, part));
  const parts = names.map((each, at): Pattern => (kept.includes(at) ? { kind: 'name', ...each } : { kind: 'ignore' }));
  return {
    kind: 'let',
    local: { pattern: { kind: 'tuple', parts }, annotation: undefined, value: tuple },
    result: use(names),
  };
}

/** A value of that type from inside one that is at hand, if there is such a one. */
export function access(place: Place, type: ValueType): Expression | undefined {
  const has = (whole: ValueType): boolean => whole.text === type.text || leadsThere(whole);
  const leadsThere = (whole: ValueType) => (isCollection(whole) ? has(elementOf(whole)) : whole.parts.some(has));
  const descend = (from: Expression, whole: ValueType): Expression => {
    if (whole.text === type.text) return from;
    if (whole.kind === 'tuple') {
      const at = whole.parts.findIndex(has);
      return withParts(place, from, whole, [at], (parts) => descend(nameOf(parts[at]), whole.parts[at]));
    }
    const element = elementOf(whole);
    if (whole.kind === 'map' && place.dice.chance(0.4)) {
      return descend(
        apply('get', element, from, wanted(small(place), keyOf(whole)), wanted(small(place), element)),
        element,
      );
    }
    const use = (_: Place, key: Expression) => descend(apply('index', element, from, key), element);
    return withKey(inside(place), from, whole, use, () => expression(small(place), type));
  };
  const source = recent(
    place,
    place.values.filter((each) => leadsThere(each.type)),
  );
  return source && descend(nameOf(source), source.type);
}

/** A changed version of a value. Whether that happens in place depends on whether its name is used again. */
export function update(place: Place, variable: Variable): Expression {
  return changed(inside(place), nameOf(variable), variable.type);
}

/** `old` is a name, or an element of what one holds, so it may be written more than once. */
function changed(place: Place, old: Expression, type: ValueType): Expression {
  const { dice } = place;
  switch (type.kind) {
    case 'parameter':
      return expression(place, type);
    case 'bool':
      return apply('!=', BOOL, old, expression(place, BOOL));
    case 'string':
      return apply('+', STRING, old, expression(small(place), dice.pick([INT, STRING])));
    case 'tuple':
      return withParts(place, old, type, [...type.parts.keys()], (parts) =>
        apply('tuple', type, ...parts.map((part) => (dice.chance(0.6) ? update(place, part) : nameOf(part)))),
      );
    case 'array':
    case 'map':
      return changedCollection(place, old, type);
    default:
      return apply(dice.pick(['+', '+', '-', '*']), type, old, expression(place, type));
  }
}

function changedCollection(place: Place, old: Expression, type: ValueType): Expression {
  const { dice } = place;
  const [isMap, element] = [type.kind === 'map', elementOf(type)];
  const anyKey = () => expression(place, keyOf(type));
  const atKey = (use: (inner: Place, key: Expression) => Expression) => () => withKey(place, old, type, use, () => old);
  const elementAt = (key: Expression) => apply('index', element, old, key);
  const nested = (inner: Place, key: Expression) => {
    const use = (last: Place, second: Expression) =>
      apply('set', type, old, key, second, wanted(last, elementOf(element)));
    return withKey(inner, elementAt(key), element, use, () => old);
  };
  const counted = (inner: Place, key: Expression) => {
    const before = apply('get', element, old, key, wanted(small(inner), element));
    return apply('set', type, old, key, changed(inner, before, element));
  };
  return dice.weighted<Expression>(
    [!isMap && 6, () => apply('push', type, old, wanted(place, element))],
    [!isMap && 1, () => apply('+', type, old, expression(place, type))],
    [!isMap && 1, () => apply('slice', type, old, ...between(place, old))],
    [isMap && 6, () => apply('set', type, old, anyKey(), wanted(place, element))],
    [isMap && 1, () => apply('remove', type, old, anyKey())],
    [isMap && 1, atKey((_, key) => apply('remove', type, old, key))],
    [isMap && element.kind !== 'parameter' && 3, () => shared(place, keyOf(type), anyKey(), counted)],
    [3, atKey((inner, key) => apply('set', type, old, key, wanted(inner, element)))],
    [
      element.parts.length > 0 ? 6 : 2,
      atKey((inner, key) => apply('set', type, old, key, changed(inner, elementAt(key), element))),
    ],
    [isCollection(element) && 5, atKey(nested)],
  );
}

/** An array or a map that is made from others, or from scratch. */
export function collection(place: Place, type: ValueType): Expression {
  const { dice } = place;
  const element = elementOf(type);
  const isArray = type.kind === 'array';
  const size = () => (takesRisk(place) ? literal(-1 - dice.below(3)) : literal(dice.pick([0, 1, 2, 3, 3, 9])));
  const fromMap =
    (operator: string, ...parts: ValueType[]) =>
    () => {
      const fits = ({ kind, parts: [key, value] }: ValueType) =>
        kind === 'map' && (operator === 'keys' ? key : value).text === element.text;
      return apply(operator, type, expression(place, place.derivation.palette.find(fits) ?? compound('map', ...parts)));
    };
  return dice.weighted<Expression>(
    [3, () => shared(place, type, expression(place, type), (inner, name) => changedCollection(inner, name, type))],
    [isArray && 4, () => apply('filled', type, size(), expression(place, element))],
    [isArray && 2, () => apply('+', type, expression(place, type), expression(place, type))],
    [isArray && isKey(element) && 1, fromMap('keys', element, BOOL)],
    [isArray && 1, fromMap('values', INT, element)],
    [isArray && element.kind === 'string' && place.seesOutside && 3, () => apply('args', type)],
  );
}

/** An `int` or a `bool` that says something about a string or a collection. */
export function question(place: Place, type: ValueType): Expression {
  const { dice } = place;
  const known = [...place.values.map((each) => each.type), someValueType(place)].filter(isCollection);
  const about = known.length > 0 && dice.chance(0.8) ? dice.pick(known) : STRING;
  const subject = expression(place, about);
  const isMap = about.kind === 'map';
  if (type.kind === 'int' && (isMap || dice.chance(0.5))) return lengthOf(subject);
  if (isMap) return apply('has', BOOL, subject, wanted(place, keyOf(about)));
  const position = apply('find', INT, subject, wanted(place, elementOf(about)));
  return type.kind === 'int' ? position : apply('>=', BOOL, position, literal(0));
}
