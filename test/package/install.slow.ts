import { execSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { project, ROOT } from '../library/project.ts';

/** What to give `npm install`. The git URL has what is committed, and the archive what is in the working tree. */
const SOURCES = {
  'npm pack': () => inject('archive'),
  'a git URL': () => `git+${pathToFileURL(ROOT)}#${execSync('git rev-parse HEAD', { cwd: ROOT }).toString().trim()}`,
};

const PROGRAM = 'proc twice(c: recv ~lint; lint) { recv c(n); let c n * 2 };; println("hello"); ();;';

/** It is both JavaScript and strict TypeScript. */
const USE = `
import { compile } from 'samvm';
import { load } from 'samvm/runtime';
const result = await compile(${JSON.stringify(PROGRAM)});
if (!result.ok) throw new Error(result.diagnostics[0]?.message);
const program = await load(result.bytecode);
const run = await program.start('twice');
console.log((await program.run()).output.trim(), await run.endpoints[0]?.send(21).read());
`;

const IMPORTS =
  'import "std/text";; import "std/array";; println(array::sort(text::words(text::upper("b ß a")))); ();;';

const USE_STD = `
import { compile } from 'samvm';
const { program } = await compile(${JSON.stringify(IMPORTS)});
console.log((await program.run()).output.trim());
`;

const SORTED = '["A", "B", "SS"]\n';

const printed = (stdout: string) => ({ status: 0, stdout, stderr: '' });

describe.each(Object.entries(SOURCES))('installed from %s', (_, source) => {
  const { folder, write, run, install, node, typeErrors } = project(false);
  const samvm = (...args: string[]) => run(join(folder, 'node_modules/.bin/samvm'), args);

  beforeAll(() => {
    install(source());
    write('hello.clls', PROGRAM);
  });

  test('it brings no other package', () => {
    expect(readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['samvm']);
  });

  test('the command runs source and bytecode', () => {
    expect(samvm('run', 'hello.clls')).toEqual(printed('hello\n'));
    expect(samvm('fmt', 'hello.clls')).toEqual(printed(''));
    expect(samvm('build', 'hello.clls')).toEqual(printed(''));
    expect(samvm('run', 'hello.sambc', '--engine', 'compiled')).toEqual(printed('hello\n'));
  });

  test('the library runs a program and a session', () => {
    expect(node(USE)).toEqual(printed('hello 42\n'));
  });

  test('a program imports the standard library, in the command and in Node', () => {
    write('imports.clls', IMPORTS);
    expect(samvm('run', 'imports.clls')).toEqual(printed(SORTED));
    expect(node(USE_STD)).toEqual(printed(SORTED));
    const required = `require('./node_modules/samvm/dist/require/index.js').compile(${JSON.stringify(IMPORTS)}).then(({ ok }) => console.log(ok))`;
    expect(run(process.execPath, ['-e', required])).toEqual(printed('true\n'));
  });

  test.each([
    ['a session', USE, 'hello 42\n'],
    ['the standard library', USE_STD, SORTED],
  ])('a Vite project bundles it for a browser, with %s', async (_, script, output) => {
    write('index.html', '<script type="module" src="/main.js"></script>');
    write('main.js', script);
    await build({ root: folder, configFile: false, logLevel: 'error', build: { modulePreload: false } });
    const [entry] = /assets\/[\w-]+\.js/.exec(readFileSync(join(folder, 'dist/index.html'), 'utf8')) ?? [];
    expect(run(process.execPath, [`dist/${entry}`])).toEqual(printed(output));
  });

  test.each([
    { module: 'nodenext' },
    { module: 'esnext', moduleResolution: 'bundler', exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true },
    { module: 'nodenext', lib: ['es2022'], types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
  ])('a strict TypeScript project uses it, with %j', (settings) => {
    expect(samvm('types', 'hello.clls', '-o', 'hello.d.ts')).toEqual(printed(''));
    write('use.ts', `${USE}// @ts-expect-error\nprogram.run({ engine: 'steam' });\n`);
    expect(typeErrors(['use.ts', 'hello.d.ts'], settings)).toEqual([]);
  });

  test.each([{ module: 'node16' }, { module: 'commonjs' }])('so does one in CommonJS, with %j', (settings) => {
    write(
      'use.cts',
      "import { load } from 'samvm/runtime';\nimport { compile } from 'samvm';\nexport const both = [load, compile];",
    );
    expect(typeErrors(['use.cts'], settings)).toEqual([]);
  });
});
