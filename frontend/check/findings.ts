import type { Sort } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { BoundSymbol, BuiltInSymbol, LocalSymbol } from '../resolve/symbols.ts';
import type { Source, Span } from '../source.ts';
import { nearest } from '../suggest.ts';
import type { Name } from '../syntax.ts';

// What the checker found out on its way, for an editor. Nothing is recorded unless a `Findings` is handed to it.

/** What a local is at one point. */
export interface Typing {
  readonly sort: Sort;
  /** What is left of an endpoint's protocol, or what a call of a server gives, or the end that reads a value. */
  readonly type: Type;
  /** The type in the words of the source. */
  readonly text: () => string;
  /** The binders of the type's variables, by number. */
  readonly typeVariables: readonly Name[];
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
  /** The endpoints that the process there must finish. A closure sees others too, and takes those that it names. */
  readonly held: ReadonlySet<LocalSymbol>;
  /** Whether the place is in a block or a loop, where a process goes on and does not end. */
  readonly goesOn: boolean;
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

  constructor(readonly wantsScopeAt: (place: Span) => boolean) {}
}

export interface FileFindings {
  readonly source: Source;
  readonly occurrences: Occurrence[];
  readonly builtIns: { readonly name: Name; readonly symbol: BuiltInSymbol }[];
  /** The names that mean nothing, each with the one that it may be a slip for. */
  readonly unknowns: { readonly name: Name; readonly meant: string | undefined }[];
  readonly scopes: NamesInScope[];
  readonly inferences: Inference[];
}

export function noFindings(source: Source): FileFindings {
  return { source, occurrences: [], builtIns: [], unknowns: [], scopes: [], inferences: [] };
}

export class Findings {
  /** By the name of the file. */
  readonly files = new Map<string, FileFindings>();

  /** To list the names at every statement takes the product of the two, so an editor says where it wants them. */
  constructor(private readonly wantsScopeAt: (place: Span) => boolean = () => true) {}

  newNotes(): Notes {
    return new Notes(this.wantsScopeAt);
  }

  add({ source, symbols }: Resolution, notes = this.newNotes()): void {
    const file = this.files.get(source.file) ?? noFindings(source);
    this.files.set(source.file, file);
    // Sugar brings in names that nobody wrote.
    const isWritten = ({ text, start, end }: Name): boolean => source.text.slice(start, end) === text;
    for (const [name, resolved] of symbols) {
      const symbol = notes.symbols.get(name) ?? resolved;
      if (!isWritten(name)) continue;
      if ('name' in symbol) file.occurrences.push({ name, symbol, typing: notes.typings.get(name) });
      else if (symbol.kind !== 'unknown') file.builtIns.push({ name, symbol });
      else {
        const isReported = file.unknowns.length < SOURCE_LIMITS.errors;
        file.unknowns.push({ name, meant: isReported ? nearest(name.text, symbol.known?.() ?? []) : undefined });
      }
    }
    for (const scope of notes.scopes) {
      file.scopes.push({ ...scope, locals: new Map([...scope.locals].filter(([symbol]) => isWritten(symbol.name))) });
    }
    for (const inference of notes.inferences) {
      if (isWritten('symbol' in inference ? inference.symbol.name : (inference.place as Name))) {
        file.inferences.push(inference);
      }
    }
  }
}
