import type { Expression, Pattern } from '../generate/expression-terms.ts';
import type { ScalarKind } from '../generate/value-types.ts';

/** Whether a type is positive. For a type variable that is known only at run time. */
export type Polarity = boolean | { readonly variable: string; readonly dual: boolean };

/** The processes of CLL. `x` is the name acted on, and `z` is a name that is bound. */
export type Cll<P> = Readonly<
  | { op: 'end' }
  | { op: 'mix'; left: P; next: P }
  /** Both sides call their endpoint `z`. The polarity is that of the left one. */
  | { op: 'cut'; z: string; polarity: Polarity; left: P; next: P }
  /** The polarity is that of `x`. */
  | { op: 'fwd'; x: string; y: string; polarity: Polarity }
  | { op: 'close'; x: string }
  | { op: 'wait' | 'why'; x: string; next: P }
  | { op: 'send'; x: string; z: string; body: P; next: P }
  | { op: 'recv' | 'call'; x: string; z: string; polarity: Polarity; next: P }
  | { op: 'select'; x: string; label: string; next: P }
  | { op: 'case'; x: string; arms: Readonly<Record<string, P>> }
  | { op: 'serve'; x: string; z: string; body: P }
>;

/** What CLASS adds, with every place where control passes written out. */
export type Extension<P> = Readonly<
  | { op: 'force'; x: string; polarity: Polarity; next: P }
  | { op: 'yield' | 'read'; x: string; next: P }
  /** `answers` has the name of what each server in the expression gave. */
  | { op: 'compute'; z: string; value: Expression; answers: ReadonlyMap<Expression, string>; next: P }
  | { op: 'match'; y: string; pattern: Pattern; next: P }
  /** Lists what a loop goes over. A round runs `left` with the item at its position, if there is one. */
  | { op: 'items'; z: string; over: string; upTo: string | undefined; next: P }
  | { op: 'item'; y: string; at: number; pattern: Pattern; left: P; next: P }
  | { op: 'later'; code: () => P }
  | { op: 'scan'; z: string; unit: ScalarKind | 'character'; next: P }
  | { op: 'print'; y: string; newline: boolean; isError: boolean; next: P }
  | { op: 'fail'; kind: 'failure' | 'unreachable'; y?: string }
  | { op: 'if'; y: string; left: P; next: P }
  | { op: 'sleep'; next: P }
  /** Sends, or ends the session with, a value or a server. */
  | { op: 'pass'; x: string; y: string; next: P }
  | { op: 'let'; x: string; y: string }
  | { op: 'sendty'; x: string; polarity: Polarity; next: P }
  | { op: 'recvty'; x: string; z: string; next: P }
  | { op: 'affine'; x: string; mentioned: ReadonlySet<string>; body: P }
  | { op: 'use'; x: string; polarity: Polarity; next: P }
  | { op: 'cell'; x: string; y: string | undefined }
  | { op: 'take'; x: string; z: string; next: P }
  | { op: 'put'; x: string; y: string; next: P }
  | { op: 'share'; x: string; left: P; next: P }
  | { op: 'invoke'; callee: string; polarities: readonly Polarity[]; names: readonly string[] }
>;

export type Code = Cll<Code> | Extension<Code>;

export interface Procedure {
  readonly variables: readonly string[];
  readonly parameters: readonly string[];
  readonly body: Code;
}

export interface CoreProgram {
  readonly procedures: ReadonlyMap<string, Procedure>;
  readonly main: Code;
}
