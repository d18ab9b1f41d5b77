import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import peggy from 'peggy';
import { instructionConstants, layoutConstants } from './constants.ts';
import { generateDeclarations } from './declarations.ts';

// Everything in generated/: the parser, the machine's constants, each build of the machine as a module, and the
// library's type declarations.

/** Runs `make` unless its inputs are what they were the last time. */
async function ifChanged(name: string, inputs: string[], make: () => unknown): Promise<void> {
  const hash = createHash('sha256');
  for (const file of ['package-lock.json', 'scripts/generate.ts', ...inputs]) {
    if (existsSync(file)) hash.update(readFileSync(file));
  }
  const [stamp, digest] = [`generated/${name}.stamp`, hash.digest('hex')];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await make();
  writeFileSync(stamp, digest);
}

function generateParser(): void {
  const grammarSource = 'frontend/parse/class.peggy';
  const parser = peggy.generate(readFileSync(grammarSource, 'utf8'), { output: 'source', format: 'es', grammarSource });
  writeFileSync('generated/parser.js', parser);
  writeFileSync(
    'generated/parser.d.ts',
    `import type { parser } from 'peggy';
import type { Item } from '../frontend/syntax.ts';
export function parse(text: string): Item[];
export class SyntaxError { location: { start: { offset: number } }; expected: parser.Expectation[] | null; }
`,
  );
}

/** Biome cannot parse a decorator on a function, so the machine's source writes `@inline` as a comment. */
function readFile(name: string, base: string): string | null {
  const path = resolve(base, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/^\/\/ @inline$/gm, '@inline') : null;
}

/** The machine is embedded as text, so that it loads alike in Node, a bundler and a plain page. */
async function generateMachine(target: string): Promise<void> {
  const { default: asc } = await import('assemblyscript/asc');
  const { error, stderr } = await asc.main(['--config', 'asconfig.json', '--target', target], { readFile });
  if (error) throw new Error(`the ${target} build of the machine failed:\n${stderr.toString()}`);
  // `machineBytes` undoes this. Unlike base 64, it lets gzip see how alike the builds are.
  const text = Buffer.from(readFileSync(`generated/${target}.wasm`).map((byte) => byte ^ 0x40)).toString('latin1');
  writeFileSync(`generated/${target}-machine.ts`, `export default ${JSON.stringify(text)} as string;\n`);
}

export async function generate(): Promise<void> {
  mkdirSync('generated', { recursive: true });
  writeFileSync('generated/layout.ts', layoutConstants());
  writeFileSync('generated/instructions.ts', instructionConstants());
  await ifChanged('parser', ['frontend/parse/class.peggy'], generateParser);
  const sources = readdirSync('assembly').map((file) => `assembly/${file}`);
  const inputs = ['asconfig.json', 'generated/layout.ts', 'generated/instructions.ts', ...sources];
  for (const target of Object.keys(JSON.parse(readFileSync('asconfig.json', 'utf8')).targets)) {
    await ifChanged(target, inputs, () => generateMachine(target));
  }
  const library = ['bytecode-spec', 'frontend', 'engines', 'host'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => `${folder}/${file}`),
  );
  const declared = ['tsconfig.json', 'scripts/declarations.ts', ...library.filter((file) => file.endsWith('.ts'))];
  await ifChanged('types', declared, () => generateDeclarations('generated/types'));
}
