import { type Expanded, expand } from '../../frontend/expand/items.ts';
import { parseFrom, parseWritten } from '../../frontend/parse/parse-written.ts';
import { guessHint } from '../../frontend/parse/syntax-hints.ts';
import type { Source } from '../../frontend/source.ts';
import type { Item } from '../../frontend/syntax.ts';
import type * as Written from '../../frontend/written.ts';
import { moved } from './tree.ts';

export interface ParsedText {
  readonly text: string;
  readonly items: readonly Written.Item[];
}

const MOST_FILES = 256;

/** Keeps the latest tree of each file, so that an edit costs only the items that it touches. */
export class ParsedFiles {
  /** The one that was used longest ago comes first. */
  private readonly latest = new Map<string, ParsedText & { readonly expanded: Expanded }>();
  private readonly written = new WeakMap<Item, Written.Item>();

  parse(source: Source): Expanded {
    const { file, text } = source;
    let parsed = this.latest.get(file);
    if (parsed?.text !== text) {
      const items = parsed ? parseAgain(parsed, text) : parseWritten(text).items;
      parsed = { text, items, expanded: expand(source, items, guessHint) };
      for (const [at, item] of parsed.expanded.items.entries()) this.written.set(item, items[at]);
    }
    this.latest.delete(file);
    this.latest.set(file, parsed);
    const [oldest] = this.latest.keys();
    if (this.latest.size > MOST_FILES) this.latest.delete(oldest);
    return parsed.expanded;
  }

  /** Undefined for an item that stands for a file which could not be read. */
  writtenOf(item: Item): Written.Item | undefined {
    return this.written.get(item);
  }
}

/** Where such an item ends, and what is said of it, depends on the text around it. */
const dependsOnOthers = ({ kind }: Written.Item): boolean => kind === 'broken' || kind === 'quit';

/** The items of `text`. Those that lie before or after all that differs from an earlier text are taken from that. */
export function parseAgain(old: ParsedText, text: string): readonly Written.Item[] {
  const { sameAtStart, sameAtEnd } = compare(old.text, text);
  const changed = old.items.findIndex((item) => item.next > sameAtStart || dependsOnOthers(item));
  const before = changed < 0 ? old.items : old.items.slice(0, changed);
  const start = before.at(-1)?.next ?? 0;

  // For each offset from which the rest is known, the first old item of that rest.
  const shift = text.length - old.text.length;
  const rests = new Map<number, number>();
  for (let at = Math.max(before.length, old.items.findLastIndex(dependsOnOthers)); at < old.items.length; at++) {
    const { next, kind } = old.items[at];
    if (next >= old.text.length - sameAtEnd && kind !== 'quit') rests.set(next + shift, at + 1);
  }
  const between = parseUpToRest(text, start, rests);
  const last = between.at(-1);
  const firstKnown = last && last.kind !== 'quit' ? rests.get(last.next) : undefined;
  const after = firstKnown === undefined ? [] : old.items.slice(firstKnown);
  return [...before, ...between, ...(shift === 0 ? after : moved(after, (offset) => offset + shift))];
}

function parseUpToRest(text: string, start: number, rests: ReadonlyMap<number, number>): readonly Written.Item[] {
  const [nearest] = rests.keys();
  const items: Written.Item[] = [];
  const isWhole = nearest !== undefined && !parseFrom(text.slice(0, nearest), start, items, []);
  if (isWhole && items.at(-1)?.next === nearest) return items;
  return parseWritten(text, { start, end: text.length }, (offset) => rests.has(offset)).items;
}

function compare(a: string, b: string): { sameAtStart: number; sameAtEnd: number } {
  const shorter = Math.min(a.length, b.length);
  let [sameAtStart, sameAtEnd] = [0, 0];
  while (sameAtStart < shorter && a.charCodeAt(sameAtStart) === b.charCodeAt(sameAtStart)) sameAtStart++;
  while (
    sameAtStart + sameAtEnd < shorter &&
    a.charCodeAt(a.length - 1 - sameAtEnd) === b.charCodeAt(b.length - 1 - sameAtEnd)
  ) {
    sameAtEnd++;
  }
  return { sameAtStart, sameAtEnd };
}
