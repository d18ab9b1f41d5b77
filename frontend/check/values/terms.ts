import type { Op } from '../../../bytecode-spec/opcodes.ts';
import { NOTHING } from '../../../bytecode-spec/program.ts';
import type { Type } from '../../../bytecode-spec/types.ts';
import type { Span } from '../../source.ts';
import type { Name } from '../../syntax.ts';
import type { FunctionSignature } from '../environment.ts';

// A term is an expression with its types worked out: each operator has become an operation, and each `int` that may
// have to be widened is marked. An expression is typed as a whole before any of its code is emitted, since a later part
// can settle the type of an earlier one.

export type Term = { readonly span: Span; readonly type: Type } & (
  | { readonly kind: 'constant'; readonly value: number | bigint | boolean | string }
  /** A value that a variable of the process holds already. */
  | { readonly kind: 'variable'; readonly variable: number }
  | { readonly kind: 'local'; readonly pattern: TypedPattern }
  /** A name whose value has to be read from a session. */
  | { readonly kind: 'read'; readonly name: Name }
  | Operation
  /** The operands of a map are its keys and values in turn. What is `broken` has an error, and gets no code. */
  | { readonly kind: 'tuple' | 'array' | 'map' | 'fail' | 'broken'; readonly operands: readonly Term[] }
  | {
      readonly kind: 'call';
      readonly signature: FunctionSignature;
      readonly typeArguments: readonly Type[];
      readonly operands: readonly Term[];
    }
  /** `and` and `or`, grouped to the right. */
  | { readonly kind: 'logic'; readonly operators: readonly Name[]; readonly operands: readonly Term[] }
  | { readonly kind: 'conditional'; readonly arms: readonly TypedArm[]; readonly otherwise: Term }
  | { readonly kind: 'locals'; readonly locals: readonly TypedLocal[]; readonly body: Term }
  | { readonly kind: 'fold'; readonly iteration: TypedIteration; readonly body: Term }
);

interface Operation {
  readonly kind: 'operation';
  /** `widen` converts an `int` to the type of the term, which may turn out to be `int`. A `set` may have many keys. */
  readonly op: Op | 'widen';
  readonly operands: readonly Term[];
  /** Where a run-time error points. */
  readonly at: Span;
  /** `a > b` is `lt` with its operands swapped, though they are computed in order. */
  readonly isSwapped?: boolean;
}

export type TermOf<Kind extends Term['kind']> = Term & { readonly kind: Kind };

export interface TypedArm {
  readonly condition: Term;
  readonly value: Term;
}

/** A name, a `_`, or a tuple of patterns. */
export interface TypedPattern {
  readonly span: Span;
  readonly type: Type;
  readonly name: Name | undefined;
  readonly parts: readonly TypedPattern[];
  /** Whether the source gives it a type. */
  readonly isStated: boolean;
  /** What holds the value of a name, once its code is emitted. */
  variable: number;
}

export interface TypedLocal {
  readonly pattern: TypedPattern;
  readonly value: Term;
}

export interface TypedIteration {
  readonly item: TypedPattern;
  /** The item as it arrives, which is `item` itself unless that widens an `int`. */
  readonly arriving: TypedPattern;
  readonly over: Term;
  readonly upTo: Term | undefined;
  readonly carried: TypedLocal | undefined;
}

/** The names and `_`s of a pattern, from left to right. */
export function leavesOf(pattern: TypedPattern): TypedPattern[] {
  return pattern.parts.length === 0 ? [pattern] : pattern.parts.flatMap(leavesOf);
}

/** The terms directly inside a term, in the order of the source. */
export function subterms(term: Term): readonly Term[] {
  if ('operands' in term) return term.operands;
  switch (term.kind) {
    case 'conditional':
      return [...term.arms.flatMap(({ condition, value }) => [condition, value]), term.otherwise];
    case 'locals':
      return [...term.locals.map(({ value }) => value), term.body];
    case 'fold':
      return [...headOf(term.iteration), term.body];
    default:
      return NOTHING;
  }
}

/** The terms that are computed before the first round. */
export function headOf({ over, upTo, carried }: TypedIteration): Term[] {
  return [over, upTo, carried?.value].filter((each) => !!each);
}
