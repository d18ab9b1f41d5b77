import type { Resolution } from '../../resolve/resolution.ts';
import type { LocalSymbol } from '../../resolve/symbols.ts';
import type { Span } from '../../source.ts';
import type { Name } from '../../syntax.ts';
import { leavesOf, type Term, type TypedPattern } from './terms.ts';

/** A value that a `let`, a `with` or a round gives to a pattern. */
interface Store {
  readonly pattern: TypedPattern;
  readonly value: Term;
}

/** Where the values of one definition come from. Only hints and warnings ask. */
export class Origins {
  readonly stores: Store[] = [];
  /** The patterns after `with`. */
  readonly carried: TypedPattern[] = [];
  /** The patterns that a `for` gives the entries of a map to. */
  readonly entries: TypedPattern[] = [];
  /** Each `shr` and `ushr`. */
  readonly rightShifts: Term[] = [];
  /** The places of the hexadecimal literals that have eight digits, and are too large for an `int`. */
  readonly words = new Set<Span>();
  private readonly byLeaf = new Map<TypedPattern, Term[]>();
  private indexed = 0;

  /** All that has been given to one name of a pattern, or to a tuple around it that is not written out. */
  storedIn(leaf: TypedPattern): readonly Term[] {
    for (; this.indexed < this.stores.length; this.indexed++) {
      const { pattern, value } = this.stores[this.indexed];
      this.index(pattern, value);
    }
    return this.byLeaf.get(leaf) ?? [];
  }

  private index(pattern: TypedPattern, term: Term): void {
    if (term.kind === 'locals') this.index(pattern, term.body);
    else if (term.kind === 'conditional') for (const value of branchesOf(term)) this.index(pattern, value);
    else if (term.kind === 'tuple' && term.operands.length === pattern.parts.length) {
      for (const [at, part] of pattern.parts.entries()) this.index(part, term.operands[at]);
    } else {
      for (const leaf of leavesOf(pattern)) {
        const terms = this.byLeaf.get(leaf) ?? [];
        this.byLeaf.set(leaf, terms);
        terms.push(term);
      }
    }
  }
}

export const branchesOf = ({ arms, otherwise }: Term & { kind: 'conditional' }): Term[] => [
  ...arms.map(({ value }) => value),
  otherwise,
];

interface LocalNames {
  readonly resolution: Resolution;
  readonly localValues: ReadonlyMap<LocalSymbol, TypedPattern>;
}

/** The pattern that binds a term, if that is a local value's name. */
export function patternOf({ resolution, localValues }: LocalNames, term: Term): TypedPattern | undefined {
  if (term.kind === 'local') return term.pattern;
  const symbol = term.kind === 'variable' ? resolution.localOf(term.span as Name) : undefined;
  return symbol && localValues.get(symbol);
}
