import { printable, quote } from '../../bytecode-spec/errors.ts';
import { type Diagnostic, diagnostic } from '../diagnostics.ts';
import type { Expanded } from '../expand/items.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import { parseWithHints } from '../parse/parse.ts';
import { Source, type Span } from '../source.ts';
import type { Item } from '../syntax.ts';
import { decodeText } from './decode-text.ts';
import { aliasOf, hintForModulePath, hintForStandardPath, type Import } from './modules.ts';
import { type Location, Paths, type RealPath } from './paths.ts';
import {
  isInLibraryFolder,
  isInternalPath,
  isStandardPath,
  type OutlinedItem,
  outlineOf,
  standardLibrary,
} from './standard.ts';

/** Text, or the bytes of a file in UTF-8 or UTF-16. */
export type SourceText = string | Uint8Array;

/**
 * Gives the content of an included or imported file, or `undefined` if there is none. The path is already joined to the
 * folder of the file that names it. The message of an error that it throws becomes part of the diagnostic.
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
  /** What an import reads, unless it fails. */
  readonly module?: ModuleFile;
}

export interface SourceFile {
  readonly source: Source;
  readonly items: readonly PlacedItem[];
}

/** A file that is imported. All the imports of one file have the same object. */
export interface ModuleFile {
  readonly file: SourceFile;
  /** Its items and those of the files that it includes. */
  readonly items: readonly PlacedItem[];
  /** Whether it may include some file more than once. */
  readonly hasRepeats: boolean;
  readonly isStandard: boolean;
  /** The definitions that are not among its items, since they have not been parsed. */
  readonly deferred?: readonly OutlinedItem[];
}

/** Why a file cannot be read. It has no message if an earlier error has said why. */
interface Problem {
  readonly message?: string;
  readonly isAboutPath?: boolean;
}

/** The real path of a standard module starts with this, as that of no file can. */
const EMBEDDED = '\0';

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

/** The items of a file and of all that it includes, in the order in which they first take effect. */
function itemsOf(file: SourceFile, items: PlacedItem[] = [], seen = new Set<SourceFile>()): PlacedItem[] {
  seen.add(file);
  for (const placed of file.items) {
    if (placed.target && !seen.has(placed.target)) itemsOf(placed.target, items, seen);
    items.push(placed);
  }
  return items;
}

/** Reads and parses a file and all that it includes or imports, each file once however often it is named. */
export class Includes {
  /** The items of the main file and of all that it includes. */
  items: readonly PlacedItem[] = [];
  /** By real path. One that is put here beforehand is not read again. */
  modules = new Map<string, ModuleFile>();
  readonly sources = new Map<string, Source>();
  /** Whether some file is included more than once. */
  hasRepeats = false;
  /** Whether the definitions of a standard module are left unparsed until something names them. */
  defersLibrary = false;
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
    private readonly parseFile: (source: Source, part?: Span) => Expanded | Promise<Expanded> = parseWithHints,
  ) {
    this.paths = new Paths(realPath);
  }

  async readMain(name: string, content: SourceText): Promise<SourceFile> {
    const main = await this.read(await this.paths.ofMain(name), content);
    this.items = itemsOf(main);
    return main;
  }

  private async read(location: Location, content: SourceText, part?: Span): Promise<SourceFile> {
    this.bytes += content.length;
    if (this.bytes > SOURCE_LIMITS.bytes) return refused(new Source(location.name, ''), TOO_LARGE);
    const { text, fault } = typeof content === 'string' ? { text: content, fault: undefined } : decodeText(content);
    const source = new Source(location.name, text);
    this.sources.set(location.name, source);
    if (fault) return refused(source, fault);
    const parsed = await this.parseFile(source, part);
    const items: PlacedItem[] = [];
    this.chain.set(location.real, location);
    for (const item of parsed.items) {
      if (item.kind === 'include') items.push(await this.include(location, source, item));
      else if (item.kind === 'import') items.push(await this.import(location, source, item));
      else items.push({ source, item, remarks: parsed.remarks.get(item) ?? NO_REMARKS });
    }
    this.chain.delete(location.real);
    return { source, items };
  }

  private async include(from: Location, source: Source, item: Item & { kind: 'include' }): Promise<PlacedItem> {
    const location = await this.paths.from(from, item.path);
    if (this.files.has(location.real)) this.hasRepeats = true;
    const target = await this.open(location, item.kind);
    if ('source' in target) return { source, item, target, remarks: linkWarnings(location, from, source, item) };
    return unreadable(source, item, remarksOn(source, item, target, hintForPath(source, item)));
  }

  private async import(from: Location, source: Source, item: Import): Promise<PlacedItem> {
    const failure = (problem: Problem, hint?: string): PlacedItem => ({
      source,
      item,
      remarks: remarksOn(source, item, problem, hint),
    });
    const { path } = item;
    if (aliasOf(item) === undefined) {
      const message = 'the name of this file cannot be that of a module';
      return failure({ message, isAboutPath: true }, `give it one: \`import ${quote(path)} as name;;\``);
    }
    if (isStandardPath(path)) {
      const module = await this.standardModule(from, path);
      if (module) return { source, item, module, remarks: NO_REMARKS };
      const message = `the standard library has no module ${quote(path)}`;
      return failure({ message, isAboutPath: true }, hintForStandardPath(path, await standardLibrary()));
    }
    const location = await this.paths.from(from, path);
    if (!this.modules.has(location.real)) {
      const file = await this.open(location, item.kind);
      if (!('source' in file)) {
        return failure(file, hintForPath(source, item) ?? hintForModulePath(path, await standardLibrary()));
      }
      this.modules.set(location.real, this.moduleOf(file, false));
    }
    const module = this.modules.get(location.real);
    return { source, item, module, remarks: linkWarnings(location, from, source, item) };
  }

  private async standardModule(from: Location, path: string): Promise<ModuleFile | undefined> {
    const text = (await standardLibrary()).get(path);
    if (text === undefined || (isInternalPath(path) && !isInLibraryFolder(from.name))) return undefined;
    const real = EMBEDDED + path;
    if (!this.modules.has(real)) {
      const outline = this.defersLibrary ? await outlineOf(path) : undefined;
      const file = await this.read({ name: path, real }, text, outline?.imports);
      this.modules.set(real, { ...this.moduleOf(file, true), deferred: outline?.definitions });
    }
    return this.modules.get(real);
  }

  private moduleOf(file: SourceFile, isStandard: boolean): ModuleFile {
    return { file, items: itemsOf(file), hasRepeats: this.hasRepeats, isStandard };
  }

  private async open(location: Location, verb: 'include' | 'import'): Promise<SourceFile | Problem> {
    // Past a limit, its one error stands for all that follows.
    if (this.includes > SOURCE_LIMITS.includes || this.bytes > SOURCE_LIMITS.bytes) return {};
    if (this.chain.has(location.real)) return { message: `these files ${verb} each other: ${this.cycleTo(location)}` };
    let file = this.files.get(location.real);
    if (!file) {
      if (++this.includes > SOURCE_LIMITS.includes)
        return { message: verb === 'import' ? `${TOO_MANY_INCLUDES} and imports` : TOO_MANY_INCLUDES };
      const content = await this.contentOf(location);
      if ('problem' in content) {
        return { message: `cannot ${verb} ${quote(location.name)}: ${content.problem}`, isAboutPath: true };
      }
      file = await this.read(location, content.text);
      this.files.set(location.real, file);
    }
    return file;
  }

  private async contentOf({ name }: Location): Promise<{ text: SourceText } | { problem: string }> {
    try {
      const text = await this.resolve?.(name);
      if (text === undefined || text === null) return { problem: 'there is no such file' };
      if (typeof text === 'string' || (ArrayBuffer.isView(text) && text.BYTES_PER_ELEMENT === 1)) return { text };
      return { problem: '`resolve` must give a string, a Uint8Array or undefined' };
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

function remarksOn(source: Source, item: Item, { message, isAboutPath }: Problem, hint?: string): Diagnostic[] {
  return message ? [diagnostic('error', source, item, message, { hint: isAboutPath ? hint : undefined })] : [];
}

function hintForPath({ text }: Source, { start, end }: Item): string | undefined {
  if (!text.slice(start, end).includes('\\')) return undefined;
  return 'write `/` between the parts of a path, on Windows too: in a string, a backslash can start an escape like `\\t`';
}

function linkWarnings(
  to: { ignoresLinks: boolean },
  from: Location,
  source: Source,
  item: Item,
): readonly Diagnostic[] {
  if (!to.ignoresLinks) return NO_REMARKS;
  const message = 'this path leads to a file only from where a link is, and not from where the file really is';
  const hint = `an ${item.kind} starts from the folder of ${quote(from.real)}; write the path from there`;
  return [diagnostic('warning', source, item, message, { hint })];
}
