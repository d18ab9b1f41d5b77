import { printable, quote } from '../../bytecode-spec/errors.ts';
import { type Diagnostic, diagnostic } from '../diagnostics.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import { parse } from '../parse/parse.ts';
import { Source } from '../source.ts';
import type { Item } from '../syntax.ts';
import { decodeText } from './decode-text.ts';
import { type Location, Paths, type RealPath } from './paths.ts';

/** Text, or the bytes of a file in UTF-8 or UTF-16. */
export type SourceText = string | Uint8Array;

/**
 * Gives the content of an included file, or `undefined` if there is none. The path is already joined to the folder of
 * the including file. The message of an error that it throws becomes part of the diagnostic.
 */
export type Resolver = (path: string) => SourceText | undefined | Promise<SourceText | undefined>;

export interface PlacedItem {
  readonly source: Source;
  /** An include that fails is a `broken` item. */
  readonly item: Item;
  /** What reading the item found: a syntax error, why an include fails, or warnings. */
  readonly remarks: readonly Diagnostic[];
  /** The file that an include reads. */
  readonly target?: SourceFile;
}

export interface SourceFile {
  readonly source: Source;
  readonly items: readonly PlacedItem[];
}

export const TOO_MANY_INCLUDES = `a program has at most ${SOURCE_LIMITS.includes} includes`;
export const TOO_LARGE = `the program's source is larger than the limit of ${SOURCE_LIMITS.bytes} bytes`;

const NO_REMARKS: readonly Diagnostic[] = [];

function unreadable(source: Source, { start, end }: Item, remarks: readonly Diagnostic[]): PlacedItem {
  return { source, item: { kind: 'broken', names: null, start, end }, remarks };
}

/** A file of which there is nothing to parse, with an error at the end of its text. */
function refused(source: Source, message: string): SourceFile {
  const end = { start: source.text.length, end: source.text.length };
  const item: Item = { kind: 'broken', names: null, ...end };
  return { source, items: [unreadable(source, item, [diagnostic('error', source, end, message)])] };
}

/** Reads and parses a file and all that it includes, each file once however often it is included. */
export class Includes {
  /** The items of every file, in the order in which they first take effect. */
  readonly items: PlacedItem[] = [];
  readonly sources = new Map<string, Source>();
  /** Whether some file is included more than once. */
  hasRepeats = false;
  private readonly paths: Paths;
  /** By real path. */
  private readonly files = new Map<string, SourceFile>();
  /** The files that are being read, outermost first. */
  private readonly chain = new Map<string, Location>();
  private includes = 0;
  private bytes = 0;

  constructor(
    private readonly resolve?: Resolver,
    realPath?: RealPath,
    private readonly parseFile: typeof parse = parse,
  ) {
    this.paths = new Paths(realPath);
  }

  async readMain(name: string, content: SourceText): Promise<SourceFile> {
    return this.read(await this.paths.ofMain(name), content);
  }

  private async read(location: Location, content: SourceText): Promise<SourceFile> {
    this.bytes += content.length;
    if (this.bytes > SOURCE_LIMITS.bytes) return refused(new Source(location.name, ''), TOO_LARGE);
    const { text, fault } = typeof content === 'string' ? { text: content, fault: undefined } : decodeText(content);
    const source = new Source(location.name, text);
    this.sources.set(location.name, source);
    if (fault) return refused(source, fault);
    const parsed = this.parseFile(source);
    const items: PlacedItem[] = [];
    this.chain.set(location.real, location);
    for (const item of parsed.items) {
      const remarks = parsed.remarks.get(item) ?? NO_REMARKS;
      const placed = item.kind === 'include' ? await this.include(location, source, item) : { source, item, remarks };
      items.push(placed);
      this.items.push(placed);
    }
    this.chain.delete(location.real);
    return { source, items };
  }

  private async include(from: Location, source: Source, item: Item & { kind: 'include' }): Promise<PlacedItem> {
    // Past a limit, its one error stands for all that follows.
    if (this.includes > SOURCE_LIMITS.includes || this.bytes > SOURCE_LIMITS.bytes) return unreadable(source, item, []);
    const failure = (message: string, hint?: string): PlacedItem =>
      unreadable(source, item, [diagnostic('error', source, item, message, { hint })]);
    const location = await this.paths.from(from, item.path);
    if (this.chain.has(location.real)) return failure(`these files include each other: ${this.cycleTo(location)}`);
    let target = this.files.get(location.real);
    if (target) this.hasRepeats = true;
    else {
      if (++this.includes > SOURCE_LIMITS.includes) return failure(TOO_MANY_INCLUDES);
      const content = await this.contentOf(location);
      if ('problem' in content) {
        return failure(`cannot include ${quote(location.name)}: ${content.problem}`, hintForPath(source, item));
      }
      target = await this.read(location, content.text);
      this.files.set(location.real, target);
    }
    return { source, item, target, remarks: location.ignoresLinks ? [linkWarning(from, source, item)] : NO_REMARKS };
  }

  private async contentOf({ name }: Location): Promise<{ text: SourceText } | { problem: string }> {
    try {
      const text = await this.resolve?.(name);
      return text === undefined ? { problem: 'there is no such file' } : { text };
    } catch (error) {
      return { problem: printable(error instanceof Error ? error.message : String(error)) };
    }
  }

  private cycleTo(location: Location): string {
    const chain = [...this.chain.values()];
    const cycle = [...chain.slice(chain.findIndex(({ real }) => real === location.real)), location];
    return printable(cycle.map(({ name }) => name).join(' -> '));
  }
}

function hintForPath({ text }: Source, { start, end }: Item): string | undefined {
  if (!text.slice(start, end).includes('\\')) return undefined;
  return 'write `/` between the parts of a path, on Windows too: in a string, a backslash can start an escape like `\\t`';
}

function linkWarning(from: Location, source: Source, item: Item): Diagnostic {
  const message = 'this path leads to a file only from where a link is, and not from where the file really is';
  const hint = `an include starts from the folder of ${quote(from.real)}; write the path from there`;
  return diagnostic('warning', source, item, message, { hint });
}
