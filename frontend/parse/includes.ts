import { printable, quote } from '../../bytecode-spec/errors.ts';
import { type Diagnostic, diagnostic } from '../diagnostics.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import { Source } from '../source.ts';
import type { Item } from '../syntax.ts';
import { decodeText } from './decode-text.ts';
import { parse } from './parse.ts';

/** Text, or the bytes of a file in UTF-8 or UTF-16. */
export type SourceText = string | Uint8Array;

/**
 * Gives the content of an included file, or `undefined` if there is none. The path is already joined to the folder of
 * the including file. The message of an error that it throws becomes part of the diagnostic.
 */
export type Resolver = (path: string) => SourceText | undefined | Promise<SourceText | undefined>;

export interface PlacedItem {
  readonly source: Source;
  readonly item: Item;
  readonly included: boolean;
}

/** `path` as seen from the folder of `file`, with `/` between its parts. */
function joinPath(file: string, path: string): string {
  const absolute = /^([\\/]|[a-z]+:)/i.test(path);
  const parts: string[] = [];
  for (const part of [...(absolute ? [] : file.split(/[\\/]/).slice(0, -1)), ...path.split(/[\\/]/)]) {
    if (part === '..' && !['..', '', undefined].includes(parts.at(-1))) parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

const START = { start: 0, end: 0 };

/** Reads a file and all that it includes, into one list of items in the order in which they take effect. */
export class Includes {
  readonly items: PlacedItem[] = [];
  readonly errors: Diagnostic[] = [];
  readonly sources = new Map<string, Source>();
  private includes = 0;
  private bytes = 0;

  constructor(private readonly resolve: Resolver | undefined) {}

  /** `chain` has the files that are being read, outermost first. */
  async read(file: string, content: SourceText, chain: readonly string[] = []): Promise<void> {
    this.bytes += content.length;
    if (this.bytes > SOURCE_LIMITS.bytes) {
      const message = `the program's source is larger than the limit of ${SOURCE_LIMITS.bytes} bytes`;
      this.errors.push(diagnostic('error', new Source(file, ''), START, message));
      return;
    }
    const { text, fault } = typeof content === 'string' ? { text: content, fault: undefined } : decodeText(content);
    const source = new Source(file, text);
    this.sources.set(file, source);
    if (fault) {
      this.errors.push(diagnostic('error', source, { start: source.text.length, end: source.text.length }, fault));
      return;
    }
    const { items, errors } = parse(source);
    this.errors.push(...errors);
    for (const item of items) {
      if (item.kind !== 'include') this.items.push({ source, item, included: chain.length > 0 });
      else if (this.includes <= SOURCE_LIMITS.includes && this.bytes <= SOURCE_LIMITS.bytes) {
        const problem = await this.include(joinPath(file, item.path), [...chain, joinPath('', file)]);
        if (problem) this.errors.push(diagnostic('error', source, item, problem));
      }
    }
  }

  /** Gives what went wrong, if anything did. */
  private async include(path: string, chain: readonly string[]): Promise<string | undefined> {
    if (chain.includes(path)) {
      return `these files include each other: ${printable([...chain.slice(chain.indexOf(path)), path].join(' -> '))}`;
    }
    if (++this.includes > SOURCE_LIMITS.includes) return `a program has at most ${SOURCE_LIMITS.includes} includes`;
    let content: SourceText | undefined;
    try {
      content = await this.resolve?.(path);
    } catch (error) {
      return `cannot include ${quote(path)}: ${printable(error instanceof Error ? error.message : String(error))}`;
    }
    if (content === undefined) return `cannot include ${quote(path)}: there is no such file`;
    await this.read(path, content, chain);
    return undefined;
  }
}
