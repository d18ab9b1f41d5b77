import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import manifest from '../package.json';

// The shape of the source: which folder may import which. Imports of types and calls of `import()` count too.

const MAY_IMPORT = {
  'bytecode-spec': [],
  frontend: ['bytecode-spec'],
  engines: ['bytecode-spec'],
  assembly: [],
  editor: ['frontend'],
  host: ['bytecode-spec', 'frontend', 'engines'],
  cli: ['host', 'editor'],
  playground: ['host', 'editor'],
};

const MAY_USE_NODE = /^cli\/|^editor\/(server|vscode)\/|^host\/threads\/node\.ts$|^playground\/vite\.config\.ts$/;

const ROOT = new URL('..', import.meta.url);
const folderOf = (file) => file.split('/')[0];

/** The files, as paths from the root, or else the package or the module of Node, that a specifier can mean. */
function resolve(file, specifier): string[] {
  if (specifier.startsWith('#')) return Object.values(manifest.imports[specifier]).map((path) => posix.normalize(path));
  if (!specifier.startsWith('.')) return [specifier];
  const path = posix.join(posix.dirname(file), specifier);
  return [[`${path}.ts`, `${path}/index.ts`].find((each) => existsSync(new URL(each, ROOT))) ?? path];
}

const IMPORTS = new Map<string, string[]>();
for (const folder of Object.keys(MAY_IMPORT).filter((each) => existsSync(new URL(each, ROOT)))) {
  for (const name of readdirSync(new URL(folder, ROOT), { recursive: true, encoding: 'utf8' })) {
    const file = `${folder}/${name.replaceAll('\\', '/')}`;
    if (!file.endsWith('.ts') || /\/(node_modules|dist)\//.test(file)) continue;
    const { importedFiles } = ts.preProcessFile(readFileSync(new URL(file, ROOT), 'utf8'));
    IMPORTS.set(
      file,
      importedFiles.flatMap(({ fileName }) => resolve(file, fileName)),
    );
  }
}

const importsWhere = (isWrong) =>
  [...IMPORTS].flatMap(([file, targets]) =>
    targets.filter((target) => isWrong(file, target)).map((target) => `${file} imports ${target}`),
  );

/** One circle for each import that closes one. */
function circlesIn(imports: ReadonlyMap<string, string[]>): string[] {
  const [circles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) {
      for (const target of new Set(imports.get(file))) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

test('the search finds imports of every form', () => {
  expect(IMPORTS.get('bytecode-spec/opcodes.ts')).toEqual(['bytecode-spec/codes.ts']);
  expect(IMPORTS.get('assembly/index.ts')).toContain('assembly/values/index.ts');
  expect([...IMPORTS.values()].flat()).toContain('host/threads/web.ts');
  expect(circlesIn(new Map(Object.entries({ a: ['b'], b: ['c', 'a'] })))).toEqual(['a > b > a']);
});

test('imports between the top folders run one way', () => {
  const isWrong = (file, target) => {
    const [from, to] = [folderOf(file), folderOf(target)];
    const isOurs = to in MAY_IMPORT || ['bench', 'scripts', 'test'].includes(to);
    return isOurs && from !== to && !MAY_IMPORT[from].includes(to);
  };
  expect(importsWhere(isWrong)).toEqual([]);
});

test('the format imports nothing at all from outside', () => {
  const isInFormat = (file) => folderOf(file) === 'bytecode-spec';
  expect(importsWhere((file, target) => isInFormat(file) && !isInFormat(target))).toEqual([]);
});

test('only the command and the threads of Node import modules of Node', () => {
  expect(importsWhere((file, target) => target.startsWith('node:') && !MAY_USE_NODE.test(file))).toEqual([]);
});

test('no imports form a circle', () => {
  expect(circlesIn(IMPORTS)).toEqual([]);
});
