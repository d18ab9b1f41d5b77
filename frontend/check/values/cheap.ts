import type { Scope } from '../scope.ts';
import { subterms, type Term } from './terms.ts';

/** A branch costs about as much as this many operations on numbers. */
const MOST_OPERATIONS = 24;

const ALWAYS_CHEAP = new Set(
  'add sub mul neg abs min max not ord length widen toInt toLong toFloat bitand bitor bitxor shl shr ushr'.split(' '),
);
const COMPARISONS = new Set(['eq', 'ne', 'lt', 'le']);

/** Whether a term cannot fail and takes little time, so that nobody can tell if it is computed needlessly. */
export function isCheap(scope: Scope, root: Term): boolean {
  const terms = [root];
  for (const term of terms) {
    const inner = subterms(term);
    if (!isCheapItself(scope, term) || terms.length + inner.length > MOST_OPERATIONS) return false;
    terms.push(...inner);
  }
  return true;
}

function isCheapItself({ definition, environment }: Scope, term: Term): boolean {
  if (term.kind !== 'operation') return ['constant', 'variable', 'local', 'read', 'logic'].includes(term.kind);
  const [first, second] = term.operands;
  if (ALWAYS_CHEAP.has(term.op)) return true;
  if (term.op === 'div' || term.op === 'rem') return second.kind === 'constant' && Number(second.value) !== 0;
  if (!COMPARISONS.has(term.op)) return false;
  const sort = environment.values.sortOf(definition.unknowns.guess(first.type));
  return sort === 'string' ? first.kind === 'constant' || second.kind === 'constant' : sort !== 'compound';
}
