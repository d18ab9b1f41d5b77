import { withParts } from '../collections.ts';
import { apply, type Expression, less, literal, nameOf, plus, remainder } from '../expression-terms.ts';
import type { Process } from '../terms.ts';
import { providing, type Type } from '../types.ts';
import { arrayOf, compound, FLOAT, INT, LONG, STRING, type ValueType } from '../value-types.ts';
import type { Writer } from './writing.ts';

/** A way to keep a small natural number in a value. Both functions use their operand once, so it may read an endpoint. */
interface Packing {
  readonly type: ValueType;
  pack(number: Expression): Expression;
  unpack(value: Expression): Expression;
}

const PLAIN: Packing = { type: INT, pack: (number) => number, unpack: (value) => value };

function packings({ goal }: Writer): Packing[] {
  const [array, pair] = [arrayOf(INT), compound('tuple', INT, STRING)];
  const converted = (type: ValueType): Packing => ({
    type,
    pack: (number) => apply(type.kind, type, number),
    unpack: (value) => apply('int', INT, value),
  });
  return [
    converted(LONG),
    converted(FLOAT),
    {
      type: STRING,
      pack: (number) => apply('chr', STRING, plus(number, literal(32))),
      unpack: (value) => less(apply('ord', INT, value), 32),
    },
    {
      type: array,
      pack: (number) => apply('array', array, number),
      unpack: (value) => apply('index', INT, value, literal(0)),
    },
    {
      type: pair,
      pack: (number) => apply('tuple', pair, number, literal('a')),
      unpack: (value) => withParts(goal, value, pair, [0], ([first]) => nameOf(first)),
    },
  ];
}

/**
 * The numbers that travel through a structure of many processes. In half of the structures they are all that happens. In
 * the others some processes print, or divide by what may be zero, which shows whether one has run ahead of its turn.
 */
export class Cargo implements Packing {
  readonly type: ValueType;
  readonly pack: Packing['pack'];
  readonly unpack: Packing['unpack'];
  /** The session that provides one. */
  readonly session: Type;
  private readonly talk: number;
  private readonly risk: number;

  constructor(private readonly writer: Writer) {
    const { dice, extended, goal } = writer;
    const packing = extended && dice.chance(0.35) ? dice.pick(packings(writer)) : PLAIN;
    [this.type, this.pack, this.unpack] = [packing.type, packing.pack, packing.unpack];
    this.session = providing(this.type);
    this.talk = dice.pick([0, 0, 0, 0.3, 0.6]);
    // Where threads race, whether the structure runs at all may depend on the schedule.
    this.risk = goal.derivation.profile === 'races' ? 0 : dice.pick([0, 0, 0, 0.3, 0.6]);
  }

  /** Nothing, or a print of the number. */
  remark(number: Expression): Process {
    return this.writer.dice.chance(this.talk) ? this.writer.optional(() => this.writer.say(number)) : [];
  }

  /** The same number. Its computation may fail where it is `fatal`, or a multiple of 128 more. */
  risked(number: Expression, fatal = this.writer.dice.below(128)): Expression {
    if (!this.writer.dice.chance(this.risk)) return number;
    const quotient = apply('/', INT, literal(1), less(remainder(number, 128), fatal % 128));
    return plus(number, apply('/', INT, quotient, literal(2)));
  }
}

/** A small natural number that depends on both, and on their order. */
export const mixed = (first: Expression, second: Expression) =>
  remainder(plus(apply('*', INT, first, literal(3)), second), 10_007);
