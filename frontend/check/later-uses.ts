import { dual, isDual, type Type } from '../../bytecode-spec/types.ts';
import type { Scope } from './scope.ts';

// A session's type has no unknowns. So in `letc c { fresh(c, []) }`, where `[]` settles a type argument, its element is
// taken for `int`. If the definition then has an error, it is probed: checked with an opaque type that stands in for the
// unknown. What the later uses make of that is where a last check starts from.

/** How many pairs of types are searched. Types that grow as they unfold have no end. */
const MOST_PAIRS = 1000;

/** In a probe, learns from a session of type `given` that stands where one of type `needed` must. */
export function learnFromSession({ types, environment, definition }: Scope, given: Type, needed: Type): void {
  if (!definition.unknowns.isProbing) return;
  const { values } = environment;
  const pairs = [[given, needed].map((type) => environment.afterUses(type))];
  for (let at = 0; at < Math.min(pairs.length, MOST_PAIRS); at++) {
    const [a, b] = pairs[at].map((type) => types.head(type));
    const [left, right] = [a, b].map((type) => values.of(isDual(type) ? dual(type) : type));
    const [one, other] = [types.node(a), types.node(b)];
    if (left !== undefined && right !== undefined) definition.unknowns.unify(left, right);
    else if (a !== b && one.kind === other.kind && one.parts.length === other.parts.length) {
      for (const [index, part] of one.parts.entries()) pairs.push([part, other.parts[index]]);
    }
  }
}
