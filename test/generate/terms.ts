import type { Sort, Type, TypeDefinition } from './types.ts';

export type Value = number | boolean | string;

export type Expression =
  | { readonly kind: 'literal'; readonly value: Value }
  /** A linear value, or an `int` that may be copied. */
  | { readonly kind: 'name'; readonly name: string }
  /** A server of values, which is called and read. */
  | { readonly kind: 'served'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: '-' | '!' | 'ord'; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression };

export interface Binder {
  readonly name: string;
  readonly type: Type;
}

export interface Closure<S = Statement> {
  readonly binder: Binder;
  readonly body: readonly S[];
}

/** What is sent, stored or passed. A name comes with its own type. */
export type Payload =
  | ({ readonly kind: 'closure' } & Closure)
  | ({ readonly kind: 'name' } & Binder)
  | { readonly kind: 'value'; readonly value: Expression };

/** The types of an endpoint before and after a write on it. */
interface Write {
  readonly name: string;
  readonly before: Type;
  readonly after: Type;
}

/** A compound form holds its left side, and the statements that follow it are its right side. */
export type Statement = Readonly<
  | { kind: 'end' }
  | { kind: 'sleep' }
  | { kind: 'print' | 'println'; value: Expression }
  | { kind: 'if'; value: Expression; body: Process }
  | { kind: 'par' | 'cpar'; body: Process }
  | { kind: 'sshare' | 'share' | 'shareL' | 'shareR'; name: string; body: Process }
  /** The type is that of the left side. */
  | { kind: 'cut' | 'letc' | 'ccut'; binder: Binder; body: Process }
  | { kind: 'close' | 'wait' | 'why' | 'affine' | 'discard' | 'release' | 'empty'; name: string }
  | { kind: 'use'; name: string; after: Type }
  | ({ kind: 'send'; payload: Payload } & Write)
  | ({ kind: 'select'; label: string } & Write)
  | ({ kind: 'sendty'; type: Type } & Write)
  | { kind: 'recv' | 'serve' | 'call' | 'take'; name: string; binder: Binder }
  | { kind: 'case'; name: string; arms: Readonly<Record<string, Process>> }
  | { kind: 'recvty'; name: string; variable: string }
  /** The type is that of `name`. */
  | { kind: 'fwd' | 'fwd!'; name: string; other: string; type: Type }
  | { kind: 'let' | 'let!'; name: string; value: Expression }
  | { kind: 'scan' | 'scanc'; name: string; sort: Sort }
  | { kind: 'cell' | 'put'; name: string; payload: Payload }
  | { kind: 'invoke'; callee: string; types: readonly Type[]; linear: readonly Payload[]; servers: readonly string[] }
>;

export type Process = readonly Statement[];

export interface Definition {
  readonly name: string;
  readonly variables: readonly string[];
  readonly linear: readonly Binder[];
  readonly servers: readonly Binder[];
  body: Process;
}

export interface Term {
  /** Groups of mutually recursive types. */
  readonly types: readonly (readonly TypeDefinition[])[];
  readonly definitions: readonly Definition[];
  readonly main: Process;
  readonly input: string;
}

export const literal = (value: Value): Expression => ({ kind: 'literal', value });

export function binary(left: Expression, operator: string, right: Expression): Expression {
  return { kind: 'binary', operator, left, right };
}

/** The processes directly inside a statement. */
export function inside(statement: Statement): Process[] {
  if ('body' in statement) return [statement.body];
  if ('arms' in statement) return Object.values(statement.arms);
  return 'payload' in statement && statement.payload.kind === 'closure' ? [statement.payload.body] : [];
}

export function allStatements({ main, definitions }: Term): Statement[] {
  const within = (process: Process): Statement[] => process.flatMap((each) => [each, ...inside(each).flatMap(within)]);
  return [main, ...definitions.map(({ body }) => body)].flatMap(within);
}
