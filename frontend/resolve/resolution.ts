import type { Source } from '../source.ts';
import type { Name } from '../syntax.ts';
import type { BuiltInAction } from './built-ins.ts';
import type { AnySymbol, LocalSymbol } from './symbols.ts';
import { Usage } from './usage.ts';

/** What every name of one definition means. The checker never looks a name up by its text. */
export class Resolution {
  /** For binders and uses alike. */
  readonly symbols = new Map<Name, AnySymbol>();
  /**
   * Each `x` in the `e` of a `let x e`, with the endpoint `x`. It means the nearest copyable name that the endpoint
   * hides, and only the checker knows which are copyable.
   */
  readonly hiddenReads = new Map<Name, LocalSymbol>();
  readonly usage = new Usage();

  constructor(readonly source: Source) {}

  symbolOf(name: Name): AnySymbol {
    return this.symbols.get(name) as AnySymbol;
  }

  /** The action that a callee names, if that is no process. */
  builtInAction(callee: Name): BuiltInAction | undefined {
    const symbol = this.symbols.get(callee);
    return symbol?.kind === 'built-in action' ? symbol.word : undefined;
  }

  localOf(name: Name): LocalSymbol | undefined {
    const symbol = this.symbols.get(name);
    return symbol?.kind === 'local' ? symbol : undefined;
  }
}
