import type { Span } from './source.ts';

export interface Name extends Span {
  readonly text: string;
}

export type TypeAtom =
  | { readonly kind: 'name'; readonly name: Name; readonly args: readonly TypeSyntax[] }
  | { readonly kind: 'constant'; readonly word: string }
  | { readonly kind: 'choice' | 'offer'; readonly arms: readonly { label: Name; type: TypeSyntax }[] }
  | { readonly kind: 'group'; readonly type: TypeSyntax };

export type TypePrefix =
  | { readonly kind: 'send' | 'recv' | 'function'; readonly payload: TypeSyntax }
  | { readonly kind: 'sendty' | 'recvty'; readonly binder: Name }
  | { readonly kind: 'word'; readonly word: string };

/** A type is its prefixes, from the outside in, and what they end in. A long protocol is a long array. */
export interface TypeSyntax extends Span {
  readonly prefixes: readonly TypePrefix[];
  readonly atom: TypeAtom;
}

export type Expression = Span &
  (
    | { readonly kind: 'int'; readonly value: number }
    | { readonly kind: 'bool'; readonly value: boolean }
    | { readonly kind: 'string'; readonly value: string }
    | { readonly kind: 'name'; readonly name: Name }
    | { readonly kind: 'unary'; readonly operators: readonly Name[]; readonly operand: Expression }
    /** Operators of one precedence. `and` and `or` group to the right, and the others to the left. */
    | { readonly kind: 'chain'; readonly operators: readonly Name[]; readonly operands: readonly Expression[] }
  );

export interface Binder {
  readonly name: Name;
  readonly annotation: TypeSyntax | null;
}

/** What is sent or stored: a process on a new name, or an expression. */
export type Payload = { readonly kind: 'process'; readonly binder: Binder; readonly body: Process } | Expression;

export interface Arm {
  readonly label: Name;
  readonly body: Process;
}

export type Action =
  | { readonly kind: 'end' }
  | { readonly kind: 'print' | 'println'; readonly value: Expression }
  | { readonly kind: 'sleep'; readonly duration: Name }
  | {
      readonly kind: 'invoke';
      readonly callee: Name;
      readonly types: readonly TypeSyntax[] | null;
      readonly linear: readonly Expression[];
      readonly unrestricted: readonly Expression[];
    }
  /** With `flipped`, the annotation is the type for what follows, not for the body. */
  | { readonly kind: 'cut' | 'ccut'; readonly binder: Binder; readonly flipped: boolean; readonly body: Process }
  | { readonly kind: 'par' | 'cpar'; readonly body: Process }
  | { readonly kind: 'if'; readonly condition: Expression; readonly body: Process }
  | { readonly kind: 'share' | 'sshare' | 'shareL' | 'shareR'; readonly subject: Name; readonly body: Process }
  | {
      readonly kind: 'close' | 'wait' | 'why' | 'affine' | 'use' | 'discard' | 'release' | 'empty' | 'unfold';
      readonly subject: Name;
    }
  | { readonly kind: 'unreachable' | 'clltype'; readonly subject: Name }
  | { readonly kind: 'fwd' | 'fwd!'; readonly subject: Name; readonly other: Name }
  | { readonly kind: 'send' | 'cell' | 'put'; readonly subject: Name; readonly payload: Payload }
  | { readonly kind: 'recv' | 'take' | 'call' | 'serve'; readonly subject: Name; readonly binder: Binder }
  | { readonly kind: 'select'; readonly subject: Name; readonly label: Name }
  | { readonly kind: 'case'; readonly subject: Name; readonly arms: readonly Arm[] }
  | { readonly kind: 'sendty'; readonly subject: Name; readonly type: TypeSyntax }
  | { readonly kind: 'recvty'; readonly subject: Name; readonly variable: Name }
  | { readonly kind: 'let' | 'let!'; readonly subject: Name; readonly value: Expression }
  | { readonly kind: 'scan' | 'scanc'; readonly subject: Name; readonly annotation: TypeSyntax | null };

/** One member for each kind, so that a test of `kind` narrows a statement fully. */
type ByKind<A extends Action, Kind = A['kind']> = Kind extends unknown
  ? Omit<A, 'kind'> & Span & { readonly kind: Kind }
  : never;
type Spread<A> = A extends Action ? ByKind<A> : never;

export type Statement = Spread<Action>;
export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

/** The right side of a cut, a `par` or an `if` is spliced in after its left side, so a process is a flat array. */
export type Process = readonly Statement[];

export interface ParameterSyntax {
  readonly name: Name;
  readonly type: TypeSyntax;
}

export interface TypeDeclaration {
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly body: TypeSyntax;
}

export interface ProcessDeclaration {
  readonly name: Name;
  readonly typeParameters: readonly Name[];
  readonly linear: readonly ParameterSyntax[];
  readonly unrestricted: readonly ParameterSyntax[];
  readonly body: Process;
}

export type Recursion = 'rec' | 'corec' | 'unsafe_rec' | null;

export type Item = Span &
  (
    | { readonly kind: 'types'; readonly recursion: Recursion; readonly group: readonly TypeDeclaration[] }
    | { readonly kind: 'processes'; readonly recursion: Recursion; readonly group: readonly ProcessDeclaration[] }
    | { readonly kind: 'include'; readonly path: string }
    | {
        readonly kind: 'run';
        readonly body: Process;
        readonly repeat: Name | null;
        readonly report: 'trace' | 'info' | null;
      }
    | { readonly kind: 'tracing'; readonly on: boolean }
    | { readonly kind: 'quit' }
  );

/** What the grammar's own checks throw. */
export class SyntaxFault {
  constructor(
    readonly message: string,
    readonly span: Span,
    readonly hint?: string,
  ) {}
}
