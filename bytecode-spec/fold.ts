import type { Op } from './opcodes.ts';

type Folder = (a: number, b: number) => number | boolean | undefined;

const FOLDERS: Partial<Record<Op, Folder>> = {
  add: (a, b) => (a + b) | 0,
  sub: (a, b) => (a - b) | 0,
  mul: Math.imul,
  div: (a, b) => (b === 0 ? undefined : (a / b) | 0),
  rem: (a, b) => (b === 0 ? undefined : (a % b) | 0),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  and: (a, b) => (a & b) === 1,
  or: (a, b) => (a | b) === 1,
  not: (a) => a === 0,
};

// Arithmetic at compile time, for the optimiser and the compiled engine alike.

/** The result of an operation on integers or booleans, if the operands are all known and it does not fail. */
export function fold(op: Op, operands: readonly (number | undefined)[]): number | boolean | undefined {
  return operands.includes(undefined) ? undefined : FOLDERS[op]?.(operands[0] as number, operands[1] as number);
}

/** The index of the operand that is the result, as in `x + 0`. */
export function identityOperand(op: Op, [a, b]: readonly (number | undefined)[]): number | undefined {
  const neutral = op === 'add' || op === 'sub' ? 0 : op === 'mul' || op === 'div' ? 1 : Number.NaN;
  if (b === neutral) return 0;
  return a === neutral && (op === 'add' || op === 'mul') ? 1 : undefined;
}
