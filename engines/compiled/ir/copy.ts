import type { Block, Expression, Statement, Variable } from './ir.ts';

/** A block with the same code, and variables of its own. Its `goto`s lead where the original's do. */
export function copyOf(block: Block): Block {
  const copies = new Map<Expression, Variable>();
  const fresh = (variable: Variable, definition?: Expression): Variable => {
    const copy = { ...variable, definition };
    copies.set(variable, copy);
    return copy;
  };
  const expression = (original: Expression): Expression => {
    if (original.kind === 'constant' || original.kind === 'variable') return copies.get(original) ?? original;
    return { ...original, operands: original.operands.map(expression) } as Expression;
  };
  const statement = (original: Statement): Statement => {
    const operands = original.operands.map(expression);
    switch (original.kind) {
      case 'set':
        return { kind: 'set', variable: fresh(original.variable, operands[0]), operands: [operands[0]] };
      case 'if':
        return { ...original, operands: [operands[0]], body: original.body.map(statement) };
      case 'switch':
        return { ...original, operands: [operands[0]], bodies: original.bodies.map((body) => body.map(statement)) };
      case 'call': {
        const results = original.results.map((result) => fresh(result));
        return { ...original, operands, results, unwinding: original.unwinding.map(statement) };
      }
      default:
        return { ...original, operands } as Statement;
    }
  };
  const parameters = block.parameters.map((parameter) => fresh(parameter));
  return { ...block, parameters, body: block.body.map(statement) };
}
