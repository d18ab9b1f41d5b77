import { expressionsIn, processesIn, subjectOf } from '../resolve/parts.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Statement } from '../syntax.ts';
import { branch, closure, split } from './closures.ts';
import type { Scope } from './scope.ts';
import { evaluate } from './values/evaluate.ts';

// How the checker goes on after an error. Nobody knows what a refused action would have done to the linear names that
// it mentions, so those are put in doubt: any later action on one is refused in silence, and it need not be finished.
// A name that the action would have bound has no binding, to the same effect. All other names are checked as before.

export function doubt(scope: Scope, symbols: readonly LocalSymbol[], except?: LocalSymbol): void {
  for (const symbol of symbols) {
    const sort = scope.bindings.find(symbol)?.sort ?? 'endpoint';
    if (sort === 'endpoint' && symbol !== except) scope.definition.doubted.add(symbol);
  }
}

/**
 * Checks an operand of a statement, and gives nothing if it is refused. That leaves the action itself standing, so that
 * the protocol of its subject is still followed.
 */
export function operand<Result>(scope: Scope, statement: Statement, check: () => Result): Result | undefined {
  const { log, resolution } = scope.definition;
  try {
    return check();
  } catch (error) {
    log.noteRefusal(error);
    const subject = subjectOf(statement);
    doubt(scope, resolution.usage.of(statement).mentioned, subject && resolution.localOf(subject));
    return undefined;
  }
}

/** Checks what is inside a statement that was refused. A statement is never refused once it has got to that. */
export function recover(scope: Scope, statement: Statement): void {
  const { log, resolution } = scope.definition;
  doubt(scope, resolution.usage.of(statement).mentioned);
  for (const expression of expressionsIn(statement)) {
    if (expression.kind !== 'name') log.attempt(() => evaluate(scope, expression));
  }
  for (const body of processesIn(statement)) {
    if (statement.kind === 'case') branch(scope, body);
    else closure(split(scope, body), body);
  }
}
