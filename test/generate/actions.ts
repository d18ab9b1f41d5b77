import { drive, relay } from './calls.ts';
import { cellContent, usage } from './cells.ts';
import { apply, type Expression, literal, nameOf, naming } from './expression-terms.ts';
import { wanted } from './expressions.ts';
import type { Goal, Held } from './goal.ts';
import { emitPrint, lifted, placeIn } from './operands.ts';
import { freshValue } from './place.ts';
import { randomType, STOP } from './random-types.ts';
import { type Binder, namePayload, type Payload } from './terms.ts';
import {
  dual,
  isDisposable,
  providing,
  sameType,
  substitute,
  type Type,
  unfold,
  valueRead,
  variable,
} from './types.ts';
import { INT, STRING, type ValueType } from './value-types.ts';

// The typing rules that act on one linear name, read from the conclusion upwards.

type Of<K> = Type & { kind: K };

/** Whether the next action on a name has to be the last of its process, or to wait until it is nearly alone. */
export function isFinal({ type, partner, prefix, unfolds }: Held) {
  if (partner) return !prefix;
  const head = unfolds ? unfold(type) : type;
  if (head.kind === 'variable' || head.kind === 'named') return true;
  return !head.dual && !['send', 'choice', 'sendty'].includes(head.kind);
}

export function act(goal: Goal, held: Held): void {
  const { name, partner } = held;
  if (partner && !held.prefix) return forward(goal, held, partner);
  if (held.type.kind === 'named' && !held.unfolds && !(goal.fuel > 0 && goal.dice.chance(0.25))) {
    return drive(goal, held);
  }
  const type = unfold(held.type);
  if (type !== held.type && goal.dice.chance(0.1)) {
    goal.emit({ kind: 'unfold', name });
    return goal.hold({ ...goal.take(held), type, unfolds: true });
  }
  const alone = () => goal.isolate((each) => each === held) && goal.take(held);
  switch (type.kind) {
    case 'close':
      if (type.dual) goal.emit({ kind: 'wait', name: goal.take(held).name });
      else if (alone()) goal.end({ kind: 'close', name });
      return;
    case 'send':
      return type.dual ? receive(goal, goal.take(held), type) : send(goal, goal.take(held), type);
    case 'choice':
      return type.dual ? branch(goal, held, type) : select(goal, goal.take(held), type);
    case 'sendty':
      return quantifier(goal, goal.take(held), type);
    case 'bang':
      if (type.dual) goal.promote({ name: goal.take(held).name, type: type.next });
      else if (alone()) serve(goal, held, type.next);
      return;
    case 'affine':
      return affinity(goal, held, type.next, type.dual);
    case 'state':
    case 'statel':
      if (type.dual) return usage(goal, held, type);
      if (type.kind === 'statel') return void (alone() && goal.end({ kind: 'empty', name }));
      return goal.end({ kind: 'cell', name: goal.take(held).name, payload: cellContent(goal, type.next, 1) });
    case 'variable': {
      if (!alone()) return;
      const witness = goal.dice.pick(goal.servers.filter((each) => sameType(each.type, dual(type))));
      const binder = { name: goal.derivation.fresh('w'), type: witness.type };
      goal.emit({ kind: 'call', name: witness.name, binder });
      return goal.hold({ ...binder, partner: held });
    }
    case 'value':
      return type.dual ? read(goal, goal.take(held)) : provideValue(goal, held, type.value);
  }
}

/** What provides a session of that type: a name that is held, an expression, a name made for it, or a closure. */
export function payloadFor(goal: Goal, type: Type): Payload {
  const { dice, derivation } = goal;
  const match = goal.held.find((each) => !each.partner && sameType(each.type, dual(type)));
  if (match && dice.chance(0.7)) return namePayload(goal.take(match));
  const value = dice.chance(0.65) && lifted(goal, type);
  if (value) return value;
  const binder = { name: derivation.fresh('z'), type };
  if (goal.fuel > 0 && dice.chance(0.2)) {
    goal.cut(binder, goal.takeSome(0.2), 0.2);
    return namePayload(binder);
  }
  return { kind: 'closure', binder, body: goal.provider(binder, goal.takeSome(0.3), 0.3) };
}

function send(goal: Goal, held: Held, { payload, next }: Of<'send'>) {
  goal.emit({ kind: 'send', name: held.name, payload: payloadFor(goal, payload) });
  goal.advance(held, next);
}

function receive(goal: Goal, held: Held, { payload, next }: Of<'send'>) {
  const binder = { name: goal.derivation.fresh('y'), type: payload };
  goal.emit({ kind: 'recv', name: held.name, binder });
  // A list that goes on in what it carries is still the same loop.
  const carries = held.loops && payload.kind === 'named' && next.kind === 'close';
  goal.bind({ ...binder, loops: carries });
  goal.advance(held, next, carries ? { loops: false } : {});
}

function select(goal: Goal, held: Held, { arms }: Of<'choice'>) {
  const labels = Object.keys(arms);
  const stops = STOP in arms && !held.eager && (goal.fuel === 0 || goal.dice.chance(0.3));
  const label = stops ? STOP : goal.dice.pick(labels.filter((each) => each !== STOP));
  goal.emit({ kind: 'select', name: held.name, label });
  goal.advance(held, arms[label], { eager: held.eager && !(STOP in arms) });
}

/** Every arm has to finish all the other names, so a large context is split first, or the text would double. */
function cases(goal: Goal, held: Held, arms: Of<'choice'>['arms'], prepare: (arm: Goal, label: string) => void) {
  const labels = Object.keys(arms);
  const crowded = labels.length > 1 && goal.held.length > (goal.fuel > 0 ? 3 : 1);
  if (crowded && !goal.isolate((each) => each === held)) return;
  goal.take(held);
  const bodies = labels.map((label, at) => {
    const arm = goal.branch(label === STOP ? 0.2 : 1 / (labels.length - at));
    prepare(arm, label);
    return [label, arm.solve()];
  });
  return Object.fromEntries(bodies);
}

function branch(goal: Goal, held: Held, type: Of<'choice'>) {
  const arms = cases(goal, held, type.arms, (arm, label) => arm.advance(held, type.arms[label], { eager: false }));
  if (arms) goal.end({ kind: 'case', name: held.name, arms });
}

function quantifier(goal: Goal, held: Held, type: Of<'sendty'>) {
  const { name } = held;
  if (!type.dual) {
    const sent = randomType(goal, goal.fuel > 0 ? goal.dice.below(3) : 0);
    const after = substitute(type.next, { [type.variable]: sent });
    goal.emit({ kind: 'sendty', name, type: sent });
    return goal.advance(held, after);
  }
  const received = goal.derivation.fresh('X');
  goal.emit({ kind: 'recvty', name, variable: received });
  goal.variables.push(received);
  let rest = substitute(type.next, { [type.variable]: variable(received) });
  for (let witness = 0; witness < 2; witness++) {
    const { payload, next } = rest as Of<'send'>;
    const binder = { name: goal.derivation.fresh('s'), type: payload };
    goal.emit({ kind: 'recv', name, binder });
    goal.promote({ name: binder.name, type: (payload as Of<'bang'>).next });
    rest = next;
  }
  goal.advance(held, rest);
}

function serve(goal: Goal, { name }: Held, inner: Type) {
  const same = goal.full && goal.servers.find((each) => sameType(each.type, dual(inner)));
  if (same && goal.dice.chance(0.4)) return goal.end({ kind: 'fwd!', name, other: same.name });
  if (same && goal.dice.chance(0.4)) {
    return goal.end({
      kind: 'invoke',
      callee: 'fwdE',
      types: [inner],
      linear: [namePayload({ name })],
      servers: [nameOf(same)],
    });
  }
  if (inner.kind === 'value' && !inner.dual && goal.dice.chance(0.5)) {
    return goal.end({ kind: 'let!', name, value: wanted(placeIn(goal, 1, 'servers'), inner.value) });
  }
  const binder = { name: goal.derivation.fresh('z'), type: inner };
  goal.emit({ kind: 'serve', name, binder });
  goal.bind(binder);
  // A server that holds another has counts to keep. A session that ends at once cannot start a loop of such calls.
  const held = goal.servers.findLast(({ type }) => type.kind === 'close' || type.kind === 'value');
  if (held && goal.dice.chance(0.6)) goal.call(held);
}

function affinity(goal: Goal, held: Held, next: Type, uses: boolean) {
  const { name } = held;
  if (uses && !held.loops && goal.dice.chance(0.3)) return goal.giveUp(held, 'discard');
  if (!uses && !goal.isolate((each) => each === held || (!each.partner && isDisposable(each.type)))) return;
  goal.emit({ kind: uses ? 'use' : 'affine', name });
  goal.advance(goal.take(held), next);
}

function provideValue(goal: Goal, held: Held, type: ValueType) {
  const { dice, derivation } = goal;
  const { name } = held;
  if (!goal.isolate((each) => each === held || (!each.partner && !!valueRead(each.type)))) return;
  goal.take(held);
  const mayScan = derivation.profile !== 'threads' && (type.kind === 'string' || type.kind === derivation.scans);
  if (mayScan && goal.held.length === 0 && dice.chance(0.15)) {
    const isCharacter = type.kind === 'string' && derivation.scans === 'int' && dice.chance(0.5);
    const unit = isCharacter ? 'character' : type.kind === 'string' ? 'string' : derivation.scans;
    return goal.end({ kind: 'scan', name, unit });
  }
  const value = wanted(placeIn(goal, 1 + dice.below(2)), type);
  for (const unread of goal.takeSome(1)) read(goal, unread);
  goal.end({ kind: 'let', name, value });
}

/** Prints a value, or keeps it for later expressions, or both. In CLASS only an `int` can be kept. */
function read(goal: Goal, held: Held) {
  const { dice, derivation } = goal;
  const type = valueRead(held.type) as ValueType;
  const value: Expression = { kind: 'read', name: held.name };
  if (dice.chance(derivation.chatter + 0.2)) return emitPrint(goal, value);
  const kept = freshValue(goal, derivation.extended ? type : INT);
  if (derivation.extended) goal.emit({ kind: 'local', local: naming(kept, value) });
  else {
    const number = type.kind === 'int' ? value : apply('ord', INT, apply('+', STRING, value, literal('.')));
    const binder = { name: kept.name, type: providing(INT) };
    goal.emit({ kind: 'letc', binder, body: [{ kind: 'let', name: kept.name, value: number }] });
  }
  goal.values.push(kept);
  if (dice.chance(0.4)) emitPrint(goal, nameOf(kept));
}

/** [Tfwd], at once or after passing on one message by hand. */
function forward(goal: Goal, held: Held, partner: Binder) {
  const { dice } = goal;
  const expands = held.unfolds || held.loops || (goal.fuel > 0 && dice.chance(0.35));
  if (expands && held.type.kind === 'named' && !held.unfolds) return relay(goal, held, partner);
  const [reader, writer] = unfold(held.type).dual ? [held, partner] : [partner, held];
  const type = unfold(reader.type);
  const pass = (to: Goal, next: Type) =>
    to.hold({ name: reader.name, type: next, loops: held.loops, partner: { name: writer.name, type: dual(next) } });
  if (expands && type.kind === 'send') {
    const binder = { name: goal.derivation.fresh('y'), type: type.payload };
    goal.take(held);
    goal.emit({ kind: 'recv', name: reader.name, binder });
    goal.emit({ kind: 'send', name: writer.name, payload: namePayload(binder) });
    pass(goal, type.next);
  } else if (expands && type.kind === 'choice') {
    const arms = cases(goal, held, type.arms, (arm, label) => {
      arm.emit({ kind: 'select', name: writer.name, label });
      pass(arm, type.arms[label]);
    });
    if (arms) goal.end({ kind: 'case', name: reader.name, arms });
  } else if (goal.isolate((each) => each === held)) {
    const [first, second] = dice.chance(0.5) ? [held, partner] : [partner, held];
    goal.end({ kind: 'fwd', name: first.name, other: second.name });
  }
}
