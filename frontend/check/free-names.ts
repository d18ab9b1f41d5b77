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

  of(process: Process): ReadonlySet<string> {
    const known = this.free.get(process);
    if (known) return known;
    const free = new Set<string>();
    for (let at = process.length - 1; at >= 0; at--) {
      const statement = process[at];
      free.delete(boundBy(statement) ?? '');
      const again: string[] = [];
      for (const name of this.mentions(statement)) {
        if (free.has(name)) again.push(name);
        free.add(name);
      }
      if (again.length > 0) this.needed.set(statement, new Set(again));
    }
    this.free.set(process, free);
    return free;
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
