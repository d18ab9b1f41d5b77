import { compileWith } from '../../host/compile.ts';
import { BytecodeError, type Program, RunError, type RunOptions, type SourceText, trace } from '../../host/index.ts';
import { partsOf } from '../../host/program.ts';
import { Compiler, decodeText, parse, Source } from '../../host/shells.ts';
import { showTransition, TERMINAL } from '../commands/run.ts';
import { readBounded } from '../files.ts';
import { writeError, writeOut } from '../io.ts';
import { formatRunError, realPath, reportDiagnostics } from '../sources.ts';
import { Entries } from './entries.ts';
import { Lines } from './lines.ts';

const GREETING = 'End each entry with ;; and leave with quit;; or Ctrl-D. Ctrl-C stops a program.\n';

/** Reads entries, and checks and runs each with the definitions of the earlier ones. */
export class Repl {
  private readonly compiler = new Compiler(readBounded, realPath);
  private readonly entries = new Entries();
  private lines!: Lines;
  /** Stops what is going on: a program, or the wait for an entry. */
  private activity = new AbortController();
  private count = 0;
  /** What has been printed since the last end of a line. */
  private openLine = '';

  constructor(
    private readonly options: RunOptions,
    private readonly optimize: boolean,
  ) {}

  /** `first` is a file to start with, as if it were included. */
  async run(first?: { file: string; content: Uint8Array }): Promise<void> {
    const interrupt = (): void => this.interrupt();
    this.lines = await Lines.open(interrupt);
    process.on('SIGINT', interrupt);
    try {
      if (this.lines.interactive) writeError(GREETING);
      if (first) await this.evaluate(first.file, first.content);
      for (let entry = await this.read(); entry !== undefined; entry = await this.read()) {
        const file = `<entry ${++this.count}>`;
        const bytes = this.lines.bytesOf(entry);
        const { items } = parse(new Source(file, decodeText(bytes).text));
        if (items.some(({ kind }) => kind === 'quit')) break;
        const accepted = await this.evaluate(file, bytes);
        const names = items.flatMap((item) => ('group' in item ? item.group.map(({ name }) => name.text) : []));
        if (accepted && names.length > 0 && this.lines.interactive) writeError(`defined ${names.join(', ')}\n`);
      }
    } finally {
      process.off('SIGINT', interrupt);
      this.lines.close();
    }
  }

  private interrupt(): void {
    this.activity.abort();
    if (!this.lines.interactive) return;
    this.lines.discardTyped();
    this.entries.takeRest();
    this.openLine = '';
    writeError('^C\n');
  }

  /** The next entry. One that the end of the input cuts short is given too, so that it gets its error. */
  private async read(): Promise<string | undefined> {
    const { entries, lines } = this;
    for (;;) {
      const entry = entries.take();
      if (entry !== undefined) return entry;
      this.activity = new AbortController();
      const { signal } = this.activity;
      const line = await lines.next(lines.interactive && entries.isOpen ? '  ...> ' : 'samvm> ', signal);
      if (line !== undefined) entries.add(line);
      else if (!signal.aborted) {
        if (lines.interactive) writeError('\n');
        return entries.isOpen ? entries.takeRest() : undefined;
      } else if (!lines.interactive) return undefined;
    }
  }

  /** Says whether the text was accepted. */
  private async evaluate(file: string, text: SourceText): Promise<boolean> {
    this.activity = new AbortController();
    const { signal } = this.activity;
    try {
      const result = await compileWith(this.compiler, text, { file, optimize: this.optimize, exportAll: false }, false);
      reportDiagnostics(result.diagnostics);
      if (result.ok && partsOf(result.program).module.commands.length > 0) await this.execute(result.program, signal);
      return result.ok;
    } catch (error) {
      if (signal.aborted && error === signal.reason) writeError('interrupted\n');
      else if (error instanceof BytecodeError) writeError(`error: ${error.message}\n`);
      else if (!(error instanceof RunError)) throw error;
      else writeError(formatRunError(error, (name, line) => this.compiler.sources.get(name)?.line(line)));
      return false;
    }
  }

  private async execute(program: Program, signal: AbortSignal): Promise<void> {
    const showingWith = (write: (text: string) => void) => (text: string) => {
      write(text);
      const last = text.lastIndexOf('\n');
      this.openLine = (last < 0 ? this.openLine + text : text.slice(last + 1)).slice(-1000);
    };
    const streams = { onOutput: showingWith(writeOut), onErrorOutput: showingWith(writeError) };
    const options = { ...this.options, ...TERMINAL, ...streams, signal, input: this.programInput(signal) };
    this.lines.forProgram = true;
    try {
      if (program.asksForTrace) await trace(program, { ...options, onTransition: showTransition, onlyMarked: true });
      else await program.run(options);
    } finally {
      this.lines.forProgram = false;
      // The prompt would overwrite a line that is not finished.
      if (this.lines.interactive && this.openLine !== '') writeError('\n');
      this.openLine = '';
    }
  }

  /** A line at a time, so that a program takes only the lines that it scans. What it has printed is the prompt. */
  private async *programInput(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    for (;;) {
      const line = await this.lines.next(process.stdout.isTTY ? this.openLine : '', signal);
      if (line === undefined) return;
      this.openLine = '';
      yield this.lines.bytesOf(`${line}\n`);
    }
  }
}
