import type { Type } from '../../../bytecode-spec/types.ts';
import type { ScalarKind } from '../../../bytecode-spec/value-types.ts';
import type { Details } from '../../diagnostics.ts';
import type { Span } from '../../source.ts';
import type { Scope } from '../scope.ts';
import type { Term } from './terms.ts';
import type { Kind } from './value-table.ts';
import { aValueOf, conversionHint, elementHint, KIND_WORDS, showValueType } from './value-wording.ts';

// Whether a term suits its place. An error in an expression is never thrown: it gives a broken term, which suits all.

/** Stands for a term whose error is reported. Its operands stay, so that the linear names in them are still read. */
export function broken({ definition }: Scope, span: Span, operands: readonly Term[] = []): Term {
  definition.log.failed = true;
  return { kind: 'broken', span, type: definition.unknowns.broken, operands };
}

export function wrong(scope: Scope, span: Span, operands: readonly Term[], message: string, details?: Details): Term {
  scope.definition.log.error(span, message, details);
  return broken(scope, span, operands);
}

/** What a type is at its top, for a check that depends on that. */
export function kindOf({ definition: { unknowns }, environment }: Scope, type: Type): Kind | 'unknown' | 'broken' {
  const top = unknowns.follow(type);
  if (top === unknowns.broken) return 'broken';
  if (!unknowns.isUnknown(top)) return environment.values.kindOf(top);
  return unknowns.isNumeric(top) ? environment.values.kindOf(unknowns.assume(top)) : 'unknown';
}

/**
 * Gives up on a term because the type of `needed` is unknown. If a later use settles it, the definition is checked
 * again and this error is forgotten. If none does and it `mayBeInt`, it is taken for that.
 */
export function stuck(
  scope: Scope,
  needed: Pick<Term, 'span' | 'type'>,
  operands: readonly Term[],
  mayBeInt = false,
): Term {
  const { unknowns, log } = scope.definition;
  // After another error, that may be why the type is not known.
  unknowns.await(needed.type, mayBeInt && (!log.failed || unknowns.isAwaiting));
  if (log.failed) return broken(scope, needed.span, operands);
  const hint = 'give the empty array or map that it comes from a type, as in `let xs: array(string) = []`';
  return wrong(scope, needed.span, operands, 'the type of this does not follow from any use', { hint });
}

/** Whether a term is an integer literal too large for an `int`, which may stand for a `float` too. */
export const isLongLiteral = (term: Term): term is Term & { kind: 'constant'; value: bigint } =>
  term.kind === 'constant' && typeof term.value === 'bigint';

/** Maps terms that may share a type. A long literal adapts to the others, so those are taken first. */
export function withLongLiteralsLast<Result>(
  terms: readonly Term[],
  each: (term: Term, at: number) => Result,
): Result[] {
  const results = terms.map((term, at) => (isLongLiteral(term) ? undefined : each(term, at)));
  return terms.map((term, at) => (isLongLiteral(term) ? each(term, at) : (results[at] as Result)));
}

/** The term at the type `wanted`, widened if it is an `int`. Undefined if it does not suit. */
export function tryFit(scope: Scope, term: Term, wanted: Type): Term | undefined {
  if (term.type === wanted) return term;
  const { unknowns } = scope.definition;
  const { int, long, float } = scope.environment.values.scalars;
  const from = unknowns.follow(term.type);
  const to = unknowns.follow(wanted);
  const mayWiden = to === long || to === float || unknowns.isUnknown(to);
  if (from !== to && mayWiden && (from === int || unknowns.isNumeric(from))) {
    if (unknowns.isUnknown(to)) unknowns.makeNumeric(to);
    unknowns.assume(from);
    return { kind: 'operation', op: 'widen', operands: [term], type: wanted, span: term.span, at: term.span };
  }
  if (to === float && isLongLiteral(term)) return { ...term, type: float, value: Number(term.value) };
  return unknowns.unify(from, to) ? term : undefined;
}

/** The same, or an error that calls the term `what`. `shown` gives the type as the source has it. */
export function fit(
  scope: Scope,
  term: Term,
  wanted: Type,
  what: string,
  shown?: () => string,
  hintFor = conversionHint,
): Term {
  if (term.kind === 'locals') {
    return { ...term, type: wanted, body: fit(scope, term.body, wanted, what, shown, hintFor) };
  }
  const fitted = tryFit(scope, term, wanted);
  if (fitted) return fitted;
  const type = shown?.() ?? showValueType(scope, wanted);
  const message = `${what} must have type ${type}, but this is ${aValueOf(scope, term.type)}`;
  return wrong(scope, term.span, [term], message, { hint: hintFor(scope, term, wanted) });
}

/** The same, for what goes into an array or a map. */
export const fitElement = (scope: Scope, term: Term, wanted: Type, what: string): Term =>
  fit(scope, term, wanted, what, undefined, elementHint);

/** The same, for an operand of `user`, which is an operator or a keyword in backticks. */
export function need(scope: Scope, term: Term, kind: ScalarKind, user: string): Term {
  const wanted = scope.environment.values.scalars[kind];
  const fitted = tryFit(scope, term, wanted);
  if (fitted) return fitted;
  const message = `${user} needs ${KIND_WORDS[kind]}, but this is ${aValueOf(scope, term.type)}`;
  return wrong(scope, term.span, [term], message, { hint: conversionHint(scope, term, wanted) });
}
