import { type Block, type Expression, eachStatement, type Variable } from './ir.ts';

/** Finds every block from the entries, and marks the variables and parameters that something reads. */
export function prune(entries: readonly Block[]): void {
  const blocks = new Set(entries);
  const pending: Variable[] = [];
  const read = (expression: Expression): void => {
    if (expression.kind === 'operation' || expression.kind === 'call') expression.operands.forEach(read);
    else if (expression.kind === 'variable' && !expression.used) {
      expression.used = true;
      pending.push(expression);
    }
  };
  for (const { body } of blocks) {
    eachStatement(body, (statement) => {
      if (statement.kind === 'set' && statement.effect) read(statement.variable);
      else if (statement.kind === 'do') read(statement.effect);
      else if (statement.kind === 'if' && statement.body.length > 0) read(statement.condition);
      else if (statement.kind === 'switch') read(statement.index);
      else if (statement.kind === 'resume') statement.operands.forEach(read);
      else if (statement.kind === 'goto') {
        blocks.add(statement.block);
        statement.block.incoming.push(statement.operands);
      }
    });
  }
  for (const variable of pending) {
    if (variable.definition) read(variable.definition);
    const at = variable.block?.incoming.length ? variable.block.parameters.indexOf(variable) : -1;
    for (const operands of variable.block?.incoming ?? []) read(operands[at]);
  }
}
