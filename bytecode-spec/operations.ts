import type { Op } from './opcodes.ts';
import {
  compoundType,
  SCALARS,
  type ScalarKind,
  sameValueType,
  type ValueType,
  type ValueTypes,
} from './value-types.ts';

// What each operation on values takes and gives, and whether it can fail: once, for verifier, checker and optimiser.

/** Each stands for one value type throughout a signature, and says which types that may be. */
const PATTERN_VARIABLES = {
  any: () => true,
  key: (type) => type.isKey,
  ordered: (type) => type.isOrdered,
  /** A string needs no `show`. Version 1 refuses it, and a file that has only the codes of version 1 is of version 1. */
  nonString: (type) => type.kind !== 'string',
} as const satisfies Record<string, (type: ValueType) => boolean>;

export type PatternVariable = keyof typeof PATTERN_VARIABLES;

/** A value type that may have variables. */
export type Pattern =
  ScalarKind | PatternVariable | { readonly kind: 'array' | 'map'; readonly parts: readonly Pattern[] };

export interface Signature {
  readonly operands: readonly Pattern[];
  readonly result: Pattern;
  /** Whether some operands end the run with an error. Running out of memory does not count. */
  readonly fails: boolean;
}

const total = (operands: Pattern[], result: Pattern): Signature => ({ operands, result, fails: false });
const partial = (operands: Pattern[], result: Pattern): Signature => ({ operands, result, fails: true });

const NUMBERS = ['int', 'long', 'float'] as const;
const INTEGERS = ['int', 'long'] as const;
const ARRAY: Pattern = { kind: 'array', parts: ['any'] };
const MAP: Pattern = { kind: 'map', parts: ['key', 'any'] };

const UNARY = NUMBERS.map((number) => total([number], number));
const BINARY = NUMBERS.map((number) => total([number, number], number));
const DIVISION = [
  ...INTEGERS.map((integer) => partial([integer, integer], integer)),
  total(['float', 'float'], 'float'),
];
const BITWISE = INTEGERS.map((integer) => total([integer, integer], integer));
const SHIFT = INTEGERS.map((integer) => total([integer, 'int'], integer));
const OF_FLOAT = [total(['float'], 'float')];
const OF_FLOATS = [total(['float', 'float'], 'float')];
const EQUALITY = [total(['any', 'any'], 'bool')];
const ORDER = [total(['ordered', 'ordered'], 'bool')];
const LOGIC = [total(['bool', 'bool'], 'bool')];
const conversion = (result: ScalarKind): Signature[] => NUMBERS.map((number) => total([number], result));

/**
 * The operations whose result follows from the types of their operands. At most one signature of each fits.
 * `tuple`, `part`, `array` and `map` are not here, as they take any number of operands or depend on a constant.
 */
export const SIGNATURES = {
  int: [total([], 'int')],
  bool: [total([], 'bool')],
  string: [total([], 'string')],
  long: [total([], 'long')],
  float: [total([], 'float')],
  add: BINARY,
  sub: BINARY,
  mul: BINARY,
  div: DIVISION,
  rem: DIVISION,
  neg: UNARY,
  abs: UNARY,
  min: BINARY,
  max: BINARY,
  eq: EQUALITY,
  ne: EQUALITY,
  lt: ORDER,
  le: ORDER,
  and: LOGIC,
  or: LOGIC,
  not: [total(['bool'], 'bool')],
  toInt: conversion('int'),
  toLong: conversion('long'),
  toFloat: conversion('float'),
  sqrt: OF_FLOAT,
  floor: OF_FLOAT,
  ceil: OF_FLOAT,
  exp: OF_FLOAT,
  log: OF_FLOAT,
  sin: OF_FLOAT,
  cos: OF_FLOAT,
  pow: OF_FLOATS,
  atan2: OF_FLOATS,
  fixed: [partial(['float', 'int'], 'string')],
  bitand: BITWISE,
  bitor: BITWISE,
  bitxor: BITWISE,
  shl: SHIFT,
  shr: SHIFT,
  ushr: SHIFT,
  show: [total(['nonString'], 'string')],
  ord: [total(['string'], 'int')],
  chr: [partial(['int'], 'string')],
  concat: [total(['string', 'string'], 'string'), total([ARRAY, ARRAY], ARRAY)],
  length: [total(['string'], 'int'), total([ARRAY], 'int'), total([MAP], 'int')],
  index: [partial(['string', 'int'], 'string'), partial([ARRAY, 'int'], 'any'), partial([MAP, 'key'], 'any')],
  slice: [partial(['string', 'int', 'int'], 'string'), partial([ARRAY, 'int', 'int'], ARRAY)],
  find: [total(['string', 'string'], 'int'), total([ARRAY, 'any'], 'int')],
  filled: [partial(['int', 'any'], ARRAY)],
  set: [partial([ARRAY, 'int', 'any'], ARRAY), total([MAP, 'key', 'any'], MAP)],
  push: [total([ARRAY, 'any'], ARRAY)],
  has: [total([MAP, 'key'], 'bool')],
  get: [total([MAP, 'key', 'any'], 'any')],
  remove: [total([MAP, 'key'], MAP)],
  keys: [total([MAP], { kind: 'array', parts: ['key'] })],
  values: [total([MAP], ARRAY)],
} as const satisfies Partial<Record<Op, readonly Signature[]>>;

const hasSignatures = (op: string): op is keyof typeof SIGNATURES => Object.hasOwn(SIGNATURES, op);

const COMPUTATIONS = new Set([...Object.keys(SIGNATURES), 'tuple', 'part', 'array', 'map']);

/** Whether the operation only makes a value from values. It has no effect, unless it fails. */
export function isComputation(op: string): boolean {
  return COMPUTATIONS.has(op);
}

/** Whether a computation can end the run: on operands of these types, or if they are not given, on any. */
export function canFail(op: string, operands?: readonly ValueType[]): boolean {
  if (!hasSignatures(op)) return false;
  return SIGNATURES[op].some((signature) => signature.fails && (!operands || bind(signature, operands)));
}

/** The type of the result, or undefined if the operands fit no signature. `maker` makes any new type. */
export function resultType(
  op: keyof typeof SIGNATURES,
  operands: readonly ValueType[],
  maker: Maker = { compound: compoundType },
): ValueType | undefined {
  for (const signature of SIGNATURES[op]) {
    const bindings = bind(signature, operands);
    if (!bindings) continue;
    const updated = signature.operands.indexOf(signature.result);
    return updated >= 0 ? operands[updated] : instantiate(signature.result, bindings, maker);
  }
  return undefined;
}

/** For operands that fit no signature: the index of the first one that rules out the last signature left. */
export function firstMisfit(op: keyof typeof SIGNATURES, operands: readonly ValueType[]): number {
  const misfitOf = (signature: Signature): number => {
    const bindings: Bindings = {};
    return signature.operands.findIndex((pattern, at) => !fits(pattern, operands[at], bindings));
  };
  return Math.max(...SIGNATURES[op].map(misfitOf));
}

type Maker = Pick<ValueTypes, 'compound'>;
type Bindings = Partial<Record<PatternVariable, ValueType>>;

export const isPatternVariable = (pattern: Pattern): pattern is PatternVariable =>
  typeof pattern === 'string' && Object.hasOwn(PATTERN_VARIABLES, pattern);

/** What the variables of a signature stand for, if the operands fit it. */
function bind({ operands: patterns }: Signature, operands: readonly ValueType[]): Bindings | undefined {
  const bindings: Bindings = {};
  const fit = patterns.length === operands.length && patterns.every((each, at) => fits(each, operands[at], bindings));
  return fit ? bindings : undefined;
}

function fits(pattern: Pattern, type: ValueType, bindings: Bindings): boolean {
  if (pattern === type.kind) return true;
  if (typeof pattern === 'object') {
    return pattern.kind === type.kind && pattern.parts.every((part, at) => fits(part, type.parts[at], bindings));
  }
  if (!isPatternVariable(pattern)) return false;
  bindings[pattern] ??= type;
  return PATTERN_VARIABLES[pattern](type) && sameValueType(bindings[pattern], type);
}

function instantiate(pattern: Pattern, bindings: Bindings, maker: Maker): ValueType {
  if (isPatternVariable(pattern)) return bindings[pattern] as ValueType;
  if (typeof pattern === 'string') return SCALARS[pattern];
  return maker.compound(
    pattern.kind,
    pattern.parts.map((part) => instantiate(part, bindings, maker)),
  );
}
