import fc from 'fast-check';
import { compoundType, SCALARS } from '../../bytecode-spec/value-types.ts';

// What values mean, in plain JavaScript, and random ones.

export const { int, bool, long, float, string } = SCALARS;
export const tuple = (...parts) => compoundType('tuple', parts);
export const array = (element) => compoundType('array', [element]);
export const map = (key, value) => compoundType('map', [key, value]);

export const characters = fc.constantFrom(...'aab\0"\\\n\t\r\x7f\x80é\u07ff\u0800\uffff\u{10000}🌍\u{10ffff}');
export const texts = fc.oneof(
  fc.string({ unit: fc.constantFrom('a', 'b'), maxLength: 70, size: 'max' }),
  fc.string({ unit: characters, maxLength: 3 }),
  fc.string({ unit: characters, maxLength: 70, size: 'max' }),
);

/** They are often equal, so that comparisons get past the first part. */
export function valuesOf(type) {
  const [first, second] = type.parts;
  const often = (common, rare) =>
    fc.oneof({ arbitrary: fc.constantFrom(...common), weight: 3 }, { arbitrary: rare, weight: 1 });
  switch (type.kind) {
    case 'int':
      return often([0, 1, -1], fc.integer());
    case 'bool':
      return fc.boolean();
    case 'long':
      return often([0n, -1n, 1n << 32n], fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
    case 'float':
      return often([0, -0, 1.5, Number.NaN], fc.double());
    case 'string':
      return often(['', 'a', 'a\0', 'more than eight'], texts);
    case 'tuple':
      return fc.tuple(...type.parts.map(valuesOf));
    case 'array':
      return fc.array(valuesOf(first), { maxLength: 4 });
    default:
      return fc.uniqueArray(fc.tuple(valuesOf(first), valuesOf(second)), {
        maxLength: 4,
        selector: ([key]) => show(first, key),
      });
  }
}

/** -1, 0 or 1, or NaN for values that differ but have no order. */
export function compare(type, a, b): number {
  const [first, second] = type.parts;
  const points = (text) => Array.from(text, (character) => character.codePointAt(0));
  if (type.kind === 'string') return compare(array(int), points(a), points(b));
  if (type.parts.length === 0) return a === b ? 0 : a < b ? -1 : a > b ? 1 : Number.NaN;
  if (type.kind === 'map') {
    const inOther = ([key, value]) =>
      b.some(([k, v]) => compare(first, key, k) === 0 && compare(second, value, v) === 0);
    return a.length === b.length && a.every(inOther) ? 0 : Number.NaN;
  }
  for (let at = 0; at < Math.min(a.length, b.length); at++) {
    const order = compare(type.kind === 'tuple' ? type.parts[at] : first, a[at], b[at]);
    if (order !== 0) return order;
  }
  return Math.sign(a.length - b.length);
}

export function show(type, value): string {
  const [first, second] = type.parts;
  switch (type.kind) {
    case 'string':
      return `"${value.replace(/["\\\n\t\r]/g, (character) => JSON.stringify(character).slice(1, -1))}"`;
    case 'tuple':
      return `(${value.map((part, at) => show(type.parts[at], part)).join(', ')})`;
    case 'array':
      return `[${value.map((element) => show(first, element)).join(', ')}]`;
    case 'map':
      return `[${value.map(([k, v]) => `${show(first, k)}: ${show(second, v)}`).join(', ') || ':'}]`;
    default:
      return String(value);
  }
}
