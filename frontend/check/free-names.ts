import type { Binder, Expression, Process, Statement } from '../syntax.ts';

function addNames(expression: Expression, names: string[]): void {
  if (expression.kind === 'name') names.push(expression.name.text);
  else if (expression.kind === 'unary') addNames(expression.operand, names);
  else if (expression.kind === 'chain') for (const operand of expression.operands) addNames(operand, names);
}

/** The name that a statement binds for what follows it. */
export function boundBy(statement: Statement): string | undefined {
  return 'binder' in statement ? statement.binder.name.text : undefined;
}

/** Which names each process mentions. This is what decides how the linear names are split between two sides. */
export class FreeNames {
  private readonly free = new Map<Process, Set<string>>();
  private readonly needed = new Map<Statement, Set<string>>();
  private readonly firstUses = new Map<Statement, number>();

  of(process: Process): ReadonlySet<string> {
    const known = this.free.get(process);
    if (known) return known;
    // Each free name, with the place of its first mention.
    const free = new Map<string, number>();
    for (let at = process.length - 1; at >= 0; at--) {
      const statement = process[at];
      const bound = boundBy(statement) ?? '';
      if (statement.kind === 'cut') this.firstUses.set(statement, free.get(bound) ?? process.length);
      free.delete(bound);
      const again: string[] = [];
      for (const name of this.mentions(statement)) {
        if (free.has(name)) again.push(name);
        free.set(name, at);
      }
      if (again.length > 0) this.needed.set(statement, new Set(again));
    }
    const names = new Set(free.keys());
    this.free.set(process, names);
    return names;
  }

  /** Where the rest of its process first mentions the name that a `cut` binds. */
  firstUse(cut: Statement): number {
    return this.firstUses.get(cut) as number;
  }

  /** Whether the statement mentions the name twice, or what follows mentions it too. */
  isNeededAgain(statement: Statement, name: string): boolean {
    return this.needed.get(statement)?.has(name) ?? false;
  }

  /** Once for each mention, where a process inside the statement counts as one. */
  mentions(statement: Statement): string[] {
    const names: string[] = [];
    const inside = (body: Process, binder?: Binder): void => {
      for (const name of this.of(body)) if (name !== binder?.name.text) names.push(name);
    };
    if ('subject' in statement && statement.subject) names.push(statement.subject.text);
    if ('other' in statement) names.push(statement.other.text);
    if ('value' in statement) addNames(statement.value, names);
    if ('condition' in statement) addNames(statement.condition, names);
    if ('body' in statement) inside(statement.body, 'binder' in statement ? statement.binder : undefined);
    if (statement.kind === 'case') for (const { body } of statement.arms) inside(body);
    if (statement.kind === 'invoke') {
      for (const argument of [...statement.linear, ...statement.unrestricted]) addNames(argument, names);
    }
    if ('payload' in statement) {
      const { payload } = statement;
      if (payload.kind === 'process') inside(payload.body, payload.binder);
      else addNames(payload, names);
    }
    return names;
  }
}
