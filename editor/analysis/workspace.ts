import { decodeText } from '../../frontend/load/decode-text.ts';
import { Includes, type PlacedItem, type SourceFile, type SourceText } from '../../frontend/load/includes.ts';
import { parse } from '../../frontend/parse/parse.ts';
import type { Source, Span } from '../../frontend/source.ts';
import type * as Written from '../../frontend/written.ts';
import type { Location } from '../answers.ts';
import { rangeOf } from '../positions.ts';
import { ParsedFiles } from './parsed-files.ts';

/** The files as they are saved. */
export interface Disk {
  /** Undefined if there is no such file. The message of an error that it throws is shown to the user. */
  read(path: string): SourceText | undefined;
  /** The same for all the paths that lead to one file, whether it exists or not. */
  realPath(path: string): string;
  exists(path: string): boolean;
  /** The source files of the project, among which the uses of a definition are looked for. */
  list(): readonly string[];
}

export const NO_DISK: Disk = { read: () => undefined, realPath: (path) => path, exists: () => false, list: () => [] };

/** A file and all that it reads, at one moment. */
export class Program {
  private readonly realPaths = new Map<string, string>();

  constructor(
    readonly main: SourceFile,
    readonly includes: Includes,
    /** The real paths that were read or tried. */
    readonly reads: ReadonlySet<string>,
    private readonly disk: Disk,
    private readonly parsed: ParsedFiles,
  ) {}

  get source(): Source {
    return this.main.source;
  }

  /** The lists of items that share their names: that of the main file, and one for each module. */
  get units(): (readonly PlacedItem[])[] {
    return [this.includes.items, ...Array.from(this.includes.modules.values(), ({ items }) => items)];
  }

  get items(): PlacedItem[] {
    return this.units.flat();
  }

  writtenOf({ item }: PlacedItem): Written.Item | undefined {
    return this.parsed.writtenOf(item);
  }

  /** The real path of a file that the compiler calls `name`. */
  fileOf(name: string): string {
    const file = this.realPaths.get(name) ?? this.disk.realPath(name);
    this.realPaths.set(name, file);
    return file;
  }

  locate(source: Source, span: Span): Location {
    return { file: this.fileOf(source.file), range: rangeOf(source, span) };
  }

  /** Whether the user has this source as a file. The standard library and what is predefined have none. */
  isEditable(source: Source): boolean {
    return this.includes.sources.get(source.file) === source && this.reads.has(this.fileOf(source.file));
  }
}

/** The files as the user sees them: the text in the editor if one is open, and else what is saved. */
export class Workspace {
  private readonly parsed = new ParsedFiles();
  /** Of the open files. */
  private readonly programs = new Map<string, { reads: Set<string>; program: Promise<Program> }>();

  /** `open` has the text of each open file, by its real path. */
  constructor(
    readonly disk: Disk,
    readonly open = new Map<string, string>(),
  ) {}

  /** Without a text, the file is closed. */
  update(file: string, text: string | undefined): void {
    if (text === undefined) this.open.delete(file);
    else this.open.set(file, text);
    for (const [root, { reads }] of this.programs) if (reads.has(file)) this.programs.delete(root);
  }

  /** Forgets what was read from the disk. */
  refresh(): void {
    this.programs.clear();
  }

  /** Another workspace, in which some files have other texts. */
  with(texts: ReadonlyMap<string, string>): Workspace {
    return new Workspace(this.disk, new Map([...this.open, ...texts]));
  }

  /** The open files and those of the project. */
  files(): string[] {
    return [...new Set([...this.open.keys(), ...this.disk.list().map((path) => this.disk.realPath(path))])];
  }

  /** A file that cannot be read is empty. */
  textOf(file: string): string {
    try {
      const content = this.contentOf(file) ?? '';
      return typeof content === 'string' ? content : decodeText(content).text;
    } catch {
      return '';
    }
  }

  program(file: string): Promise<Program> {
    const known = this.programs.get(file);
    if (known) return known.program;
    const reads = new Set([file]);
    const program = this.load(file, reads);
    if (this.open.has(file)) this.programs.set(file, { reads, program });
    return program;
  }

  private contentOf(file: string): SourceText | undefined {
    // The compiler drops a byte-order mark, but an editor that sends one counts it.
    return this.open.get(file)?.replace(/^\ufeff/, ' ') ?? this.disk.read(file);
  }

  private async load(file: string, reads: Set<string>): Promise<Program> {
    const { disk, parsed } = this;
    const resolve = (path: string): SourceText | undefined => {
      const real = disk.realPath(path);
      reads.add(real);
      return this.contentOf(real);
    };
    const realPath = (path: string): string | undefined => {
      const real = disk.realPath(path);
      return this.open.has(real) || disk.exists(real) ? real : undefined;
    };
    const includes = new Includes(resolve, realPath, (source, part) =>
      part ? parse(source, part) : parsed.parse(source),
    );
    includes.defersLibrary = true;
    return new Program(await includes.readMain(file, this.textOf(file)), includes, reads, disk, parsed);
  }
}
