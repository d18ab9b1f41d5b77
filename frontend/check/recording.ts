import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Name } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import type { Typing } from './findings.ts';
import type { Scope } from './scope.ts';
import { spell } from './wording.ts';

// Takes notes for an editor. Each function returns at once if none asks.

export function typingOf(scope: Scope, { sort, type }: Pick<Binding, 'sort' | 'type'>): Typing {
  const { typeVariables } = scope;
  return { sort, type, text: () => spell(scope, type, typeVariables) };
}

/** A statement may look at a name several times. The first is how the reader finds it. */
export function recordName(scope: Scope, name: Name, binding: Pick<Binding, 'sort' | 'type'>): void {
  const { notes } = scope.definition;
  if (notes && !notes.typings.has(name)) notes.typings.set(name, typingOf(scope, binding));
}

/** Notes the type of a binder that has no annotation. */
export function recordAnnotation(scope: Scope, name: Name, binding: Pick<Binding, 'sort' | 'type'>): void {
  scope.definition.notes?.inferences.push({ kind: 'annotation', place: name, typing: typingOf(scope, binding) });
}

export function recordAction(scope: Scope, kind: 'use' | '?' | 'discard' | 'release', { symbol }: Binding): void {
  if (symbol) scope.definition.notes?.inferences.push({ kind, place: scope.place, symbol });
}

export function recordScope(scope: Scope): void {
  const { notes } = scope.definition;
  if (!notes) return;
  const locals = new Map<LocalSymbol, Typing>();
  for (const binding of scope.bindings.visible()) locals.set(binding.symbol as LocalSymbol, typingOf(scope, binding));
  notes.scopes.push({ place: scope.place, locals });
}
