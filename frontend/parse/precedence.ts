import { type Name, SyntaxFault } from '../syntax.ts';
import type { Expression } from '../written.ts';

const [LOGIC, COMPARISON, SUM, PRODUCT] = [0, 1, 2, 3];

function levelOf({ text }: Name): number {
  if (text === '+' || text === '-') return SUM;
  if (text === '*' || text === '/' || text === '%') return PRODUCT;
  return text === 'and' || text === 'or' ? LOGIC : COMPARISON;
}

/**
 * Nests `a + b * c < d` into chains of one precedence each. The grammar reads it flat, since a rule for each level
 * would cost every operand a call for each.
 */
export function byPrecedence(first: Expression, rest: readonly [Name, Expression][]): Expression {
  let next = 0;
  const chainFrom = (left: Expression, level: number): Expression => {
    if (level > PRODUCT) return left;
    const operands = [chainFrom(left, level + 1)];
    const operators: Name[] = [];
    while (next < rest.length && levelOf(rest[next][0]) === level) {
      const [operator, operand] = rest[next++];
      if (level === COMPARISON && operators.length > 0) {
        const hint = 'comparisons do not chain: write `a < b and b < c`';
        throw new SyntaxFault('expected `and` or `or` between two comparisons', operator, hint);
      }
      operators.push(operator);
      operands.push(chainFrom(operand, level + 1));
    }
    if (operators.length === 0) return operands[0];
    return { kind: 'chain', operators, operands, start: left.start, end: operands[operators.length].end };
  };
  return chainFrom(first, LOGIC);
}
