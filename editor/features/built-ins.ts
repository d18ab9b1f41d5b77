import {
  BUILT_IN_FUNCTIONS,
  type BuiltInAction,
  type BuiltInFunction,
  type BuiltInType,
} from '../../frontend/resolve/built-ins.ts';
import type { BuiltInSymbol } from '../../frontend/resolve/symbols.ts';

// What to say of the names that need no definition.

/** The result of each function, and what it does. */
const FUNCTIONS: Record<BuiltInFunction, [string, string]> = {
  int: ['int', 'A number as an `int`. A `long` wraps, and a `float` is truncated and saturates.'],
  long: ['long', 'A number as a `long`. A `float` is truncated and saturates.'],
  float: ['float', 'A number as a `float`.'],
  string: ['string', 'Any value as it prints.'],
  abs: ['', 'A number without its sign.'],
  min: ['', 'The smaller of two numbers.'],
  max: ['', 'The larger of two numbers.'],
  sqrt: ['float', 'The square root.'],
  floor: ['float', 'The nearest whole number that is not larger.'],
  ceil: ['float', 'The nearest whole number that is not smaller.'],
  exp: ['float', 'e to the power of `x`.'],
  log: ['float', 'The natural logarithm.'],
  pow: ['float', '`x` to the power of `exponent`.'],
  sin: ['float', 'The sine of an angle in radians.'],
  cos: ['float', 'The cosine of an angle in radians.'],
  atan2: ['float', 'The angle of the point (`x`, `y`), in radians.'],
  fixed: ['string', 'A number with `digits` digits after the point.'],
  bitand: ['', 'The bits that are in both of two `int`s or `long`s.'],
  bitor: ['', 'The bits that are in either of two `int`s or `long`s.'],
  bitxor: ['', 'The bits that are in just one of two `int`s or `long`s.'],
  shl: ['', 'An `int` or a `long`, shifted left.'],
  shr: ['', 'An `int` or a `long`, shifted right with its sign.'],
  ushr: ['', 'An `int` or a `long`, shifted right with zeros.'],
  length: ['int', 'The number of code points in a string, elements in an array, or entries in a map.'],
  slice: ['', 'The part of a string or an array from `from` up to but without `to`.'],
  find: ['int', 'Where a string first has `part`, or an array that element. It is -1 if there is none.'],
  ord: ['int', 'The first code point of a string, or 0 if it is empty.'],
  chr: ['string', 'The string of one code point.'],
  filled: ['array(V)', 'An array of `n` copies of a value.'],
  set: ['', 'An array or a map with `value` at `i`. With more keys, it updates one that is nested.'],
  push: ['array(V)', 'An array with one more element at its end.'],
  has: ['bool', 'Whether a map has an entry for `key`.'],
  get: ['V', 'What a map has for `key`, or else `otherwise`.'],
  remove: ['map(K, V)', 'A map without its entry for `key`.'],
  keys: ['array(K)', 'The keys of a map, in the order of first insertion.'],
  values: ['array(V)', 'The values of a map, in the order of first insertion.'],
  eof: ['bool', 'Whether no input is left. A function cannot ask this.'],
  args: ['array(string)', 'The words after `--` on the command line. A function cannot ask for them.'],
  fail: ['', 'Ends the run with this message, as a run-time error. It can stand for a value of any type.'],
};

/** The parameters of each action, and what it does. */
const ACTIONS: Record<BuiltInAction, [string, string]> = {
  assert: ['condition', 'A run-time error unless the condition holds. For a comparison, it shows both sides.'],
  fail: ['message', 'Ends the run with this message, as a run-time error. It finishes every name.'],
  eprint: ['value', 'Writes a value to standard error.'],
  eprintln: ['value', 'Writes a value and a line end to standard error.'],
  sleep: ['milliseconds', 'Suspends the thread.'],
};

const TYPES: Record<BuiltInType, [string, string]> = {
  bool: ['', '`true` or `false`. Unlike an `lbool`, it may be copied and dropped.'],
  string: ['', 'Unicode text. Unlike an `lstring`, it may be copied and dropped.'],
  long: ['', 'An integer of 64 bits, which wraps.'],
  float: ['', 'An IEEE binary64 number.'],
  tuple: ['V, W, ...', 'Two or more values, as in `(1, "a")`.'],
  array: ['V', 'Values of one type, as in `[1, 2]`.'],
  map: ['K, V', 'A value for each key, as in `["a": 1]`, in the order of first insertion.'],
};

export interface BuiltIn {
  /** Undefined if it is written without parentheses. */
  readonly parameters: readonly string[] | undefined;
  /** Empty if there is none, or if it has the type of an argument. */
  readonly result: string;
  readonly comment: string;
}

const listOf = (parameters: string): string[] => (parameters ? parameters.split(', ') : []);

export function aboutBuiltIn(symbol: BuiltInSymbol): BuiltIn {
  if (symbol.kind === 'built-in function') {
    const [result, comment] = FUNCTIONS[symbol.word];
    return { parameters: listOf(BUILT_IN_FUNCTIONS[symbol.word]), result, comment };
  }
  const [parameters, comment] = symbol.kind === 'built-in type' ? TYPES[symbol.word] : ACTIONS[symbol.word];
  return { parameters: parameters ? listOf(parameters) : undefined, result: '', comment };
}
