import { update } from './collections.ts';
import { nameOf, naming } from './expression-terms.ts';
import type { Goal, Held } from './goal.ts';
import { emitPrint, lifted, placeIn } from './operands.ts';
import { freshValue } from './place.ts';
import { type Binder, type Payload, valuePayload } from './terms.ts';
import { dual, type Type, valueRead } from './types.ts';

// The typing rules of cells.

/** What goes into a cell of `type`. It takes each of the held names with that probability. */
export function cellContent(goal: Goal, type: Type, probability: number): Payload {
  const binder: Binder = { name: goal.derivation.fresh('z'), type: { kind: 'affine', next: type, dual: false } };
  const held = goal.takeSome(probability);
  const value = held.length === 0 && type.kind !== 'affine' && goal.dice.chance(0.7) && lifted(goal, binder.type);
  return value || { kind: 'closure', binder, body: goal.provider(binder, held, 0.2) };
}

/** `content` is the type as the usage has it. A value is often read at once, so that an update of it can be put back. */
export function takeContent(goal: Goal, name: string, content: Type) {
  const binder: Binder = { name: goal.derivation.fresh('a'), type: { kind: 'affine', next: content, dual: true } };
  const type = valueRead(content);
  goal.emit({ kind: 'take', name, binder });
  if (!type || !goal.derivation.extended || goal.dice.chance(0.2)) return goal.hold(binder);
  const taken = freshValue(goal, type);
  goal.emit({ kind: 'use', name: binder.name });
  goal.emit({ kind: 'local', local: naming(taken, { kind: 'read', name: binder.name }) });
  goal.values.push(taken);
  if (goal.dice.chance(0.6)) emitPrint(goal, nameOf(taken));
}

export function putContent(goal: Goal, name: string, content: Type) {
  const old = goal.values.findLast(({ type }) => type.text === valueRead(content)?.text);
  const updates = old && goal.derivation.extended && goal.dice.chance(0.7);
  const payload = updates
    ? valuePayload(update(placeIn(goal, 1, 'nothing'), old))
    : cellContent(goal, dual(content), 0.3);
  goal.emit({ kind: 'put', name, payload });
}

export function usage(goal: Goal, held: Held, type: Type & { next: Type }) {
  const { dice } = goal;
  const { name } = held;
  const { profile } = goal.derivation;
  const as = (kind: 'state' | 'statel'): Type => ({ kind, next: type.next, dual: true });
  const taken = type.kind === 'statel';
  if (!taken && dice.chance(goal.fuel > 0 ? 0.1 : goal.silent ? 1 : 0.7)) return goal.giveUp(held, 'release');
  goal.take(held);
  const mayShare = taken ? profile === 'races' : profile !== 'threads';
  if (mayShare && dice.chance(goal.fuel > 0 ? 0.5 : 0.2)) {
    const kinds = taken ? (['shareL', 'shareR'] as const) : (['sshare', 'share', 'share'] as const);
    const kind = profile === 'races' ? dice.pick(kinds) : 'sshare';
    const left = { name, type: as(kind === 'shareL' ? 'statel' : 'state') };
    goal.emit({ kind, name, body: goal.provider(left, goal.takeSome(0.4), 0.5) });
    goal.advance(held, as(kind === 'shareR' ? 'statel' : 'state'));
  } else if (taken) {
    putContent(goal, name, type.next);
    goal.advance(held, as('state'));
  } else {
    goal.fuel = Math.max(0, goal.fuel - 1);
    goal.advance(held, as('statel'));
    takeContent(goal, name, type.next);
  }
}
