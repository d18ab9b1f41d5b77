import {
  type Block,
  bodiesOf,
  type Code,
  constant,
  destinationOf,
  type Expression,
  incomingEdges,
  type Statement,
  type Variable,
} from './ir.ts';
import { isApplicationOf } from './operators.ts';

// Removes the tests of uniqueness whose answer is known. An array is unique when it has just been made or updated, and
// stays so until it is retained. A parameter is unique if every argument for it is.
//
//   ys = when isUnique(xs) then xs else copy(xs); ...; zs = when isUnique(ys) ...       ...; zs = when 1 ...

/** Is shown each statement with the variables that have been retained on the way to it. */
type Visitor = (statement: Statement, retained: ReadonlySet<Expression>) => void;

function walk(body: readonly Statement[], retained: Set<Expression>, visit: Visitor): void {
  const added: Expression[] = [];
  for (const statement of body) {
    visit(statement, retained);
    const [effect] = statement.operands;
    if (isApplicationOf(effect, 'retain') && !retained.has(effect.operands[0])) {
      retained.add(effect.operands[0]);
      added.push(effect.operands[0]);
    }
    for (const inner of bodiesOf(statement)) walk(inner, retained, visit);
  }
  for (const word of added) retained.delete(word);
}

/** Supposes that every parameter is unique, and takes that back for each that gets an argument which is not. */
function markParameters(blocks: readonly Block[]): void {
  for (const { parameters, isEntry } of blocks) for (const parameter of parameters) parameter.isUnique = !isEntry;
  const receivers = new Map<Expression, Variable[]>();
  const shared = new Set<Variable>();
  const visit: Visitor = (statement, retained) => {
    for (const [at, parameter] of destinationOf(statement)?.parameters.entries() ?? []) {
      const word = statement.operands[at];
      if (word.kind !== 'variable' || !word.isUnique || retained.has(word)) shared.add(parameter);
      else if (!receivers.get(word)?.push(parameter)) receivers.set(word, [parameter]);
    }
  };
  for (const { body } of blocks) walk(body, new Set(), visit);
  for (const parameter of shared) {
    parameter.isUnique = false;
    for (const receiver of receivers.get(parameter) ?? []) shared.add(receiver);
  }
}

function settle(operands: Expression[], retained: ReadonlySet<Expression>): void {
  for (const [at, operand] of operands.entries()) {
    if (!('operands' in operand)) continue;
    const [array] = operand.operands;
    const isKnown =
      isApplicationOf(operand, 'isUnique') && array.kind === 'variable' && array.isUnique && !retained.has(array);
    if (isKnown) operands[at] = constant(1);
    else settle(operand.operands, retained);
    const [condition, yes] = operand.operands;
    if (operand.kind === 'choice' && condition.kind === 'constant' && condition.value === 1) operands[at] = yes;
  }
}

export function settleUniqueness(code: Code): void {
  const blocks = [...incomingEdges(code).keys()];
  markParameters(blocks);
  for (const { body } of blocks) {
    walk(body, new Set(), (statement, retained) => {
      settle(statement.operands, retained);
      if (statement.kind === 'set') statement.variable.definition = statement.operands[0];
    });
  }
}
