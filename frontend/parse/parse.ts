import { type Expanded, expand } from '../expand/items.ts';
import type { Source } from '../source.ts';
import { parseWritten } from './parse-written.ts';

/** Source text to the checker's tree, by way of the written one. */
export function parse(source: Source): Expanded {
  return expand(source, parseWritten(source.text).items);
}
