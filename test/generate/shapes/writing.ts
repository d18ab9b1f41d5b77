import { update } from '../collections.ts';
import { Dice } from '../dice.ts';
import { apply, type Expression, lengthOf, literal, nameOf, naming, type Variable } from '../expression-terms.ts';
import { expression, wanted } from '../expressions.ts';
import { Goal } from '../goal.ts';
import { emitPrint, placeIn } from '../operands.ts';
import { freshValue, type Place } from '../place.ts';
import { someValueType } from '../random-types.ts';
import {
  type Binder,
  type Definition,
  namePayload,
  type Payload,
  type Process,
  type ProcessGroup,
  type Statement,
  valuePayload,
} from '../terms.ts';
import { reading, type Type } from '../types.ts';
import { arrayOf, INT, STRING, type ValueType } from '../value-types.ts';

// Short ways to write the statements of the known shapes, whose sessions are fixed and whose expressions are random.

export const select = ({ name }: Binder, label: string): Statement => ({ kind: 'select', name, label });
export const send = ({ name }: Binder, payload: Payload): Statement => ({ kind: 'send', name, payload });
export const receive = ({ name }: Binder, binder: Binder): Statement => ({ kind: 'recv', name, binder });
export const close = ({ name }: Binder): Statement => ({ kind: 'close', name });
export const wait = ({ name }: Binder): Statement => ({ kind: 'wait', name });
export const provide = ({ name }: Binder, value: Expression): Statement => ({ kind: 'let', name, value });
export const forward = ({ name }: Binder, other: Binder): Statement => ({ kind: 'fwd', name, other: other.name });
export const when = (value: Expression, body: Process): Statement => ({ kind: 'if', value, body });
export const cases = ({ name }: Binder, arms: Record<string, Process>): Statement => ({ kind: 'case', name, arms });
export const read = ({ name }: Binder): Expression => ({ kind: 'read', name });

/** A small number that no optimiser can work out. */
export const unknownNumber = (): Expression => lengthOf(apply('args', arrayOf(STRING)));

/** A binder is passed by its name. */
export function invoke(
  { name }: Pick<Definition, 'name'>,
  linear: readonly (Binder | Expression)[],
  servers: readonly Expression[] = [],
  types: readonly Type[] = [],
): Statement {
  const payloads = linear.map((each) => ('kind' in each ? valuePayload(each) : namePayload(each)));
  return { kind: 'invoke', callee: name, types, linear: payloads, servers };
}

/** The binder that reads a value into a variable. */
export const binderOf = ({ name, type }: Variable): Binder => ({ name, type: reading(type) });

/** Takes the content of a cell, and reads it into a variable. */
export function takeValue(writer: Writer, cell: Binder, into: Variable): Process {
  const content = writer.binder({ kind: 'affine', next: reading(into.type), dual: true });
  return [
    { kind: 'take', name: cell.name, binder: content },
    { kind: 'use', name: content.name },
    { kind: 'local', local: naming(into, read(content)) },
  ];
}

/** Makes the names, expressions and definitions of one shape. */
export class Writer {
  constructor(readonly goal: Goal) {}

  get dice() {
    return this.goal.dice;
  }

  get extended() {
    return this.goal.derivation.extended;
  }

  binder(type: Type): Binder {
    return { name: this.goal.derivation.fresh('x'), type };
  }

  /** A type whose values may be copied. */
  valueType(): ValueType {
    return this.extended ? someValueType(this.goal) : INT;
  }

  variable(type = this.valueType()): Variable {
    return freshValue(this.goal, type);
  }

  /** Mostly a few, and sometimes more than a concurrent writer may be ahead. */
  rounds(): Expression {
    return literal(this.dice.chance(0.15) ? 65 + this.dice.below(70) : this.dice.below(8));
  }

  /** A number up to `most`, as often small as large. */
  amount(most: number): number {
    return this.dice.below(1 + (this.goal.flat || this.dice.chance(0.4) ? Math.min(most, 6) : most));
  }

  /** A part that shrinking may leave out, or replace. It has dice of its own, so that the other parts stay as they are. */
  optional(write: () => Process, otherwise: () => Process = () => []): Process {
    const { goal, dice } = this;
    const id = dice.word();
    goal.dice = new Dice(id);
    const process = goal.derivation.grows(id) ? write() : otherwise();
    goal.dice = dice;
    return process;
  }

  /** A goal that has just these values, for what it can write without any session. */
  private over(values: readonly Variable[]): Goal {
    const goal = new Goal(this.goal.derivation, this.dice.word(), 0);
    return Object.assign(goal, { values, flat: this.goal.flat });
  }

  place(values: readonly Variable[], depth = 1): Place {
    return placeIn(this.over(values), depth, 'nothing');
  }

  value(type: ValueType, values: readonly Variable[], isWanted = true): Expression {
    return expression(this.place(values), type, isWanted);
  }

  /** The next value of a loop's state. */
  update(state: Variable, values: readonly Variable[]): Expression {
    const place = this.place([state, ...values]);
    return this.dice.chance(0.8) ? update(place, state) : wanted(place, state.type);
  }

  print(...values: Variable[]): Process {
    return this.say(...values.map(nameOf));
  }

  say(...values: Expression[]): Process {
    const goal = this.over([]);
    emitPrint(goal, ...values);
    return goal.code;
  }

  /** Mostly nothing, since most loops have no effects. Otherwise a print of these values. */
  chatter(...values: Variable[]): Process {
    return this.dice.chance(this.goal.derivation.chatter) ? this.print(...values) : [];
  }

  /** A process without a body yet. */
  define(linear: Binder[], more: Partial<Definition> = {}): Definition {
    return { name: this.goal.derivation.fresh('q'), variables: [], linear, servers: [], body: [], ...more };
  }

  publish(recursion: ProcessGroup['recursion'], ...members: Definition[]) {
    this.goal.derivation.combinators.push({ recursion, members });
  }

  /** Runs a whole process before the rest of the goal. */
  aside(body: Process) {
    this.goal.emit({ kind: 'par', body });
  }

  /** Cuts in the goal, with a left side that provides a new name. The caller must use up the other end. */
  cut(type: Type, body: (own: Binder) => Process): Binder {
    const binder = this.binder(type);
    this.goal.emit({ kind: this.goal.cutKind(), binder, body: body(binder) });
    return binder;
  }

  /** The same for a value, which the goal prints. */
  show(type: Type, body: (own: Binder) => Process) {
    emitPrint(this.goal, read(this.cut(type, body)));
  }
}
