import { LOOP } from '../prelude.ts';
import type { Span } from '../source.ts';
import {
  type Binder,
  type Expression,
  type Name,
  type ParameterSyntax,
  type Process,
  type Statement,
  SyntaxFault,
  type TypePrefix,
  type TypeSyntax,
} from '../syntax.ts';

// The grammar's actions, kept here to be type-checked.

const ENDS = new Set(
  'end invoke close discard release empty unreachable fwd fwd! cell case let let! scan scanc'.split(' '),
);

/** `p(); Q` and the like mean `par { p() || Q }`. */
const MAY_GO_ON = new Set(['invoke', 'close', 'discard', 'release']);

/** Joins what stood between semicolons. A part that is an array is a compound form, which ends a process. */
export function sequence(parts: readonly (Statement | Process)[]): Process {
  const statements: Statement[] = [];
  for (const [at, part] of parts.entries()) {
    const last = at === parts.length - 1;
    const simple = 'kind' in part;
    const first = simple ? part : part[0];
    const { start, end } = first;
    if (last && simple && !ENDS.has(part.kind)) {
      throw new SyntaxFault(
        'a process cannot end with this action',
        first,
        'add `; ()` if there is nothing left to do',
      );
    }
    if (last) for (const statement of simple ? [part] : part) statements.push(statement);
    else if (simple && MAY_GO_ON.has(part.kind)) statements.push({ kind: 'par', body: [part], start, end });
    else if (simple && !ENDS.has(part.kind)) statements.push(part);
    else {
      const hint = 'to run both, write `par { ... || ... }`';
      throw new SyntaxFault('this ends its process, so no `;` can follow it', first, hint);
    }
  }
  return statements;
}

interface Loop {
  readonly input: ParameterSyntax;
  readonly output: Name;
  readonly seed: Expression;
  readonly result: Expression;
  readonly count: Expression;
  readonly body: Process;
}

/** `for a: T to b (seed, result; n) { P }` is `iters` over a server that receives `a` and sends `b. P`. */
export function forLoop({ start, end }: Span, { input, output, seed, result, count, body }: Loop): Process {
  const at = { start, end };
  // No program can spell these names, so they capture none of its own.
  const [server, round] = [
    { text: 'for loop', ...at },
    { text: 'for round', ...at },
  ];
  const binder = (name: Name): Binder => ({ name, annotation: null });
  const prefixes: TypePrefix[] = [
    { kind: 'word', word: '!' },
    { kind: 'function', payload: input.type },
    { kind: 'send', payload: input.type },
  ];
  const annotation: TypeSyntax = { prefixes, atom: { kind: 'constant', word: 'close' }, start, end: start };
  const step: Process = [
    { kind: 'serve', subject: server, binder: binder(round), ...at },
    { kind: 'recv', subject: round, binder: binder(input.name), ...at },
    { kind: 'send', subject: round, payload: { kind: 'process', binder: binder(output), body }, ...at },
    { kind: 'close', subject: round, ...at },
  ];
  const unrestricted: Expression[] = [{ kind: 'name', name: server, ...at }, count];
  return [
    { kind: 'cut', binder: { name: server, annotation }, flipped: false, body: step, ...at },
    { kind: 'invoke', callee: { text: LOOP, ...at }, types: [input.type], linear: [result, seed], unrestricted, ...at },
  ];
}

/** `A * B => C` as prefixes of `C`. */
export function infixType(first: TypeSyntax, rest: readonly [string, TypeSyntax][], span: Span): TypeSyntax {
  if (rest.length === 0) return first;
  const { prefixes, atom } = rest[rest.length - 1][1];
  const infixes = rest.map(([operator], at) => ({
    kind: operator === '*' ? ('send' as const) : ('function' as const),
    payload: at === 0 ? first : rest[at - 1][1],
  }));
  return { prefixes: [...infixes, ...prefixes], atom, start: span.start, end: span.end };
}

export function chain(first: Expression, rest: readonly [Name, Expression][]): Expression {
  if (rest.length === 0) return first;
  const operands = [first, ...rest.map(([, operand]) => operand)];
  const { end } = operands[rest.length];
  return { kind: 'chain', operators: rest.map(([operator]) => operator), operands, start: first.start, end };
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', '\\': '\\', '"': '"' };

export function unescapeString(literal: string): string {
  return literal.replace(/\\([ntr\\"])/g, (_, letter: string) => ESCAPES[letter]).toWellFormed();
}
