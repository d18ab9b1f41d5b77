import type { LocalSymbol } from '../resolve/symbols.ts';

// In `let x e`, an `x` in `e` reads the nearest copyable name that the endpoint hides. Which name that is shows only
// when the `let` is checked, but it must be kept before that. So the checker supposes that any hidden `x` may be read.
// To keep an affine name is to use it, so if one was kept in vain, the definition is checked again.

/** The hidden names that the `let`s of one definition read. This lasts through all its checks. */
export class HiddenReads {
  private readonly supposed = new Set<LocalSymbol>();
  private readonly read = new Set<LocalSymbol>();
  private readonly ruledOut = new Set<LocalSymbol>();

  /** Whether to keep a name for a later `let` that hides it. */
  mayRead(symbol: LocalSymbol): boolean {
    if (this.ruledOut.has(symbol)) return false;
    this.supposed.add(symbol);
    return true;
  }

  noteRead(symbol: LocalSymbol): void {
    this.read.add(symbol);
  }

  /** Ends a check of the definition. Says whether it kept a name in vain, which the next one will not. */
  revise(): boolean {
    const unread = [...this.supposed].filter((symbol) => !this.read.has(symbol));
    for (const symbol of unread) this.ruledOut.add(symbol);
    this.supposed.clear();
    return unread.length > 0;
  }
}
