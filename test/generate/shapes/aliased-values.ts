import { withParts } from '../collections.ts';
import {
  apply,
  conditional,
  type Expression,
  type Iteration,
  type Local,
  lengthOf,
  less,
  literal,
  nameOf,
  naming,
  plus,
  remainder,
  type Variable,
} from '../expression-terms.ts';
import {
  arrayOf,
  BOOL,
  compound,
  elementOf,
  INT,
  isCollection,
  keyOf,
  STRING,
  type ValueType,
  within,
} from '../value-types.ts';
import type { Writer } from './writing.ts';

// Values that are made of each other, so that one object often has several names and places. No array or string is ever
// empty, and every map has its first key, so no update needs a test that would stand between it and the optimiser.

/** A type whose values are objects on the heap. */
export function countedType({ dice }: Writer): ValueType {
  const nested = (depth: number): ValueType => {
    if (depth <= 0) return dice.chance(0.8) ? INT : STRING;
    return dice.weighted<ValueType>(
      [6, () => arrayOf(nested(depth - 1))],
      [2, () => compound('map', dice.pick([INT, STRING]), nested(depth - 1))],
      [depth > 1 && 2, () => compound('tuple', nested(depth - 1), nested(depth - 1 - dice.below(2)))],
    );
  };
  // The compiled engine does most with arrays of numbers.
  return dice.weighted<ValueType>(
    [4, () => arrayOf(INT)],
    [1, () => STRING],
    [6, () => nested(dice.pick([1, 2, 2, 3]))],
  );
}

const firstKey = (type: ValueType) => literal(keyOf(type) === STRING ? 'k' : 0);
const firstOf = (value: Expression, type: ValueType) => apply('index', elementOf(type), value, firstKey(type));

/** The values at hand in one place. */
export class Aliases {
  readonly values: Variable[];

  /** `number` differs from round to round. */
  constructor(
    private readonly writer: Writer,
    values: readonly Variable[],
    readonly number: Expression,
  ) {
    this.values = [...values];
  }

  private get dice() {
    return this.writer.dice;
  }

  /** The same values and more, in a loop or a branch. */
  with(values: readonly Variable[], number = this.number): Aliases {
    return new Aliases(this.writer, [...this.values, ...values], number);
  }

  /** Mostly a value that is at hand, with the latest the likeliest. */
  any(type: ValueType): Expression {
    const { dice } = this;
    const named = this.values.filter((each) => each.type.text === type.text);
    const holders = this.values.filter((each) => isCollection(each.type) && elementOf(each.type).text === type.text);
    const [holder, latest] = [dice.pick(holders), Math.max(dice.below(named.length), dice.below(named.length))];
    return dice.weighted<Expression>(
      [named.length > 0 && 10, () => nameOf(named[latest])],
      [holders.length > 0 && 3, () => firstOf(nameOf(holder), holder.type)],
      [2, () => this.made(type)],
    );
  }

  /** Several, which are often one and the same. */
  several(types: readonly ValueType[]): Expression[] {
    const chosen = types.map((type) => this.any(type));
    const latest = this.values.at(-1);
    if (latest && this.dice.chance(0.3))
      return types.map((type, at) => (type === latest.type ? nameOf(latest) : chosen[at]));
    const [from, to] = [this.dice.below(types.length), this.dice.below(types.length)];
    if (chosen[from].kind === 'name' && types[from].text === types[to].text) chosen[to] = chosen[from];
    return chosen;
  }

  private made(type: ValueType): Expression {
    if (type.kind === 'int') return plus(this.number, literal(this.dice.below(9)));
    if (type.kind === 'string') return this.dice.chance(0.2) ? literal('né') : apply('string', STRING, this.number);
    if (type.kind === 'tuple') return apply('tuple', type, ...this.several(type.parts));
    const element = elementOf(type);
    if (type.kind === 'map') {
      const keys = [firstKey(type), literal(keyOf(type) === STRING ? '1' : 1)].slice(0, 1 + this.dice.below(2));
      return apply('map', type, ...keys.flatMap((key) => [key, this.any(element)]));
    }
    if (this.dice.chance(0.5)) return apply('filled', type, literal(1 + this.dice.below(3)), this.any(element));
    return apply('array', type, ...this.several([element, element]));
  }

  /** An update that always makes a difference. `old` may be written more than once. */
  changed(old: Expression, type: ValueType): Expression {
    const { dice, number } = this;
    if (type.kind === 'int') return plus(old, literal(1 + dice.below(9)));
    if (type.kind === 'string') return apply('+', STRING, old, dice.chance(0.7) ? number : literal('é'));
    if (type.kind === 'tuple') {
      const which = dice.below(2);
      return withParts(this.writer.goal, old, type, [0, 1], (parts) => {
        const other = dice.chance(0.7) ? nameOf(parts[1 - which]) : this.with(parts).any(type.parts[1 - which]);
        const updated = this.changed(nameOf(parts[which]), type.parts[which]);
        return apply('tuple', type, ...(which === 0 ? [updated, other] : [other, updated]));
      });
    }
    const [element, key, first] = [elementOf(type), firstKey(type), firstOf(old, type)];
    const setTo = (...rest: Expression[]) => apply('set', type, old, key, ...rest);
    const isMap = type.kind === 'map';
    const another = plus(remainder(number, 3), literal(1));
    const otherKey = keyOf(type) === STRING ? apply('string', STRING, another) : another;
    const pushed = () => apply('push', type, old, this.any(element));
    return dice.weighted<Expression>(
      [8, () => setTo(this.changed(first, element))],
      [2, () => setTo(this.any(element))],
      [isCollection(element) && 3, () => setTo(firstKey(element), this.any(elementOf(element)))],
      [isMap && 3, () => setTo(this.changed(apply('get', element, old, key, this.any(element)), element))],
      [isMap && 4, () => apply('set', type, old, otherKey, this.any(element))],
      [isMap && 2, () => apply('remove', type, old, otherKey)],
      [!isMap && 4, pushed],
      [!isMap && 1, () => apply('+', type, old, apply('array', type, this.any(element)))],
      [!isMap && 1, () => apply('slice', type, pushed(), literal(1), plus(lengthOf(old), literal(1)))],
      [!isMap && 1, () => apply('slice', type, old, literal(0), apply('max', INT, literal(1), less(lengthOf(old))))],
    );
  }

  /** A number that most updates of the value would change. */
  private digest(value: Expression, type: ValueType): Expression {
    if (type.kind === 'int') return value;
    if (type.kind === 'string') return lengthOf(value);
    if (type.kind !== 'tuple') return plus(lengthOf(value), this.digest(firstOf(value, type), elementOf(type)));
    return withParts(this.writer.goal, value, type, [0, 1], ([first, second]) =>
      plus(this.digest(nameOf(first), first.type), this.digest(nameOf(second), second.type)),
    );
  }

  /** Adds the digests of some of the values to a sum. The others stay unread, and may be updated in place. */
  observed(sum: Expression): Expression {
    const seen = new Set([0, 1, 2].map(() => this.dice.pick(this.values)));
    const start = apply('*', INT, sum, literal(31));
    return [...seen].reduce((total, each) => plus(total, this.digest(nameOf(each), each.type)), start);
  }

  /** A condition that holds in some rounds. */
  sometimes(): Expression {
    return apply('==', BOOL, remainder(this.number, 2 + this.dice.below(2)), literal(this.dice.below(2)));
  }

  /** The head of a loop of a few rounds, and the values in its body. */
  rounds(carried: Local | undefined, names: readonly Variable[]): [Iteration, Aliases] {
    const index = this.writer.variable(INT);
    const [over, upTo] = [literal(0), literal(2 + this.dice.below(4))];
    return [{ item: { kind: 'name', ...index }, over, upTo, carried }, this.with(names, nameOf(index))];
  }

  /** Names a value, which is at hand from then on. */
  name(type: ValueType, value: Expression): Local {
    const variable = this.writer.variable(type);
    this.values.push(variable);
    return naming(variable, value);
  }

  /** One to three new values, mostly updates of those at hand. */
  steps(): Local[] {
    return Array.from({ length: this.dice.pick([1, 1, 1, 1, 2, 3]) }, () => this.step());
  }

  private step(): Local {
    const { dice } = this;
    const old = dice.pick(this.values);
    const { type } = old;
    const inner = dice.pick(within(type).filter((each) => each !== type && each !== INT));
    const repeatedly = (): Expression => {
      const state = this.writer.variable(type);
      const [iteration, body] = this.rounds(naming(state, nameOf(old)), [state]);
      return { kind: 'fold', iteration, result: body.changed(nameOf(state), type) };
    };
    return dice.weighted<Local>(
      [10, () => this.name(type, this.changed(nameOf(old), type))],
      [!!inner && 4, () => this.name(inner, this.any(inner))],
      [2, () => this.name(type, repeatedly())],
      [2, () => this.name(type, conditional(this.sometimes(), this.changed(nameOf(old), type), this.any(type)))],
    );
  }
}
