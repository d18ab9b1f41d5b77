import { act, isFinal } from './actions.ts';
import { callAny } from './calls.ts';
import { Dice, hash } from './dice.ts';
import { emitPrint, expression, riskyExpression } from './expressions.ts';
import { type Derivation, Goal, type Held, type Profile } from './goal.ts';
import { prefixed, randomType, recursiveGroup } from './random-types.ts';
import type { Term } from './terms.ts';
import { bang, dual, isCoint, type Type, unfold } from './types.ts';

/** All that decides a program. Shrinking lists steps: to skip, to do nothing optional from, or to have small types. */
export interface Recipe {
  readonly profile: Profile;
  readonly seed: number;
  readonly skipped: readonly number[];
  readonly pruned: readonly number[];
  readonly flattened: readonly number[];
}

function cutAny(goal: Goal) {
  const binder = { name: goal.derivation.fresh('x'), type: randomType(goal, 1 + goal.dice.below(3)) };
  const concurrent = goal.cut(binder, goal.takeSome(0.35), 0.45);
  const other = { name: binder.name, type: dual(binder.type) };
  if (concurrent) goal.hold(other);
  else goal.bind(other);
}

/** Makes a session that, after some actions of its own, is forwarded to `partner`. */
function cutToForward(goal: Goal, partner: Held) {
  const { dice } = goal;
  const prefix = Math.max(dice.below(4), Number(partner.type.kind === 'int'));
  const held = { name: goal.derivation.fresh('f'), type: prefixed(goal, dual(partner.type), prefix, 1) };
  goal.take(partner);
  goal.cut({ name: held.name, type: dual(held.type) }, goal.takeSome(0.3), 0.4);
  goal.hold({ ...held, partner, prefix });
}

/** Makes a server, and often another that holds the first, and calls the last of them twice. */
function replicate(goal: Goal) {
  for (let left = 1 + goal.dice.below(2); left > 0; left--) {
    const [name, type] = [goal.derivation.fresh('s'), randomType(goal, goal.dice.below(2))];
    goal.cut({ name, type: bang(type) }, [], 0.3);
    goal.emit({ kind: 'why', name });
    goal.servers.push({ name, type: dual(type) });
  }
  for (let calls = 0; calls < 2; calls++) goal.call(goal.servers[goal.servers.length - 1]);
}

function conditional(goal: Goal) {
  const value = expression(goal, 'bool', 2);
  goal.emit({ kind: 'if', value, body: goal.premise(goal.held, 0.5).solve() });
}

const isCell = (type: Type) => type.dual && unfold(type).kind.startsWith('state');

function step(goal: Goal) {
  const { dice, held, full } = goal;
  const open = held.filter((each) => !isFinal(each));
  const candidates = open.length > 0 && dice.chance(0.85) ? open : held;
  const next = (dice.chance(0.6) && candidates.find(({ name }) => name === goal.focus)) || dice.pick(candidates);
  if (goal.fuel === 0) return next ? act(goal, next) : goal.end({ kind: 'end' });
  const optional = (run: (goal: Goal) => void) => () => {
    goal.fuel--;
    run(goal);
  };
  const mayForward = next && !next.partner && !next.unfolds && !isCoint(next.type);
  dice.weighted<void>(
    [held.length > 0 && (held.some(({ type }) => isCell(type)) ? 60 : 10 * open.length + 8), () => act(goal, next)],
    [held.length < 4 && (held.length === 0 ? 12 : 3), optional(cutAny)],
    [!!mayForward && 4, optional(() => cutToForward(goal, next))],
    [held.length > 1 && 1, optional(() => goal.mix(goal.takeSome(0.5)))],
    [goal.servers.length > 0 && held.length < 4 && 4, optional(() => goal.call(dice.pick(goal.servers)))],
    [held.length < 3 && 1, optional(replicate)],
    [full && held.length < 3 && 1, optional(conditional)],
    [full && 2, optional(callAny)],
    [full && dice.chance(0.4) && 1, optional(() => goal.emit({ kind: 'sleep' }))],
  );
}

function input(dice: Dice, scans: Derivation['scans']) {
  const word = () => (scans === 'int' ? dice.below(1000) : dice.chance(0.5));
  return Array.from({ length: 20 }, () => `${word()}\n`)
    .join('')
    .repeat(100);
}

/** Builds a typing derivation of a closed process. Also gives the steps that it took, for shrinking. */
export function derive({ profile, seed, skipped, pruned, flattened }: Recipe): { term: Term; steps: number[] } {
  const dice = new Dice(seed);
  const full = profile !== 'paper';
  const steps: number[] = [];
  let names = 0;
  const derivation: Derivation = {
    profile,
    chatter: full ? dice.pick([0, 0.03, 0.15, 0.3, 0.5]) : 0,
    cells: dice.pick([1, 3, profile === 'races' ? 30 : 12]),
    scans: dice.pick(['int', 'int', 'bool']),
    types: [],
    definitions: [],
    drivers: new Map(),
    fresh: (prefix) => `${prefix}${++names}`,
    solve(goal) {
      for (let index = 0; !goal.ended; index++) {
        const id = hash(goal.seed, index);
        if (pruned.includes(id)) Object.assign(goal, { fuel: 0, silent: true });
        if (skipped.includes(id)) continue;
        steps.push(id);
        goal.flat = flattened.includes(id);
        goal.dice = new Dice(id);
        if (!goal.dice.chance(derivation.chatter) || goal.silent) step(goal);
        else if (goal.dice.chance(0.6)) emitPrint(goal);
        else emitPrint(goal, riskyExpression(goal, goal.dice.pick(['int', 'int', 'bool', 'string'])));
      }
      return goal.code;
    },
  };
  for (let left = full ? dice.below(3) : 0; left > 0; left--) derivation.types.push(recursiveGroup(dice, derivation));
  const main = new Goal(derivation, dice.word(), 2 + dice.below(12)).solve();
  const { types, definitions, scans } = derivation;
  return { term: { types, definitions, main, input: input(dice, scans) }, steps };
}
