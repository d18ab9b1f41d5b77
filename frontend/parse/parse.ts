import { type Expanded, expand } from '../expand/items.ts';
import type { Source, Span } from '../source.ts';
import { parseWritten } from './parse-written.ts';

/** Source text to the checker's tree, by way of the written one. With `part`, only the items there. */
export function parse(source: Source, part?: Span): Expanded {
  return expand(source, parseWritten(source.text, part).items);
}

/** The same for text that may have syntax errors. The hints for those are large, so they are loaded only then. */
export async function parseWithHints(source: Source, part?: Span): Promise<Expanded> {
  const { items } = parseWritten(source.text, part);
  const hints = items.some(({ kind }) => kind === 'broken') ? await import('./syntax-hints.ts') : undefined;
  return expand(source, items, hints?.guessHint);
}
