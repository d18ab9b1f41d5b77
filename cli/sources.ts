import { realpathSync } from 'node:fs';
import { sep } from 'node:path';
import {
  BytecodeError,
  type CompileOptions,
  type CompileResult,
  compile,
  type Diagnostic,
  formatDiagnostic,
  load,
  type Program,
  RunError,
} from '../host/index.ts';
import { partsOf } from '../host/program.ts';
import { decodeText, Source } from '../host/shells.ts';
import { EXIT, Failure } from './failure.ts';
import { cannotRead, readBounded } from './files.ts';
import { writeError } from './io.ts';

export function readFile(file: string): Uint8Array {
  try {
    return readBounded(file);
  } catch (error) {
    throw cannotRead(file, error);
  }
}

/** The path with every link followed. It starts from the current folder if it lies below that, to stay short. */
export function realPath(path: string): string | undefined {
  try {
    // Node's own version removes each `..` before it looks at links.
    const real = realpathSync.native(path);
    const here = process.cwd() + sep;
    return real.startsWith(here) ? real.slice(here.length) : real;
  } catch {
    return undefined;
  }
}

/** A file is bytecode by its name, or by starting as only bytecode does. */
export function isBytecode(file: string, content: Uint8Array): boolean {
  return /\.sambc$/i.test(file) || Buffer.from(content.subarray(0, 4)).toString('latin1') === '\0SAM';
}

export function reportDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) writeError(diagnostics.map(formatDiagnostic).join('\n'));
}

/** Compiles a source file and shows its diagnostics. */
export async function compileFile(
  file: string,
  content: Uint8Array,
  options: CompileOptions,
): Promise<CompileResult & { ok: true }> {
  const result = await compile(content, { resolve: readBounded, realPath, ...options, file });
  reportDiagnostics(result.diagnostics);
  if (!result.ok) throw new Failure(EXIT.rejected);
  return result;
}

type LineOf = (file: string, line: number) => string | undefined;

export interface Opened {
  readonly program: Program;
  /** A line of the source as it was compiled. Bytecode has none, since the file that it names may have changed. */
  readonly lineOf: LineOf;
  /** What to run, if the compiler has not settled that. */
  readonly entry?: string;
}

/** Keeps what it reads, since a pipe cannot be read again when a run-time error needs a line. */
async function openSource(file: string, content: Uint8Array, options: CompileOptions): Promise<Opened> {
  const contents = new Map([[file, content]]);
  const resolve = (path: string): Uint8Array | undefined => contents.set(path, readBounded(path)).get(path);
  const { program } = await compileFile(file, content, { ...options, resolve });
  const lineOf: LineOf = (name, line) => {
    const bytes = contents.get(name);
    return bytes && new Source(name, decodeText(bytes).text).line(line);
  };
  return { program, lineOf };
}

/** The program in a file of source or of bytecode. */
export async function openProgram(file: string, options: CompileOptions): Promise<Opened> {
  return openContent(file, readFile(file), options);
}

/** The same, for a file that has been read. */
export async function openContent(file: string, content: Uint8Array, options: CompileOptions): Promise<Opened> {
  try {
    if (!isBytecode(file, content)) return await openSource(file, content, options);
    const { entry } = options;
    const program = await load(content);
    if (entry !== undefined && !program.entries.includes(entry)) {
      throw new Failure(EXIT.rejected, `${file} has no process \`${entry}\` that can run without arguments`);
    }
    if (entry === undefined && options.exportAll === false && partsOf(program).module.commands.length === 0) {
      writeError(`warning: there is nothing to run: ${file} has no command and no \`main\`; try --entry NAME\n`);
    }
    return { program, lineOf: () => undefined, entry };
  } catch (error) {
    throw error instanceof BytecodeError ? new Failure(EXIT.rejected, `${file}: ${error.message}`) : error;
  }
}

/** A run-time error in the form of a diagnostic. `lineOf` gives the text of a source line, where that is known. */
export function formatRunError({ reason, position, message }: RunError, lineOf: LineOf): string {
  const text = position && lineOf(position.file, position.line);
  if (!position || text === undefined) return `error: ${message}\n`;
  return formatDiagnostic({ severity: 'error', message: reason, ...position, text, label: '' });
}

/** Gives the result of a run. If that ends with a run-time error, it shows the error and fails the command. */
export async function resultOf<Result>(run: Promise<Result>, lineOf: LineOf): Promise<Result> {
  try {
    return await run;
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    writeError(formatRunError(error, lineOf));
    throw new Failure(EXIT.failed);
  }
}
