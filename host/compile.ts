import { encode } from '../bytecode-spec/encode.ts';
import { Compiler } from '../frontend/compiler.ts';
import type { Diagnostic } from '../frontend/diagnostics.ts';
import type { Resolver, SourceText } from '../frontend/load/includes.ts';
import type { RealPath } from '../frontend/load/paths.ts';
import { type Program, programOf } from './program.ts';
import { isBytes } from './realms.ts';

export interface CompileOptions {
  /** The name of the file, for diagnostics and as the base of its includes. The default is `main.clls`. */
  readonly file?: string;
  readonly resolve?: Resolver;
  /** For a file system with links: an include then starts from where its file really is. */
  readonly realPath?: RealPath;
  /** A process without parameters for the program to run, in place of its commands and `main`. */
  readonly entry?: string;
  /** The default is true. */
  readonly optimize?: boolean;
  /** Whether the bytecode has names and source positions. The default is true. */
  readonly debug?: boolean;
  /** Whether the program exports every definition, the default, or keeps only what its commands need. */
  readonly exportAll?: boolean;
}

export type CompileResult = {
  /** Errors, warnings and notes, in the order of the source. */
  readonly diagnostics: readonly Diagnostic[];
} & (
  | { readonly ok: true; readonly program: Program; readonly bytecode: Uint8Array<ArrayBuffer> }
  | { readonly ok: false; readonly program?: undefined; readonly bytecode?: undefined }
);

/** Checks and compiles CLASS source. A fault in the source is a diagnostic in the result, never an exception. */
export function compile(source: SourceText, options: CompileOptions = {}): Promise<CompileResult> {
  return compileWith(new Compiler(options.resolve, options.realPath), source, options, true);
}

/** The same, on a compiler that may hold earlier definitions. @internal */
export async function compileWith(
  compiler: Compiler,
  source: SourceText,
  { file = 'main.clls', entry, optimize = true, debug = true, exportAll = true }: CompileOptions,
  runMain: boolean,
): Promise<CompileResult> {
  if (typeof source !== 'string' && !isBytes(source)) {
    throw new TypeError('compile takes source text, as a string or as the bytes of a file');
  }
  const { module, diagnostics } = await compiler.compile(source, { file, entry, optimize, debug, exportAll, runMain });
  if (!module) return { ok: false, diagnostics };
  // Most callers want one of the two, so each is made when it is first asked for.
  let program: Program | undefined;
  let bytecode: Uint8Array<ArrayBuffer> | undefined;
  return {
    ok: true,
    diagnostics,
    get program(): Program {
      program ??= programOf(module);
      return program;
    },
    get bytecode(): Uint8Array<ArrayBuffer> {
      bytecode ??= encode(module, debug);
      return bytecode;
    },
  };
}
