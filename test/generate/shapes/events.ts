import { apply, type Expression, lengthOf, less, literal, nameOf, naming, type Variable } from '../expression-terms.ts';
import { END, type Process, RESUME } from '../terms.ts';
import { arrayOf, BOOL, compound, INT, STRING } from '../value-types.ts';
import { type Writer, when } from './writing.ts';

/** Small things that show when they happen. What may fail does so in the last round, where `round` is 1. */
export class Events {
  readonly round: Variable;
  /** A value with a count, for several processes to hold. */
  readonly text: Variable;
  private readonly mayFail: boolean;

  constructor(private readonly writer: Writer) {
    [this.round, this.text] = [writer.variable(INT), writer.variable(STRING)];
    this.mayFail = !writer.goal.threaded && writer.dice.chance(0.5);
  }

  condition(): Expression {
    const { dice } = this.writer;
    const number = dice.chance(0.7) ? nameOf(this.round) : lengthOf(nameOf(this.text));
    return apply(dice.pick(['>', '==', '>=']), BOOL, number, literal(1));
  }

  number(): Expression {
    const { dice } = this.writer;
    return this.mayFail && dice.chance(0.1) ? this.failing() : dice.pick([nameOf(this.round), literal(dice.below(99))]);
  }

  private failing(): Expression {
    const { writer } = this;
    const round = nameOf(this.round);
    const pair = writer.variable(arrayOf(INT));
    const at = (index: Expression) => apply('index', INT, nameOf(pair), index);
    return writer.dice.weighted<Expression>(
      [6, () => apply(writer.dice.pick(['/', '%']), INT, literal(7), less(round))],
      [1, () => apply('/', INT, round, literal(0))],
      [2, () => apply('index', INT, apply('map', compound('map', INT, INT), literal(2), round), round)],
      [
        3,
        () => ({
          kind: 'let',
          local: naming(pair, apply('array', pair.type, round, round)),
          result: apply('+', INT, at(literal(0)), at(less(round, 2))),
        }),
      ],
    );
  }

  /** A computation that may fail, and whose result nobody needs. */
  failure(): Process {
    return this.mayFail ? [{ kind: 'local', local: naming(this.writer.variable(INT), this.failing()) }] : [];
  }

  any(): Process {
    const { writer } = this;
    return writer.dice.weighted<Process>(
      [10, () => writer.say()],
      [2, () => writer.print(this.text)],
      [2, () => [{ kind: 'block', body: [when(this.condition(), [...writer.say(), RESUME]), RESUME] }]],
      [1, () => [{ kind: 'sleep', value: literal(0) }]],
      [this.mayFail && 2, () => this.failure()],
      [this.mayFail && 1, () => [when(this.condition(), [{ kind: 'fail', value: nameOf(this.text) }])]],
    );
  }

  /** A whole process that has no session. */
  alone(): Process {
    return this.writer.dice.weighted<Process>(
      [5, () => [...this.any(), END]],
      [1, () => [...this.any(), ...this.any(), END]],
      [1, () => [when(this.condition(), [END]), END]],
      [3, () => this.hidden()],
    );
  }

  /** The same, with an event that is no reason to hand over before the `par` that it stands in. */
  hidden(): Process {
    if (this.mayFail && this.writer.dice.chance(0.6)) return [...this.failure(), END];
    return [when(this.condition(), [...this.writer.say(), END]), ...this.writer.say(), END];
  }
}
