// Values, as plain JavaScript ones. They are never changed, so an update here always copies.

/** An `int` and a `float` are both numbers; the operation says which it means. */
export type Value = number | bigint | boolean | string | Tuple | Value[] | Dictionary;

export class Tuple {
  constructor(readonly parts: readonly Value[]) {}
}

/** The entries of a map by the text of their keys, in the order of their first insertion. */
export type Dictionary = Map<string, Tuple>;

/** A run-time error of the program. Its message must have the `quoted` text. */
export class Failure extends Error {
  constructor(
    readonly kind: 'division' | 'input' | 'range' | 'failure' | 'unreachable',
    readonly quoted = '',
  ) {
    super(kind);
  }
}

/** The specification does not say what the program does: that takes too long, or depends on a last bit. */
export class Undecided extends Error {}

const ESCAPES = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '\\': '\\\\', '"': '\\"' };

/** A value as its literal. */
export function quote(value: Value): string {
  if (typeof value === 'string') return `"${value.replace(/[\n\t\r\\"]/g, (letter) => ESCAPES[letter])}"`;
  if (value instanceof Tuple) return `(${value.parts.map(quote).join(', ')})`;
  if (Array.isArray(value)) return `[${value.map(quote).join(', ')}]`;
  if (!(value instanceof Map)) return String(value);
  return `[${[...value].map(([key, entry]) => `${key}: ${quote(entry.parts[1])}`).join(', ') || ':'}]`;
}

/** A value as it prints. */
export const show = (value: Value) => (typeof value === 'string' ? value : quote(value));

/** The code points of a string, the elements of an array, the entries of a map, or the parts of a tuple. */
export function itemsOf(value: Value): readonly Value[] {
  if (value instanceof Tuple) return value.parts;
  return value instanceof Map ? [...value.values()] : [...(value as Value[])];
}

/** How many scalars a value has. */
export function sizeOf(value: Value): number {
  if (typeof value !== 'object') return typeof value === 'string' ? 1 + (value.length >> 3) : 1;
  return itemsOf(value).reduce<number>((size, item) => size + sizeOf(item), 1);
}

export function isEqual(a: Value, b: Value): boolean {
  if (typeof a !== 'object') return a === b;
  const [these, those] = [itemsOf(a), itemsOf(b)];
  if (these.length !== those.length) return false;
  if (!(a instanceof Map && b instanceof Map)) return these.every((item, at) => isEqual(item, those[at]));
  return [...a].every(([key, entry]) => b.has(key) && isEqual(entry, b.get(key) as Tuple));
}

/** Below zero if `a` comes first, and NaN if neither does and they are not equal. The first pair that differs decides. */
export function order(a: Value, b: Value): number {
  if (typeof a !== 'object' && typeof a !== 'string') return a === b ? 0 : a < b ? -1 : a > b ? 1 : Number.NaN;
  const [these, those] = [a, b].map((each) =>
    typeof each === 'string' ? [...each].map((letter) => letter.codePointAt(0) as number) : itemsOf(each),
  );
  const at = these.findIndex((item, index) => index < those.length && !isEqual(item, those[index]));
  return at < 0 ? these.length - those.length : order(these[at], those[at]);
}
