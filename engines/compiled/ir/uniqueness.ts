import { copyOf } from './copy.ts';
import {
  type Block,
  bodiesOf,
  type Code,
  constant,
  destinationOf,
  type Expression,
  eachStatement,
  incomingEdges,
  type Statement,
  type Variable,
} from './ir.ts';
import { isApplicationOf } from './operators.ts';
import { mayPeel } from './peeling.ts';

// Removes the tests of uniqueness whose answer is known. An array is unique when it has just been made or updated, and
// stays so until it is retained. A parameter is unique if every argument for it is.
//
//   ys = when isUnique(xs) then xs else copy(xs); ...; zs = when isUnique(ys) ...       ...; zs = when 1 ...
//
// A loop that updates an array which may be shared when it starts has its first round apart, so the others need no test.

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

const isKnownUnique = (word: Expression, retained: ReadonlySet<Expression>): boolean =>
  word.kind === 'variable' && word.isUnique && !retained.has(word);

/** A word that is passed twice is shared, though its `retain` may have been put off into the next block. */
function passesUnique({ operands }: Statement, at: number, retained: ReadonlySet<Expression>): boolean {
  const word = operands[at];
  return isKnownUnique(word, retained) && operands.indexOf(word) === operands.lastIndexOf(word);
}

/** Supposes that every parameter is unique, and takes that back for each that gets an argument which is not. */
function markParameters(blocks: readonly Block[]): void {
  for (const { parameters, isEntry } of blocks) for (const parameter of parameters) parameter.isUnique = !isEntry;
  const receivers = new Map<Expression, Variable[]>();
  const shared = new Set<Variable>();
  const visit: Visitor = (statement, retained) => {
    for (const [at, parameter] of destinationOf(statement)?.parameters.entries() ?? []) {
      const word = statement.operands[at];
      if (!passesUnique(statement, at, retained)) shared.add(parameter);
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
    if (isApplicationOf(operand, 'isUnique') && isKnownUnique(array, retained)) operands[at] = constant(1);
    else settle(operand.operands, retained);
    const [condition, yes] = operand.operands;
    if (operand.kind === 'choice' && condition.kind === 'constant' && condition.value === 1) operands[at] = yes;
  }
}

/** The places of the parameters that a loop tests, though they are unique whenever it has updated them. */
function needlesslyTested(block: Block): number[] {
  const tested = new Set<Expression>();
  const findTests = (expression: Expression): void => {
    if (isApplicationOf(expression, 'isUnique')) tested.add(expression.operands[0]);
    else if ('operands' in expression) expression.operands.forEach(findTests);
  };
  eachStatement(block.body, ({ operands }) => operands.forEach(findTests));
  if (tested.size === 0) return [];
  const places = new Set<number>();
  walk(block.body, new Set(), (statement, retained) => {
    if (statement.kind !== 'goto' || statement.block !== block) return;
    for (const [at, parameter] of block.parameters.entries()) {
      const isDoubted = tested.has(parameter) && !parameter.isUnique;
      if (isDoubted && passesUnique(statement, at, retained)) places.add(at);
    }
  });
  return [...places];
}

/** Gives a copy of a loop, to which it goes on once the arguments at those places are unique. */
function peel(loop: Block, places: readonly number[]): Block {
  const later = copyOf(loop);
  for (const at of places) later.parameters[at].isUnique = true;
  for (const { body } of [loop, later]) {
    walk(body, new Set(), (statement, retained) => {
      if (statement.kind !== 'goto' || statement.block !== loop) return;
      if (places.every((at) => passesUnique(statement, at, retained))) statement.block = later;
    });
  }
  return later;
}

export function settleUniqueness(code: Code): void {
  const blocks = [...incomingEdges(code).keys()];
  markParameters(blocks);
  const peeled = blocks.flatMap((block) => {
    const places = mayPeel(block) ? needlesslyTested(block) : [];
    return places.length > 0 ? [peel(block, places)] : [];
  });
  if (peeled.length > 0) {
    blocks.push(...peeled);
    markParameters(blocks);
  }
  for (const { body } of blocks) {
    walk(body, new Set(), (statement, retained) => {
      settle(statement.operands, retained);
      if (statement.kind === 'set') statement.variable.definition = statement.operands[0];
    });
  }
}
