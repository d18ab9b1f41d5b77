import { builders } from 'prettier/doc';
import type { Doc } from './comments.ts';
import type { Cursor } from './cursor.ts';

// The shapes that types, expressions and processes share. A *group* stands on one line if it can, and is otherwise
// *broken*: each of its own lines ends. A part comes as a function, to be printed when the cursor has reached it.

const { breakParent, group, indent } = builders;

/** In columns. */
export const WIDTHS = {
  line: 120,
  indent: 4,
  /** Steps with `;` between them share a line up to this width. */
  steps: 60,
  /** So do the branches of an `if`, and the sides of a cut or a `par`. */
  branches: 90,
} as const;

export type Part = () => Doc;

export type Print<Node> = (at: Cursor, node: Node) => Doc;

export function separated<Node>(nodes: readonly Node[], print: (node: Node) => Doc, separator: Part): Doc[] {
  return nodes.map((node, index) => (index > 0 ? [separator(), print(node)] : print(node)));
}

/** `a, b`, with a line for each if the group around them is broken. */
export function commas<Node>(at: Cursor, nodes: readonly Node[], print: Print<Node>): Doc {
  return separated(
    nodes,
    (node) => print(at, node),
    () => [at.token(','), at.line()],
  );
}

/** `<a, b>` or `(a, b)`, where no line ends. A list that is left out is `null`. */
export function unbroken<Node>(at: Cursor, brackets: string, nodes: readonly Node[] | null, print: Print<Node>): Doc {
  if (!nodes) return '';
  const open = at.token(brackets[0]);
  const list = separated(
    nodes,
    (node) => print(at, node),
    () => at.word(','),
  );
  return [open, list, at.token(brackets[1])];
}

/** `(content)`, which gets lines of its own if it is too long. */
export function bracketed(at: Cursor, [open, close]: string, content: Part): Doc {
  return group([at.token(open), indent([at.softline(), content()]), at.softline(), at.token(close)]);
}

/** `{ content }`. It is no group, so that the blocks of an `if` can break together. */
export function braced(at: Cursor, content: Part): Doc {
  return [at.token('{'), indent([at.line(), content()]), at.line(), at.token('}')];
}

/** `(a, b; c)`, the parameters or the arguments of a process or a function. */
export function argumentList<Node>(
  at: Cursor,
  linear: readonly Node[],
  unrestricted: readonly Node[],
  print: Print<Node>,
): Doc {
  if (linear.length + unrestricted.length === 0) return [at.token('('), at.token(')')];
  return bracketed(at, '()', () => {
    const first = commas(at, linear, print);
    if (unrestricted.length === 0) return first;
    return [first, at.token(';'), linear.length > 0 ? at.line() : at.space(), commas(at, unrestricted, print)];
  });
}

/** Breaks the group around it if it is wider than `most`, even where the line has room for it. */
export function narrow(at: Cursor, most: number, content: Part): Doc {
  const start = at.width;
  const doc = content();
  return at.width - start > most ? [doc, breakParent] : doc;
}

/** `a + b + c`, with as many operands on a line as fit. The next line starts with an operator. */
export function chain<Node>(
  at: Cursor,
  { operators, operands }: { readonly operators: readonly { text: string }[]; readonly operands: readonly Node[] },
  print: Print<Node>,
): Doc {
  const first = print(at, operands[0]);
  const rest = operators.map(({ text }, index) => group([at.line(), at.word(text), print(at, operands[index + 1])]));
  return group([first, indent(rest)]);
}

/** `of { | #a: ... | #b: ... }`. `printBody` starts with the gap after the colon. */
export function arms<Body>(
  at: Cursor,
  all: readonly { label: { text: string }; body: Body }[],
  printBody: (body: Body) => Doc,
): Doc {
  const printArm = ({ label, body }: (typeof all)[number]): Doc =>
    group([at.word('|'), at.token(`#${label.text}`), at.token(':'), printBody(body)]);
  return [at.word('of'), braced(at, () => separated(all, printArm, () => at.step()))];
}
