import { isValueSort } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { Label } from '../elaborate/code.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { StatementOf } from '../syntax.ts';
import { type Binding, type Descent, isSpent, type Spent } from './bindings.ts';
import { mergedFlips } from './hand-overs.ts';
import { drop, finish, isFirstComplaint, isNeededAgain, promote, useAll, usesLeft } from './implicit.ts';
import { warnOfLostUpdates } from './lost-updates.ts';
import type { Scope } from './scope.ts';
import { endpointsNow } from './values/builder.ts';
import { describe } from './wording.ts';

// A block is a process whose paths end in `resume`, and then go on together. So they must agree on each linear name
// from outside: all finish it, or all leave it at one type. Actions that may be left out are inferred to that end.

/** Says whether what follows the block is reached. */
export function checkBlock(scope: Scope, statement: StatementOf<'block'>): boolean {
  const label = scope.code.label(scope.typeVariables.length, undefined);
  const inner = scope.branch(scope.code.open('block', label));
  const paths: Scope[] = [];
  inner.block = { statement, around: scope, paths };
  warnOfLostUpdates(scope, statement.body, 'block');
  scope.definition.check(inner, statement.body);
  if (paths.length === 0) {
    // Nothing goes to the label, but each step needs code after it.
    scope.code.emit('unreachable');
    return false;
  }
  const given = paths.map((): number[] => []);
  scope.environment.work.charge(paths.length * scope.bindings.count);
  for (const binding of scope.bindings.endpoints()) {
    if (isLastToMention(scope, statement, binding)) discardUnused(scope, binding, paths);
    const values = merge(scope, label, binding, paths);
    for (const [at, value] of values.entries()) given[at].push(value);
  }
  scope.flips = mergedFlips(paths).filter((each) => scope.bindings.endpoint(each));
  label.endpoints = endpointsNow(scope);
  for (const [at, path] of paths.entries()) path.code.emit('goto', { label, args: given[at] });
  return true;
}

export function checkResume(scope: Scope): void {
  if (!scope.block) return;
  finishInnerNames(scope, scope.block.around, 'this block ends');
  scope.block.paths.push(scope);
}

/** The names that a block or a round binds end with it. */
export function finishInnerNames(scope: Scope, around: Scope, ending: string): void {
  for (const binding of scope.bindings.endpoints()) {
    if (!around.bindings.endpoint(binding.variable)) finish(scope, binding, ending);
  }
}

/**
 * What an endpoint from outside has become on one path. If the path still holds it, its name cannot say: that is looked
 * up in the scope around the path, which has gone on to check the `else`.
 */
export const stateOn = ({ bindings }: Scope, { symbol, variable }: Binding): Binding | Spent =>
  bindings.endpoint(variable) ?? (bindings.entry(symbol as LocalSymbol) as Binding | Spent);

/** How an error speaks of that. */
export const describeState = (path: Scope, state: Binding | Spent): string =>
  isSpent(state) ? 'is finished' : describe(path, state);

/** Whether nothing after the block needs an endpoint that it mentions. A loop around it does, for its next round. */
function isLastToMention(scope: Scope, { body }: StatementOf<'block'>, { symbol, variable }: Binding): boolean {
  if (!symbol || !scope.definition.resolution.usage.freeIn(body).has(symbol)) return false;
  return !isNeededAgain(scope, symbol) && !scope.loop?.around.bindings.endpoint(variable);
}

/** The number of `use` that is left on the path that has made the most. */
const fewestUsesLeft = (scope: Scope, states: readonly Binding[]): number =>
  states.reduce((fewest, state) => Math.min(fewest, usesLeft(scope, state)), Infinity);

/** If all paths may give up an affine session, one that has not used it discards it, so that it does not run in vain. */
function discardUnused(scope: Scope, before: Binding, paths: readonly Scope[]): void {
  const states = paths.map((path) => stateOn(path, before));
  const mayGo = (state: Binding | Spent): state is Binding =>
    !isSpent(state) &&
    (state.sort !== 'endpoint' || usesLeft(scope, state) > 0 || scope.environment.isPromotable(state.type));
  if (!states.every(mayGo)) return;
  const fewest = fewestUsesLeft(scope, states);
  for (const [at, state] of states.entries()) if (usesLeft(scope, state) > fewest) drop(paths[at], state);
}

/** Gives `scope` what the paths have made of an endpoint. If that is a copyable name, gives its variable on each path. */
function merge(scope: Scope, label: Label, before: Binding, paths: readonly Scope[]): number[] {
  const { equality, values } = scope.environment;
  const found = paths.map((path) => stateOn(path, before));
  if (found.every((state) => state === before)) return [];

  const gone = found.findIndex(isSpent);
  if (gone >= 0) {
    const kept = found.findIndex(
      (state, at) => !isSpent(state) && state.sort === 'endpoint' && !drop(paths[at], state),
    );
    if (kept >= 0) disagree(scope, before, paths, [kept, gone]);
    scope.spend(before, (found[gone] as Spent).place, (found[gone] as Spent).fate);
    return [];
  }

  const states = aligned(paths, found as Binding[]);
  const model = modelOf(scope, states);
  const differs = ({ sort, type }: Binding): boolean =>
    sort !== model.sort || !equality.equal(type, model.type) || scope.types.node(type).variables > label.typeVariables;
  if (states.some(differs)) {
    disagree(scope, before, paths, [states.findIndex(differs), states.indexOf(model)]);
    return [];
  }
  const descent = DESCENTS.find((each) => states.some((state) => state.descent === each));
  if (model.sort === 'endpoint') {
    const [flipped, shared] = [states.some((state) => state.flipped), states.every((state) => state.shared)];
    scope.bindings.update(before, { type: model.type, descent, flipped, shared });
    return [];
  }
  const { name, sort, type } = model;
  const held =
    sort === 'server' ? { name: name.text, sort, type } : values.parameter(name.text, values.of(dual(type)) as Type);
  const variable = scope.code.holds(scope.code.fresh(), held);
  label.parameters.push(variable);
  scope.bindings.update(before, { variable, sort, type, descent });
  return states.map((state) => state.variable);
}

/** From the least progress to the most. Paths that meet have made the least that any of them has. */
const DESCENTS: readonly Descent[] = ['none', 'same', 'refilled', 'smaller'];

/** Infers on each path the `use` or `?` that another has made. */
function aligned(paths: readonly Scope[], states: readonly Binding[]): readonly Binding[] {
  const { equality } = paths[0].environment;
  const copyable = states.find(({ sort }) => sort !== 'endpoint');
  if (!copyable && states.every(({ type }) => equality.equal(type, states[0].type))) return states;
  const spared = fewestUsesLeft(paths[0], states);
  return states.map((state, at) => {
    const used = useAll(paths[at], state, spared);
    if (!copyable) return used;
    // A `lint` is read like the `int` of another path.
    const isSameValue = isValueSort(copyable.sort) && equality.equal(used.type, copyable.type);
    return promote(paths[at], isSameValue ? { ...used, type: copyable.type } : used);
  });
}

/**
 * The state whose type goes on after the block. Equal types may still differ: the name of a recursive type has its
 * hand-over ahead of it, unlike its unfolding, and an `int` may be copied, unlike a `lint`.
 */
function modelOf({ environment }: Scope, states: readonly Binding[]): Binding {
  const isPreferred = ({ type }: Binding): boolean =>
    environment.named.startsUnfolding(type) || environment.isCopyableValue(type);
  return states.find(isPreferred) ?? states[0];
}

function disagree(scope: Scope, before: Binding, paths: readonly Scope[], which: readonly number[]): void {
  if (!isFirstComplaint(scope, before)) return;
  const { text } = before.name;
  const { log } = scope.definition;
  const [one, other] = which.map((at) => paths[at]);
  const stateAt = (path: Scope): string => describeState(path, stateOn(path, before));
  if (one === other) {
    const label = `\`${text}\` ${stateAt(one)}`;
    return log.error(one.place, `the type of \`${text}\` names a type that ends with this block`, { label });
  }
  // An `if` without `else` has both its paths end at one brace.
  const isOnePlace = one.place.start === other.place.start;
  log.error(one.place, `the paths that meet here do not leave \`${text}\` alike`, {
    label: `on one \`${text}\` ${stateAt(one)}${isOnePlace ? `, and on another it ${stateAt(other)}` : ''}`,
    related: isOnePlace ? undefined : { span: other.place, label: `on another it ${stateAt(other)}` },
    hint: 'what follows is the same for all paths, so all must finish the name, or leave it at one type',
  });
}
