import { isValueSort, type Parameter } from '../../bytecode-spec/program.ts';
import { dual, isDual, type Type, type TypeTable } from '../../bytecode-spec/types.ts';
import { argumentsOf } from '../resolve/parts.ts';
import type { Expression, StatementOf } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import type { Signature } from './environment.ts';
import type { Scope } from './scope.ts';
import { underModalities } from './values/evaluate.ts';
import { kindOf, tryFit, withLongLiteralsLast } from './values/fit.ts';
import { infer } from './values/infer.ts';
import type { Term } from './values/terms.ts';

// The type arguments that a call of a process leaves out. Each is a guess from the first argument that shows it, and the
// call is then checked as if it had been written.

/** For each type parameter, what the arguments have settled so far. */
type Found = (Type | undefined)[];

/** How many pairs of types one argument is searched through. Types that grow as they unfold have no end. */
const MOST_PAIRS = 10_000;

/** An argument that is a session, with the type of the endpoint that the parameter asks for and of the one it has. */
interface Session {
  readonly pattern: Type;
  readonly actual: Type;
}

export function inferTypeArguments(scope: Scope, call: StatementOf<'invoke'>, signature: Signature): Found {
  const { types, definition } = scope;
  const found: Found = signature.declaration.typeParameters.map(() => undefined);
  const sessions: Session[] = [];
  const values: [Expression, Type][] = [];
  for (const [at, argument] of argumentsOf(call).entries()) {
    const parameter = signature.parameters[at];
    const pattern = asEndpoint(types, parameter);
    const binding =
      argument.kind === 'name' ? scope.bindings.find(definition.resolution.localOf(argument.name)) : undefined;
    if (types.node(pattern).variables === 0) continue;
    if (!binding || isValueSort(binding.sort) || isValueSort(parameter.sort)) values.push([argument, pattern]);
    else sessions.push({ pattern, actual: asEndpoint(types, binding) });
  }
  // A name may be used or called on its way in, so a parameter that is a bare variable says least, and goes last.
  const doubt = ({ pattern, actual }: Session): number => {
    if (types.node(types.head(pattern)).kind !== 'variable') return 0;
    return isModal(types, actual) ? 2 : 1;
  };
  sessions.sort((a, b) => doubt(a) - doubt(b));
  for (const session of sessions) match(types, withoutModalities(types, session), found);
  if (found.includes(undefined)) matchValues(scope, call, values, found);
  return found;
}

/** The type of the endpoint that a name is, or that it was before it became a server. */
function asEndpoint(types: TypeTable, { sort, type }: Binding | Parameter): Type {
  return sort === 'server' ? dual(types.make('bang', [dual(type)])) : type;
}

const isModal = (types: TypeTable, type: Type): boolean =>
  types.is(type, 'affine', false) || types.is(type, 'bang', false);

/** The most `coaffine` and `?` that are taken off an argument. */
const MOST_LAYERS = 16;

/** Takes off the `coaffine` and `?` that only one side has, since the call infers the actions for those. */
function withoutModalities(types: TypeTable, session: Session): Session {
  let { pattern, actual } = session;
  for (let layer = 0; layer < MOST_LAYERS; layer++) {
    const [wanted, given] = [pattern, actual].map((type) => types.node(types.head(type)).kind);
    const [isPatternModal, isActualModal] = [isModal(types, pattern), isModal(types, actual)];
    if (wanted === 'variable' || (!isPatternModal && !isActualModal)) break;
    if (isPatternModal && isActualModal && wanted === given)
      [pattern, actual] = [types.inside(pattern), types.inside(actual)];
    else if (isPatternModal && (wanted === 'affine' || !isActualModal)) pattern = types.inside(pattern);
    else actual = types.inside(actual);
  }
  return { pattern, actual };
}

/** Walks two types side by side, nearest parts first, and takes for each variable of the pattern what is opposite it. */
function match(types: TypeTable, root: Session, found: Found): void {
  const pairs = [root];
  const seen = new Set<string>();
  for (const { pattern, actual } of pairs) {
    if (seen.size === MOST_PAIRS || !found.includes(undefined)) return;
    const key = `${pattern} ${actual}`;
    if (types.node(pattern).variables === 0 || seen.has(key)) continue;
    seen.add(key);
    const [left, right] = [types.node(pattern), types.node(actual)];
    const isOneName = left.kind === 'named' && right.kind === 'named' && left.index === right.index;
    const [a, b] =
      isOneName && isDual(pattern) === isDual(actual) ? [pattern, actual] : [types.head(pattern), types.head(actual)];
    const [{ kind, index, parts }, other] = [types.node(a), types.node(b)];
    types.charge(1 + parts.length);
    if (kind === 'variable' && right.binders === 0) found[index] ??= isDual(a) ? dual(actual) : actual;
    if (kind !== other.kind || parts.length !== other.parts.length || isDual(a) !== isDual(b)) continue;
    for (const [at, part] of parts.entries()) pairs.push({ pattern: part, actual: other.parts[at] });
  }
}

/** Settles what is left from the arguments that are values, as for a function. */
function matchValues(
  scope: Scope,
  call: StatementOf<'invoke'>,
  given: readonly [Expression, Type][],
  found: Found,
): void {
  const { types, environment, definition } = scope;
  const { unknowns } = definition;
  // The arguments are checked in earnest later, and that is when their errors are reported.
  const quiet = scope.quiet();
  unknowns.tentatively(() => {
    const open = found.map(
      (type, at) => (type === undefined ? undefined : environment.values.of(type)) ?? unknowns.at(call.callee, at),
    );
    const [terms, patterns]: [Term[], Type[]] = [[], []];
    for (const [argument, pattern] of given) {
      const value = environment.values.withVariables(underModalities(scope, dual(pattern)).type);
      if (value === undefined) continue;
      terms.push(infer(quiet, argument));
      patterns.push(value);
    }
    withLongLiteralsLast(terms, (term, at) => {
      const fits = kindOf(quiet, term.type) !== 'broken' && tryFit(quiet, term, types.substitute(patterns[at], open));
      // What stays unknown of a value that fits, such as the element of `[]`, is `int` unless a later use objects.
      if (fits) markSettled(types, patterns[at], found, open);
    });
    for (const [at, type] of found.entries()) if (type === open[at]) found[at] = unknowns.assumeForSession(open[at]);
  });
}

function markSettled(types: TypeTable, pattern: Type, found: Found, open: readonly Type[]): void {
  const { kind, index, parts, variables } = types.node(pattern);
  if (kind === 'variable') found[index] ??= open[index];
  if (variables === 0) return;
  for (const part of parts) markSettled(types, part, found, open);
}
