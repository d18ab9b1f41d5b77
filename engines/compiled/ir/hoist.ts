import { copyOf } from './copy.ts';
import {
  type Block,
  bodiesOf,
  type Code,
  type Expression,
  eachStatement,
  type Goto,
  incomingEdges,
  replaceBody,
  type Statement,
  type Variable,
  variable,
} from './ir.ts';
import { isLoadFromValue } from './operators.ts';
import { mayPeel } from './peeling.ts';
import { prune } from './prune.ts';

// A loop that reads `grid[y][x]` for one `y` finds the row and checks its index only in its first round. The later rounds
// are a copy of the loop, which gets what the first one loaded as parameters. So errors come where they did.
//
//   L(x, y, grid): check y; row = grid[y]; ...; goto L(x + 1, y, grid)      L(x, y, grid): ...; goto M(x + 1, y, grid, row)
//                                                                           M(x, y, grid, row): ...; goto M(x + 1, y, grid, row)
//
// A word is STEADY if it is the same in every round. What a steady value holds is steady too, because a value that is
// updated in place goes on under a new variable.

/** What is steady on the way from the start of a loop to one `goto` back to it. */
interface Round {
  readonly back: Goto;
  readonly loaded: readonly Variable[];
  /** The tests that end the run if they hold. */
  readonly checks: ReadonlySet<Statement>;
  /** The places of the parameters that these depend on. */
  readonly sources: readonly number[];
}

const keeps = ({ block, operands }: Goto, at: number): boolean => operands[at] === block.parameters[at];

function isSteady(expression: Expression, steady: ReadonlySet<Expression>): boolean {
  if (expression.kind === 'constant') return true;
  if (expression.kind !== 'operation') return steady.has(expression);
  const { kind, hasEffect } = expression.operator;
  const isPure = (kind === 'instruction' && !hasEffect) || isLoadFromValue(expression);
  return isPure && expression.operands.every((operand) => isSteady(operand, steady));
}

function addVariables(expression: Expression, found: Set<Expression>): void {
  if ('operands' in expression) for (const operand of expression.operands) addVariables(operand, found);
  else if (expression.kind === 'variable' && !found.has(expression)) {
    found.add(expression);
    if (expression.definition) addVariables(expression.definition, found);
  }
}

function roundOf(way: readonly Statement[], back: Goto): Round {
  const { parameters } = back.block;
  const steady = new Set<Expression>(parameters.filter((_, at) => keeps(back, at)));
  const [loaded, checks, needed] = [[] as Variable[], new Set<Statement>(), new Set<Expression>()];
  for (const statement of way) {
    const [operand] = statement.operands;
    // A variable that only renames another is an array that has been updated in place.
    if (operand?.kind !== 'operation' || !isSteady(operand, steady)) continue;
    if (statement.kind === 'set') steady.add(statement.variable);
    if (statement.kind === 'set' && isLoadFromValue(operand)) loaded.push(statement.variable);
    else if (statement.kind === 'if' && statement.body[0].kind === 'fail') checks.add(statement);
    else continue;
    addVariables(operand, needed);
  }
  return { back, loaded, checks, sources: parameters.flatMap((parameter, at) => (needed.has(parameter) ? at : [])) };
}

/** The first way round a loop that has both a steady check and a steady load. `before` is what leads to `body`. */
function findRound(loop: Block, body: readonly Statement[], before: readonly Statement[] = []): Round | undefined {
  for (const [at, statement] of body.entries()) {
    if (statement.kind === 'goto' && statement.block === loop) {
      const round = roundOf([...before, ...body.slice(0, at)], statement);
      if (round.checks.size > 0 && round.loaded.length > 0) return round;
    }
    for (const inner of bodiesOf(statement)) {
      const round = findRound(loop, inner, [...before, ...body.slice(0, at)]);
      if (round) return round;
    }
  }
  return undefined;
}

/** A copy of a loop that has what its first round loaded as further parameters. */
function laterRounds(loop: Block): Block {
  const later = copyOf(loop);
  const backs: Goto[] = [];
  eachStatement(later.body, (statement) => {
    if (statement.kind === 'goto' && statement.block === loop) backs.push(statement);
  });
  for (const back of backs) back.block = later;
  // The copy has the same round, in variables and statements of its own.
  const { loaded, checks, sources } = findRound(later, later.body) as Round;
  const carried = loaded.map(({ width }) => variable(width));
  for (const back of backs) {
    if (sources.every((at) => keeps(back, at))) back.operands.push(...carried);
    else back.block = loop;
  }
  later.parameters.push(...carried);
  for (const [at, known] of loaded.entries()) known.definition = carried[at];
  const rewrite = (body: Statement[]): void => {
    const kept = body.filter((statement) => !checks.has(statement));
    for (const statement of kept) {
      if (statement.kind === 'set') statement.operands[0] = statement.variable.definition as Expression;
      bodiesOf(statement).forEach(rewrite);
    }
    replaceBody(body, kept);
  };
  rewrite(later.body);
  return later;
}

export function hoistLoads(code: Code): void {
  let hasHoisted = false;
  for (const loop of incomingEdges(code).keys()) {
    const round = mayPeel(loop) ? findRound(loop, loop.body) : undefined;
    if (!round) continue;
    round.back.block = laterRounds(loop);
    round.back.operands.push(...round.loaded);
    hasHoisted = true;
  }
  // Many of the loads were needed only for the checks.
  if (hasHoisted) prune(code);
}
