import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ENTRIES = ['host/index.ts', 'host/runtime.ts'];
const RELATIVE_IMPORT = /(['"])(\.[^'"]*)\.ts\1/g;

/** Writes the type declarations of the library's entries, and of only those files that they mention. */
export async function generateDeclarations(folder: string): Promise<void> {
  const { default: ts } = await import('typescript');
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, '.');
  // `npm run typecheck` does the checking, which would take most of the time here.
  const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, stripInternal: true };
  const program = ts.createProgram(ENTRIES, { ...options, ...emitting, types: [] });
  rmSync(folder, { recursive: true, force: true });
  const files = new Set(ENTRIES.map((entry) => join(entry)));
  for (const file of files) {
    const target = join(folder, file.replace(/\.ts$/, '.d.ts'));
    const { emitSkipped } = program.emit(program.getSourceFile(file), (_, text) => {
      for (const [, , path] of text.matchAll(RELATIVE_IMPORT)) files.add(join(dirname(file), `${path}.ts`));
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, text.replace(RELATIVE_IMPORT, '$1$2.js$1'));
    });
    if (emitSkipped) throw new Error(`cannot write the declarations of ${file}: run \`npm run typecheck\``);
  }
}
