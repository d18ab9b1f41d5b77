import { apply, type Expression, isAtMost, less, literal, nameOf, naming, type Variable } from '../expression-terms.ts';
import type { Goal } from '../goal.ts';
import { type Process, type Statement, valuePayload } from '../terms.ts';
import {
  CLOSE,
  dual,
  instance,
  PARAMETER,
  providing,
  receives,
  sends,
  type Type,
  type TypeDefinition,
  variable,
} from '../types.ts';
import { BOOL, INT } from '../value-types.ts';
import { aliases } from './aliases.ts';
import { growingPipeline, sieve } from './chains.ts';
import { relay, serverTower, sharedCounter } from './crowds.ts';
import { dialogue } from './dialogues.ts';
import { elementUpdate } from './elements.ts';
import { elementAndContainer, writeBeforeLoop } from './jumps.ts';
import { similarKeys } from './keys.ts';
import { arithmetic, shuffle } from './numbers.ts';
import { objects } from './objects.ts';
import { pipeline } from './pipelines.ts';
import { digitStack, pairResults } from './quick-paths.ts';
import { rotations } from './rotation.ts';
import { iterateSession, iterateValue } from './servers.ts';
import { growAndShrink, manyValues } from './sizes.ts';
import { tableScan } from './tables.ts';
import {
  binderOf,
  cases,
  close,
  invoke,
  provide,
  receive,
  select,
  send,
  takeValue,
  Writer,
  wait,
  when,
} from './writing.ts';

// Programs of the shapes that people write and that a compiler looks for. A random derivation seldom makes them.

/** How often each is chosen, and whether it needs more than CLASS. */
const SHAPES = {
  pipeline: { write: pipeline, weight: 6, isExtended: false },
  recursion: { write: recursion, weight: 4, isExtended: false },
  handler: { write: handler, weight: 2, isExtended: false },
  iterateValue: { write: iterateValue, weight: 1, isExtended: false },
  iterateSession: { write: iterateSession, weight: 2, isExtended: false },
  cellOfValue: { write: cellOfValue, weight: 2, isExtended: true },
  aliases: { write: aliases, weight: 12, isExtended: true },
  rotations: { write: rotations, weight: 3, isExtended: true },
  elementUpdate: { write: elementUpdate, weight: 5, isExtended: true },
  dialogue: { write: dialogue, weight: 30, isExtended: true },
  growingPipeline: { write: growingPipeline, weight: 5, isExtended: false },
  sieve: { write: sieve, weight: 2, isExtended: false },
  relay: { write: relay, weight: 2, isExtended: false },
  sharedCounter: { write: sharedCounter, weight: 2, isExtended: true },
  serverTower: { write: serverTower, weight: 1, isExtended: false },
  objects: { write: objects, weight: 5, isExtended: true },
  similarKeys: { write: similarKeys, weight: 3, isExtended: true },
  writeBeforeLoop: { write: writeBeforeLoop, weight: 1, isExtended: true },
  elementAndContainer: { write: elementAndContainer, weight: 1, isExtended: true },
  arithmetic: { write: arithmetic, weight: 3, isExtended: true },
  shuffle: { write: shuffle, weight: 3, isExtended: true },
  digitStack: { write: digitStack, weight: 3, isExtended: true },
  pairResults: { write: pairResults, weight: 3, isExtended: true },
  tableScan: { write: tableScan, weight: 3, isExtended: true },
  manyValues: { write: manyValues, weight: 1, isExtended: true },
  growAndShrink: { write: growAndShrink, weight: 2, isExtended: true },
};

export type Shape = keyof typeof SHAPES;
export const SHAPE_NAMES = Object.keys(SHAPES) as Shape[];

/** Adds one of them to the goal, unless the program has enough. */
export function knownShape(goal: Goal, among: readonly Shape[] = SHAPE_NAMES) {
  const { combinators, extended, shapesUsed } = goal.derivation;
  if (combinators.length >= 3 || shapesUsed.length >= 3) return;
  const options = among.map((name): [number | false, () => Shape] => {
    return [(extended || !SHAPES[name].isExtended) && SHAPES[name].weight, () => name];
  });
  const name = goal.dice.weighted(...options);
  shapesUsed.push(name);
  SHAPES[name].write(new Writer(goal));
}

/** A process that calls itself once or twice, and then reads the results. They are values, or one or two messages and a close. */
function recursion(writer: Writer) {
  const { dice, goal } = writer;
  const [state, depth] = [writer.variable(), writer.variable(INT)];
  const isMessage = dice.chance(0.4);
  const hasDepth = isMessage && dice.chance(0.5);
  const type = isMessage
    ? sends(providing(state.type), hasDepth ? sends(providing(INT), CLOSE) : CLOSE)
    : providing(state.type);
  const depthMessage = hasDepth ? [valuePayload(nameOf(depth))] : [];
  const out = writer.binder(type);
  const tree = writer.define([out, binderOf(state), binderOf(depth)]);
  const answer = (value: Expression): Process =>
    isMessage
      ? [...[valuePayload(value), ...depthMessage].map((each) => send(out, each)), close(out)]
      : [provide(out, value)];
  /** The cut that starts a call, what reads its result, and the name for that. */
  const call = (given: Expression, levels: Expression): [Statement, Process, Variable] => {
    const [result, own] = [writer.variable(state.type), writer.binder(type)];
    const binder = isMessage ? own : { name: result.name, type };
    const cut = { kind: goal.cutKind(), binder, body: [invoke(tree, [binder, given, levels])] };
    const messages = [result, ...depthMessage.map(() => writer.variable(INT))].map((each) =>
      receive(own, binderOf(each)),
    );
    return [cut, isMessage ? [...messages, wait(own)] : [], result];
  };
  const amounts = dice.pick([[1], [1], [1, 1], [1, 2]]);
  const calls = amounts.map((amount) =>
    call(dice.chance(0.5) ? nameOf(state) : writer.update(state, [depth]), less(nameOf(depth), amount)),
  );
  const [first, ...others] = calls.map(([, , result]) => result);
  const base = answer(writer.value(state.type, [depth, state]));
  const step = [
    ...(dice.chance(0.5)
      ? calls.flatMap(([cut, reads]) => [cut, ...reads])
      : [...calls.map(([cut]) => cut), ...calls.flatMap(([, reads]) => reads)]),
    ...writer.chatter(depth),
    ...answer(writer.update(first, [depth, state, ...others, ...others])),
  ];
  const goesOn = apply('>', BOOL, nameOf(depth), literal(0));
  tree.body = dice.chance(0.5) ? [when(isAtMost(nameOf(depth), 0), base), ...step] : [when(goesOn, step), ...base];
  writer.publish('unsafe_rec', tree);
  const levels = amounts.length > 1 ? literal(dice.below(6)) : dice.chance(0.03) ? literal(1500) : writer.rounds();
  const [cut, reads, result] = call(writer.value(state.type, goal.values), levels);
  for (const statement of [cut, ...reads, ...writer.print(result)]) goal.emit(statement);
}

const STATE: TypeDefinition = { name: 'Store', body: CLOSE };
const [CONTENT, AGAIN] = [variable(PARAMETER), instance(STATE, variable(PARAMETER))];
STATE.body = {
  kind: 'choice',
  arms: { get: sends(CONTENT, AGAIN), set: receives(dual(CONTENT), AGAIN), stop: CONTENT },
  dual: true,
};

/** A loop whose state is kept by another, which it asks to get and to set it. */
function handler(writer: Writer) {
  writer.goal.derivation.protocols.add(STATE);
  const kept = writer.variable();
  const [given, got, left] = [writer.variable(kept.type), writer.variable(kept.type), writer.variable(INT)];
  const type = instance(STATE, providing(kept.type));
  const [own, store, result] = [type, dual(type), providing(kept.type)].map((each: Type) => writer.binder(each));
  const keeper = writer.define([own, binderOf(kept)]);
  keeper.body = [
    cases(own, {
      get: [send(own, valuePayload(nameOf(kept))), invoke(keeper, [own, nameOf(kept)])],
      set: [receive(own, binderOf(given)), ...writer.chatter(given), invoke(keeper, [own, nameOf(given)])],
      stop: [provide(own, nameOf(kept))],
    }),
  ];
  const client = writer.define([store, result, binderOf(left)]);
  client.body = [
    when(isAtMost(nameOf(left), 0), [select(store, 'stop'), provide(result, { kind: 'read', name: store.name })]),
    select(store, 'get'),
    receive(store, binderOf(got)),
    select(store, 'set'),
    send(store, valuePayload(writer.update(got, [left]))),
    ...writer.chatter(got),
    invoke(client, [store, result, less(nameOf(left))]),
  ];
  writer.publish('rec', keeper);
  writer.publish('unsafe_rec', client);
  const made = writer.cut(type, (each) => [invoke(keeper, [each, writer.value(kept.type, writer.goal.values)])]);
  writer.show(result.type, (each) => [invoke(client, [made, each, writer.rounds()])]);
}

/** A cell whose value is updated in a loop, while the value that it started with stays in use. The goal gets the cell. */
function cellOfValue(writer: Writer) {
  const { goal } = writer;
  const first = writer.variable();
  const [taken, index] = [writer.variable(first.type), writer.variable(INT)];
  const cell = writer.binder({ kind: 'state', next: providing(first.type), dual: false });
  const { name } = cell;
  goal.emit({ kind: 'local', local: naming(first, writer.value(first.type, goal.values, false)) });
  goal.values.push(first);
  goal.start(cell, [{ kind: 'cell', name, payload: valuePayload(nameOf(first)) }]);
  goal.emit({
    kind: 'loop',
    iteration: {
      item: { kind: 'name', ...index },
      over: literal(0),
      upTo: literal(goal.dice.below(6)),
      carried: undefined,
    },
    body: [
      ...takeValue(writer, cell, taken),
      ...writer.print(taken),
      { kind: 'put', name, payload: valuePayload(writer.update(taken, [index])) },
      { kind: 'continue' },
    ],
  });
  for (const statement of writer.print(first)) goal.emit(statement);
}
