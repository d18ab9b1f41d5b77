import type { Span } from '../source.ts';
import type { Process, Statement } from '../syntax.ts';
import { processesIn } from './parts.ts';
import type { LocalSymbol } from './symbols.ts';

/** What one statement does with locals, leaving aside the processes inside it. */
export interface StatementUsage {
  /** Once for each mention. */
  readonly mentioned: LocalSymbol[];
  /** What `let x e` may mean by an `x` in `e`: this local, or one that it hides. */
  readonly hidden: LocalSymbol[];
  /** What it binds for the statements after it. */
  bound: LocalSymbol[];
  /** Whether it calls `eof`. */
  asksForInput: boolean;
  /** The locals that it mentions twice, or that a later statement mentions too. */
  neededAgain?: Set<LocalSymbol>;
  /** The other locals that it mentions, if a later `let` may read them through a name that hides them. */
  hiddenLater?: Set<LocalSymbol>;
  /** Where its process first mentions what it binds, which for a cut is one name. */
  firstUse?: number;
}

/** The locals that a process takes from outside. */
interface ProcessUsage {
  readonly free: ReadonlySet<LocalSymbol>;
  readonly hidden: readonly LocalSymbol[];
}

/** Which locals each process mentions. This is what decides how the linear names are split between two sides. */
export class Usage {
  private readonly statements = new Map<Span, StatementUsage>();
  private readonly processes = new Map<Process, ProcessUsage>();
  private hasHiddenReads = false;

  /** Starts the record of a statement, for the resolver to fill. */
  open(statement: Statement): StatementUsage {
    const usage = {
      mentioned: [],
      hidden: [],
      bound: [],
      asksForInput: false,
      neededAgain: undefined,
      hiddenLater: undefined,
      firstUse: undefined,
    };
    this.statements.set(statement, usage);
    return usage;
  }

  /** Sums up a process whose statements are all recorded. The locals from number `firstOwn` on are its own. */
  close(process: Process, firstOwn: number): void {
    const firstMentions = new Map<LocalSymbol, number>();
    const hidden = new Set<LocalSymbol>();
    for (let at = process.length - 1; at >= 0; at--) {
      const statement = process[at];
      const usage = this.of(statement);
      if (usage.bound.length > 0) usage.firstUse = firstMentions.get(usage.bound[0]) ?? process.length;
      if (this.hasHiddenReads) this.trackHidden(statement, hidden);
      for (const symbol of this.mentions(statement)) {
        if (firstMentions.has(symbol)) {
          usage.neededAgain ??= new Set();
          usage.neededAgain.add(symbol);
        } else if (hidden.has(symbol)) {
          usage.hiddenLater ??= new Set();
          usage.hiddenLater.add(symbol);
        }
        firstMentions.set(symbol, at);
      }
    }
    const free = new Set<LocalSymbol>();
    for (const symbol of firstMentions.keys()) if (symbol.order < firstOwn) free.add(symbol);
    const outer = [...hidden].flatMap((symbol) => outsideOf(symbol, firstOwn) ?? []);
    this.processes.set(process, { free, hidden: outer.filter((symbol) => !free.has(symbol)) });
  }

  /** Notes that the statement, a `let x e`, may mean this local by an `x` in `e`. */
  mayRead(usage: StatementUsage, symbol: LocalSymbol): void {
    usage.hidden.push(symbol);
    this.hasHiddenReads = true;
  }

  /** Turns the locals that a `let` after the statement may read into those that it or one after it may. */
  private trackHidden(statement: Statement, hidden: Set<LocalSymbol>): void {
    const usage = this.of(statement);
    for (const symbol of usage.bound) if (hidden.delete(symbol) && symbol.hides) hidden.add(symbol.hides);
    for (const symbol of usage.hidden) hidden.add(symbol);
    for (const inner of processesIn(statement)) for (const symbol of this.hiddenIn(inner)) hidden.add(symbol);
  }

  of(statement: Statement): StatementUsage {
    return this.statements.get(statement) as StatementUsage;
  }

  freeIn(process: Process): ReadonlySet<LocalSymbol> {
    return (this.processes.get(process) as ProcessUsage).free;
  }

  /** The locals from outside that the process does not name, but that one of its `let`s may read. */
  hiddenIn(process: Process): readonly LocalSymbol[] {
    return (this.processes.get(process) as ProcessUsage).hidden;
  }

  /** Once for each mention, where a process inside the statement counts as one. */
  mentions(statement: Statement): readonly LocalSymbol[] {
    const { mentioned } = this.of(statement);
    const inside = processesIn(statement);
    return inside.length === 0 ? mentioned : [...mentioned, ...inside.flatMap((inner) => [...this.freeIn(inner)])];
  }

  isNeededAgain(statement: Span, symbol: LocalSymbol): boolean {
    return this.statements.get(statement)?.neededAgain?.has(symbol) ?? false;
  }

  isHiddenLater(statement: Span, symbol: LocalSymbol): boolean {
    return this.statements.get(statement)?.hiddenLater?.has(symbol) ?? false;
  }
}

/** The symbol, or the nearest that it hides, among the locals before number `firstOwn`. */
function outsideOf(symbol: LocalSymbol, firstOwn: number): LocalSymbol | undefined {
  let current: LocalSymbol | undefined = symbol;
  while (current && current.order >= firstOwn) current = current.hides;
  return current;
}
