import type { Span } from './source.ts';
import type { DefinedNames, Name, Reference, SyntaxFault, TypeParameter } from './syntax.ts';

// The written tree: a file as its author typed it. It keeps comments, parentheses, synonyms, optional words, the
// spelling of literals and all sugar, so it can be printed again with nothing lost but spaces. Those, and so the blank
// lines, are in the text between the spans. expand/ makes the checker's tree, syntax.ts, from this one.
//
// A span covers all of its node, brackets too. A list that may be left out together with its brackets is then `null`.

export interface File {
  readonly items: readonly Item[];
  /** In order, each with its delimiters. Those inside a `broken` item or after `quit` are part of that item's text. */
  readonly comments: readonly Name[];
}

/** An item's span ends before its `;;`, and `next` is the offset after that. */
export type Item = Span & { readonly next: number } & (
    | (Definitions<TypeDeclaration> & { readonly kind: 'types' })
    | (Definitions<ProcessDeclaration> & { readonly kind: 'processes' })
    | (Definitions<FunctionDeclaration> & { readonly kind: 'functions' })
    | { readonly kind: 'include'; readonly path: Name }
    | { readonly kind: 'import'; readonly path: Name; readonly alias: Name | null }
    /** `keyword` is `sam`, `samr`, `trace` or `info`, or it is `repeat` and has a `count`. */
    | { readonly kind: 'run'; readonly keyword: Name | null; readonly count: Name | null; readonly body: Sequence }
    | { readonly kind: 'tracing'; readonly level: Name }
    /** The text from `next` on is not read. */
    | { readonly kind: 'quit' }
    /** Text with a syntax error. Its span reaches to `next`. */
    | { readonly kind: 'broken'; readonly fault: SyntaxFault; readonly names: DefinedNames | null }
  );

/** Declarations that are joined by `and`. */
interface Definitions<Declaration> {
  readonly isPrivate: boolean;
  /** `rec`, `corec`, `unsafe_rec` or `gen_rec`. */
  readonly recursion: Name | null;
  readonly group: readonly Declaration[];
}

export interface TypeDeclaration extends Span {
  readonly name: Name;
  readonly parameters: readonly Name[] | null;
  readonly body: Type;
}

export interface ProcessDeclaration extends Span {
  readonly name: Name;
  readonly typeParameters: readonly TypeParameter[] | null;
  readonly linear: readonly Parameter[];
  readonly unrestricted: readonly Parameter[];
  readonly body: Sequence;
}

export interface FunctionDeclaration extends Span {
  readonly name: Name;
  readonly typeParameters: readonly TypeParameter[] | null;
  readonly parameters: readonly Parameter[];
  readonly result: Type;
  readonly body: Braced;
}

export interface Parameter extends Span {
  readonly name: Name;
  readonly type: Type;
}

export interface Binder extends Span {
  readonly name: Name;
  readonly annotation: Type | null;
}

export type Type = Span &
  /** `A * B => C`. */
  (
    | { readonly kind: 'infix'; readonly operators: readonly Name[]; readonly operands: readonly Type[] }
    | { readonly kind: 'prefixed'; readonly prefixes: readonly TypePrefix[]; readonly rest: Type }
    | { readonly kind: 'constant'; readonly word: string }
    /** `keyword` is `choice`, `case` or `offer`. */
    | { readonly kind: 'choice'; readonly keyword: string; readonly arms: readonly Arm<Type>[] }
    /** `{ A }`. */
    | { readonly kind: 'group'; readonly type: Type }
    | { readonly kind: 'name'; readonly name: Reference; readonly args: readonly Type[] | null }
  );

export type TypePrefix = Span & { readonly word: string } /** `send A;`, `pair A;` or `recv A;`. */ & (
    | { readonly kind: 'message'; readonly payload: Type }
    /** `sendty X;` or `recvty X;`. */
    | { readonly kind: 'binder'; readonly binder: Name }
    /** `~`, `!`, `affine`, `state!` and the like. */
    | { readonly kind: 'word' }
  );

/** `|#label: body`. The label's text has no `#`. */
export interface Arm<Body> extends Span {
  readonly label: Name;
  readonly body: Body;
}

/** Statements with `;` between them. If they have braces to themselves, the span includes those. */
export interface Sequence extends Span {
  readonly statements: readonly Statement[];
}

/** `y. P`. After `<-` it is in braces, which its span includes. */
export interface Closure extends Span {
  readonly kind: 'closure';
  readonly binder: Binder;
  readonly body: Sequence;
}

export type Payload = Closure | Expression;

/** `if condition then { body } else`, where either word may be left out. */
export interface IfArm extends Span {
  readonly condition: Expression;
  readonly hasThen: boolean;
  readonly body: Sequence;
  readonly hasElse: boolean;
}

/** The statements that start with a keyword and a name. */
type Action = { readonly keyword: Name; readonly subject: Name } /** `close x`, `wait x`, `drop x` and the like. */ & (
  | { readonly kind: 'bare' }
  /** `send`, `pair`, `cell` or `put`. */
  | { readonly kind: 'write'; readonly payload: Payload }
  /** `recv`, `take` or `call`. */
  | { readonly kind: 'read'; readonly binder: Binder }
  /** `fwd`, `forward` or `fwd!`. */
  | { readonly kind: 'forward'; readonly other: Name }
  /** `let x e` or `let! x e`. */
  | { readonly kind: 'provide'; readonly value: Expression }
  | { readonly kind: 'case'; readonly arms: readonly Arm<Sequence>[] }
  | { readonly kind: 'sendty'; readonly type: Type }
  | { readonly kind: 'recvty'; readonly variable: Name }
);

type KeywordForm = {
  readonly keyword: Name;
} /** `print` or `println`, with `null` for `()`. Parentheses around the value are a `group`. */ & (
  | { readonly kind: 'print'; readonly value: Expression | null }
  /** `scan` or `scanc`. */
  | { readonly kind: 'scan'; readonly binder: Binder }
  | { readonly kind: 'sleep'; readonly duration: Expression }
  | { readonly kind: 'letc'; readonly binder: Binder; readonly body: Sequence }
  /** `cut` or `ccut`, with a binder between each side and the next. A binder's span includes its bars. */
  | { readonly kind: 'cut'; readonly sides: readonly Sequence[]; readonly binders: readonly Binder[] }
  /** `par` or `cpar`, or with a subject `share`, `sshare`, `shareL` or `shareR`. */
  | { readonly kind: 'par'; readonly subject: Name | null; readonly sides: readonly Sequence[] }
  | { readonly kind: 'if'; readonly arms: readonly IfArm[]; readonly otherwise: Sequence | null }
  /** `for input to output (seed, result; count) { body }`. */
  | {
      readonly kind: 'iterate';
      readonly input: Parameter;
      readonly output: Name;
      readonly seed: Expression;
      readonly result: Expression;
      readonly count: Expression;
      readonly body: Sequence;
    }
  | { readonly kind: 'local'; readonly local: Local }
  | { readonly kind: 'loop'; readonly iteration: Iteration; readonly body: Sequence }
  /** Where it ends no round of a loop with `with`, `continue (a, b)` calls a process of that name. */
  | { readonly kind: 'continue'; readonly value: Expression | null }
);

export type Statement = Span &
  (
    | Action
    | KeywordForm
    /** `()`. */
    | { readonly kind: 'nothing' }
    | { readonly kind: 'select'; readonly label: Name; readonly subject: Name }
    /** `!x(y)`. */
    | { readonly kind: 'serve'; readonly subject: Name; readonly binder: Binder }
    /** `?x`. */
    | { readonly kind: 'why'; readonly subject: Name }
    /** `x <- e` or `x: T <- e`. The type means nothing. */
    | { readonly kind: 'arrow-send'; readonly subject: Name; readonly type: Type | null; readonly payload: Payload }
    /** `x -> y`. */
    | { readonly kind: 'arrow-recv'; readonly subject: Name; readonly binder: Binder }
    | {
        readonly kind: 'invoke';
        readonly callee: Reference;
        readonly types: readonly Type[] | null;
        readonly linear: readonly Expression[];
        readonly unrestricted: readonly Expression[];
      }
  );

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };

export type Pattern = Span & { readonly annotation: Type | null } & (
    | { readonly kind: 'name'; readonly name: Name }
    | { readonly kind: 'ignore' }
    | { readonly kind: 'tuple'; readonly parts: readonly Pattern[] }
  );

/** `pattern = value`. */
export interface Local extends Span {
  readonly pattern: Pattern;
  readonly value: Expression;
}

/** `item in over..upTo with carried`. */
export interface Iteration extends Span {
  readonly item: Pattern;
  readonly over: Expression;
  readonly upTo: Expression | null;
  readonly carried: Local | null;
}

/** `{ value }`. */
export interface Braced extends Span {
  readonly value: Expression;
}

export type Expression = Span &
  /** The text of a string has its quotes and its escapes. */
  (
    | { readonly kind: 'int' | 'float' | 'string' | 'bool'; readonly text: string }
    | { readonly kind: 'name'; readonly name: Name }
    /** `(value)`. */
    | { readonly kind: 'group'; readonly value: Expression }
    | { readonly kind: 'unary'; readonly operators: readonly Name[]; readonly operand: Expression }
    /** Operators of one precedence. */
    | { readonly kind: 'chain'; readonly operators: readonly Name[]; readonly operands: readonly Expression[] }
    | { readonly kind: 'tuple'; readonly parts: readonly Expression[] }
    | { readonly kind: 'array'; readonly parts: readonly Expression[]; readonly hasLastComma: boolean }
    | {
        readonly kind: 'map';
        readonly entries: readonly { key: Expression; value: Expression }[];
        readonly hasLastComma: boolean;
      }
    | { readonly kind: 'index'; readonly target: Expression; readonly keys: readonly Expression[] }
    | {
        readonly kind: 'call';
        readonly callee: Reference;
        readonly types: readonly Type[] | null;
        readonly args: readonly Expression[];
      }
    | {
        readonly kind: 'conditional';
        readonly arms: readonly { condition: Expression; value: Expression }[];
        readonly otherwise: Expression;
      }
    | { readonly kind: 'locals'; readonly locals: readonly Local[]; readonly body: Expression }
    | { readonly kind: 'fold'; readonly iteration: Iteration & { readonly carried: Local }; readonly body: Braced }
  );

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };
