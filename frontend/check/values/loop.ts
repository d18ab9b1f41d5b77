import type { Type } from '../../../bytecode-spec/types.ts';
import type { Code, Label } from '../../elaborate/code.ts';
import type { LoopCode, Scope } from '../scope.ts';
import { constant, freshValue, make, settled, takeApart } from './builder.ts';
import { leavesOf, type TypedIteration, type TypedPattern } from './terms.ts';

// A fold and a loop in a process have one shape. A tuple that is carried is one parameter for each part.
//
//     loop L (first, start) { if i < limit { item = ...; ROUND; goto L(i + 1, next) }; EXIT }

/** The values of a loop's head, computed before its first round. */
export interface LoopValues {
  readonly over: number;
  readonly upTo: number | undefined;
  /** One for each leaf of the carried pattern. */
  readonly start: readonly number[];
}

export function giveValues(leaves: readonly TypedPattern[], variables: readonly number[]): void {
  for (const [at, leaf] of leaves.entries()) leaf.variable = variables[at];
}

/** Ends a round. The counter is below the limit, so it cannot wrap. */
export function nextRound(scope: Scope, { label, counter, counterType }: LoopCode, carried: readonly number[]): void {
  const next = make(scope, 'add', { args: [counter, constant(scope, 1, counterType)] }, counterType);
  scope.code.emit('goto', { label, args: [next, ...carried] });
}

export class Loop implements LoopCode {
  readonly label: Label;
  /** The code that runs when there is no further round. */
  readonly exit: Code;
  readonly counter: number;
  readonly counterType: Type;
  /** The arrays that the counter indexes: none for a range, and for a map its keys and its values. */
  private readonly sequences: readonly number[];

  /** Ends the code of `scope` with the loop. `round` is the code of one round, for the caller to fill. */
  constructor(
    scope: Scope,
    private readonly iteration: TypedIteration,
    { over, upTo, start }: LoopValues,
    endpoints: Label['endpoints'],
    round: Code,
  ) {
    const { int, bool } = scope.environment.values.scalars;
    const type = settled(scope, iteration.over);
    const { span } = iteration.over;
    const first = upTo === undefined ? constant(scope, 0, int, span) : over;
    const limit = upTo ?? make(scope, 'length', { args: [over] }, int, span);
    this.counterType = upTo === undefined ? int : type;
    this.sequences = upTo === undefined ? this.sequencesOf(scope, over, type) : [];

    this.label = scope.code.label(scope.typeVariables.length, endpoints);
    this.counter = freshValue(scope, this.counterType, upTo === undefined ? '' : iteration.item.name?.text);
    const carried = iteration.carried ? leavesOf(iteration.carried.pattern) : [];
    for (const leaf of carried) leaf.variable = freshValue(scope, settled(scope, leaf), leaf.name?.text);
    this.label.parameters.push(this.counter, ...carried.map(({ variable }) => variable));
    this.exit = scope.code.open('loop', this.label, [first, ...start]);
    scope.within(this.exit, () => {
      const goesOn = make(scope, 'lt', { args: [this.counter, limit] }, bool, span);
      scope.code.emit('if', { args: [goesOn], blocks: [round.block()] }, span);
    });
  }

  /** Starts a round, by giving the names of the item their values. */
  bindItem(scope: Scope): void {
    const { item, arriving } = this.iteration;
    this.bindAsItArrives(scope, arriving);
    if (arriving === item) return;
    const given = leavesOf(arriving);
    for (const [at, leaf] of leavesOf(item).entries()) {
      if (leaf === given[at]) continue;
      const type = settled(scope, leaf);
      const op = type === scope.environment.values.scalars.long ? 'toLong' : 'toFloat';
      leaf.variable = make(scope, op, { args: [given[at].variable] }, type, leaf.span);
    }
  }

  private bindAsItArrives(scope: Scope, item: TypedPattern): void {
    const bind = (pattern: TypedPattern, variable: number): void =>
      giveValues(leavesOf(pattern), takeApart(scope, variable, pattern));
    const element = (sequence: number, type: Type): number =>
      make(scope, 'index', { args: [sequence, this.counter] }, type, item.span);
    const type = settled(scope, item);
    if (this.sequences.length === 0) return bind(item, this.counter);
    if (this.sequences.length === 1) return bind(item, element(this.sequences[0], type));
    const args = this.sequences.map((sequence, at) => element(sequence, scope.types.part(type, at)));
    if (item.parts.length === 0) return bind(item, make(scope, 'tuple', { args }, type, item.span));
    for (const [at, part] of item.parts.entries()) bind(part, args[at]);
  }

  private sequencesOf(scope: Scope, over: number, type: Type): number[] {
    const { kind, parts } = scope.types.node(type);
    if (kind !== 'map') return [over];
    return (['keys', 'values'] as const).map((op, at) =>
      make(scope, op, { args: [over] }, scope.types.make('array', [parts[at]]), this.iteration.over.span),
    );
  }
}
