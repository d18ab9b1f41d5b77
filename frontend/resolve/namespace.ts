import { definedBy } from '../expand/items.ts';
import type { Source } from '../source.ts';
import type { DefinedNames, Item, Name, TypeDeclaration } from '../syntax.ts';
import type { DefinedSymbol, FunctionSymbol, ProcessSymbol, TypeSymbol } from './symbols.ts';

export interface ItemInSource {
  readonly source: Source;
  readonly item: Item;
}

interface Deferred {
  readonly isPrivate?: boolean;
  readonly define: () => void;
}

/** What the names of definitions mean at some point of a file. A later definition replaces an earlier one. */
export class Namespace {
  readonly types = new Map<string, TypeSymbol>();
  readonly processes = new Map<string, ProcessSymbol>();
  readonly functions = new Map<string, FunctionSymbol>();
  /** The imported modules, by the name before `::`. */
  readonly modules = new Map<string, Namespace>();
  /** The definitions of a standard module that nothing has named yet. A program pays only for those that it uses. */
  readonly deferred: Readonly<Record<keyof DefinedNames, Map<string, Deferred>>> = {
    types: new Map(),
    processes: new Map(),
    functions: new Map(),
  };
  /** The types that the text goes on to define for the first time. A type's definition may name them already. */
  readonly laterTypes = new Map<string, TypeSymbol>();
  /** Whether a file could not be read, so that any name may have been defined. */
  isIncomplete = false;
  private items: readonly ItemInSource[] = [];

  /** `predefined` gives the processes that need no definition. */
  constructor(readonly predefined: (text: string) => ProcessSymbol | undefined = () => undefined) {}

  /** Starts on a text. Gives a function that forgets all that it defines. */
  begin(items: readonly ItemInSource[]): () => void {
    this.items = items;
    this.isIncomplete = false;
    this.laterTypes.clear();
    for (const { source, item } of items) {
      if (item.kind === 'types')
        for (const each of item.group) this.expectType(source, each.name, each, item.isPrivate);
      if (item.kind === 'broken') for (const name of item.names?.types ?? []) this.expectType(source, name);
    }
    const undos = [undoOf(this.types), undoOf(this.processes), undoOf(this.functions), undoOf(this.modules)];
    return () => {
      for (const undo of undos) undo();
    };
  }

  find(kind: keyof DefinedNames, text: string): DefinedSymbol | undefined {
    this.deferred[kind].get(text)?.define();
    return this[kind].get(text);
  }

  /** Whether the text defines the name anywhere, which may be further down. */
  isInText(kind: keyof DefinedNames, text: string): boolean {
    return this.items.some(({ item }) => definedBy(item)?.[kind].some((name) => name.text === text));
  }

  /** The symbol for a definition of a type: the one that earlier types may have named, or a new one. */
  typeSymbol(source: Source, declaration: TypeDeclaration, isPrivate?: boolean): TypeSymbol {
    const { name } = declaration;
    const expected = this.laterTypes.get(name.text);
    this.laterTypes.delete(name.text);
    return expected?.declaration === declaration ? expected : { kind: 'type', name, source, declaration, isPrivate };
  }

  /** Gives a meaning to the names of an item with a syntax error, so that their uses cause no further errors. */
  defineBroken(source: Source, names: DefinedNames | null): void {
    this.isIncomplete ||= !names;
    const broken = { source, declaration: undefined };
    for (const name of names?.types ?? []) this.types.set(name.text, { kind: 'type', name, ...broken });
    for (const name of names?.processes ?? []) this.processes.set(name.text, { kind: 'process', name, ...broken });
    for (const name of names?.functions ?? []) this.functions.set(name.text, { kind: 'function', name, ...broken });
  }

  private expectType(source: Source, name: Name, declaration?: TypeDeclaration, isPrivate?: boolean): void {
    if (this.types.has(name.text) || this.laterTypes.has(name.text)) return;
    this.laterTypes.set(name.text, { kind: 'type', name, source, declaration, isPrivate });
  }
}

function undoOf<Key, Value>(map: Map<Key, Value>): () => void {
  const before = [...map];
  return () => {
    map.clear();
    for (const [key, value] of before) map.set(key, value);
  };
}
