import { act, isFinal } from './actions.ts';
import { actOnKept, stepOnValues } from './blocks.ts';
import { callAny } from './calls.ts';
import type { Derivation, Profile } from './derivation.ts';
import { Dice, hash } from './dice.ts';
import { expression } from './expressions.ts';
import { Goal, type Held } from './goal.ts';
import { emitPrint, placeIn } from './operands.ts';
import { stepOutside } from './outside.ts';
import { prefixed, randomType, randomValueType, recursiveGroup, sessionOf, someValueType } from './random-types.ts';
import { knownShape, type Shape } from './shapes/shapes.ts';
import { END, type Process, type Term } from './terms.ts';
import { bang, CLOSE, dual, isCopyable, type Type, unfold, valueRead } from './types.ts';
import { BOOL, INT, STRING, within } from './value-types.ts';

/** All that decides a program. Shrinking lists steps: to skip, to do nothing optional from, or to be small. */
export interface Recipe {
  readonly profile: Profile;
  readonly seed: number;
  /** If given, the program is one of these shapes and little else. */
  readonly shapes?: readonly Shape[];
  readonly skipped: readonly number[];
  readonly pruned: readonly number[];
  readonly flattened: readonly number[];
  /** The steps at which the program had reached its size. They do no more when shrinking makes room. */
  readonly exhausted: readonly number[];
  /** Whether the source has no sugar, leaves nothing out and hides no name. */
  readonly plain: boolean;
}

function cutAny(goal: Goal) {
  const binder = { name: goal.derivation.fresh('x'), type: randomType(goal, 1 + goal.dice.below(3)) };
  goal.start(binder, goal.provider(binder, goal.takeSome(0.35), 0.45));
}

/** Makes a session that, after some actions of its own, is forwarded to `partner`. */
function cutToForward(goal: Goal, partner: Held) {
  const { dice } = goal;
  const prefix = Math.max(dice.below(4), Number(isCopyable(dual(partner.type))));
  const held = { name: goal.derivation.fresh('f'), type: prefixed(goal, dual(partner.type), prefix, 1) };
  goal.take(partner);
  goal.cut({ name: held.name, type: dual(held.type) }, goal.takeSome(0.3), 0.4);
  goal.hold({ ...held, partner, prefix });
}

/** Makes a server, and often another that holds the first, and calls the last of them twice. */
function replicate(goal: Goal) {
  let type = goal.full ? sessionOf(goal, someValueType(goal)) : CLOSE;
  for (let left = 1 + goal.dice.below(2); left > 0; left--) {
    if (left > 1 || goal.dice.chance(0.5)) type = randomType(goal, goal.dice.below(2));
    const name = goal.derivation.fresh('s');
    goal.cut({ name, type: bang(type) }, [], 0.3);
    goal.promote({ name, type: dual(type) });
  }
  const server = goal.servers[goal.servers.length - 1];
  goal.call(server);
  if (valueRead(server.type)) emitPrint(goal, { kind: 'served', name: server.name });
  else goal.call(server);
}

/** The first branch is derived like the second, unless it is given. */
function conditional(goal: Goal, given?: Process) {
  const value = expression(placeIn(goal, 2, given ? 'nothing' : 'linear'), BOOL);
  goal.emit({ kind: 'if', value, body: given ?? goal.branch(0.5).solve() });
}

const isCell = (type: Type) => type.dual && unfold(type).kind.startsWith('state');

function step(goal: Goal) {
  const { dice, derivation, held, kept, full } = goal;
  const open = held.filter((each) => !isFinal(each));
  const candidates = open.length > 0 && dice.chance(0.85) ? open : held;
  const next = (dice.chance(0.6) && candidates.find(({ name }) => name === goal.focus)) || dice.pick(candidates);
  if (goal.fuel === 0) return next ? act(goal, next) : goal.end(END);
  const optional = (run: (goal: Goal) => void) => () => {
    goal.fuel--;
    run(goal);
  };
  const mayForward = next && !next.partner && !next.unfolds && !isCopyable(next.type);
  const mayGiveUp = derivation.risk > 0 && held.length === 1 && !next.partner && !goal.exit;
  dice.weighted<void>(
    [held.length > 0 && (held.some(({ type }) => isCell(type)) ? 60 : 10 * open.length + 8), () => act(goal, next)],
    [held.length < 4 && (held.length === 0 ? 12 : 3), optional(cutAny)],
    [!!mayForward && 4, optional(() => cutToForward(goal, next))],
    [held.length > 1 && 1, optional(() => goal.mix(goal.takeSome(0.5)))],
    [goal.servers.length > 0 && held.length < 4 && 4, optional(() => goal.call(dice.pick(goal.servers)))],
    [held.length < 3 && 2, optional(replicate)],
    [full && held.length < 3 && 1, optional(conditional)],
    [mayGiveUp && 2, optional(() => conditional(goal, [{ kind: 'unreachable', name: next.name }]))],
    [full && 2, optional(callAny)],
    [full && 1, optional(stepOutside)],
    [derivation.data, optional(stepOnValues)],
    [kept.length > 0 && 60, optional(() => actOnKept(goal, dice.pick(kept)))],
    [derivation.shapes, optional(() => knownShape(goal))],
  );
}

const WORDS = {
  int: (dice: Dice) => dice.below(1000),
  bool: (dice: Dice) => dice.chance(0.5),
  long: (dice: Dice) => dice.pick(['7', '-4294967296', '9223372036854775807']),
  float: (dice: Dice) => dice.pick(['7', '-0.25', '1e-3', '2.5e40', '0.1']),
};

/** Mostly more than any program reads, but sometimes so little that it ends. */
function input(dice: Dice, { scans, risk }: Derivation) {
  const lines = (count: number) => Array.from({ length: count }, () => `${WORDS[scans](dice)}\n`).join('');
  return risk > 0 && dice.chance(0.6) ? lines(dice.below(3)) : lines(20).repeat(40);
}

function palette(dice: Dice, extended: boolean) {
  if (!extended) return [INT, INT, INT, BOOL, STRING];
  const chosen = [randomValueType(dice, 1 + dice.below(3)), randomValueType(dice, dice.below(2))];
  return [...chosen, ...chosen.flatMap(within)];
}

/** Takes steps until the goal is met. Each has a number, by which the recipe may change it. */
function solve(goal: Goal, { skipped, pruned, flattened }: Recipe, steps: number[], exhausted: Set<number>) {
  for (let index = 0; !goal.ended; index++) {
    const id = hash(goal.seed, index);
    if (steps.length > goal.derivation.size) exhausted.add(id);
    if (exhausted.has(id)) goal.fuel = 0;
    if (pruned.includes(id)) Object.assign(goal, { fuel: 0, silent: true });
    if (skipped.includes(id)) {
      goal.fuel = Math.max(0, goal.fuel - 1);
      continue;
    }
    steps.push(id);
    goal.flat = flattened.includes(id);
    goal.dice = new Dice(id);
    if (index === 0 && goal.opening) goal.opening(goal);
    else if (!goal.dice.chance(goal.derivation.chatter) || goal.silent) step(goal);
    else if (goal.dice.chance(0.6)) emitPrint(goal);
    else emitPrint(goal, expression(placeIn(goal, 1), someValueType(goal)));
  }
  return goal.code;
}

/** Builds a typing derivation of a closed process. Also gives the numbers of its steps and expressions, for shrinking. */
export function derive(recipe: Recipe) {
  const { profile, seed, shapes, flattened } = recipe;
  const dice = new Dice(seed);
  const full = profile !== 'paper';
  const extended = full && (dice.chance(0.85) || shapes !== undefined);
  const steps: number[] = [];
  const exhausted = new Set(recipe.exhausted);
  let names = 0;
  const derivation: Derivation = {
    profile,
    extended,
    size: dice.pick([8, 15, 15, 30, 80]),
    chatter: full ? dice.pick([0, 0.03, 0.15, 0.3]) : 0,
    risk: profile === 'sequential' ? dice.pick([0, 0, 0.05, 0.4]) : 0,
    cells: dice.pick(profile === 'races' ? [12, 40] : [1, 3, 12]),
    data: extended ? dice.pick([3, 12, 60]) : 0,
    shapes: full ? dice.pick([0, 2, 25]) : 0,
    scans: dice.pick(extended ? ['int', 'bool', 'long', 'float'] : ['int', 'int', 'bool']),
    palette: palette(dice, extended),
    types: [],
    definitions: [],
    drivers: new Map(),
    protocols: new Set(),
    combinators: [],
    functions: [],
    shapeFunctions: [],
    shapesUsed: [],
    fresh: (prefix) => `${prefix}${++names}`,
    grows: (id) => steps.push(id) > 0 && !flattened.includes(id),
    solve: (goal) => solve(goal, recipe, steps, exhausted),
  };
  for (let left = full ? dice.pick([0, 0, 1, 2]) : 0; left > 0; left--)
    derivation.types.push(recursiveGroup(dice, derivation));
  // What a compiler does with a shape may depend on the whole program, as on whether anything in it prints or has threads.
  const isOneShape = full && (dice.chance(0.45) || shapes !== undefined);
  const goal = new Goal(derivation, dice.word(), isOneShape ? dice.pick([0, 0, 0, 2]) : 2 + dice.below(8));
  if (isOneShape) goal.opening = () => knownShape(goal, shapes);
  const main = goal.solve();
  const { combinators, definitions, shapesUsed } = derivation;
  const functions = [...derivation.functions, ...derivation.shapeFunctions.map((each) => [each])];
  const types = [...derivation.types, ...[...derivation.protocols].map((each) => [each])];
  const processes = [...combinators, { recursion: 'unsafe_rec', members: definitions } as const];
  const args = ['one', '', 'été'].slice(0, dice.below(4));
  const term: Term = { types, functions, processes, main, input: input(dice, derivation), args };
  return { term, steps, exhausted: [...exhausted], extended, shapesUsed };
}
