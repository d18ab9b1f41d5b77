import { apply, type Expression, isAtMost, less, literal, nameOf, plus, type Variable } from '../expression-terms.ts';
import { type Binder, type Definition, END, type Process, type Statement, valuePayload } from '../terms.ts';
import { BOOL, INT } from '../value-types.ts';
import { Cargo, mixed } from './cargo.ts';
import { Streams } from './streams.ts';
import { binderOf, forward, invoke, type Writer, when } from './writing.ts';

// Pipelines whose stages are started by recursion, so that their number is known only at run time.

/** The items times the stages. The specification takes some twenty steps for each. */
const MOST_HOPS = 500;

/** The first number of a source, and the least factor of a filter. */
const FIRST = 2;

class Chain {
  private readonly streams: Streams;
  private readonly cargo: Cargo;

  constructor(
    private readonly writer: Writer,
    /** How many the sink takes from a pulled stream. */
    private readonly wanted: number,
    /** How many a source has, unless it is endless. */
    private readonly items: number,
  ) {
    this.streams = new Streams(writer, writer.dice.pick(['pushed', 'pushed', 'pulled', 'endless'] as const));
    this.cargo = new Cargo(writer);
  }

  private ends(): Binder[] {
    return this.streams.ends(this.cargo.session);
  }

  private emit(out: Binder, number: Expression): Process {
    return this.streams.emit(out, valuePayload(this.cargo.pack(number)));
  }

  /** A cut for a new stream, and the name of that. */
  private link(body: (out: Binder) => Process): [Statement, Binder] {
    const [, binder] = this.ends();
    return [{ kind: this.writer.goal.cutKind(), binder, body: body(binder) }, binder];
  }

  /** Reads an item, and goes on with its number. */
  private onItem(input: Binder, atEnd: Process, then: (number: Expression) => Process): Process {
    const item = this.writer.variable(this.cargo.type);
    const number = this.cargo.unpack(nameOf(item));
    const early = this.writer.dice.chance(0.4) ? this.cargo.remark(literal(0)) : [];
    return [
      ...early,
      ...this.streams.onItem(input, binderOf(item), atEnd, [...this.cargo.remark(number), ...then(number)]),
    ];
  }

  /** Counts upwards. If it fails, that is often just after the last item that anybody asks for. */
  private source(out: Binder): Process {
    const { writer, streams, cargo } = this;
    const [[, own], next] = [this.ends(), writer.variable(INT)];
    const count = writer.define([own, binderOf(next)]);
    const last = when(apply('>=', BOOL, nameOf(next), literal(FIRST + this.items)), streams.finish(own));
    const fatal = writer.dice.pick([undefined, FIRST + this.wanted + writer.dice.below(3)]);
    count.body = streams.onDemand(
      own,
      [],
      [
        ...(streams.isEndless ? [] : [last]),
        ...cargo.remark(nameOf(next)),
        ...this.emit(own, cargo.risked(nameOf(next), fatal)),
        invoke(count, [own, plus(nameOf(next), literal(1))]),
      ],
    );
    writer.publish('unsafe_rec', count);
    return [invoke(count, [out, literal(FIRST)])];
  }

  /** Changes each item by a number, which may change with it. One that `repeats` writes some items twice. */
  private map(repeats: boolean): Definition {
    const { writer, streams, cargo } = this;
    const [[input, out], state] = [this.ends(), writer.variable(INT)];
    const map = writer.define([input, out, binderOf(state)]);
    const passOn = (number: Expression): Process => {
      const again = invoke(map, [input, out, writer.dice.chance(0.3) ? mixed(nameOf(state), number) : nameOf(state)]);
      const twice = repeats ? [when(divides(literal(3), number), [...this.emit(out, number), again])] : [];
      return [...this.emit(out, mixed(cargo.risked(number), nameOf(state))), ...cargo.remark(number), ...twice, again];
    };
    map.body = streams.onDemand(out, [input], this.onItem(input, streams.finish(out), passOn));
    writer.publish('rec', map);
    return map;
  }

  /** Drops the multiples of a number. A pulled one goes on looking without being asked again. */
  private filter(): Definition {
    const { writer, streams, cargo } = this;
    const [[input, out], factor] = [this.ends(), writer.variable(INT)];
    const search = writer.define([input, streams.asked(out), binderOf(factor)]);
    const filter = streams.isPulled ? writer.define([...this.ends(), binderOf(writer.variable(INT))]) : search;
    search.body = this.onItem(input, streams.finish(out), (number) => [
      when(divides(nameOf(factor), number), [invoke(search, [input, out, nameOf(factor)])]),
      ...this.emit(out, cargo.risked(number)),
      invoke(filter, [input, out, nameOf(factor)]),
    ]);
    if (streams.isPulled) {
      const [from, to, same] = filter.linear;
      filter.body = streams.onDemand(to, [from], [invoke(search, [from, to, nameOf(same)])]);
    }
    writer.publish('unsafe_rec', ...new Set([filter, search]));
    return filter;
  }

  /** Folds the items, and prints the result. It puts a stage of `sifting` before its input after each. */
  private sink(from: Binder, sifting?: Definition): Process {
    const { writer, streams, cargo } = this;
    const [[input], total, left] = [this.ends(), writer.variable(INT), writer.variable(INT)];
    const sink = writer.define([input, binderOf(total), binderOf(left)]);
    const report = () => [...writer.print(total), END];
    const enough = streams.isPulled ? [when(isAtMost(nameOf(left), 0), [...streams.cancel(input), ...report()])] : [];
    sink.body = [
      ...enough,
      ...this.onItem(input, report(), (number) => {
        const again = (rest: Binder) =>
          invoke(sink, [rest, mixed(nameOf(total), cargo.risked(number)), less(nameOf(left))]);
        if (!sifting) return [again(input)];
        const [cut, rest] = this.link((out) => [invoke(sifting, [input, out, number])]);
        return [cut, again(rest)];
      }),
    ];
    writer.publish('unsafe_rec', sink);
    return [invoke(sink, [from, literal(0), literal(this.wanted)])];
  }

  /** The source, a process between two streams, and the sink. */
  private through(middle: (input: Binder, out: Binder) => Statement): Process {
    const [first, input] = this.link((out) => this.source(out));
    const [second, rest] = this.link((out) => [middle(input, out)]);
    return [first, second, ...this.sink(rest)];
  }

  /** The sieve of Eratosthenes, whose primes are folded at once, or are a stream themselves. */
  sieve(): Process {
    const { writer, streams } = this;
    const filter = this.filter();
    if (writer.dice.chance(0.5)) {
      const [cut, numbers] = this.link((out) => this.source(out));
      return [cut, ...this.sink(numbers, filter)];
    }
    const [input, out] = this.ends();
    const sift = writer.define([input, out]);
    const onPrime = (prime: Expression): Process => {
      const [cut, rest] = this.link((own) => [invoke(filter, [input, own, prime])]);
      return [...this.emit(out, prime), cut, invoke(sift, [rest, out])];
    };
    sift.body = streams.onDemand(out, [input], this.onItem(input, streams.finish(out), onPrime));
    writer.publish('unsafe_rec', sift);
    return this.through((numbers, primes) => invoke(sift, [numbers, primes]));
  }

  /** That many stages of one or two kinds. The recursion starts at the source, at the sink, or stands between them. */
  stages(count: number): Process {
    const { writer } = this;
    const { dice } = writer;
    const anyStage = () =>
      dice.chance(0.25) ? this.filter() : this.map(!this.streams.isPulled && count < 4 && dice.chance(0.4));
    const kinds = dice.chance(0.2) ? [anyStage(), anyStage()] : [anyStage()];
    const [[input, out], left] = [this.ends(), writer.variable(INT)];
    const stage = (from: Binder, to: Binder) => oneOf(kinds, from, to, left);
    const recursion = (ends: Binder[], base: Process, step: (again: (...ends: Binder[]) => Process) => Process) => {
      const grow = writer.define([...ends, binderOf(left)]);
      const again = (...given: Binder[]) => [invoke(grow, [...given, less(nameOf(left))])];
      grow.body = [when(isAtMost(nameOf(left), 0), base), ...step(again)];
      writer.publish('unsafe_rec', grow);
      return (...given: Binder[]) => invoke(grow, [...given, literal(count)]);
    };
    const join = (first: (own: Binder) => Process, second: (rest: Binder) => Process): Process => {
      const [cut, rest] = this.link(first);
      return [cut, ...second(rest)];
    };
    const fromSource = () => {
      const grow = recursion([input], this.sink(input), (again) => join((own) => stage(input, own), again));
      return join(
        (own) => this.source(own),
        (rest) => [grow(rest)],
      );
    };
    const fromSink = () => {
      const grow = recursion([out], this.source(out), (again) => join(again, (rest) => stage(rest, out)));
      return join(
        (own) => [grow(own)],
        (rest) => this.sink(rest),
      );
    };
    const between = () => {
      const step = (again: typeof stage) => {
        const [first, second] = dice.chance(0.5) ? [stage, again] : [again, stage];
        return join(
          (own) => first(input, own),
          (rest) => second(rest, out),
        );
      };
      return this.through(recursion([input, out], dice.chance(0.6) ? [forward(input, out)] : stage(input, out), step));
    };
    return dice.pick([fromSource, fromSink, between])();
  }
}

const divides = (factor: Expression, number: Expression) =>
  apply('==', BOOL, apply('%', INT, number, factor), literal(0));

/** Becomes a stage, whose kind and number follow from its place in the chain. */
function oneOf([first, second]: Definition[], input: Binder, out: Binder, place: Variable): Process {
  const start = (stage: Definition) => invoke(stage, [input, out, plus(nameOf(place), literal(FIRST))]);
  return [...(second ? [when(divides(literal(2), nameOf(place)), [start(second)])] : []), start(first)];
}

export function sieve(writer: Writer) {
  const chain = new Chain(writer, 1 + writer.amount(24), writer.amount(100));
  writer.aside(chain.sieve());
}

export function growingPipeline(writer: Writer) {
  const items = writer.amount(130);
  const chain = new Chain(writer, writer.dice.chance(0.5) ? items + 1 : writer.dice.below(items + 1), items);
  writer.aside(chain.stages(1 + writer.dice.below(Math.min(40, Math.floor(MOST_HOPS / (items + 1))))));
}
