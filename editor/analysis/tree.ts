import type * as Written from '../../frontend/written.ts';

// Walks over the written tree. They go through every field, so that no kind of node can be overlooked.

const isOffset = (field: string): boolean => field === 'start' || field === 'end' || field === 'next';

/** A copy in which every offset has moved. */
export function moved<Node>(node: Node, move: (offset: number) => number): Node {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((part) => moved(part, move)) as Node;
  const copy: Record<string, unknown> = { ...(node as object) };
  for (const field in copy) {
    const part = copy[field];
    if (typeof part === 'object') copy[field] = moved(part, move);
    else if (typeof part === 'number' && isOffset(field)) copy[field] = move(part);
  }
  return copy as Node;
}

/** The nodes that pass a test, outermost first. */
function nodesIn<Found>(root: unknown, test: (node: object) => boolean): Found[] {
  const found: Found[] = [];
  const visit = (node: unknown): void => {
    if (typeof node !== 'object' || node === null) return;
    if (test(node)) found.push(node as Found);
    for (const part of Object.values(node)) visit(part);
  };
  visit(root);
  return found;
}

export const sequencesIn = (root: unknown): Written.Sequence[] => nodesIn(root, (node) => 'statements' in node);

export function statementsIn<Kind extends Written.Statement['kind']>(
  root: unknown,
  kind: Kind,
): Written.StatementOf<Kind>[] {
  const statements = sequencesIn(root).flatMap((sequence) => sequence.statements);
  return statements.filter((statement): statement is Written.StatementOf<Kind> => statement.kind === kind);
}

export function choicesIn(root: unknown): (Written.Type & { readonly kind: 'choice' })[] {
  return nodesIn(root, (node) => 'kind' in node && node.kind === 'choice');
}
