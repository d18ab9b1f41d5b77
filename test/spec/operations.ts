import {
  type Dictionary,
  Failure,
  isEqual,
  itemsOf,
  order,
  quote,
  show,
  Tuple,
  Undecided,
  type Value,
} from './values.ts';

// The operators and built-in functions, by the type of their result.

// biome-ignore lint/suspicious/noExplicitAny: the operands of a well-typed program are what each operation needs
type Operations = Record<string, (...operands: any[]) => Value>;

function divisor<T extends number | bigint>(value: T): T {
  if (Number(value) === 0) throw new Failure('division');
  return value;
}

function inRange(value: number, least: number, most: number): number {
  if (value < least || value > most) throw new Failure('range', `${value}`);
  return value;
}

/** The whole number nearest to a float, towards zero, that fits in so many bits. */
function saturate(value: number, bits: bigint): bigint {
  const bound = 2n ** (bits - 1n);
  if (Number.isNaN(value)) return 0n;
  return value >= bound ? bound - 1n : value <= -bound ? -bound : BigInt(Math.trunc(value));
}

/** What integers of both widths do, on whole numbers of any size. The result is wrapped afterwards. */
function integers(bits: bigint): Record<string, (a: bigint, b: bigint) => bigint> {
  const count = (shift: bigint) => shift & (bits - 1n);
  return {
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => a / divisor(b),
    '%': (a, b) => a % divisor(b),
    negate: (a) => -a,
    abs: (a) => (a < 0n ? -a : a),
    min: (a, b) => (a - b < 0n ? a : b),
    max: (a, b) => (a - b < 0n ? b : a),
    bitand: (a, b) => a & b,
    bitor: (a, b) => a | b,
    bitxor: (a, b) => a ^ b,
    shl: (a, b) => a << count(b),
    shr: (a, b) => a >> count(b),
    ushr: (a, b) => BigInt.asUintN(Number(bits), a) >> count(b),
  };
}

function wrapping(bits: bigint, represent: (value: bigint) => Value): Operations {
  const wrapped = Object.entries(integers(bits)).map(([name, operate]) => [
    name,
    (a: number | bigint, b: number | bigint = 0) =>
      represent(BigInt.asIntN(Number(bits), operate(BigInt(a), BigInt(b)))),
  ]);
  return Object.fromEntries(wrapped);
}

/** The machine's own may differ from JavaScript's in the last bit. */
export const APPROXIMATE = ['exp', 'log', 'pow', 'sin', 'cos', 'atan2'];

/** `fixed` of a float that is known only that well. */
export function fixedApproximately(value: number, digits: number): string {
  const [low, high] = [1 - 2 ** -48, 1 + 2 ** -48].map((factor) => (value * factor).toFixed(digits));
  if (low !== high) throw new Undecided();
  return low;
}

const BY_RESULT: Record<string, Operations> = {
  int: {
    ...wrapping(32n, Number),
    int: (x) => Number(typeof x === 'bigint' ? BigInt.asIntN(32, x) : saturate(x, 32n)),
  },
  long: {
    ...wrapping(64n, BigInt),
    long: (x) => (typeof x === 'bigint' ? x : saturate(x, 64n)),
    widen: BigInt,
  },
  float: {
    ...Object.fromEntries(
      ['abs', 'min', 'max', 'sqrt', 'floor', 'ceil', ...APPROXIMATE].map((name) => [name, Math[name]]),
    ),
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => a / b,
    '%': (a, b) => a % b,
    negate: (a) => -a,
    float: Number,
    widen: Number,
  },
  string: {
    '+': (a, b) => show(a) + show(b),
    string: show,
    fixed: (x, digits) => x.toFixed(inRange(digits, 0, 100)),
    chr(point) {
      if (point >= 0xd800 && point <= 0xdfff) throw new Failure('range', `${point}`);
      return String.fromCodePoint(inRange(point, 0, 0x10ffff));
    },
    slice: (text, from, to) => slice([...text], from, to).join(''),
  },
  array: { '+': (a, b) => [...a, ...b], slice },
};

function slice(items: Value[], from: number, to: number): Value[] {
  if (from < 0 || from > to || to > items.length) throw new Failure('range');
  return items.slice(from, to);
}

function index(container: Value, key: Value): Value {
  if (!(container instanceof Map)) {
    const items = itemsOf(container);
    return items[inRange(key as number, 0, items.length - 1)];
  }
  const entry = container.get(quote(key));
  if (!entry) throw new Failure('range', typeof key === 'number' ? `${key}` : '');
  return entry.parts[1];
}

function set(container: Value[] | Dictionary, key: Value, ...rest: Value[]): Value {
  const value = rest.length === 1 ? rest[0] : set(index(container, key) as Value[], rest[0], ...rest.slice(1));
  if (container instanceof Map) return new Map(container).set(quote(key), new Tuple([key, value]));
  return container.with(inRange(key as number, 0, container.length - 1), value);
}

function find(whole: string | Value[], part: Value): number {
  if (typeof whole !== 'string') return whole.findIndex((element) => isEqual(element, part));
  const at = whole.indexOf(part as string);
  return at < 0 ? at : [...whole.slice(0, at)].length;
}

const OF_ANY_RESULT: Operations = {
  '==': isEqual,
  '!=': (a, b) => !isEqual(a, b),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
  '!': (a) => !a,
  fail(message) {
    throw new Failure('failure', message);
  },
  ord: (text) => text.codePointAt(0) ?? 0,
  tuple: (...parts) => new Tuple(parts),
  array: (...elements) => elements,
  map: (...parts) => parts.reduce((made, key, at) => (at % 2 === 0 ? set(made, key, parts[at + 1]) : made), new Map()),
  length: (value) => itemsOf(value).length,
  index,
  set,
  find,
  filled: (size, element) => new Array(inRange(size, 0, Infinity)).fill(element),
  push: (elements, element) => [...elements, element],
  has: (map, key) => map.has(quote(key)),
  get: (map, key, otherwise) => map.get(quote(key))?.parts[1] ?? otherwise,
  remove: (map: Dictionary, key) => new Map([...map].filter(([text]) => text !== quote(key))),
  keys: (map: Dictionary) => [...map.values()].map(({ parts }) => parts[0]),
  values: (map: Dictionary) => [...map.values()].map(({ parts }) => parts[1]),
};

export function operate(operator: string, resultKind: string, operands: readonly Value[]): Value {
  return (BY_RESULT[resultKind]?.[operator] ?? OF_ANY_RESULT[operator])(...operands);
}
