import { type Expanded, expand } from '../expand/items.ts';
import type { Source, Span } from '../source.ts';
import { parseWritten } from './parse-written.ts';

/** Source text to the checker's tree, by way of the written one. With `part`, only the items there. */
export function parse(source: Source, part?: Span): Expanded {
  return expand(source, parseWritten(source.text, part).items);
}
