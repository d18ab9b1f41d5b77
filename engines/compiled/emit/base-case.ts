import { type Call, type Expression, hasEffect, isBudgetCheck, type Statement } from '../ir/ir.ts';
import { isZero } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';

// Half or more of the calls in a recursion over a tree are at its leaves. Where a procedure starts by testing for such a
// base case, which has no effect and returns at once, its callers make that test themselves and save the call.

/** A base case in the terms of one call. */
export interface BaseCase {
  readonly condition: Expression;
  readonly results: readonly Expression[];
  readonly steps: number;
}

/** What the callee's variables stand for at the call. */
type Bindings = Map<Expression, Expression>;

function substitute(expression: Expression, bindings: Bindings): Expression {
  if (expression.kind === 'constant' || expression.kind === 'variable') return bindings.get(expression) ?? expression;
  return { ...expression, operands: expression.operands.map((operand) => substitute(operand, bindings)) } as Expression;
}

function sizeOf(expression: Expression): number {
  if (expression.kind === 'constant' || expression.kind === 'variable') return 1;
  return expression.operands.reduce((size: number, operand) => size + sizeOf(operand), 1);
}

/** Binds the variables that small computations without effects set, from `start` on. Gives the place after those. */
function skipDefinitions(body: readonly Statement[], start: number, bindings: Bindings): number {
  for (let at = start; ; at++) {
    const statement = body[at];
    if (statement?.kind !== 'set' || hasEffect(statement.operands[0])) return at;
    const definition = substitute(statement.operands[0], bindings);
    if (sizeOf(definition) > TUNING.largestBaseCase) return at;
    bindings.set(statement.variable, definition);
  }
}

/** The base case that a body is from `start` on, if it only computes its results and returns. */
function returning(
  condition: Expression,
  body: readonly Statement[],
  start: number,
  bindings: Bindings,
): BaseCase | undefined {
  const last = body[skipDefinitions(body, start, bindings)];
  if (last?.kind !== 'return' || last.operands.some(hasEffect)) return undefined;
  return { condition, results: last.operands.map((operand) => substitute(operand, bindings)), steps: last.steps };
}

export function baseCaseOf({ procedure: { start }, operands }: Call): BaseCase | undefined {
  const { body, parameters } = start;
  if (operands.some(hasEffect)) return undefined;
  const bindings: Bindings = new Map(parameters.map((parameter, at) => [parameter, operands[at]]));
  const at = skipDefinitions(body, Number(isBudgetCheck(body[0])), bindings);
  const test = body[at];
  if (test?.kind !== 'if' || hasEffect(test.operands[0])) return undefined;
  const condition = substitute(test.operands[0], bindings);
  const whenTrue = returning(condition, test.body, 0, bindings);
  // The body of an `if` leaves the block, so what follows it is the other side.
  return whenTrue ?? returning(isZero(condition), body, at + 1, bindings);
}
