/**
 * The machine's functions on values, which both engines call. Each is an export of the machine, written in
 * assembly/values/. value-layout.ts explains the words used here. Arithmetic, bits, conversions, `sqrt`, `floor` and
 * `ceil` are missing because WebAssembly has them.
 */

/** What a function can be passed, with its type in WebAssembly. */
export const PARAMETERS = {
  /** An int or a bool. */
  int: 'i32',
  long: 'i64',
  float: 'f64',
  /** A counted value. The function takes over the caller's reference, or borrows it for the time of the call. */
  taken: 'i32',
  borrowed: 'i32',
  /** The same for a value of any type, as 64 bits. If it is not counted, the two are alike. */
  takenAny: 'i64',
  borrowedAny: 'i64',
  /** The type word of the result, from `ImageWriter.type`. */
  type: 'i32',
  /** Where to report an error. A function without this can fail only for lack of memory or steps. */
  position: 'i32',
  /** A sum of `PRINT`. */
  mode: 'i32',
  /** What is left of the steps of this slice. */
  budget: 'i32',
} as const;

/** What a function can give. The caller owns a reference to a result that is counted. */
export const RESULTS = {
  int: 'i32',
  long: 'i64',
  float: 'f64',
  counted: 'i32',
  /** A value of any type, as 64 bits. */
  any: 'i64',
  budget: 'i32',
  /** A 32-bit value in the lower half, or -1 if the thread must call `awaitInput` and then try again. */
  input: 'i64',
  nothing: undefined,
} as const;

export interface ValueFunction {
  readonly parameters: readonly (keyof typeof PARAMETERS)[];
  readonly result: keyof typeof RESULTS;
}

function gives(result: ValueFunction['result'], ...parameters: ValueFunction['parameters']): ValueFunction {
  return { parameters, result };
}

export const VALUE_FUNCTIONS = {
  // Any counted value. Its `length` is at `SIZED.length`.
  releaseValue: gives('nothing', 'taken'), // Quicker than `release`, which also serves servers and sessions.
  equalValues: gives('int', 'borrowed', 'borrowed'), // a == b
  compareValues: gives('int', 'borrowed', 'borrowed'), // -1, 0 or 1; also 1 if a NaN leaves them without an order.

  // Strings. Positions count code points.
  concat: gives('counted', 'taken', 'taken'), // a + b
  codePointAt: gives('int', 'borrowed', 'int', 'position'), // ord(s[i])
  firstCodePoint: gives('int', 'borrowed'), // ord(s)
  chr: gives('counted', 'int', 'position'), // chr(code); s[i] is this of `codePointAt`.
  appendCodePoint: gives('counted', 'taken', 'int', 'position'), // s + chr(code)
  stringSlice: gives('counted', 'borrowed', 'int', 'int', 'position'), // slice(s, from, to)
  stringFind: gives('int', 'borrowed', 'borrowed'), // find(s, part)

  // Tuples. A literal is `newTuple`, then `tupleFill` for every part.
  newTuple: gives('counted', 'type'),
  tupleFill: gives('counted', 'taken', 'int', 'takenAny'), // Writes the part with that index, and gives the tuple back.
  tuplePart: gives('any', 'borrowed', 'int'),

  // Arrays. A literal is `newArray`, then `arrayPush` for every element.
  newArray: gives('counted', 'type', 'int'), // An empty one, with room for that many elements.
  arrayFilled: gives('counted', 'type', 'int', 'takenAny', 'position'), // filled(n, v)
  arrayIndex: gives('any', 'borrowed', 'int', 'position'), // xs[i]
  arrayTakeOut: gives('any', 'borrowed', 'int', 'position'), // xs[i], which may leave a hole.
  arrayVacate: gives('int', 'borrowed', 'int'), // Drops xs[i], if it is there and may leave a hole; says if it did.
  arraySet: gives('counted', 'taken', 'int', 'takenAny', 'position'), // set(xs, i, v)
  arrayPush: gives('counted', 'taken', 'takenAny'), // push(xs, v)
  arrayWritable: gives('counted', 'taken', 'int'), // The same elements, unique and with room for that many more.
  arrayConcat: gives('counted', 'taken', 'taken'), // xs + ys
  arraySlice: gives('counted', 'taken', 'int', 'int', 'position'), // slice(xs, from, to); taken, to pop in place.
  arrayFind: gives('int', 'borrowed', 'borrowedAny'), // find(xs, v)

  // Maps. A literal is `newMap`, then `mapSet` for every entry.
  newMap: gives('counted', 'type', 'int'), // An empty one, with room for that many entries.
  mapHas: gives('int', 'borrowed', 'borrowedAny'), // has(m, k)
  mapIndex: gives('any', 'borrowed', 'borrowedAny', 'position'), // m[k]
  mapTakeOut: gives('any', 'borrowed', 'borrowedAny', 'position'), // m[k], which may leave a hole.
  mapGet: gives('any', 'borrowed', 'borrowedAny', 'takenAny'), // get(m, k, otherwise)
  mapTakeOutOr: gives('any', 'borrowed', 'borrowedAny', 'takenAny'), // get(m, k, otherwise), which may leave a hole.
  mapVacate: gives('int', 'borrowed', 'borrowedAny'), // The same as `arrayVacate`, for m[k].
  mapSet: gives('counted', 'taken', 'takenAny', 'takenAny'), // set(m, k, v)
  mapRemove: gives('counted', 'taken', 'borrowedAny'), // remove(m, k)
  mapKeys: gives('counted', 'type', 'borrowed'), // keys(m)
  mapValues: gives('counted', 'type', 'borrowed'), // values(m)

  // Floats.
  floatRem: gives('float', 'float', 'float'), // a % b
  exp: gives('float', 'float'),
  log: gives('float', 'float'),
  pow: gives('float', 'float', 'float'),
  sin: gives('float', 'float'),
  cos: gives('float', 'float'),
  atan2: gives('float', 'float', 'float'),
  fixed: gives('counted', 'float', 'int', 'position'), // fixed(x, digits)

  // Values as text. A print of anything but an int or a string is one of these, then `printString`.
  showInt: gives('counted', 'int'),
  showBool: gives('counted', 'int'),
  showLong: gives('counted', 'long'),
  showFloat: gives('counted', 'float'),
  showCompound: gives('counted', 'taken'),

  // The outside.
  printInt: gives('budget', 'int', 'mode', 'budget'),
  printString: gives('budget', 'taken', 'mode', 'budget'),
  scan: gives('input', 'int', 'position'), // The int indexes SCANS. For a long or a float it gives 0, and then
  scannedBits: gives('any'), // this gives the number.
  atEnd: gives('input'), // eof()
  args: gives('counted', 'type', 'position'), // args()
  failWith: gives('nothing', 'taken', 'position'), // fail(message); it does not return.
} as const;

export type ValueFunctionName = keyof typeof VALUE_FUNCTIONS;

/** Each function that reads an element, with the one that may leave a hole in its place. */
export const TAKE_OUTS = [
  ['arrayIndex', 'arrayTakeOut'],
  ['mapIndex', 'mapTakeOut'],
  ['mapGet', 'mapTakeOutOr'],
] as const;

const HOLE_MAKERS = new Set<string>([...TAKE_OUTS.map(([, takeOut]) => takeOut), 'arrayVacate', 'mapVacate']);

export const mayLeaveHole = (name: ValueFunctionName): boolean => HOLE_MAKERS.has(name);

/** Of the functions that are given a counted value, these never go over it. */
const QUICK = new Set<ValueFunctionName>(['releaseValue', 'codePointAt', 'firstCodePoint', 'arrayIndex', 'failWith']);

/** Whether a function of the machine may cut the slice short: see assembly/strain.ts. A print minds the budget itself. */
export function mayStrain(name: string): boolean {
  if (!Object.hasOwn(VALUE_FUNCTIONS, name) || QUICK.has(name as ValueFunctionName)) return false;
  const { parameters, result } = VALUE_FUNCTIONS[name as ValueFunctionName];
  return result !== 'budget' && parameters.some((each) => each.startsWith('taken') || each.startsWith('borrowed'));
}
