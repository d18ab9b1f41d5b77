import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import peggy from 'peggy';
import { HEAP } from '../engines/layout.ts';
import { applyInstruction } from './calls.ts';
import { instructionConstants, layoutConstants } from './constants.ts';
import { generateDeclarations } from './declarations.ts';
import { makePatch } from './patch.ts';

// Everything in generated/: the parser, the standard library's text, the machine's constants, each build of the machine
// as a module, and the library's type declarations.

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

function sourcesIn(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return files
    .filter((file) => file.endsWith('.ts'))
    .map((file) => `${folder}/${file}`)
    .sort();
}

function generateParser(): void {
  const grammarSource = 'frontend/parse/class.peggy';
  const parser = peggy.generate(readFileSync(grammarSource, 'utf8'), { output: 'source', format: 'es', grammarSource });
  writeFileSync('generated/parser.js', parser);
  writeFileSync(
    'generated/parser.d.ts',
    `import type { parser } from 'peggy';
import type { Name } from '../frontend/syntax.ts';
import type { Item } from '../frontend/written.ts';
export type Expectation = parser.Expectation;
export function parse(text: string, options: { offset: number; items: Item[]; comments: Name[] }): void;
export class SyntaxError { location: { start: { offset: number } }; expected: Expectation[]; }
`,
  );
}

/** Biome cannot parse a decorator on a function, so the machine's source writes `@inline` as a comment. */
function readFile(name: string, base: string): string | null {
  const path = resolve(base, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/^\/\/ @inline$/gm, '@inline') : null;
}

/** `machineBytes` undoes this. It compresses better than base 64. */
function machineText(target: string): string {
  return Buffer.from(readFileSync(`generated/${target}.wasm`).map((byte) => byte ^ 0x40)).toString('latin1');
}

/** The machine is embedded as text, so that it loads alike in Node, a bundler and a plain page. */
async function generateMachine(target: string): Promise<void> {
  const { default: asc } = await import('assemblyscript/asc');
  // Its Math has a small form, without 10 KB of tables, which it would take only if all the code were optimised for size.
  asc.libraryFiles.math = asc.libraryFiles.math.replaceAll('ASC_SHRINK_LEVEL', '1');
  const constants = ['--memoryBase', `${HEAP.constants}`, '--lowMemoryLimit', `${HEAP.image}`];
  const flags = ['--config', 'asconfig.json', '--target', target, ...constants];
  // With a `memoryBase`, it forgets that the first kilobyte is unused, which lets a load take its offset as an immediate.
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const transforms = [{ afterCompile: () => binaryen.setLowMemoryUnused(true) }] as never[];
  const { error, stderr } = await asc.main(flags, { readFile, transforms });
  if (error) throw new Error(`the ${target} build of the machine failed:\n${stderr.toString()}`);
  writeFileSync(`generated/${target}-machine.ts`, `export default ${JSON.stringify(machineText(target))} as string;\n`);
}

function generateSharedPatch(): void {
  const patch = makePatch(machineText('release'), machineText('shared'));
  writeFileSync('generated/shared-patch.ts', `export default ${JSON.stringify(patch)};\n`);
}

export async function generate(): Promise<void> {
  mkdirSync('generated', { recursive: true });
  writeFileSync('generated/layout.ts', layoutConstants());
  writeFileSync('generated/instructions.ts', instructionConstants());
  writeFileSync('generated/calls.ts', applyInstruction());
  await ifChanged('parser', ['frontend/parse/class.peggy'], generateParser);
  // This needs the parser, which may only just have been made.
  const { embeddedLibrary } = await import('./std.ts');
  writeFileSync('generated/std.ts', embeddedLibrary());
  const sources = sourcesIn('assembly');
  const inputs = [
    'asconfig.json',
    'generated/layout.ts',
    'generated/instructions.ts',
    'generated/calls.ts',
    ...sources,
  ];
  for (const target of Object.keys(JSON.parse(readFileSync('asconfig.json', 'utf8')).targets)) {
    await ifChanged(target, inputs, () => generateMachine(target));
  }
  await ifChanged(
    'patch',
    ['scripts/patch.ts', 'generated/release.wasm', 'generated/shared.wasm'],
    generateSharedPatch,
  );
  const library = ['bytecode-spec', 'frontend', 'engines', 'host'].flatMap(sourcesIn);
  const declared = ['tsconfig.json', 'scripts/declarations.ts', ...library];
  await ifChanged('types', declared, () => generateDeclarations('generated/types'));
}
