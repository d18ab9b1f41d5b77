import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../bytecode-spec/limits.ts';
import { SOURCE_LIMITS } from '../frontend/limits.ts';
import { BUILT_IN_ACTIONS, BUILT_IN_FUNCTIONS, BUILT_IN_TYPES } from '../frontend/resolve/built-ins.ts';
import { compile, formatDiagnostic } from '../host/index.ts';
import { build, MODES, runChecked } from './machine.ts';

const PAGES = ['language.md', 'values.md', 'processes.md', 'std.md'];

const read = (page: string) => readFileSync(`docs/${page}`, 'utf8');

/** The `module` blocks, each a file that is named in its first line. */
const MODULES = new Map<string, string>();
const resolve = (path: string) => MODULES.get(path);

/** Each program, with the `input`, `output` and `error` blocks that follow it. */
const snippets: { page: string; line: number; blocks: Record<string, string> }[] = [];
for (const page of PAGES) {
  const manual = read(page);
  for (const { 1: kind, 2: text, index } of manual.matchAll(/^```(\w*)\n(.*?)^```$/gms)) {
    if (kind === 'clls') snippets.push({ page, line: manual.slice(0, index).split('\n').length, blocks: {} });
    if (kind === 'module') MODULES.set(text.slice('// '.length, text.indexOf('\n')), text);
    else if (kind !== 'text') snippets[snippets.length - 1].blocks[kind] = text;
  }
}

test.each(snippets)('the snippet in $page at line $line does what the manual shows', async ({ blocks }) => {
  const { clls, input, output, error, ...unknown } = blocks;
  expect(unknown).toEqual({});
  const { diagnostics } = await compile(clls, { file: 'try.clls', resolve });
  expect(diagnostics.map(formatDiagnostic).join('\n')).toBe(error ?? '');
  for (const { engine, optimize } of error ? [] : MODES) {
    expect(await runChecked(await build(clls, { optimize, resolve }), { engine, input })).toMatchObject({
      output,
      liveBytes: 0,
    });
  }
});

test("the manual's limits are the compiler's", () => {
  const [, section] = read('limits.md').split('## Source');
  const stated = [...section.matchAll(/\| ([\d,]+) +\|$/gm)];
  const { bytes, nesting, includes, instructions, checkerSteps, carriedNames, instances, checks, errors } =
    SOURCE_LIMITS;
  const { registers, valueDepth, valueSize, nameLength, types, typeSteps } = LIMITS;
  // A function's result takes one register.
  const functionParameters = registers - 1;
  expect(stated.map(([, number]) => Number(number.replaceAll(',', '')))).toEqual([
    ...[bytes, nesting, includes, registers, functionParameters, valueDepth, valueSize, nameLength, instructions],
    ...[types, typeSteps, checkerSteps, carriedNames, instances, checks, errors],
  ]);
});

test('the manual has every built-in name and every example', () => {
  const missing = (page: string, texts: string[]) => texts.filter((text) => !read(page).includes(text));
  const quoted = (words: readonly string[], after = '') => words.map((word) => `\`${word}${after}`);
  expect(missing('values.md', quoted(Object.keys(BUILT_IN_FUNCTIONS), '('))).toEqual([]);
  expect(missing('values.md', quoted(BUILT_IN_TYPES))).toEqual([]);
  expect(missing('processes.md', quoted(BUILT_IN_ACTIONS))).toEqual([]);
  const examples = readdirSync('examples').filter((file) => file.endsWith('.clls'));
  expect(missing('../examples/README.md', examples)).toEqual([]);
});

const pagesIn = (folder: string) =>
  readdirSync(folder).flatMap((file) => (file.endsWith('.md') ? [join(folder, file)] : []));

const anchorsOf = (page: string) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(['.', 'docs', 'bytecode-spec', 'examples'].flatMap(pagesIn))('the links in %s lead somewhere', (page) => {
  for (const [link, file, anchor] of readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)) {
    const target = file ? join(dirname(page), file) : page;
    expect(existsSync(target), link).toBe(true);
    if (anchor) expect(anchorsOf(target), link).toContain(anchor);
  }
});
