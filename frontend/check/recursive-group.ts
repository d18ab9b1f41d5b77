import type { Name } from '../syntax.ts';

/** A longer cycle is not looked for, so that the search stays cheap in a huge group. */
const MOST_SEARCHED = 100;

/** The processes of one `proc rec`, each known by the name in its declaration. */
export class RecursiveGroup {
  /** For each, those to which it passes its first parameter no smaller than it was. */
  private readonly stalls = new Map<Name, Set<Name>>();

  constructor(members: readonly Name[]) {
    for (const member of members) this.stalls.set(member, new Set());
  }

  has(process: Name): boolean {
    return this.stalls.has(process);
  }

  /** Notes a call that makes no progress, and says whether such calls lead back to the caller. */
  noteStall(caller: Name, callee: Name): boolean {
    this.stalls.get(caller)?.add(callee);
    const reached = new Set([callee]);
    for (const process of reached) {
      if (process === caller) return true;
      for (const next of this.stalls.get(process) ?? []) {
        if (reached.size === MOST_SEARCHED) break;
        reached.add(next);
      }
    }
    return false;
  }
}
