import { encode } from '../../bytecode-spec/encode.ts';
import { Compiler } from '../../frontend/compiler.ts';
import { compileWith } from '../../host/compile.ts';
import type { CompileOptions } from '../../host/index.ts';
import { MAIN_FILE, type Sources } from '../generate/print/files.ts';

/** Also keeps the bytecode that the checked program has without the optimiser. */
class TwoWayCompiler extends Compiler {
  plain: Uint8Array | undefined;

  protected override build(...[main, commands, options, diagnostics]: Parameters<Compiler['build']>) {
    const module = super.build(main, commands, { ...options, optimize: false }, diagnostics);
    this.plain = module && encode(module, options.debug);
    return module && super.build(main, commands, options, diagnostics);
  }
}

/** The arguments with which `compile` reads a program from its files. */
export function reading(files: Sources, options: CompileOptions = {}): [string, CompileOptions] {
  return [files[MAIN_FILE], { ...options, resolve: (path) => files[path] }];
}

/** Compiles with and without the optimiser. It parses and checks once, which is most of the work. */
export async function compileBothWays(files: Sources) {
  const [source, options] = reading(files);
  const compiler = new TwoWayCompiler(options.resolve);
  const { ok, diagnostics, bytecode } = await compileWith(compiler, source, {}, true);
  return { ok, diagnostics, plain: compiler.plain, optimised: bytecode };
}
