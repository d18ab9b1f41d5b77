import { parseWritten } from '../../frontend/parse/parse-written.ts';
import { tokenize } from './tokenize.ts';

const TYPE_PARTS = new Set(['type', 'types', 'annotation']);

/** What the scope of a node's words must start with, by their offsets. */
function claimsOf(node, isType: boolean): [number, RegExp][] {
  if (typeof node !== 'object' || node === null) return [];
  const claims: [number, RegExp][] = [];
  if (node.keyword?.text) claims.push([node.keyword.start, /^keyword/]);
  if (node.subject) claims.push([node.subject.start, /^variable/]);
  if (node.label) claims.push([node.label.start, /enummember/]);
  if (node.callee) claims.push([node.callee.end - 1, /function|action/]);
  if (node.word) claims.push([node.start, node.kind === 'constant' ? /^support.type/ : /^keyword/]);
  if (node.kind === 'choice') claims.push([node.start, /^keyword.other.type/]);
  if (node.kind === 'name') claims.push([node.name.end - 1, isType ? /type/ : /^variable/]);
  if (node.kind === 'int' || node.kind === 'float') claims.push([node.start, /^constant.numeric/]);
  if (node.kind === 'string') claims.push([node.start, /^string/]);
  const startsType = (key) =>
    TYPE_PARTS.has(key) || node.kind === 'types' || (key === 'result' && node.kind !== 'iterate');
  return claims.concat(Object.entries(node).flatMap(([key, part]) => claimsOf(part, isType || startsType(key))));
}

/** Where the grammar colours a word as something else than the parser finds it to be. */
export function disagreements(text: string): string[] {
  const { items, comments } = parseWritten(text);
  const pieces = tokenize(text);
  const claims = [...claimsOf(items, false), ...comments.map(({ start }) => [start, /^comment/] as const)];
  return claims.flatMap(([offset, expected]) => {
    const piece = pieces.findLast(({ start }) => start <= offset);
    const line = text.slice(0, offset).split('\n').length;
    return expected.test(piece.scope) ? [] : [`${line}: \`${piece.text}\` is ${piece.scope}, not ${expected}`];
  });
}
