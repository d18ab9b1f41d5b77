import { BOOL, INT, type ValueType } from './value-types.ts';

/** A name for a value. */
export interface Variable {
  readonly name: string;
  readonly type: ValueType;
}

export type Pattern =
  | ({ readonly kind: 'name' } & Variable)
  | { readonly kind: 'ignore' }
  | { readonly kind: 'tuple'; readonly parts: readonly Pattern[] };

/** `pattern: annotation = value` */
export interface Local {
  readonly pattern: Pattern;
  readonly annotation: ValueType | undefined;
  readonly value: Expression;
}

/** `for item in over..upTo with carried`. Without `upTo`, `over` is an array, a map or a string. */
export interface Iteration {
  readonly item: Pattern;
  readonly over: Expression;
  readonly upTo: Expression | undefined;
  readonly carried: Local | undefined;
}

export type Expression = Readonly<
  | { kind: 'literal'; value: number | bigint | boolean | string; isFloat: boolean }
  /** A value that is at hand, an endpoint that is read for its value, or a server that is called and then read. */
  | { kind: 'name' | 'read' | 'served'; name: string }
  /**
   * An operator or a built-in function by its spelling, or one of `negate`, `index`, `tuple`, `array`, `map` (whose
   * operands are key, value, key, ...) and the unwritten `widen`. `type` is that of the result, or of a comparison's sides.
   */
  | { kind: 'apply'; operator: string; type: ValueType; operands: readonly Expression[] }
  | { kind: 'call'; callee: string; types: readonly ValueType[]; operands: readonly Expression[] }
  /** The condition, and the two sides. */
  | { kind: 'conditional'; operands: readonly Expression[] }
  | { kind: 'let'; local: Local; result: Expression }
  | { kind: 'fold'; iteration: Iteration; result: Expression }
>;

export interface FunctionDefinition {
  readonly name: string;
  readonly variables: readonly string[];
  readonly parameters: readonly Variable[];
  readonly type: ValueType;
  /** Whether its last parameter counts down its recursion. */
  readonly recurs: boolean;
  result: Expression;
}

export function literal(value: number | bigint | boolean | string, isFloat = false): Expression {
  return { kind: 'literal', value, isFloat };
}

export const nameOf = ({ name }: { name: string }) => ({ kind: 'name', name }) as const;

export function apply(operator: string, type: ValueType, ...operands: Expression[]): Expression {
  return { kind: 'apply', operator, type, operands };
}

export const conditional = (...operands: Expression[]): Expression => ({ kind: 'conditional', operands });

export const lengthOf = (value: Expression) => apply('length', INT, value);
export const isAtMost = (value: Expression, bound: number) => apply('<=', BOOL, value, literal(bound));
export const less = (value: Expression, amount = 1) => apply('-', INT, value, literal(amount));
export const plus = (first: Expression, second: Expression) => apply('+', INT, first, second);
export const remainder = (value: Expression, divisor: number) => apply('%', INT, value, literal(divisor));

/** `name = value` */
export function naming(variable: Variable, value: Expression): Local {
  return { pattern: { kind: 'name', ...variable }, annotation: undefined, value };
}

export const tupleOf = (names: readonly Variable[]): Pattern => ({
  kind: 'tuple',
  parts: names.map((each) => ({ kind: 'name', ...each })),
});

export function variablesOf(pattern: Pattern | undefined): Variable[] {
  if (pattern?.kind === 'tuple') return pattern.parts.flatMap(variablesOf);
  return pattern?.kind === 'name' ? [{ name: pattern.name, type: pattern.type }] : [];
}

export function partsOfIteration({ over, upTo, carried }: Iteration): Expression[] {
  return [over, upTo, carried?.value].filter((part) => part !== undefined);
}

/** The expressions directly inside one, from left to right. */
export function partsOf(value: Expression): readonly Expression[] {
  if (value.kind === 'let') return [value.local.value, value.result];
  if (value.kind === 'fold') return [...partsOfIteration(value.iteration), value.result];
  return 'operands' in value ? value.operands : [];
}

/** Visits an expression and all those inside it, from left to right. */
export function eachExpression(value: Expression, visit: (part: Expression) => void): void {
  visit(value);
  for (const part of partsOf(value)) eachExpression(part, visit);
}
