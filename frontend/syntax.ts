import type { Span } from './source.ts';

// The tree that the checker reads: a program with its sugar expanded, and without parentheses or comments.

export interface Name extends Span {
  readonly text: string;
}

/** Where a type, a process or a function is used. In `geo::area` the text is all of that, and `module` is `geo`. */
export interface Reference extends Name {
  readonly module?: Name;
}

export type TypeAtom =
  | { readonly kind: 'name'; readonly name: Reference; readonly args: readonly TypeSyntax[] }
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

/** What takes a value apart: `x`, `_` or `(x, y)`. Any of them may have a type. */
export type Pattern = Span & { readonly annotation: TypeSyntax | null } & (
    | { readonly kind: 'name'; readonly name: Name }
    | { readonly kind: 'ignore' }
    | { readonly kind: 'tuple'; readonly parts: readonly Pattern[] }
  );

/** `pattern = value`, after `let` or `with`. */
export interface Local {
  readonly pattern: Pattern;
  readonly value: Expression;
}

/** `for item in over..upTo with carried`. Without `upTo`, `over` is an array or a map. */
export interface Iteration {
  readonly item: Pattern;
  readonly over: Expression;
  readonly upTo: Expression | null;
  readonly carried: Local | null;
}

export type Expression = Span &
  /** `value` is rounded above 2^53. `BigInt(text)` is exact, for `0xff` too. */
  (
    | { readonly kind: 'int'; readonly value: number; readonly text: string }
    | { readonly kind: 'float'; readonly value: number }
    | { readonly kind: 'bool'; readonly value: boolean }
    | { readonly kind: 'string'; readonly value: string }
    | { readonly kind: 'name'; readonly name: Name }
    | { readonly kind: 'unary'; readonly operators: readonly Name[]; readonly operand: Expression }
    /** Operators of one precedence. `and` and `or` group to the right, and the others to the left. */
    | { readonly kind: 'chain'; readonly operators: readonly Name[]; readonly operands: readonly Expression[] }
    | { readonly kind: 'tuple' | 'array'; readonly parts: readonly Expression[] }
    | { readonly kind: 'map'; readonly entries: readonly { key: Expression; value: Expression }[] }
    /** `target[a][b]`. */
    | { readonly kind: 'index'; readonly target: Expression; readonly keys: readonly Expression[] }
    | {
        readonly kind: 'call';
        readonly callee: Reference;
        readonly types: readonly TypeSyntax[] | null;
        readonly args: readonly Expression[];
      }
    /** One arm for `if`, and one for each `else if`. */
    | {
        readonly kind: 'conditional';
        readonly arms: readonly { condition: Expression; value: Expression }[];
        readonly otherwise: Expression;
      }
    /** `let a = 1; let b = 2; body`. */
    | { readonly kind: 'locals'; readonly locals: readonly Local[]; readonly body: Expression }
    | (Iteration & { readonly kind: 'fold'; readonly carried: Local; readonly body: Expression })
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
  /** `sleep e`, where `e` is no decimal literal. */
  | { readonly kind: 'pause'; readonly value: Expression }
  /** Also `fail(e)`, `assert(e)`, `eprint(e)`, `eprintln(e)` and `sleep(e)`, since a program may define these. */
  | {
      readonly kind: 'invoke';
      readonly callee: Reference;
      readonly types: readonly TypeSyntax[] | null;
      readonly linear: readonly Expression[];
      readonly unrestricted: readonly Expression[];
    }
  /** With `flipped`, the annotation is the type for what follows, not for the body. */
  | { readonly kind: 'cut' | 'ccut'; readonly binder: Binder; readonly flipped: boolean; readonly body: Process }
  /** An `implied` one stands for `p(); Q` or the like, and its body is that one action. */
  | { readonly kind: 'par' | 'cpar'; readonly body: Process; readonly implied?: boolean }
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
  | { readonly kind: 'scan' | 'scanc'; readonly subject: Name; readonly annotation: TypeSyntax | null }
  | (Local & { readonly kind: 'local' })
  /** Runs its body up to a `resume`, then goes on. `if c { A }; Q` is `block { if c { A; resume }; resume }; Q`. */
  | { readonly kind: 'block'; readonly body: Process }
  /** Ends the body of the nearest `block`. */
  | { readonly kind: 'resume' }
  | (Iteration & { readonly kind: 'loop'; readonly body: Process })
  /** Ends a round of the nearest `loop`, also from a `block` inside it. Neither this nor `resume` leaves a closure. */
  | { readonly kind: 'continue'; readonly next: Expression | null };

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

export interface TypeParameter extends Name {
  /** Whether it is written `value A`. */
  readonly isValue?: boolean;
}

export interface FunctionDeclaration {
  readonly name: Name;
  readonly typeParameters: readonly TypeParameter[];
  readonly parameters: readonly ParameterSyntax[];
  readonly result: TypeSyntax;
  readonly body: Expression;
}

export interface ProcessDeclaration {
  readonly name: Name;
  readonly typeParameters: readonly TypeParameter[];
  readonly linear: readonly ParameterSyntax[];
  readonly unrestricted: readonly ParameterSyntax[];
  readonly body: Process;
}

export type Recursion = 'rec' | 'corec' | 'unsafe_rec' | null;

/** The names that an item defines, by their kind. */
export type DefinedNames = Readonly<Record<'types' | 'processes' | 'functions', readonly Name[]>>;

/** Only a definition can be `private`. */
export type Item = Span & { readonly isPrivate?: boolean } & (
    | { readonly kind: 'types'; readonly recursion: Recursion; readonly group: readonly TypeDeclaration[] }
    | { readonly kind: 'processes'; readonly recursion: Recursion; readonly group: readonly ProcessDeclaration[] }
    | { readonly kind: 'functions'; readonly group: readonly FunctionDeclaration[] }
    | { readonly kind: 'include'; readonly path: string }
    | { readonly kind: 'import'; readonly path: string; readonly alias: Name | null }
    /** An item with a syntax error, and what it seems to define: unknown, if it would have read another file. */
    | { readonly kind: 'broken'; readonly names: DefinedNames | null }
    | {
        readonly kind: 'run';
        readonly body: Process;
        readonly repeat: Name | null;
        readonly report: 'trace' | 'info' | null;
      }
    | { readonly kind: 'tracing'; readonly on: boolean }
    | { readonly kind: 'quit' }
  );

/** A syntax error, as the grammar and the expansion throw it. */
export class SyntaxFault {
  constructor(
    readonly message: string,
    readonly span: Span,
    readonly hint?: string,
    /** What the grammar could have read there: literals in backticks, and the names of its rules. */
    readonly expected?: ReadonlySet<string>,
  ) {}
}
