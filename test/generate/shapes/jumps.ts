import { apply, literal, nameOf, naming, plus } from '../expression-terms.ts';
import { END, type Statement, valuePayload } from '../terms.ts';
import { CLOSE, reading, receives } from '../types.ts';
import { arrayOf, INT, STRING } from '../value-types.ts';
import { Events } from './events.ts';
import { binderOf, close, invoke, receive, send, unknownNumber, type Writer, wait } from './writing.ts';

// What an engine knows of a name must follow it through a jump.

const local = (...named: Parameters<typeof naming>): Statement => ({ kind: 'local', local: naming(...named) });

/** A write that is still unread after a loop, and then a `par` whose right side lets it be read. */
export function writeBeforeLoop(writer: Writer) {
  const events = new Events(writer);
  const [given, sum, item] = [INT, INT, INT].map((each) => writer.variable(each));
  const own = writer.binder(receives(reading(INT), CLOSE));
  const iteration = {
    item: { kind: 'name', ...item },
    over: literal(0),
    upTo: unknownNumber(),
    carried: naming(sum, literal(1)),
  } as const;
  writer.aside([
    {
      kind: writer.goal.cutKind(),
      binder: own,
      body: [receive(own, binderOf(given)), ...writer.print(given), close(own)],
    },
    send(own, valuePayload(literal(1))),
    local(events.round, { kind: 'fold', iteration, result: plus(nameOf(sum), nameOf(item)) }),
    local(events.text, apply('string', STRING, nameOf(events.round))),
    { kind: 'par', body: events.hidden() },
    wait(own),
    END,
  ]);
}

/** A process that gets a container and one of its elements. It updates the element, and a closure shows the container. */
export function elementAndContainer(writer: Writer) {
  const row = writer.variable(arrayOf(INT));
  const [rows, made] = [row, row].map(({ type }) => writer.variable(arrayOf(type)));
  const callee = writer.define([binderOf(rows), binderOf(row)]);
  const sides = [writer.print(rows), writer.say(apply('push', row.type, nameOf(row), literal(1)))];
  const [left, right] = writer.dice.chance(0.7) ? sides : sides.reverse();
  callee.body = [{ kind: 'par', body: [...left, END] }, ...right, END];
  writer.publish(undefined, callee);
  writer.aside([
    local(made, apply('array', made.type, apply('array', row.type, unknownNumber()))),
    invoke(callee, [nameOf(made), apply('index', row.type, nameOf(made), literal(0))]),
  ]);
}
