import { definedBy } from '../expand/items.ts';
import type { DefinedNames, Item, Reference } from '../syntax.ts';
import { aliasOf } from './modules.ts';

export type Kind = keyof DefinedNames | 'modules';

type Visit = (kind: Kind, name: string) => void;

export function eachDefinition(item: Item, visit: Visit): void {
  const alias = item.kind === 'import' && aliasOf(item);
  if (alias) visit('modules', alias);
  for (const [kind, names] of Object.entries(definedBy(item) ?? {})) {
    for (const { text } of names) visit(kind as keyof DefinedNames, text);
  }
}

/** Visits the types, processes, functions and modules that an item takes from outside. A type variable may be among them. */
export function eachMention(item: Item, visit: Visit): void {
  if (!('group' in item)) return eachName(item, visit);
  const isRecursive = item.kind === 'functions' || item.recursion !== null;
  const own = new Set(isRecursive ? item.group.map(({ name }) => name.text) : []);
  for (const declaration of item.group) {
    eachName(declaration, (kind, name) => (kind === item.kind && own.has(name)) || visit(kind, name));
    own.add(declaration.name.text);
  }
}

/** Goes through every field, so that no new kind of node can be overlooked. */
function eachName(node: unknown, visit: Visit): void {
  if (typeof node !== 'object' || node === null) return;
  const { kind, callee, name, args } = node as { kind?: string; callee?: Reference; name?: Reference; args?: unknown };
  const module = (callee ?? name)?.module;
  if (module) visit('modules', module.text);
  else if (callee) visit(kind === 'invoke' ? 'processes' : 'functions', callee.text);
  else if (name && args) visit('types', name.text);
  for (const part of Object.values(node)) eachName(part, visit);
}
