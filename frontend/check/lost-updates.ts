import { processesIn } from '../resolve/parts.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Process } from '../syntax.ts';
import type { Scope } from './scope.ts';

// `for i in 0..n { let sum = sum + i }` is well typed, and does not do what its author means.

const ADVICE = {
  block: 'to choose a value, write `let $ = if c then a else $;` in place of the block',
  round: 'to carry a value through a loop, write `for ... with $ = start { ...; continue next }`',
};

/** Warns of each `let` in the body that hides a name, and of which nothing is read before the body ends. */
export function warnOfLostUpdates(scope: Scope, body: Process, kind: keyof typeof ADVICE): void {
  const { resolution, log } = scope.definition;
  const { usage } = resolution;
  const readLater = new Set<LocalSymbol>();
  for (const statement of body.toReversed()) {
    const { bound, hidden } = usage.of(statement);
    const isUnread = statement.kind === 'local' && !bound.some((symbol) => readLater.has(symbol));
    const lost = isUnread ? bound.find((symbol) => symbol.hides) : undefined;
    if (lost) {
      const { text } = lost.name;
      const message = `this \`${text}\` is never read: it ends with the ${kind}, and changes no other \`${text}\``;
      log.warn(lost.name, message, { hint: ADVICE[kind].replaceAll('$', text) });
    }
    const inside = processesIn(statement);
    const isBranch = statement.kind === 'if' || statement.kind === 'case';
    if (isBranch) for (const arm of inside) warnOfLostUpdates(scope, arm, kind);
    const read = [...usage.mentions(statement), ...hidden, ...inside.flatMap((inner) => usage.hiddenIn(inner))];
    for (const symbol of read) readLater.add(symbol);
  }
}
