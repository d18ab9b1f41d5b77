import { printable } from '../bytecode-spec/errors.ts';
import { LIMITS } from '../bytecode-spec/limits.ts';
import type { Command, Module } from '../bytecode-spec/program.ts';
import { Definitions } from './check/definitions.ts';
import type { Findings } from './check/findings.ts';
import { type Diagnostic, diagnostic } from './diagnostics.ts';
import { emit, mayRunOutOfRegisters, TooManyRegisters } from './emit/emit.ts';
import { SOURCE_LIMITS } from './limits.ts';
import { optimise } from './optimise/optimise.ts';
import { Includes, type PlacedItem, type Resolver, type SourceText } from './parse/includes.ts';
import type { Source } from './source.ts';
import { streamLoops } from './stream-loops.ts';
import { suggest } from './suggest.ts';

export interface CompilerOptions {
  /** The name of the file, for diagnostics and as the base of its includes. */
  readonly file: string;
  /** A process without parameters to run, in place of the commands and `main`. */
  readonly entry?: string;
  readonly optimize: boolean;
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

const START = { start: 0, end: 0 };
const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

/** Source text to bytecode. Each text sees the definitions of the earlier ones that had no error. */
export class Compiler {
  readonly sources = new Map<string, Source>();
  private readonly definitions = new Definitions();
  private tracing = false;

  constructor(private readonly resolve?: Resolver) {}

  async compile(text: SourceText, options: CompilerOptions): Promise<Compiled> {
    const includes = new Includes(this.resolve);
    await includes.read(options.file, text);
    if (includes.errors.length > 0) {
      return { module: undefined, diagnostics: includes.errors.slice(0, SOURCE_LIMITS.errors) };
    }
    for (const [file, source] of includes.sources) this.sources.set(file, source);
    const { definitions } = this;
    const diagnostics: Diagnostic[] = [];
    const undo = definitions.begin(includes.items, diagnostics, options.findings);
    const source = this.sources.get(options.file) as Source;
    const commands = this.check(source, includes.items, options);
    const module = diagnostics.some(isError) ? undefined : this.build(source, commands, options);
    if (!module) undo();
    return { module, diagnostics };
  }

  /** Checks the items, and gives what should run. */
  private check(main: Source, items: readonly PlacedItem[], { entry, runMain }: CompilerOptions): Command[] {
    const { definitions } = this;
    const { diagnostics, namespace } = definitions;
    const commands: Command[] = [];
    const report = (): Command['report'] => (this.tracing ? 'trace' : 'none');
    let hasCommand = false;
    for (const { source, item, included } of items) {
      definitions.define(source, item);
      if (item.kind === 'tracing') this.tracing = item.on;
      if (item.kind === 'run' || item.kind === 'quit') hasCommand ||= !included;
      if (item.kind === 'run') {
        const repeat = Number(item.repeat?.text ?? 1);
        if (item.repeat && repeat >= 2 ** 31)
          diagnostics.push(diagnostic('error', source, item.repeat, 'this count is too large'));
        commands.push({
          process: definitions.defineCommand(source, item, item.body),
          repeat,
          report: item.report ?? report(),
        });
      }
      if (definitions.finished) return commands;
    }
    const symbol = namespace.processes.get(entry ?? 'main');
    const signature = symbol && definitions.signatureOf(symbol);
    if (symbol && !signature) return commands;
    const runnable = signature && signature.parameters.length + signature.declaration.typeParameters.length === 0;
    const own: Command[] = runnable ? [{ process: signature.index, repeat: 1, report: report() }] : [];
    if (entry === undefined)
      return runMain && !hasCommand && signature?.source === main ? [...commands, ...own] : commands;
    if (!signature) {
      const hint = suggest(entry, namespace.processes.keys());
      diagnostics.push(
        diagnostic('error', main, START, `there is no process \`${printable(entry)}\` to run`, { hint }),
      );
    } else if (!runnable) {
      const message = `\`${entry}\` has parameters, so it cannot run by itself`;
      diagnostics.push(diagnostic('error', signature.source, signature.declaration.name, message));
    }
    return own;
  }

  private build(source: Source, commands: Command[], { optimize, exportAll }: CompilerOptions): Module | undefined {
    const { environment, diagnostics } = this.definitions;
    const { processes } = environment;
    const exports = exportAll ? this.definitions.exports() : new Map<string, number>();
    const checked: Module = { types: environment.types, strings: environment.strings, processes, exports, commands };
    const core = streamLoops(checked, this.definitions.loops);
    // A trace is read beside the source, so it shows the program as it was written.
    const traced = commands.some(({ report }) => report === 'trace');
    try {
      // Whether a program is accepted must not depend on the optimiser, but only a large one can run out of registers.
      const plain = processes.some(mayRunOutOfRegisters) ? emit(core) : undefined;
      return (optimize && !traced && optimise(core)) || (plain ?? emit(core));
    } catch (error) {
      if (!(error instanceof TooManyRegisters)) throw error;
      const { site } = error;
      const message = `more than ${LIMITS.registers} names and values are in use at once here`;
      const text = (site && this.sources.get(site.file)?.line(site.line)) ?? '';
      const place = site && { file: site.file, line: site.line, column: site.column, length: site.length, text };
      diagnostics.push({ ...diagnostic('error', source, START, message), ...place });
      return undefined;
    }
  }
}
