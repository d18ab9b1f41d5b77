import type { Source } from '../source.ts';
import type { FunctionDeclaration, Name, ProcessDeclaration, TypeDeclaration } from '../syntax.ts';
import type { BuiltInAction, BuiltInFunction, BuiltInType } from './built-ins.ts';

// A symbol is what a name means. Two names mean the same exactly when they have the same symbol, whatever their text.

interface Bound {
  /** The binder: the place that brings the name in. */
  readonly name: Name;
  readonly source: Source;
}

/** A symbol that lasts to the end of the process, type or expression that binds it. */
export interface Nested<Self> extends Bound {
  /** The symbol that had this text before. */
  readonly hides: Self | undefined;
  /** The symbol of this kind that was the innermost before. */
  readonly previous: Self | undefined;
}

/** A parameter, or a name that an action or a pattern binds. The two ends of a cut have one symbol. */
export interface LocalSymbol extends Nested<LocalSymbol> {
  readonly kind: 'local';
  /** How many locals its definition binds before it. */
  readonly order: number;
}

/** A `type variable` is a type parameter or comes from the action `recvty`. A `bound type` comes from inside a type. */
export interface TypeVariableSymbol extends Nested<TypeVariableSymbol> {
  readonly kind: 'type variable' | 'bound type';
  /** How many of its kind are in scope where it is bound. */
  readonly level: number;
}

/** A definition. It has no declaration if its text could not be parsed. */
interface Defined<Kind, Declaration> extends Bound {
  readonly kind: Kind;
  readonly declaration: Declaration | undefined;
  /** Whether only its own module can name it. */
  readonly isPrivate?: boolean;
}

export type TypeSymbol = Defined<'type', TypeDeclaration>;
export type ProcessSymbol = Defined<'process', ProcessDeclaration>;
export type FunctionSymbol = Defined<'function', FunctionDeclaration>;

export type DefinedSymbol = TypeSymbol | ProcessSymbol | FunctionSymbol;

export type BuiltInSymbol =
  | { readonly kind: 'built-in type'; readonly word: BuiltInType }
  | { readonly kind: 'built-in function'; readonly word: BuiltInFunction }
  | { readonly kind: 'built-in action'; readonly word: BuiltInAction };

/** A name that means nothing. The checker reports it when it gets there. */
export interface UnknownSymbol {
  readonly kind: 'unknown';
  readonly message: string;
  /** These are functions, since each takes a search and most are never shown. */
  readonly hint: () => string | undefined;
  /** The names that could have stood there. */
  readonly known?: () => Iterable<string>;
  readonly meant?: () => LocalSymbol | undefined;
}

export type BoundSymbol = LocalSymbol | TypeVariableSymbol | TypeSymbol | ProcessSymbol | FunctionSymbol;
export type AnySymbol = BoundSymbol | BuiltInSymbol | UnknownSymbol;

/** The symbols in scope, from `innermost` outwards. */
export function* outwards<Item extends Nested<Item>>(innermost: Item | undefined): Iterable<Item> {
  for (let symbol = innermost; symbol; symbol = symbol.previous) yield symbol;
}

/** The symbols of one kind that are in scope during a walk over a definition. */
export class Nesting<Item extends Nested<Item>> {
  innermost: Item | undefined;
  private readonly visible = new Map<string, Item | undefined>();

  find(text: string): Item | undefined {
    return this.visible.get(text);
  }

  add(symbol: Item): Item {
    this.visible.set(symbol.name.text, symbol);
    this.innermost = symbol;
    return symbol;
  }

  /** Ends the scope of all that was added after `outer`. */
  leaveTo(outer: Item | undefined): void {
    for (let symbol = this.innermost; symbol && symbol !== outer; symbol = symbol.previous) {
      this.visible.set(symbol.name.text, symbol.hides);
    }
    this.innermost = outer;
  }
}
