import { update } from './collections.ts';
import { apply, type Expression, isAtMost, less, literal, nameOf } from './expression-terms.ts';
import { wanted } from './expressions.ts';
import { Goal, type Held } from './goal.ts';
import { emitPrint, evaluated, lifted, placeIn } from './operands.ts';
import { randomType, someValueType } from './random-types.ts';
import { type Binder, type Definition, namePayload, type Payload, valuePayload } from './terms.ts';
import {
  bang,
  dual,
  isCopyable,
  keyOfType,
  reading,
  sameType,
  substitute,
  type Type,
  valueRead,
  variable,
} from './types.ts';
import { INT, type ValueType } from './value-types.ts';

// Named processes. Each ends its parameters with an accumulator and a counter. Every call passes a smaller counter,
// and from 0 down a process does only what its types ask for, choosing to stop wherever it can. So all programs end.

const MOST_DEFINITIONS = 4;

/** `plan` says what the body is to do with its linear parameters. `again` is false where the counter has run out. */
function define(
  from: Goal,
  key: string | undefined,
  variables: readonly string[],
  types: readonly Type[],
  plan: (parameters: Binder[], again: boolean) => Held[],
): Definition {
  const { derivation, dice } = from;
  const binder = (prefix: string) => (type: Type) => ({ name: derivation.fresh(prefix), type });
  const parameters = types.map(binder('x'));
  const total = binder('t')(reading(derivation.extended ? someValueType(from) : INT));
  const counter = binder('n')(reading(INT));
  const servers = variables.flatMap((name) => [variable(name), dual(variable(name))]).map(binder('s'));
  const linear = [...parameters, total, counter];
  const definition: Definition = { name: derivation.fresh('p'), variables, linear, servers, body: [] };
  const rich = derivation.definitions.push(definition) <= MOST_DEFINITIONS;
  if (key) derivation.drivers.set(key, definition);
  const [base, step] = [false, true].map((again) => {
    const goal = new Goal(derivation, dice.word(), again && rich && !from.silent ? dice.below(7) : 0);
    Object.assign(goal, { held: plan(parameters, again), servers: [...servers], variables: [...variables] });
    goal.bind(total);
    goal.bind(counter);
    if (!again && !from.silent && dice.chance(0.5)) emitPrint(goal, nameOf(total));
    return Object.assign(goal, { counter: counter.name, focus: parameters[0]?.name, silent: from.silent }).solve();
  });
  const exhausted = isAtMost(nameOf(counter), 0);
  definition.body = [{ kind: 'if', value: exhausted, body: base }, ...step];
  return definition;
}

/** Only the call that goes on with a loop keeps a large counter, so that the work does not multiply. */
function count(goal: Goal, loops: boolean): Expression {
  if (!goal.counter) return literal(goal.dice.chance(0.08) ? 70 + goal.dice.below(70) : goal.dice.below(7));
  const fewer = less(nameOf({ name: goal.counter }));
  return loops ? fewer : apply('%', INT, fewer, literal(2));
}

/** What a call passes for the accumulator. A loop mostly passes an update of its own. */
function accumulated(goal: Goal, callee: Definition, loops: boolean): Expression {
  const type = valueRead(callee.linear[callee.linear.length - 2].type) as ValueType;
  const own = goal.values.find((each) => each.type.text === type.text);
  if (own && loops && goal.dice.chance(0.7)) return update(placeIn(goal, 1, 'nothing'), own);
  return evaluated(goal, wanted(placeIn(goal, 1, 'servers'), type), type);
}

/** Makes the call, beside whatever else the goal still holds. */
function invoke(goal: Goal, callee: Definition, types: readonly Type[], given: readonly Payload[], loops = false) {
  const servers = types.flatMap((type) => [type, dual(type)]).map((type) => nameOf({ name: serverOf(goal, type) }));
  const linear = [...given, ...[accumulated(goal, callee, loops), count(goal, loops)].map(valuePayload)];
  const call = { kind: 'invoke', callee: callee.name, types, linear, servers } as const;
  if (goal.held.length > 0 && goal.dice.chance(0.5)) {
    return goal.emit({ kind: goal.threaded && goal.dice.chance(0.4) ? 'cpar' : 'par', body: [call] });
  }
  if (goal.held.length > 0) goal.mix(goal.takeSome(1));
  goal.end(call);
}

/** A server whose calls give `type`. */
function serverOf(goal: Goal, type: Type): string {
  const found = goal.servers.find((each) => sameType(each.type, type));
  if (found) return found.name;
  const name = goal.derivation.fresh('s');
  goal.cut({ name, type: bang(dual(type)) }, [], 0.1);
  goal.promote({ name, type });
  return name;
}

function variablesIn(goal: Goal, types: readonly Type[]) {
  const words = types.map(keyOfType).join(' ').split(/\W+/);
  return goal.variables.filter((name) => words.includes(name));
}

/** Hands a name of recursive type to the process that loops on it, with any names that it carries round the loop. */
export function drive(goal: Goal, held: Held) {
  goal.take(held);
  const keyOf = (names: Held[]) => names.map(({ type }) => keyOfType(type)).join();
  const { drivers, definitions } = goal.derivation;
  // A name that has to be unfolded here is not carried along, or a loop could go round without any action.
  const others = goal.held.filter((each) => !each.partner && !each.unfolds && !isCopyable(each.type));
  let extra = others.find((each) => drivers.has(keyOf([held, each])));
  if (!extra && goal.fuel > 0 && definitions.length < MOST_DEFINITIONS) extra = others[0];
  const names = extra ? [held, goal.take(extra)] : [held];
  const types = names.map(({ type }) => type);
  const variables = variablesIn(goal, types);
  const callee =
    drivers.get(keyOf(names)) ??
    define(goal, keyOf(names), variables, types, ([first, ...rest], eager) => [
      { ...first, unfolds: true, loops: true, eager },
      ...rest,
    ]);
  invoke(goal, callee, callee.variables.map(variable), names.map(namePayload), held.loops);
}

/** Hands two dual names of recursive type to a process that copies some unfoldings by hand, and then forwards. */
export function relay(goal: Goal, held: Held, partner: Binder) {
  goal.take(held);
  const key = `relay ${keyOfType(held.type)}`;
  const callee =
    goal.derivation.drivers.get(key) ??
    define(goal, key, variablesIn(goal, [held.type]), [held.type, partner.type], ([first, second], again) => [
      { ...first, partner: second, unfolds: again, loops: again },
    ]);
  invoke(goal, callee, callee.variables.map(variable), [held, partner].map(namePayload), held.loops);
}

function defineAny(goal: Goal): Definition {
  const { dice, derivation, flat } = goal;
  const variables = Array.from({ length: dice.below(3) }, () => derivation.fresh('X'));
  const types = Array.from({ length: 1 + dice.below(2) }, () => randomType({ dice, derivation, variables, flat }, 1));
  const linear = types.filter((type) => !isCopyable(type));
  return define(goal, undefined, variables, linear, (parameters) => [...parameters]);
}

/** Calls an old or a new process, at any types, with names that are at hand or are made for it. */
export function callAny(goal: Goal) {
  const { dice, derivation } = goal;
  const { definitions } = derivation;
  const isNew = definitions.length === 0 || (definitions.length < MOST_DEFINITIONS && dice.chance(0.4));
  const callee = isNew ? defineAny(goal) : dice.pick(definitions);
  const types = callee.variables.map(() => randomType(goal, dice.below(2)));
  const instance = Object.fromEntries(callee.variables.map((name, at) => [name, types[at]]));
  const given = callee.linear.slice(0, -2).map((parameter) => {
    const type = substitute(parameter.type, instance);
    const match = goal.held.find((each) => !each.partner && sameType(each.type, type));
    if (match) return namePayload(goal.take(match));
    const value = dice.chance(0.5) && lifted(goal, dual(type));
    if (value) return value;
    const name = derivation.fresh('x');
    goal.cut({ name, type: dual(type) }, goal.takeSome(0.4), 0.3);
    return namePayload({ name });
  });
  invoke(goal, callee, types, given);
}
