import { SyntaxError as GrammarError, parse as parseItems } from '../../generated/parser.js';
import { SOURCE_LIMITS } from '../limits.ts';
import type { Span } from '../source.ts';
import { type Name, SyntaxFault } from '../syntax.ts';
import type { File, Item } from '../written.ts';
import { brokenItem } from './recover.ts';
import { explain } from './syntax-errors.ts';

/**
 * The written tree of a text, or of the items in one part of it. No item's tree depends on the text around it, so after
 * an edit only the part from its `start` to its `next` has to be read again. A syntax error makes its item `broken`.
 * The reading stops after such an item if the caller `knowsTheRest` from there.
 */
export function parseWritten(
  whole: string,
  { start, end }: Span = { start: 0, end: whole.length },
  knowsTheRest?: (offset: number) => boolean,
): File {
  const text = whole.slice(0, end);
  const items: Item[] = [];
  const comments: Name[] = [];
  for (let offset = start, faults = 1; ; faults++) {
    const fault = parseFrom(text, offset, items, comments);
    if (!fault) return { items, comments };
    const broken = brokenItem(text, items.at(-1)?.next ?? start, fault);
    comments.length = comments.findLastIndex((comment) => comment.start < broken.start) + 1;
    // No later error would be shown, so the rest is left unread, and what it defines is unknown.
    if (faults === SOURCE_LIMITS.errors)
      return { items: [...items, { ...broken, names: null, end, next: end }], comments };
    items.push(broken);
    offset = broken.next;
    if (knowsTheRest?.(offset)) return { items, comments };
  }
}

/** Adds the items and comments up to the first syntax error, and gives that. */
export function parseFrom(text: string, offset: number, items: Item[], comments: Name[]): SyntaxFault | undefined {
  try {
    parseItems(text.slice(offset), { offset, items, comments });
    return undefined;
  } catch (error) {
    if (error instanceof GrammarError) return explain(text, offset + error.location.start.offset, error.expected);
    if (error instanceof SyntaxFault) return error;
    throw error;
  }
}
