import { choose, constant, type Expression } from '../ir/ir.ts';
import { apply, convert, isApplicationOf } from '../ir/operators.ts';

// Division of integers by a divisor that is not 0, as quickly as what is known of the divisor allows.

const definitionOf = (word: Expression): Expression | undefined =>
  word.kind === 'variable' ? word.definition : undefined;

function isPlainSum(word: Expression): boolean {
  const sum = definitionOf(word);
  return isApplicationOf(sum, 'add') && !sum.operands.some((term) => isApplicationOf(definitionOf(term), 'mul'));
}

/**
 * Division by a positive constant, as a multiplication. Leaving negative dividends to a branch that is rarely taken
 * makes this a third shorter than V8's own sequence, which corrects for the sign.
 */
function byMultiplying(op: 'div' | 'rem', dividend: Expression, divisor: number): Expression {
  const shift = 31 + Math.ceil(Math.log2(divisor));
  const factor = constant((1n << BigInt(shift)) / BigInt(divisor) + 1n, 'i64');
  const quotient = convert('wrap', apply('ushr', apply('mul', convert('widenUnsigned', dividend), factor), shift));
  const quick = op === 'div' ? quotient : apply('sub', dividend, apply('mul', quotient, divisor));
  const general = choose(apply('ge', dividend, 0), quick, apply(op, dividend, divisor));
  if (op === 'div' || !isPlainSum(dividend) || divisor >= 2 ** 30) return general;
  // A sum of residues is below twice the modulus, and then needs at most one subtraction.
  const reduced = apply('select', dividend, apply('sub', dividend, divisor), apply('lt', dividend, divisor));
  return choose(apply('above', 2 * divisor, dividend), reduced, general);
}

export function divide(op: 'div' | 'rem', dividend: Expression, divisor: Expression): Expression {
  if (divisor.kind === 'constant' && divisor.value > 0) {
    const value = Number(divisor.value);
    const isQuick = divisor.width === 'i64' || (value & (value - 1)) === 0;
    return isQuick ? apply(op, dividend, divisor) : byMultiplying(op, dividend, value);
  }
  const result = apply(op, dividend, divisor);
  // WebAssembly traps on the one quotient that overflows, where ours wraps.
  return op === 'rem' ? result : choose(apply('eq', divisor, -1), apply('sub', 0, dividend), result);
}
