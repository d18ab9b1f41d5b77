import type { Expression, Value } from '../generate/terms.ts';
import type { Sort } from '../generate/types.ts';

/** A run-time error of the program. */
export class Failure extends Error {
  constructor(readonly kind: 'division' | 'input') {
    super(kind);
  }
}

function divisor(value: number) {
  if (value === 0) throw new Failure('division');
  return value;
}

const ARITHMETIC: Record<string, (a: number, b: number) => Value> = {
  '+': (a, b) => (a + b) | 0,
  '-': (a, b) => (a - b) | 0,
  '*': Math.imul,
  '/': (a, b) => (a / divisor(b)) | 0,
  '%': (a, b) => (a % divisor(b)) | 0,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function compute(expression: Expression, lookup: (name: string) => Value): Value {
  if (expression.kind === 'literal') return expression.value;
  if ('name' in expression) return lookup(expression.name);
  const { operator } = expression;
  if (expression.kind === 'unary') {
    const operand = compute(expression.operand, lookup);
    return operator === '!' ? !operand : operator === '-' ? -operand | 0 : (String(operand).codePointAt(0) ?? 0);
  }
  const [a, b] = [compute(expression.left, lookup), compute(expression.right, lookup)];
  if (operator === '==' || operator === '!=') return (a === b) === (operator === '==');
  if (operator === 'and' || operator === 'or') return operator === 'and' ? a && b : a || b;
  return typeof a === 'string' || typeof b === 'string' ? `${a}${b}` : ARITHMETIC[operator](Number(a), Number(b));
}

const UNITS = { int: /^\s*(-?\d+)/, bool: /^\s*(true|false)/, string: /^(.*)\n?/, character: /^(.?)/su };

/** Gives the value at the start of `input`, and what is left. */
export function scan(unit: Sort | 'character', input: string): [Value, string] {
  const found = UNITS[unit].exec(input);
  if (!found) throw new Failure('input');
  const value = unit === 'int' ? Number(found[1]) : unit === 'bool' ? found[1] === 'true' : found[1];
  return [value, input.slice(found[0].length)];
}
