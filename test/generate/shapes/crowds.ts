import { apply, type Expression, isAtMost, less, literal, nameOf, naming, plus } from '../expression-terms.ts';
import { type Binder, END, type Process, type Statement, valuePayload } from '../terms.ts';
import {
  bang,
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
import { Cargo, mixed } from './cargo.ts';
import { functionType } from './servers.ts';
import {
  binderOf,
  cases,
  close,
  forward,
  invoke,
  provide,
  read,
  receive,
  select,
  send,
  takeValue,
  type Writer,
  wait,
  when,
} from './writing.ts';

// Many processes of one kind, started by recursion: relays, the users of a cell, and servers that call servers.

const RELAY: TypeDefinition = { name: 'Relay', body: CLOSE };
const TOKEN = variable(PARAMETER);
RELAY.body = {
  kind: 'choice',
  arms: { pass: receives(dual(TOKEN), sends(TOKEN, instance(RELAY, TOKEN))), stop: CLOSE },
  dual: true,
};

/** A line of processes, down which a token goes and comes back, again and again. */
export function relay(writer: Writer) {
  const { goal, dice } = writer;
  goal.derivation.protocols.add(RELAY);
  const cargo = new Cargo(writer);
  const type = instance(RELAY, cargo.session);
  const ends = () => [type, dual(type)].map((each) => writer.binder(each));
  const give = (to: Binder, number: Expression) => send(to, valuePayload(cargo.pack(cargo.risked(number))));
  const get = (from: Binder, then: (number: Expression) => Process): Process => {
    const token = writer.variable(cargo.type);
    const number = cargo.unpack(nameOf(token));
    return [receive(from, binderOf(token)), ...cargo.remark(number), ...then(number)];
  };
  const ask = (next: Binder, number: Expression, then: (answer: Expression) => Process): Process => [
    select(next, 'pass'),
    give(next, number),
    ...get(next, then),
  ];
  const stop = (next: Binder): Process => [select(next, 'stop'), wait(next)];

  const [end] = ends();
  const last = writer.define([end]);
  const answer = (number: Expression) => [give(end, mixed(number, literal(1))), invoke(last, [end])];
  last.body = [cases(end, { pass: get(end, answer), stop: [close(end)] })];
  writer.publish('rec', last);

  const [own, next] = ends();
  const link = writer.define([own, next]);
  const passOn = (number: Expression) =>
    ask(next, plus(number, literal(1)), (back) => [
      give(own, dice.chance(0.5) ? back : mixed(back, number)),
      invoke(link, [own, next]),
    ]);
  link.body = [cases(own, { pass: get(own, passOn), stop: [...stop(next), close(own)] })];
  writer.publish('rec', link);

  const [[first], [rest], length] = [ends(), ends(), writer.variable(INT)];
  const line = writer.define([first, binderOf(length)]);
  line.body = [
    when(isAtMost(nameOf(length), 0), [invoke(last, [first])]),
    { kind: goal.cutKind(), binder: rest, body: [invoke(line, [rest, less(nameOf(length))])] },
    dice.chance(0.9) ? invoke(link, [first, rest]) : forward(first, rest),
  ];
  writer.publish('unsafe_rec', line);

  const [[, driven], token, left] = [ends(), writer.variable(INT), writer.variable(INT)];
  const drive = writer.define([driven, binderOf(token), binderOf(left)]);
  drive.body = [
    when(isAtMost(nameOf(left), 0), [...stop(driven), ...writer.print(token), END]),
    ...ask(driven, nameOf(token), (back) => [invoke(drive, [driven, back, less(nameOf(left))])]),
  ];
  writer.publish('unsafe_rec', drive);

  const links = writer.amount(100);
  const started = writer.cut(type, (each) => [invoke(line, [each, literal(links)])]);
  const rounds = 1 + writer.amount(Math.min(100, Math.floor(300 / (links + 1))));
  writer.aside([invoke(drive, [started, literal(0), literal(rounds)])]);
}

/** What each user adds to a cell when it is done. It is more than all their rounds add up to. */
const DONE = 5000;

/** Several users that each add to one cell in a loop. The last to be done prints the sum, which no schedule changes. */
export function sharedCounter(writer: Writer) {
  const { goal, dice } = writer;
  const cargo = new Cargo(writer);
  const isServed = cargo.type === INT && dice.chance(0.4);
  const type: Type = { kind: 'state', next: isServed ? bang(providing(INT, true)) : cargo.session, dual: false };
  const users = 2 + dice.below(5);

  const [cell, content] = [writer.binder(dual(type)), writer.variable(cargo.type)];
  const [left, step] = [writer.variable(INT), writer.variable(INT)];
  const user = writer.define([cell, binderOf(left), binderOf(step)]);
  const server = writer.binder({ kind: 'affine', next: dual(type.next), dual: true });
  const takeServed: Process = [
    { kind: 'take', name: cell.name, binder: server },
    { kind: 'use', name: server.name },
    { kind: 'why', name: server.name },
    { kind: 'local', local: naming(content, plus({ kind: 'served', name: server.name }, literal(0))) },
  ];
  const sum = cargo.unpack(nameOf(content));
  const add = (amount: Expression): Statement => {
    return { kind: 'put', name: cell.name, payload: valuePayload(cargo.pack(plus(sum, amount))) };
  };
  const leave: Process = [add(literal(DONE)), { kind: 'release', name: cell.name }];
  user.body = [
    ...(isServed ? takeServed : takeValue(writer, cell, content)),
    ...(dice.chance(0.15) ? [{ kind: 'sleep', value: literal(0) } as const] : []),
    ...cargo.remark(nameOf(left)),
    when(apply('>', BOOL, nameOf(left), literal(0)), [
      add(nameOf(step)),
      invoke(user, [cell, less(cargo.risked(nameOf(left))), nameOf(step)]),
    ]),
    when(apply('>=', BOOL, sum, literal(DONE * (users - 1))), [...writer.say(sum), ...leave]),
    ...leave,
  ];
  writer.publish('unsafe_rec', user);

  const rounds = literal(writer.amount(100));
  const share = (usage: Binder, number: Expression): Statement => {
    return {
      kind: goal.threaded ? 'share' : 'sshare',
      name: usage.name,
      body: [invoke(user, [usage, rounds, number])],
    };
  };
  const byRecursion = (made: Binder): Process => {
    const [usage, count] = [writer.binder(dual(type)), writer.variable(INT)];
    const start = writer.define([usage, binderOf(count)]);
    start.body = [
      when(isAtMost(nameOf(count), 0), [{ kind: 'release', name: usage.name }]),
      share(usage, nameOf(count)),
      invoke(start, [usage, less(nameOf(count))]),
    ];
    writer.publish('unsafe_rec', start);
    return [invoke(start, [made, literal(users)])];
  };
  const oneByOne = (made: Binder): Process => [
    ...Array.from({ length: users - 1 }, (_, at) => share(made, literal(at + 2))),
    invoke(user, [made, rounds, literal(1)]),
  ];
  const made = writer.cut(type, ({ name }) => [{ kind: 'cell', name, payload: valuePayload(cargo.pack(literal(0))) }]);
  writer.aside(dice.pick([byRecursion, oneByOne])(made));
}

/** The most levels of a tower whose servers each make that many calls. */
const MOST_LEVELS = [0, 100, 7, 4];

/** Levels of servers, each of which calls those of the one or two levels below it. */
export function serverTower(writer: Writer) {
  const { goal, dice } = writer;
  const cargo = new Cargo(writer);
  const client = functionType(cargo.session, cargo.session);
  const offerOf = (body: (argument: Expression, reply: (number: Expression) => Statement) => Process) => {
    return (offer: Binder): Process => {
      const [call, given] = [writer.binder(dual(client)), writer.variable(cargo.type)];
      const argument = cargo.unpack(nameOf(given));
      return [
        { kind: 'serve', name: offer.name, binder: call },
        receive(call, binderOf(given)),
        ...cargo.remark(argument),
        ...body(argument, (number) => provide(call, cargo.pack(number))),
      ];
    };
  };
  /** The actions of a call, and its result, which is yet to be read. */
  const call = ({ name }: Binder, number: Expression): [Process, Expression] => {
    const binder = writer.binder(client);
    return [
      [{ kind: 'call', name, binder }, send(binder, valuePayload(cargo.pack(number)))],
      cargo.unpack(read(binder)),
    ];
  };

  const below = Array.from({ length: 1 + dice.below(2) }, () => writer.binder(client));
  const [level, calls] = [writer.variable(INT), dice.pick([1, 2, 2, 2, 3])];
  const upper = offerOf((argument, reply) => {
    const actions: Statement[] = [];
    let result = dice.chance(0.5) ? argument : mixed(argument, nameOf(level));
    for (let at = 0; at < calls; at++) {
      const isChained = at === 0 || dice.chance(0.6);
      const [asking, answer] = call(below[at % below.length], isChained ? result : argument);
      actions.push(...asking);
      result = isChained ? plus(answer, literal(at)) : mixed(result, answer);
    }
    return [...actions, reply(result)];
  });
  const use = (): Process => {
    const [asking, answer] = call(below[0], literal(dice.below(100)));
    return [...asking, ...writer.say(plus(answer, literal(0))), END];
  };
  const twice: Process = dice.chance(0.4) ? [{ kind: goal.threaded ? 'cpar' : 'par', body: use() }] : [];
  const [tower, top] = [writer.define([binderOf(level)], { servers: below }), writer.binder(bang(dual(client)))];
  tower.body = [
    when(isAtMost(nameOf(level), 0), [...twice, ...use()]),
    { kind: goal.cutKind(), binder: top, body: upper(top) },
    { kind: 'why', name: top.name },
    invoke(tower, [less(nameOf(level))], [top, ...below.slice(0, -1)].map(nameOf)),
  ];
  writer.publish('unsafe_rec', tower);

  const lowest = below.map((_, at) => {
    const leaf = offerOf((argument, reply) => [reply(mixed(cargo.risked(argument), literal(at + 1)))]);
    const { name } = writer.cut(top.type, leaf);
    goal.emit({ kind: 'why', name });
    return nameOf({ name });
  });
  writer.aside([invoke(tower, [literal(writer.amount(MOST_LEVELS[calls]))], lowest)]);
}
