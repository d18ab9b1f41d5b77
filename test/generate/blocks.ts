import { payloadFor } from './actions.ts';
import { putContent, takeContent } from './cells.ts';
import { update } from './collections.ts';
import { apply, type Expression, lengthOf, literal, nameOf, naming, variablesOf } from './expression-terms.ts';
import { expression, iteration, local, nextRound } from './expressions.ts';
import type { Goal, Held } from './goal.ts';
import { emitPrint, placeIn } from './operands.ts';
import { freshValue, recent, takesRisk } from './place.ts';
import { STOP, someValueType } from './random-types.ts';
import { type Binder, type Process, RESUME, type Statement } from './terms.ts';
import { providing, sameType, type Type, unfold } from './types.ts';
import { BOOL, holds, INT, STRING } from './value-types.ts';

// The steps of a process that are about values: local names, blocks, loops, assertions and failures.

/** Any one of them. */
export function stepOnValues(goal: Goal) {
  const { dice, values } = goal;
  dice.weighted<void>(
    [values.length < 2 ? 10 : 4, () => bindLocal(goal)],
    [values.length > 0 && 8, () => updateLocal(goal)],
    [values.length > 0 && 3, () => emitPrint(goal, nameOf(dice.pick(values)))],
    [4, () => emitPrint(goal, expression(placeIn(goal, 3), someValueType(goal)))],
    [goal.skip ? 12 : 3, () => block(goal)],
    [4, () => loop(goal)],
    [1, () => assertion(goal)],
  );
}

function bindLocal(goal: Goal) {
  const bound = local(placeIn(goal, 2), someValueType(goal));
  goal.emit({ kind: 'local', local: bound });
  goal.values.push(...variablesOf(bound.pattern));
}

/** Updates a value, and shows the result: beside the old one, which must not have changed, or as its last use. */
function updateLocal(goal: Goal) {
  const place = placeIn(goal, 1, 'nothing');
  const compounds = goal.values.filter(({ type }) => type.parts.length > 0 || type.kind === 'string');
  const old = recent(place, compounds.length > 0 ? compounds : goal.values);
  const changed = freshValue(goal, old.type);
  const { name } = changed;
  const value = update(place, old);
  if (goal.dice.chance(0.7)) goal.emit({ kind: 'local', local: naming(changed, value) });
  else goal.emit({ kind: 'letc', binder: { name, type: providing(old.type) }, body: [{ kind: 'let', name, value }] });
  const isAliased = goal.dice.chance(0.5);
  goal.values = [...goal.values.filter((each) => isAliased || each !== old), changed];
  emitPrint(goal, ...(isAliased ? [old, changed] : [changed]).map(nameOf));
}

/** A condition that holds, unless the program takes the risk. */
function likely(goal: Goal): Expression {
  const place = placeIn(goal, 1, 'nothing');
  if (takesRisk(place)) return expression(place, BOOL);
  const own = goal.dice.pick(goal.values.filter(({ type }) => !holds(type, 'float')));
  if (own && goal.dice.chance(0.6)) return apply('==', BOOL, nameOf(own), nameOf(own));
  return apply('>=', BOOL, lengthOf(expression(place, STRING)), literal(0));
}

function assertion(goal: Goal) {
  if (goal.dice.chance(0.5)) return goal.emit({ kind: 'assert', value: likely(goal) });
  const message = apply('+', STRING, literal(goal.derivation.fresh('@')), expression(placeIn(goal, 0, 'nothing'), INT));
  const test: Statement = {
    kind: 'if',
    value: apply('!', BOOL, likely(goal)),
    body: [{ kind: 'fail', value: message }],
  };
  goal.emit(goal.dice.chance(0.5) ? test : { kind: 'block', body: [test, RESUME] });
}

/** The goal of a body, which holds no linear name of its own yet. */
function bodyOf(goal: Goal, share: number, exit: Goal['exit'], skip: Goal['skip']): Goal {
  const body = goal.premise([], share);
  body.fuel += Number(!goal.silent);
  const kept = [...goal.kept, ...goal.held.filter((each) => !each.partner && canKeep(each))];
  return Object.assign(body, { exit, skip, kept });
}

/** `if c { A } else { B }; Q`. Both sides may also make the next write on one endpoint. */
function block(goal: Goal) {
  const { dice } = goal;
  const value = expression(placeIn(goal, 2), BOOL);
  const writer = goal.held.find(({ type, partner }) => !partner && type.kind === 'send' && !type.dual);
  const write = writer && dice.chance(0.7) ? (goal.take(writer).type as Type & { kind: 'send' }) : undefined;
  const skip = goal.held.length === 0 && !write ? goal.skip : undefined;
  // Only one side may end the round, or nothing would lead to what follows.
  const side = (exit: Goal['exit'] = () => RESUME): Process => {
    const body = bodyOf(goal, 0.25, exit, skip);
    if (writer && write) body.emit({ kind: 'send', name: writer.name, payload: payloadFor(body, write.payload) });
    return body.solve();
  };
  const idle = write ? 'neither' : dice.pick(['neither', 'neither', 'first', 'second', 'second'] as const);
  const first = idle === 'first' ? [RESUME] : side(dice.chance(0.5) ? skip : undefined);
  const second = idle === 'second' ? [RESUME] : side();
  goal.emit({ kind: 'block', body: [{ kind: 'if', value, body: first }, ...second] });
  if (writer && write) goal.advance(writer, write.next);
}

function loop(goal: Goal) {
  const type = goal.dice.chance(0.6) ? someValueType(goal) : undefined;
  const head = iteration(placeIn(goal, 1), type);
  const pattern = head.carried?.pattern;
  const next = (body: Goal): Statement => {
    return { kind: 'continue', value: pattern && type && nextRound(placeIn(body, 1, 'nothing'), pattern, type) };
  };
  const body = bodyOf(goal, 0.4, next, next);
  body.values.push(...variablesOf(pattern), ...variablesOf(head.item));
  goal.emit({ kind: 'loop', iteration: head, body: body.solve() });
  goal.values.push(...variablesOf(pattern));
  const [result] = variablesOf(pattern);
  if (result && goal.dice.chance(0.7)) emitPrint(goal, nameOf(result));
}

const isUsage = ({ kind, dual }: Type) => kind === 'state' && dual;
const canKeep = ({ type }: Held) => isUsage(type) || roundOf(type) !== undefined;

/** The states through which the holder of a recursive type can come back to it, if no choice on the way is the far side's. */
function roundOf(start: Type): Type[] | undefined {
  const states: Type[] = [];
  for (let type = start; start.kind === 'named' && states.length < 8; ) {
    const head = unfold(type);
    states.push(head);
    if (head.kind === 'send') type = head.next;
    else if (head.kind === 'choice' && !head.dual) type = head.arms[onwardLabel(head)];
    else return undefined;
    if (sameType(type, start)) return states;
  }
  return undefined;
}

const onwardLabel = ({ arms }: Type & { kind: 'choice' }) =>
  Object.keys(arms).find((label) => label !== STOP) as string;

/** Acts on a name from outside a block or a loop, and leaves it at the type that it had. */
export function actOnKept(goal: Goal, { name, type }: Binder) {
  if (type.kind === 'state') return updateCell(goal, name, type.next);
  for (const state of roundOf(type) ?? []) {
    if (state.kind === 'choice') goal.emit({ kind: 'select', name, label: onwardLabel(state) });
    if (state.kind !== 'send') continue;
    if (!state.dual) goal.emit({ kind: 'send', name, payload: payloadFor(goal, state.payload) });
    else {
      const binder = { name: goal.derivation.fresh('y'), type: state.payload };
      goal.emit({ kind: 'recv', name, binder });
      goal.bind(binder);
    }
  }
}

function updateCell(goal: Goal, name: string, content: Type) {
  takeContent(goal, name, content);
  putContent(goal, name, content);
}
