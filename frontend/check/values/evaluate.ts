import { NONE } from '../../../bytecode-spec/program.ts';
import type { Type } from '../../../bytecode-spec/types.ts';
import type { Expression } from '../../syntax.ts';
import type { Scope } from '../scope.ts';
import { Emitter, type Pending } from './emitter.ts';
import { need } from './fit.ts';
import { infer } from './infer.ts';
import type { Lifting } from './reads.ts';
import type { Term } from './terms.ts';

// What the rules of processes need of values.

/**
 * Emits the code for some terms with `emit`. A definition that has an error gets no code, so there the terms only read
 * their linear names, and the result is undefined.
 */
export function emitting<Result>(
  scope: Scope,
  terms: readonly Term[],
  emit: (emitter: Emitter) => Result,
  lifting?: Lifting,
): Result | undefined {
  const emitter = new Emitter(scope, lifting);
  if (!scope.definition.log.failed) return emit(emitter);
  for (const term of terms) emitter.reader.readAhead(term, false);
  return undefined;
}

/** Gives the variable that holds the value of a term. */
export function emitValue(scope: Scope, term: Term, lifting?: Lifting): number {
  return emitting(scope, [term], (emitter) => emitter.value(term), lifting) ?? NONE;
}

/** The same, for a term whose updates wait for the operands after it. */
export function emitPending(scope: Scope, term: Term): Pending {
  return emitting(scope, [term], (emitter) => emitter.pending(term)) ?? (() => NONE);
}

export function evaluate(scope: Scope, expression: Expression): number {
  return emitValue(scope, infer(scope, expression));
}

/** Evaluates an operand of `user`, which is a keyword in backticks. */
export function evaluateAs(scope: Scope, expression: Expression, kind: 'bool' | 'int', user: string): number {
  return emitValue(scope, need(scope, infer(scope, expression), kind, user));
}

/** A value that can stand for a session, and the strictest of the `affine` and `!` that the session has around it. */
export interface WantedValue {
  readonly type: Type;
  readonly lifting: Lifting;
}

/** The type under any number of `affine` and `!`, and the strictest of those. */
export function underModalities({ types }: Scope, session: Type): WantedValue {
  const passed = new Set<Type>();
  let type = session;
  let lifting: Lifting = 'none';
  while (!passed.has(type) && (types.is(type, 'bang', true) || types.is(type, 'affine', true))) {
    passed.add(type);
    types.charge(1);
    lifting = lifting === '!' || types.is(type, 'bang', true) ? '!' : 'affine';
    type = types.inside(type);
  }
  return { type, lifting };
}

/** The value that can stand for a session of this type, if one can. */
export function wantedValue(scope: Scope, session: Type): WantedValue | undefined {
  const { type, lifting } = underModalities(scope, session);
  const value = scope.environment.values.of(type);
  return value === undefined ? undefined : { type: value, lifting };
}
