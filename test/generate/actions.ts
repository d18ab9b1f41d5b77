import { drive, relay } from './calls.ts';
import { emitPrint, expression, lifted, riskyExpression } from './expressions.ts';
import type { Goal, Held } from './goal.ts';
import { randomType, STOP } from './random-types.ts';
import { type Binder, binary, type Expression, literal, type Payload } from './terms.ts';
import { dual, isDisposable, sameType, sortOf, substitute, type Type, unfold, variable } from './types.ts';

// The typing rules that act on one linear name, read from the conclusion upwards.

type Of<K> = Type & { kind: K };

/** Whether the next action on a name has to be the last of its process, or to wait until it is nearly alone. */
export function isFinal({ type, partner, prefix, unfolds }: Held) {
  if (partner) return !prefix;
  const head = unfolds ? unfold(type) : type;
  if (head.kind === 'variable' || head.kind === 'named') return true;
  return !head.dual && !['send', 'choice', 'sendty'].includes(head.kind);
}

function advance(goal: Goal, held: Held, type: Type, changes: Partial<Held> = {}) {
  goal.hold({ ...held, type, unfolds: false, prefix: held.prefix && held.prefix - 1, ...changes });
}

export function act(goal: Goal, held: Held): void {
  const { name, partner } = held;
  if (partner && !held.prefix) return forward(goal, held, partner);
  if (held.type.kind === 'named' && !held.unfolds && !(goal.fuel > 0 && goal.dice.chance(0.25))) {
    return drive(goal, held);
  }
  const type = unfold(held.type);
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
      if (type.dual) promote(goal, { name: goal.take(held).name, type: type.next });
      else if (alone()) serve(goal, held, type.next);
      return;
    case 'affine':
      return affinity(goal, held, type.next, type.dual);
    case 'state':
    case 'statel':
      if (type.dual) return usage(goal, held, type);
      if (type.kind === 'statel') return void (alone() && goal.end({ kind: 'empty', name }));
      return goal.end({ kind: 'cell', name: goal.take(held).name, payload: content(goal, type.next, 1) });
    case 'variable': {
      if (!alone()) return;
      const witness = goal.dice.pick(goal.servers.filter((each) => sameType(each.type, dual(type))));
      const binder = { name: goal.derivation.fresh('w'), type: witness.type };
      goal.emit({ kind: 'call', name: witness.name, binder });
      return goal.hold({ ...binder, partner: held });
    }
    default:
      if (type.dual) read(goal, goal.take(held));
      else provideValue(goal, held);
  }
}

function promote(goal: Goal, server: Binder) {
  goal.emit({ kind: 'why', name: server.name });
  goal.servers.push(server);
}

function send(goal: Goal, held: Held, { payload: type, next }: Of<'send'>) {
  const { dice } = goal;
  const match = goal.held.find((each) => !each.partner && sameType(each.type, dual(type)));
  let payload: Payload | undefined;
  if (match && dice.chance(0.7)) payload = { kind: 'name', name: goal.take(match).name, type: match.type };
  else if (dice.chance(0.65)) payload = lifted(goal, type);
  else if (goal.fuel > 0 && type.kind !== 'int' && dice.chance(0.4)) {
    const name = goal.derivation.fresh('x');
    goal.cut({ name, type }, goal.takeSome(0.2), 0.2);
    payload = { kind: 'name', name, type: dual(type) };
  }
  if (!payload) {
    const binder = { name: goal.derivation.fresh('z'), type };
    payload = { kind: 'closure', binder, body: goal.provider(binder, goal.takeSome(0.3), 0.3) };
  }
  goal.emit({ kind: 'send', name: held.name, payload, before: held.type, after: next });
  advance(goal, held, next);
}

function receive(goal: Goal, held: Held, { payload, next }: Of<'send'>) {
  const binder = { name: goal.derivation.fresh('y'), type: payload };
  goal.emit({ kind: 'recv', name: held.name, binder });
  // A list that goes on in what it carries is still the same loop.
  const carries = held.loops && payload.kind === 'named' && next.kind === 'close';
  goal.bind({ ...binder, loops: carries });
  advance(goal, held, next, carries ? { loops: false } : {});
}

function select(goal: Goal, held: Held, { arms }: Of<'choice'>) {
  const labels = Object.keys(arms);
  const stops = STOP in arms && !held.eager && (goal.fuel === 0 || goal.dice.chance(0.3));
  const label = stops ? STOP : goal.dice.pick(labels.filter((each) => each !== STOP));
  goal.emit({ kind: 'select', name: held.name, label, before: held.type, after: arms[label] });
  advance(goal, held, arms[label], { eager: held.eager && !(STOP in arms) });
}

/** Every arm has to finish all the other names, so a large context is split first, or the text would double. */
function cases(goal: Goal, held: Held, arms: Of<'choice'>['arms'], prepare: (arm: Goal, label: string) => void) {
  const labels = Object.keys(arms);
  const crowded = labels.length > 1 && goal.held.length > (goal.fuel > 0 ? 3 : 1);
  if (crowded && !goal.isolate((each) => each === held)) return;
  goal.take(held);
  const bodies = labels.map((label, at) => {
    const arm = goal.premise(goal.held, label === STOP ? 0.2 : 1 / (labels.length - at));
    prepare(arm, label);
    return [label, arm.solve()];
  });
  return Object.fromEntries(bodies);
}

function branch(goal: Goal, held: Held, type: Of<'choice'>) {
  const arms = cases(goal, held, type.arms, (arm, label) => advance(arm, held, type.arms[label], { eager: false }));
  if (arms) goal.end({ kind: 'case', name: held.name, arms });
}

function quantifier(goal: Goal, held: Held, type: Of<'sendty'>) {
  const { name } = held;
  if (!type.dual) {
    const sent = randomType(goal, goal.fuel > 0 ? goal.dice.below(3) : 0);
    const after = substitute(type.next, { [type.variable]: sent });
    goal.emit({ kind: 'sendty', name, type: sent, before: held.type, after });
    return advance(goal, held, after);
  }
  const received = goal.derivation.fresh('X');
  goal.emit({ kind: 'recvty', name, variable: received });
  goal.variables.push(received);
  let rest = substitute(type.next, { [type.variable]: variable(received) });
  for (let witness = 0; witness < 2; witness++) {
    const { payload, next } = rest as Of<'send'>;
    const binder = { name: goal.derivation.fresh('s'), type: payload };
    goal.emit({ kind: 'recv', name, binder });
    promote(goal, { name: binder.name, type: (payload as Of<'bang'>).next });
    rest = next;
  }
  advance(goal, held, rest);
}

function serve(goal: Goal, { name, type }: Held, inner: Type) {
  const sort = sortOf(inner);
  const same = goal.full && goal.servers.find((each) => sameType(each.type, dual(inner)));
  if (same && goal.dice.chance(0.5)) return goal.end({ kind: 'fwd!', name, other: same.name, type });
  if (sort && !inner.dual && goal.dice.chance(0.5)) {
    return goal.end({ kind: 'let!', name, value: expression(goal, sort, 1, true) });
  }
  const binder = { name: goal.derivation.fresh('z'), type: inner };
  goal.emit({ kind: 'serve', name, binder });
  goal.bind(binder);
  // A server that holds another has counts to keep. A session that ends at once cannot start a loop of such calls.
  const held = goal.servers.findLast(({ type }) => type.kind === 'close' || sortOf(type));
  if (held && goal.dice.chance(0.6)) goal.call(held);
}

function affinity(goal: Goal, held: Held, next: Type, uses: boolean) {
  const { name } = held;
  if (uses && !held.loops && goal.dice.chance(0.3)) return giveUp(goal, held, 'discard');
  if (!uses && !goal.isolate((each) => each === held || (!each.partner && isDisposable(each.type)))) return;
  goal.emit(uses ? { kind: 'use', name, after: next } : { kind: 'affine', name });
  advance(goal, goal.take(held), next);
}

function giveUp(goal: Goal, held: Held, kind: 'discard' | 'release') {
  const statement = { kind, name: goal.take(held).name };
  if (goal.held.length === 0 && goal.fuel < 3) goal.end(statement);
  else goal.emit({ kind: 'par', body: [statement] });
}

/** What goes into a cell of `type`. It takes each of the held names with that probability. */
function content(goal: Goal, type: Type, probability: number): Payload {
  const binder: Binder = { name: goal.derivation.fresh('v'), type: { kind: 'affine', next: type, dual: false } };
  const held = goal.takeSome(probability);
  const value = held.length === 0 && type.kind !== 'affine' && goal.dice.chance(0.6) && lifted(goal, binder.type);
  return value || { kind: 'closure', binder, body: goal.provider(binder, held, 0.2) };
}

function usage(goal: Goal, held: Held, type: Type & { next: Type }) {
  const { dice } = goal;
  const { name } = held;
  const { profile } = goal.derivation;
  const as = (kind: 'state' | 'statel'): Type => ({ kind, next: type.next, dual: true });
  const taken = type.kind === 'statel';
  if (!taken && (goal.fuel === 0 || dice.chance(0.1))) return giveUp(goal, held, 'release');
  goal.take(held);
  if (goal.fuel > 0 && profile !== 'threads' && (!taken || profile === 'races') && dice.chance(0.4)) {
    const kinds = taken ? (['shareL', 'shareR'] as const) : (['sshare', 'share', 'share'] as const);
    const kind = profile === 'races' ? dice.pick(kinds) : 'sshare';
    const left = { name, type: as(kind === 'shareL' ? 'statel' : 'state') };
    goal.emit({ kind, name, body: goal.provider(left, goal.takeSome(0.4), 0.5) });
    advance(goal, held, as(kind === 'shareR' ? 'statel' : 'state'));
  } else if (taken) {
    goal.emit({ kind: 'put', name, payload: content(goal, dual(type.next), 0.3) });
    advance(goal, held, as('state'));
  } else {
    const binder: Binder = { name: goal.derivation.fresh('a'), type: { kind: 'affine', next: type.next, dual: true } };
    goal.emit({ kind: 'take', name, binder });
    goal.fuel--;
    advance(goal, held, as('statel'));
    goal.hold(binder);
  }
}

function provideValue(goal: Goal, held: Held) {
  const { dice, derivation } = goal;
  const { name } = held;
  const sort = sortOf(held.type) ?? 'int';
  if (!goal.isolate((each) => each === held || (!each.partner && each.type.dual && !!sortOf(each.type)))) return;
  goal.take(held);
  const mayScan = derivation.profile !== 'threads' && (sort === 'string' || sort === derivation.scans);
  if (mayScan && goal.held.length === 0 && dice.chance(0.08)) {
    const character = sort === 'string' && derivation.scans === 'int' && dice.chance(0.5);
    return goal.end({ kind: character ? 'scanc' : 'scan', name, sort });
  }
  const value = riskyExpression(goal, sort);
  for (const unread of goal.takeSome(1)) read(goal, unread);
  goal.end({ kind: 'let', name, value });
}

/** Prints a linear value, or keeps it as an `int` for later expressions. */
function read(goal: Goal, { name, type }: Held) {
  let value: Expression = { kind: 'name', name };
  if (goal.dice.chance(goal.derivation.chatter * 2 + 0.2)) return emitPrint(goal, value);
  if (sortOf(type) !== 'int') value = { kind: 'unary', operator: 'ord', operand: binary(value, '+', literal('.')) };
  const binder: Binder = { name: goal.derivation.fresh('i'), type: { kind: 'int', dual: false } };
  goal.emit({ kind: 'letc', binder, body: [{ kind: 'let', name: binder.name, value }] });
  goal.ints.push(binder.name);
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
  const write = (next: Type) => ({ name: writer.name, before: writer.type, after: dual(next) });
  if (expands && type.kind === 'send' && type.payload.kind !== 'int') {
    const binder = { name: goal.derivation.fresh('y'), type: type.payload };
    goal.take(held);
    goal.emit({ kind: 'recv', name: reader.name, binder });
    goal.emit({ kind: 'send', payload: { kind: 'name', ...binder }, ...write(type.next) });
    pass(goal, type.next);
  } else if (expands && type.kind === 'choice') {
    const arms = cases(goal, held, type.arms, (arm, label) => {
      arm.emit({ kind: 'select', label, ...write(type.arms[label]) });
      pass(arm, type.arms[label]);
    });
    if (arms) goal.end({ kind: 'case', name: reader.name, arms });
  } else if (goal.isolate((each) => each === held)) {
    const [first, second] = dice.chance(0.5) ? [held, partner] : [partner, held];
    goal.end({ kind: 'fwd', name: first.name, other: second.name, type: first.type });
  }
}
