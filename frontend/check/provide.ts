import { isValueSort, type Sort } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { StepBlock } from '../elaborate/code.ts';
import type { Expression } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import { end, inferUse, keepIfNeeded, promote } from './implicit.ts';
import { learnFromSession } from './later-uses.ts';
import { Refusal, refuse } from './log.ts';
import { lookup } from './names.ts';
import type { Scope } from './scope.ts';
import { emitValue, underModalities, wantedValue } from './values/evaluate.ts';
import { fit } from './values/fit.ts';
import { infer } from './values/infer.ts';
import { aValueOf } from './values/value-wording.ts';
import { bothProvide, mismatch, show } from './wording.ts';

// How an expression or a bare name stands for a process that provides a session.

/** `use`, `why` and `call` open up the name that is given. `affine` and `serve` wrap it in what is wanted. */
type Move = 'use' | 'why' | 'call' | 'affine' | 'serve';

/** A variable that stands for the session as it is, or a closure that provides it. */
export type Provider = { readonly variable: number; readonly copyable: boolean } | { readonly closure: StepBlock };

const MOST_MOVES = 16;

/** Whether a name stands for a session of type `wanted` just as it is. */
export function provides(
  { environment }: Scope,
  { sort, type }: Pick<Binding, 'sort' | 'type'>,
  wanted: Type,
): boolean {
  return environment.equality.provides(sort, isValueSort(sort) ? dual(type) : type, wanted);
}

/** The moves after which a name provides `wanted`. Wrapping is tried first, since it keeps the name discardable. */
export function plan(scope: Scope, sort: Sort, held: Type, wanted: Type, wraps: boolean): Move[] | undefined {
  const { types, environment } = scope;
  const tried = new Set<string>();
  const search = (sort: Sort, held: Type, wanted: Type, depth: number): Move[] | undefined => {
    if (provides(scope, { sort, type: held }, wanted)) return [];
    const key = `${sort} ${held} ${wanted}`;
    if (depth === MOST_MOVES || isValueSort(sort) || tried.has(key)) return undefined;
    tried.add(key);
    const after = (move: Move, nextSort: Sort, nextHeld: Type, nextWanted: Type): Move[] | undefined => {
      const moves = search(nextSort, nextHeld, nextWanted, depth + 1);
      return moves && [move, ...moves];
    };
    let moves: Move[] | undefined;
    if (wraps && types.is(wanted, 'affine', true) && (sort === 'server' || environment.isDisposable(held))) {
      moves = after('affine', sort, held, types.inside(wanted));
    }
    if (sort === 'server') {
      if (wraps && types.is(wanted, 'bang', true)) moves ??= after('serve', sort, held, types.inside(wanted));
      return moves ?? after('call', 'endpoint', held, wanted);
    }
    if (types.is(held, 'affine', false)) moves ??= after('use', sort, types.inside(held), wanted);
    if (types.is(held, 'bang', false)) moves ??= after('why', 'server', types.inside(held), wanted);
    return moves;
  };
  return search(sort, held, wanted, 0);
}

function open(scope: Scope, source: Binding, move: Move): Binding {
  if (move === 'use') return inferUse(scope, source);
  if (move === 'why') return promote(scope, source);
  const variable = scope.code.compute('call', { args: [source.variable] });
  return scope.bindings.add(scope.unnamed(variable, source.type));
}

/** Ends a block by making `source` provide the endpoint `target`. */
export function link(scope: Scope, target: number, source: Binding, moves: readonly Move[]): void {
  let own = target;
  let current = source;
  for (const move of moves) {
    if (move === 'serve') own = scope.code.compute('serve', { args: [own] });
    else if (move === 'affine') scope.code.emit('affine', { args: [own] });
    else current = open(scope, current, move);
  }
  end(scope, current.sort === 'endpoint' ? 'fwd' : 'let', { args: [own, scope.spend(current)] });
}

/** A closure in which `source`, which has left `scope` already, provides the closure's own endpoint. */
export function linkingClosure(scope: Scope, source: Binding, moves: readonly Move[]): StepBlock {
  const inner = scope.closure();
  const own = inner.code.fresh();
  link(inner, own, inner.bindings.add(source), moves);
  return inner.code.block(own);
}

/** Refuses a value if the session that it should stand for would read one itself. */
function expectReader(scope: Scope, value: Expression, wanted: Type, what: string): void {
  const theirs = dual(underModalities(scope, wanted).type);
  if (scope.environment.values.of(theirs) !== undefined) bothProvide(scope, value, theirs, what);
}

/** Evaluates an expression that stands for a session of type `wanted`. An error shows the type `shown`. */
export function provideValue(scope: Scope, expression: Expression, wanted: Type, shown: Type, what: string): number {
  const term = infer(scope, expression);
  const value = wantedValue(scope, wanted);
  if (value) {
    const fitted = fit(scope, term, value.type, what, () => show(scope, shown));
    return emitValue(scope, fitted, value.lifting);
  }
  if (term.kind === 'broken') throw new Refusal();
  expectReader(scope, expression, wanted, what);
  return refuse(expression, `${what} must have type ${show(scope, shown)}, but this is ${aValueOf(scope, term.type)}`);
}

/**
 * Makes an expression or a bare name provide `wanted`. Where the session is needed `now`, as an argument is, the name
 * is opened up in place. A sent name is opened up in a closure, which runs when it is received.
 */
export function provide(scope: Scope, expression: Expression, wanted: Type, what: string, now: boolean): Provider {
  const asValue = (): Provider => ({ variable: provideValue(scope, expression, wanted, wanted, what), copyable: true });
  if (expression.kind !== 'name') return asValue();
  let source = keepIfNeeded(scope, lookup(scope, expression.name));
  learnFromSession(scope, source.type, dual(wanted));
  const moves = isValueSort(source.sort) ? undefined : plan(scope, source.sort, source.type, wanted, true);
  const mayBeRead = !moves || moves.includes('call');
  if (mayBeRead && wantedValue(scope, dual(source.type)) && wantedValue(scope, wanted)) return asValue();
  if (!moves && isValueSort(source.sort)) expectReader(scope, expression, wanted, what);
  if (!moves) return mismatch(scope, expression.name, source, dual(wanted), what);
  while (now && moves.length > 0 && moves[0] !== 'affine' && moves[0] !== 'serve') {
    source = open(scope, source, moves.shift() as Move);
  }
  const variable = scope.spend(source, expression);
  const copyable = source.sort !== 'endpoint';
  if (moves.length === 0 && (now || copyable)) return { variable, copyable };
  return { closure: linkingClosure(scope, source, moves) };
}

/** The other end of the session that a provider provides. A closure is started with a cut. */
export function started(scope: Scope, provider: Provider, wanted: Type, binds?: string): number {
  if ('variable' in provider) return provider.variable;
  const variable = scope.code.compute('cut', { types: [wanted], blocks: [provider.closure] }, undefined, binds);
  scope.bindings.inFlight.push(scope.unnamed(variable, dual(wanted)));
  return variable;
}
