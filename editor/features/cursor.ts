import { isComment, tokensAndComments } from '../../frontend/parse/tokens.ts';
import type { Span } from '../../frontend/source.ts';
import type { Name } from '../../frontend/syntax.ts';
import type { Program } from '../analysis/workspace.ts';

// The text around a cursor, for the requests that come while it is being typed.

/** The item that is being typed, with its `;;`. Between two items, it is the space before the cursor. */
export function regionAt(program: Program, offset: number): Span {
  const { source, main } = program;
  const last = main.items.findLast(({ item }) => item.start < offset);
  if (!last) return { start: 0, end: offset };
  const { start, end } = last.item;
  const next = program.writtenOf(last)?.next ?? end + (/^\s*;;/.exec(source.text.slice(end))?.[0].length ?? 0);
  const hasEnded = next <= offset && source.text.startsWith(';;', next - 2);
  return hasEnded ? { start: next, end: offset } : { start, end: Math.max(next, offset) };
}

/** The tokens of a region that start before the cursor, or nothing if that is inside a comment or a string. */
export function tokensBefore(text: string, region: Span, offset: number): Name[] | undefined {
  const found: Name[] = [];
  for (const token of tokensAndComments(text, region.start, true)) {
    if (token.start >= offset) break;
    const isOpenComment = isComment(token) && !/^\/\*[\s\S]*\*\/$/.test(token.text);
    const isProse = isComment(token) || token.text.startsWith('"');
    if (isProse && (offset < token.end || (offset === token.end && isOpenComment))) return undefined;
    if (token.text === '"' && !text.slice(token.end, offset).includes('\n')) return undefined;
    if (!isComment(token)) found.push(token);
  }
  return found;
}
