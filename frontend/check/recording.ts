import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Span } from '../source.ts';
import type { Name } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import type { Typing } from './findings.ts';
import type { Scope } from './scope.ts';
import { leavesOf } from './values/terms.ts';
import { spell } from './wording.ts';

// Takes notes for an editor. Each function returns at once if none asks.

/** A session, or a value that is written with its own type. */
type Typed = Pick<Binding, 'sort' | 'type' | 'valueType'> | { readonly valueType: Type };

function typingOf(scope: Scope, typed: Typed): Typing {
  const { typeVariables, environment } = scope;
  const { unknowns } = scope.definition;
  if ('sort' in typed && typed.valueType === undefined) {
    const { sort, type } = typed;
    return { sort, type, typeVariables, text: () => spell(scope, type, typeVariables) };
  }
  // A later use may still settle the type of a value, so it is worked out when it is asked for.
  const valueType = typed.valueType as Type;
  return {
    get sort() {
      return environment.values.sortOf(unknowns.guess(valueType));
    },
    get type() {
      return dual(unknowns.guess(valueType));
    },
    typeVariables,
    text: () => unknowns.format(valueType),
  };
}

/** A statement may look at a name several times. The first is how the reader finds it. */
export function recordName(scope: Scope, name: Name, typed: Typed): void {
  const { notes } = scope.definition;
  if (notes && !notes.typings.has(name)) notes.typings.set(name, typingOf(scope, typed));
}

/** Notes the type of a binder that has no annotation. */
export function recordAnnotation(scope: Scope, name: Name, typed: Typed): void {
  scope.definition.notes?.inferences.push({ kind: 'annotation', place: name, typing: typingOf(scope, typed) });
}

export function recordAction(scope: Scope, kind: 'use' | '?' | 'discard' | 'release', { symbol }: Binding): void {
  if (symbol) scope.definition.notes?.inferences.push({ kind, place: scope.place, symbol });
}

/** Notes the type arguments of a call that leaves them out. */
export function recordTypeArguments(
  scope: Scope,
  callee: Name,
  types: readonly Type[],
  format: (type: Type) => string,
): void {
  if (types.length === 0) return;
  scope.definition.notes?.inferences.push({ kind: 'type arguments', place: callee, texts: () => types.map(format) });
}

export function recordScope(scope: Scope, place: Span = scope.place): void {
  const { notes, resolution } = scope.definition;
  if (!notes?.wantsScopeAt(place)) return;
  const latest = new Map<string, [LocalSymbol, Typing]>();
  const add = (symbol: LocalSymbol | undefined, typed: Typed): unknown =>
    symbol && latest.set(symbol.name.text, [symbol, typingOf(scope, typed)]);
  for (const binding of scope.bindings.visible()) add(binding.symbol, binding);
  for (const { name, type } of scope.patterns.flatMap(leavesOf))
    add(name && resolution.localOf(name), { valueType: type });
  const held = new Set(scope.bindings.endpoints().flatMap(({ symbol }) => symbol ?? []));
  notes.scopes.push({ place, locals: new Map(latest.values()), held, goesOn: !!(scope.block || scope.loop) });
}
