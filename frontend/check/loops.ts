import { processesIn } from '../resolve/parts.ts';
import type { Process, StatementOf } from '../syntax.ts';
import { type Binding, isSpent, type Spent } from './bindings.ts';
import { describeState, finishInnerNames, stateOn } from './blocks.ts';
import { yieldIfUnfolded } from './hand-overs.ts';
import { isFirstComplaint, promote, useAll, usesLeft } from './implicit.ts';
import { warnOfLostUpdates } from './lost-updates.ts';
import { nearestCopyable } from './names.ts';
import { doubt, operand } from './recovery.ts';
import type { Scope } from './scope.ts';
import { declareValues } from './values/actions.ts';
import { endpointsNow, freshValue, settled } from './values/builder.ts';
import { Emitter } from './values/emitter.ts';
import { emitting } from './values/evaluate.ts';
import { infer, inferIteration } from './values/infer.ts';
import { giveValues, Loop, type LoopValues, nextRound } from './values/loop.ts';
import { fitNextRound } from './values/patterns.ts';
import { headOf, leavesOf, type TypedIteration } from './values/terms.ts';
import { describe } from './wording.ts';

// A loop in a process is a recursive process that is written in place. Each round must leave every linear name from
// outside as it found it, and hands over where the call of such a process would.

export function checkLoop(scope: Scope, statement: StatementOf<'loop'>): void {
  const { unknowns, log } = scope.definition;
  const since = unknowns.clock;
  const iteration = inferIteration(scope, statement);
  const { item, carried } = iteration;
  const values = operand(scope, statement, () =>
    emitting(scope, headOf(iteration), (emitter) => emitter.loopValues(iteration)),
  );
  promoteForAllRounds(scope, statement);

  const round = scope.branch();
  const started = values && log.attempt(() => start(scope, round, iteration, values));
  round.block = undefined;
  round.loop = { around: scope, carried, code: started?.loop };
  if (carried) declareValues(round, carried.pattern);
  declareValues(round, item);
  warnOfLostUpdates(scope, statement.body, 'round');
  scope.definition.check(round, statement.body);

  if (!carried) return;
  unknowns.freeze(carried.pattern.type, since);
  if (started) giveValues(leavesOf(carried.pattern), started.results);
  declareValues(scope, carried.pattern);
}

/** Any round may need a name that the body reads or holds, so one that can be made copyable is made so before the first. */
function promoteForAllRounds(scope: Scope, { body }: StatementOf<'loop'>): void {
  const { resolution, hiddenReads } = scope.definition;
  const { usage } = resolution;
  const free = usage.freeIn(body);
  const hidden = new Set(usage.hiddenIn(body).map((symbol) => nearestCopyable(scope, symbol)));
  const holdsAll = offersAffine(body);
  for (const binding of scope.bindings.endpoints()) {
    const { symbol, type } = binding;
    const isRead = symbol && (free.has(symbol) || (hidden.has(symbol) && hiddenReads.mayRead(symbol)));
    if (isRead || (holdsAll && !scope.environment.isDisposable(type))) promote(scope, binding);
  }
}

/** The statements whose processes get every endpoint, unlike a closure. */
const BRANCHING = ['if', 'case', 'block', 'loop'];

/** Whether a process has an `affine` of its own, which holds even the names that it does not mention. */
function offersAffine(process: Process): boolean {
  return process.some(
    (statement) =>
      statement.kind === 'affine' || (BRANCHING.includes(statement.kind) && processesIn(statement).some(offersAffine)),
  );
}

/** Emits all of the loop but its round. Gives the variables in which what follows finds the carried values. */
function start(
  scope: Scope,
  round: Scope,
  iteration: TypedIteration,
  values: LoopValues,
): { loop: Loop; results: number[] } {
  const endpoints = endpointsNow(scope);
  const after = scope.code.label(scope.typeVariables.length, endpoints);
  const leaves = iteration.carried ? leavesOf(iteration.carried.pattern) : [];
  for (const leaf of leaves) after.parameters.push(freshValue(scope, settled(scope, leaf), leaf.name?.text));
  const loop = scope.within(
    scope.code.open('block', after),
    () => new Loop(scope, iteration, values, endpoints, round.code),
  );
  loop.exit.emit('goto', { label: after, args: leaves.map(({ variable }) => variable) });
  loop.bindItem(round);
  return { loop, results: after.parameters };
}

export function checkContinue(scope: Scope, statement: StatementOf<'continue'>): void {
  if (!scope.loop) return;
  const { around, carried, code } = scope.loop;
  const { log, unknowns, resolution } = scope.definition;
  if (carried && !statement.next) {
    const hint = 'a loop that has `with` ends each round with `continue e`, where `e` is the next value';
    log.error(statement, 'this round ends without a value for the next', { hint });
  }
  // A loop that was refused for starting with a session goes on with one too.
  if (log.failed && carried && leavesOf(carried.pattern).some(({ type }) => type === unknowns.broken)) {
    doubt(scope, resolution.usage.of(statement).mentioned);
  }
  const next = carried && statement.next ? fitNextRound(scope, infer(scope, statement.next), carried) : undefined;
  const emitter = new Emitter(scope);
  if (next) operand(scope, statement, () => emitter.reader.readAhead(next, false));
  finishInnerNames(scope, around, 'this round ends');
  for (const binding of around.bindings.endpoints()) restore(scope, around, binding);
  if (!code || log.failed) return;
  if (next && carried) emitter.into(next, emitter.nextRoundOf(code, carried));
  else nextRound(scope, code, []);
}

/** Brings an endpoint back to what it was at the start of the round. */
function restore(scope: Scope, around: Scope, before: Binding): void {
  const { environment } = scope;
  const { equality } = environment;
  const state = stateOn(scope, before);
  if (state === before) return;
  const isAsBefore = ({ sort, type }: Binding): boolean => sort === 'endpoint' && equality.equal(type, before.type);
  const after = isSpent(state) || isAsBefore(state) ? state : useAll(scope, state, usesLeft(scope, before));
  if (!isSpent(after) && isAsBefore(after)) {
    yieldIfUnfolded(scope, after, before.type);
    if (after.flipped && !before.flipped) scope.code.emit('force', { args: [after.variable] });
  } else if (isFirstComplaint(scope, before)) {
    const { text } = before.name;
    const wasUsed =
      !isSpent(after) && equality.equal(environment.afterUses(before.type), environment.afterUses(after.type));
    scope.definition.log.error(scope.place, `a round of this loop does not leave \`${text}\` as it found it`, {
      label: `here \`${text}\` ${describeState(scope, state)}`,
      related: { span: around.place, label: `before the loop, \`${text}\` ${describe(around, before)}` },
      hint: wasUsed ? `write \`use ${text}\` before the loop` : ruleOfRounds(scope, after),
    });
  }
}

/** The rule that a round breaks by leaving an endpoint in this state. */
function ruleOfRounds({ types }: Scope, state: Binding | Spent): string {
  if (isSpent(state) && types.is(state.last.type, 'state', false)) {
    const { text } = state.last.name;
    return `to lend a cell to a process in each round, write \`sshare ${text} { ... || () }\`; release it after the loop`;
  }
  if (isSpent(state)) return 'there may be any number of rounds, so use a linear name before or after the loop';
  if (types.is(state.type, 'statel', false)) return 'a round that takes from a cell must `put` before it ends';
  return 'there may be any number of rounds, so a protocol that they repeat must be a recursive type';
}
