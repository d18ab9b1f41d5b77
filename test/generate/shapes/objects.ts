import {
  apply,
  type Expression,
  isAtMost,
  less,
  literal,
  nameOf,
  naming,
  plus,
  remainder,
} from '../expression-terms.ts';
import { type Binder, type Definition, END, type Process, valuePayload } from '../terms.ts';
import { CLOSE, dual, instance, PARAMETER, receives, sends, type TypeDefinition, variable } from '../types.ts';
import { BOOL, INT } from '../value-types.ts';
import { Cargo, mixed } from './cargo.ts';
import {
  binderOf,
  cases,
  close,
  invoke,
  receive,
  select,
  send,
  unknownNumber,
  type Writer,
  wait,
  when,
} from './writing.ts';

// An object is a process that keeps a number, and changes it on messages that need no answer. A compiler may deliver those
// early to an object that only computes, but not to one that prints or may fail.

const OBJECT: TypeDefinition = { name: 'Tally', body: CLOSE };
const [CONTENT, AGAIN] = [variable(PARAMETER), instance(OBJECT, variable(PARAMETER))];
OBJECT.body = {
  kind: 'choice',
  arms: { add: receives(dual(CONTENT), AGAIN), tick: AGAIN, get: sends(CONTENT, AGAIN), stop: CLOSE },
  dual: true,
};

const isMultiple = (number: Expression, divisor: number) => apply('==', BOOL, remainder(number, divisor), literal(0));

/** Mostly just `goOn` with the number. Otherwise something that shows when it ran comes first. */
function perhapsLoud(
  writer: Writer,
  chance: number,
  number: Expression,
  goOn: (number: Expression) => Process,
): Process {
  const { dice, goal } = writer;
  if (!dice.chance(chance)) return goOn(number);
  const risked = () => plus(number, apply('/', INT, literal(9), remainder(number, 2 + dice.below(4))));
  return dice.weighted<Process>(
    [2, () => [...writer.say(number), ...goOn(number)]],
    [2, () => [when(isMultiple(number, 2), [...writer.say(), ...goOn(number)]), ...goOn(number)]],
    [goal.derivation.profile !== 'races' && 2, () => goOn(risked())],
  );
}

function defineObject(writer: Writer, cargo: Cargo): Definition {
  const own = writer.binder(instance(OBJECT, cargo.session));
  const [state, given] = [writer.variable(INT), writer.variable(cargo.type)];
  const object = writer.define([own, binderOf(state)]);
  const loudness = writer.dice.pick([0, 0.5, 0.5]);
  const again = (next: Expression): Process => [invoke(object, [own, next])];
  const become = (next: Expression) => perhapsLoud(writer, loudness, next, again);
  object.body = [
    ...(writer.dice.chance(loudness / 4) ? writer.print(state) : []),
    cases(own, {
      add: [receive(own, binderOf(given)), ...become(mixed(nameOf(state), cargo.unpack(nameOf(given))))],
      tick: become(plus(nameOf(state), literal(1))),
      get: [send(own, valuePayload(cargo.pack(nameOf(state)))), ...again(nameOf(state))],
      stop: [close(own)],
    }),
  ];
  return object;
}

/** A loop that turns to the objects in an order that depends on its counter. At times they also change places. */
function defineClient(writer: Writer, cargo: Cargo, count: number): Definition {
  const { dice } = writer;
  const held = Array.from({ length: count }, () => writer.binder(dual(instance(OBJECT, cargo.session))));
  const left = writer.variable(INT);
  const client = writer.define([...held, binderOf(left)]);
  const ask = (object: Binder): Process => {
    const got = writer.variable(cargo.type);
    return [select(object, 'get'), receive(object, binderOf(got)), ...writer.say(cargo.unpack(nameOf(got)))];
  };
  const tell = (object: Binder) =>
    dice.weighted<Process>(
      [4, () => [select(object, 'tick')]],
      [4, () => [select(object, 'add'), send(object, valuePayload(cargo.pack(nameOf(left))))]],
      [1, () => ask(object)],
    );
  const turn = (object: Binder): Process => [
    ...tell(object),
    ...(dice.chance(0.3) ? writer.optional(() => tell(dice.pick(held))) : []),
    ...(dice.chance(0.6) ? writer.say() : []),
    invoke(client, [...(dice.chance(0.3) ? [...held.slice(1), held[0]] : held), less(nameOf(left))]),
  ];
  const stops = held.flatMap((object) => [select(object, 'stop'), wait(object)]);
  client.body = [
    when(isAtMost(nameOf(left), 0), [...ask(held[0]), ...stops, END]),
    ...held.slice(1).map((object, at) => when(isMultiple(nameOf(left), count - at), turn(object))),
    ...turn(held[0]),
  ];
  return client;
}

/** Several objects of one or two kinds, and one client of them all. */
export function objects(writer: Writer) {
  const { dice, goal } = writer;
  goal.derivation.protocols.add(OBJECT);
  const cargo = new Cargo(writer);
  const kinds = Array.from({ length: 1 + dice.below(2) }, () => defineObject(writer, cargo));
  const count = 2 + dice.below(4);
  const client = defineClient(writer, cargo, count);
  for (const kind of kinds) writer.publish('rec', kind);
  writer.publish('unsafe_rec', client);

  // An object may print or fail before its first message.
  const base = writer.variable(INT);
  goal.emit({ kind: 'local', local: naming(base, unknownNumber()) });
  const unknown = () => plus(nameOf(base), literal(dice.below(9)));
  const start = (own: Binder) =>
    perhapsLoud(writer, 0.25, unknown(), (state) => [invoke(dice.pick(kinds), [own, state])]);
  const made = Array.from({ length: count }, () => writer.cut(instance(OBJECT, cargo.session), start));
  writer.aside([invoke(client, [...made, literal(4 + writer.amount(40))])]);
}
