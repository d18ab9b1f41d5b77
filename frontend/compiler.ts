import { BytecodeError } from '../bytecode-spec/errors.ts';
import { LIMITS } from '../bytecode-spec/limits.ts';
import type { Command, Module } from '../bytecode-spec/program.ts';
import { blameCallers } from './blame-callers.ts';
import { build } from './build.ts';
import { Definitions } from './check/definitions.ts';
import type { Findings } from './check/findings.ts';
import { type Diagnostic, diagnostic } from './diagnostics.ts';
import { TooManyRegisters } from './emit/registers.ts';
import { noSuchEntry, nothingToRun, takesNothing } from './entry.ts';
import { type Effect, ItemChecker } from './item-checker.ts';
import { Includes, type ModuleFile, type Resolver, type SourceFile, type SourceText } from './load/includes.ts';
import { Inclusions } from './load/inclusions.ts';
import type { RealPath } from './load/paths.ts';
import { PRELUDE_FILE } from './prelude.ts';
import { type Source, START } from './source.ts';
import { streamLoops } from './stream-loops.ts';

export interface CompilerOptions {
  /** The name of the file, for diagnostics and as the base of its includes. */
  readonly file: string;
  /** A process without parameters to run, in place of the commands and `main`. */
  readonly entry?: string;
  readonly optimize: boolean;
  /** Whether a file of the module would hold debug information. */
  readonly debug: boolean;
  /** Whether the module keeps every definition, and not just those that its commands need. */
  readonly exportAll: boolean;
  /** Whether `main()` runs when the text has no command. */
  readonly runMain: boolean;
  /** Collects what an editor wants to know of the names. */
  readonly findings?: Findings;
}

export interface Compiled {
  /** Undefined if there was an error. */
  readonly module: Module | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

/** Source text to bytecode. Each text sees the definitions of the earlier ones that had no error. */
export class Compiler {
  readonly sources = new Map<string, Source>();
  private readonly definitions = new Definitions();
  /** Those that the earlier texts imported, by real path. */
  private modules = new Map<string, ModuleFile>();
  private tracing = false;

  constructor(
    private readonly resolve?: Resolver,
    private readonly realPath?: RealPath,
  ) {}

  async compile(text: SourceText, options: CompilerOptions): Promise<Compiled> {
    const includes = new Includes(this.resolve, this.realPath);
    includes.defersLibrary = true;
    includes.modules = new Map(this.modules);
    const main = await includes.readMain(options.file, text);
    for (const [file, source] of includes.sources) this.sources.set(file, source);
    const diagnostics: Diagnostic[] = [];
    const undo = this.definitions.begin(includes.items, diagnostics, options.findings);
    const commands = this.check(main, includes, options, diagnostics);
    const earlierModules = this.modules;
    this.modules = includes.modules;
    const module = diagnostics.some(isError) ? undefined : this.build(main.source, commands, options, diagnostics);
    if (!module) {
      undo();
      this.modules = earlierModules;
    } else if (commands.length === 0 && options.runMain && !options.exportAll) {
      // Such a module is good for nothing but to be run.
      diagnostics.push(nothingToRun(main.source, includes.items));
    }
    return { module, diagnostics };
  }

  /** Checks the items, and gives what should run. */
  private check(main: SourceFile, includes: Includes, options: CompilerOptions, diagnostics: Diagnostic[]): Command[] {
    const checker = new ItemChecker(this.definitions);
    const inclusions = new Inclusions(checker, includes.hasRepeats);
    inclusions.read(main);
    const commands = this.commandsOf(inclusions.effects);
    const { entry, runMain } = options;
    const { processes, isIncomplete } = this.definitions.namespace;
    const symbol = processes.get(entry ?? 'main');
    const signature = symbol && this.definitions.signatureOf(symbol);
    if (checker.hasStopped || isIncomplete || (symbol && !signature)) return commands;
    const runnable = signature && takesNothing(signature.declaration);
    const own = runnable ? this.commandsOf([{ kind: 'run', process: signature.index, repeat: 1, report: null }]) : [];
    if (entry === undefined) {
      const hasCommand = main.items.some(({ item }) => item.kind === 'run' || item.kind === 'quit');
      return runMain && !hasCommand && signature?.source === main.source ? [...commands, ...own] : commands;
    }
    if (!signature) diagnostics.push(noSuchEntry(main.source, entry, processes.keys()));
    else if (!runnable) {
      const message = `\`${entry}\` has parameters, so it cannot run by itself`;
      diagnostics.push(diagnostic('error', signature.source, signature.declaration.name, message));
    }
    return own;
  }

  private commandsOf(effects: readonly Effect[]): Command[] {
    const commands: Command[] = [];
    for (const effect of effects) {
      if (effect.kind === 'tracing') this.tracing = effect.on;
      else {
        const { process, repeat, report } = effect;
        commands.push({ process, repeat, report: report ?? (this.tracing ? 'trace' : 'none') });
      }
    }
    return commands;
  }

  protected build(
    main: Source,
    commands: Command[],
    options: CompilerOptions,
    diagnostics: Diagnostic[],
  ): Module | undefined {
    const { types, strings, processes } = this.definitions.environment;
    const exports = options.exportAll ? this.definitions.exports() : new Map<string, number>();
    const checked: Module = { types, strings, processes, exports, commands };
    // A trace is read beside the source, so it shows the program as it was written.
    const optimize = options.optimize && !commands.some(({ report }) => report === 'trace');
    let sourceLength = 0;
    for (const { text } of this.sources.values()) sourceLength += text.length;
    try {
      const core = blameCallers(streamLoops(checked, this.definitions.loops), this.libraryFiles());
      return build(core, { optimize, debug: options.debug, sourceLength });
    } catch (error) {
      diagnostics.push(this.pastALimit(main, error));
      return undefined;
    }
  }

  private libraryFiles(): Set<string> {
    const files = new Set(this.definitions.usesPrelude ? [PRELUDE_FILE] : []);
    for (const { file, isStandard } of this.modules.values()) if (isStandard) files.add(file.source.file);
    return files;
  }

  private pastALimit(main: Source, error: unknown): Diagnostic {
    if (error instanceof BytecodeError && error.kind === 'limit') {
      return diagnostic('error', main, START, error.message, { hint: 'split the longest processes' });
    }
    if (!(error instanceof TooManyRegisters)) throw error;
    const { site } = error;
    const message = `more than ${LIMITS.registers} names and values are in use at once here`;
    const text = (site && this.sources.get(site.file)?.line(site.line)) ?? '';
    const place = site && { file: site.file, line: site.line, column: site.column, length: site.length, text };
    return { ...diagnostic('error', main, START, message), ...place };
  }
}
