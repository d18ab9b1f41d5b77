import type { Sort } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { BoundSymbol, LocalSymbol } from '../resolve/symbols.ts';
import type { Source, Span } from '../source.ts';
import type { Name } from '../syntax.ts';

// What the checker found out on its way, for an editor. Nothing is recorded unless a `Findings` is handed to it.

/** What a local is at one point. */
export interface Typing {
  readonly sort: Sort;
  /** What is left of an endpoint's protocol, or what a call of a server gives, or the end that reads a value. */
  readonly type: Type;
  /** The type in the words of the source. */
  readonly text: () => string;
}

/** A binder or a use. The symbol says where it is bound, and is the same object for all the names that mean the same. */
export interface Occurrence {
  readonly name: Name;
  readonly symbol: BoundSymbol;
  /** For a local, as it is just before the action there. An error may leave it unknown. */
  readonly typing: Typing | undefined;
}

/** The locals that can be used where a statement starts, or in the body of a function, a fold or a local value. */
export interface NamesInScope {
  readonly place: Span;
  readonly locals: ReadonlyMap<LocalSymbol, Typing>;
}

/** What the source leaves out: an action on a name at a statement, the type of a binder, or the types of a call. */
export type Inference = { readonly place: Span } & (
  | { readonly kind: 'use' | '?' | 'discard' | 'release'; readonly symbol: LocalSymbol }
  | { readonly kind: 'annotation'; readonly typing: Typing }
  | { readonly kind: 'type arguments'; readonly texts: () => string[] }
);

/** The findings in one check of one definition. */
export class Notes {
  readonly typings = new Map<Name, Typing>();
  /** The names whose symbol only the checker could tell. */
  readonly symbols = new Map<Name, LocalSymbol>();
  readonly scopes: NamesInScope[] = [];
  readonly inferences: Inference[] = [];
}

export interface FileFindings {
  readonly source: Source;
  readonly occurrences: Occurrence[];
  readonly scopes: NamesInScope[];
  readonly inferences: Inference[];
}

export class Findings {
  /** By the name of the file. */
  readonly files = new Map<string, FileFindings>();

  add({ source, symbols }: Resolution, notes = new Notes()): void {
    const file = this.files.get(source.file) ?? { source, occurrences: [], scopes: [], inferences: [] };
    this.files.set(source.file, file);
    // Sugar brings in names that nobody wrote.
    const isWritten = ({ text, start, end }: Name): boolean => source.text.slice(start, end) === text;
    for (const [name, resolved] of symbols) {
      const symbol = notes.symbols.get(name) ?? resolved;
      if (!('name' in symbol) || !isWritten(name)) continue;
      file.occurrences.push({ name, symbol, typing: notes.typings.get(name) });
    }
    for (const { place, locals } of notes.scopes) {
      file.scopes.push({ place, locals: new Map([...locals].filter(([symbol]) => isWritten(symbol.name))) });
    }
    for (const inference of notes.inferences) {
      if (isWritten('symbol' in inference ? inference.symbol.name : (inference.place as Name))) {
        file.inferences.push(inference);
      }
    }
  }
}
