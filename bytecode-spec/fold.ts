import type { Op } from './opcodes.ts';

// Operations at compile time, for the optimiser and the compiled engine alike. An operation is here only if JavaScript
// gives exactly the machine's result: `exp`, `log`, `pow`, `sin`, `cos` and `atan2` may differ in the last bit.

/** A value that an instruction can give by itself. A bool is 0 or 1. */
export type Constant =
  | { readonly sort: 'int' | 'bool' | 'float'; readonly value: number }
  | { readonly sort: 'long'; readonly value: bigint };

/** Gives undefined where the operation fails. */
type Folders<Operand> = Partial<Record<Op, (a: Operand, b: Operand) => Operand | boolean | undefined>>;

const COMPARISONS: Partial<Record<Op, (a: number | bigint, b: number | bigint) => boolean>> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
};

const ON_INTS: Folders<number> = {
  ...COMPARISONS,
  add: (a, b) => (a + b) | 0,
  sub: (a, b) => (a - b) | 0,
  mul: Math.imul,
  div: (a, b) => (b === 0 ? undefined : (a / b) | 0),
  rem: (a, b) => (b === 0 ? undefined : (a % b) | 0),
  neg: (a) => -a | 0,
  abs: (a) => Math.abs(a) | 0,
  min: Math.min,
  max: Math.max,
  bitand: (a, b) => a & b,
  bitor: (a, b) => a | b,
  bitxor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >> b,
  ushr: (a, b) => (a >>> b) | 0,
  and: (a, b) => (a & b) === 1,
  or: (a, b) => (a | b) === 1,
  not: (a) => a === 0,
};

/** The results have yet to be wrapped. */
const ON_LONGS: Folders<bigint> = {
  ...COMPARISONS,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => (b ? a / b : undefined),
  rem: (a, b) => (b ? a % b : undefined),
  neg: (a) => -a,
  abs: (a) => (a < 0 ? -a : a),
  min: (a, b) => (a - b < 0 ? a : b),
  max: (a, b) => (a - b < 0 ? b : a),
  bitand: (a, b) => a & b,
  bitor: (a, b) => a | b,
  bitxor: (a, b) => a ^ b,
  shl: (a, b) => a << BigInt.asUintN(6, b),
  shr: (a, b) => a >> BigInt.asUintN(6, b),
  ushr: (a, b) => BigInt.asUintN(64, a) >> BigInt.asUintN(6, b),
};

const ON_FLOATS: Folders<number> = {
  ...COMPARISONS,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  neg: (a) => -a,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
};

/** The result of an operation on ints or bools that gives one, if the operands are all known and it does not fail. */
export function fold(op: Op, operands: readonly (number | undefined)[]): number | boolean | undefined {
  return operands.includes(undefined) ? undefined : ON_INTS[op]?.(operands[0] as number, operands[1] as number);
}

/** The same for constants of any sort, which must be of the sorts that the operation takes. */
export function foldConstants(op: Op, operands: readonly (Constant | undefined)[]): Constant | undefined {
  const first = operands[0];
  const second = operands[1] ?? first;
  if (!first || !second || operands.includes(undefined)) return undefined;
  if (op === 'toInt') return { sort: 'int', value: Number(truncate(first, 32)) };
  if (op === 'toLong') return { sort: 'long', value: truncate(first, 64) };
  if (op === 'toFloat') return { sort: 'float', value: Number(first.value) };
  const result =
    first.sort === 'long'
      ? ON_LONGS[op]?.(first.value, BigInt(second.value))
      : (first.sort === 'float' ? ON_FLOATS : ON_INTS)[op]?.(first.value, Number(second.value));
  if (typeof result === 'boolean') return { sort: 'bool', value: Number(result) };
  if (typeof result === 'bigint') return { sort: 'long', value: BigInt.asIntN(64, result) };
  return result === undefined ? undefined : { sort: first.sort === 'float' ? 'float' : 'int', value: result };
}

/** A number as an integer of that many bits. An integer wraps, a float saturates, and a NaN gives 0. */
function truncate({ sort, value }: Constant, bits: number): bigint {
  if (sort !== 'float') return BigInt.asIntN(bits, BigInt(value));
  const bound = 2 ** (bits - 1);
  return value >= bound ? BigInt(bound) - BigInt(1) : BigInt(Math.max(-bound, Math.trunc(value) || 0));
}

const NEUTRAL_OPERANDS: Partial<Record<Op, number>> = { add: 0, sub: 0, mul: 1, div: 1 };

/** For an operation on ints: the index of the operand that is the result, as in `x + 0`. */
export function identityOperand(op: Op, operands: readonly (number | undefined)[]): number | undefined {
  const neutral = NEUTRAL_OPERANDS[op];
  if (neutral === undefined) return undefined;
  if (operands[1] === neutral) return 0;
  return operands[0] === neutral && (op === 'add' || op === 'mul') ? 1 : undefined;
}
