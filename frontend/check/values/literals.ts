import type { Span } from '../../source.ts';
import type { Expression, Name } from '../../syntax.ts';
import { refuse } from '../log.ts';
import type { Scope } from '../scope.ts';
import { wrong } from './fit.ts';
import type { Term } from './terms.ts';

const LARGEST_INT = 2 ** 31 - 1;
const TOO_LARGE = 'this integer is too large';

/** A number where only a literal `int` may stand. */
export function literalNumber(literal: Name): number {
  const value = Number(literal.text);
  if (value <= LARGEST_INT) return value;
  return refuse(literal, TOO_LARGE, { hint: `an \`int\` has 32 bits: the largest is ${LARGEST_INT}` });
}

/** A number, with the `-` before it if there is one, so that the smallest `int` and `long` can be written. */
export function typeNumber(scope: Scope, literal: Expression & { kind: 'int' | 'float' }, minus?: Span): Term {
  const { int, long, float } = scope.environment.values.scalars;
  const span = { start: (minus ?? literal).start, end: literal.end };
  const value = minus ? -literal.value : literal.value;
  if (literal.kind === 'float') {
    if (Number.isFinite(value)) return { kind: 'constant', value, type: float, span };
    return wrong(scope, span, [], 'this float is too large', { hint: 'infinity is `1.0 / 0.0`' });
  }
  if ((value | 0) === value) return { kind: 'constant', value: value | 0, type: int, span };
  if (literal.value <= 2 ** 64) {
    const digits = BigInt(literal.text);
    const exact = minus ? -digits : digits;
    // A hexadecimal literal may give all 64 bits, the sign among them.
    const isBitPattern = /^0x/i.test(literal.text) && BigInt.asUintN(64, digits) === digits;
    if (!minus && /^0x[\da-f]{8}$/i.test(literal.text)) scope.definition.origins.words.add(span);
    const wrapped = BigInt.asIntN(64, exact);
    if (wrapped === exact || isBitPattern) return { kind: 'constant', value: wrapped, type: long, span };
  }
  const hint = 'a `long` has 64 bits, and the largest is 9223372036854775807; for a float, end the number with `.0`';
  return wrong(scope, span, [], TOO_LARGE, { hint });
}

/** How deep a sum or product of literals is followed. */
const DEEPEST = 16;

/** What a sum, product or shift of `int` literals would be if an `int` did not wrap. */
function exactValue(term: Term, depth = 0): number | undefined {
  if (term.kind === 'constant') return typeof term.value === 'number' ? term.value : undefined;
  if (term.kind !== 'operation' || term.operands.length !== 2 || depth === DEEPEST) return undefined;
  const [a, b] = term.operands.map((operand) => exactValue(operand, depth + 1));
  if (a === undefined || b === undefined) return undefined;
  const results: Record<string, number> = { add: a + b, sub: a - b, mul: a * b, shl: a * 2 ** b };
  return results[term.op];
}

/** An `int` is widened after it is computed, which is a trap for `let x: long = 1000000 * 1000000`. */
export function warnIfWrapped(scope: Scope, widened: Term, to: 'long' | 'float'): void {
  const value = exactValue(widened);
  if (value === undefined || (value | 0) === value) return;
  const message = `this is computed as an \`int\`, and wraps before it becomes a \`${to}\``;
  scope.definition.log.warn(widened.span, message, { hint: 'write `long(...)` around its first number' });
}
