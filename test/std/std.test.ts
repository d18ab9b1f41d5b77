import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from '../../frontend/parse/parse.ts';
import { PRELUDE_NAMES } from '../../frontend/prelude.ts';
import { isBuiltInAction, isBuiltInFunction, isBuiltInType } from '../../frontend/resolve/built-ins.ts';
import { Source } from '../../frontend/source.ts';
import { compile } from '../../host/index.ts';
import { standardSources } from '../../scripts/std.ts';
import { documentedModules, PAGE, referencePage } from '../../scripts/std-reference.ts';
import { folder } from '../cli/samvm.ts';
import { build, runChecked } from '../machine.ts';

const MODULES = documentedModules().map((module) => ({ ...module, alias: module.path.slice('std/'.length) }));
const testsOf = (alias: string) => readFileSync(`test/std/${alias}.test.clls`, 'utf8');

test.each(['interpreter', 'compiled'])('`samvm test` passes with --engine %s', (engine) => {
  const count = MODULES.flatMap(({ alias }) => testsOf(alias).match(/^proc test_/gm)).length;
  const { status, stdout, stderr } = folder().samvm(['test', import.meta.dirname, '--engine', engine]);
  expect({ status, stderr }, stdout).toEqual({ status: 0, stderr: '' });
  expect(stdout).toContain(`\n${count} passed, 0 failed`);
});

test('the reference is up to date; if not, `npm run docs:std` writes it', () => {
  expect(readFileSync(PAGE, 'utf8').replaceAll('\r\n', '\n')).toBe(referencePage());
});

describe.each(MODULES)('$path', ({ alias, comment, definitions }) => {
  test('has a comment, and so has each public definition', () => {
    expect(comment).not.toBe('');
    expect(definitions.length).toBeGreaterThan(0);
    expect(definitions.filter((each) => each.comment === '')).toEqual([]);
  });

  test('has a test of each public definition', () => {
    const named = new Set(
      testsOf(alias)
        .replace(/\/\/.*/g, '')
        .match(/\w+::\w+/g),
    );
    expect(definitions.filter(({ name }) => !named.has(`${alias}::${name}`))).toEqual([]);
  });

  test('leaves nothing on the checked heap, unoptimised', async () => {
    const program = await build(testsOf(alias), { optimize: false });
    for (const entry of program.entries) {
      expect((await runChecked(program, { entry, engine: 'interpreter' })).liveBytes, entry).toBe(0);
    }
  });
});

describe.each([...standardSources()])('the source of %s', (path, text) => {
  test('is checked as a whole without a warning', async () => {
    expect((await compile(text, { file: `${path}.clls`, optimize: false })).diagnostics).toEqual([]);
  });

  // A program checks only the definitions that it names, in the order in which it names them.
  test('gives no name two meanings', () => {
    const isTaken = {
      types: isBuiltInType,
      functions: isBuiltInFunction,
      processes: (name) => isBuiltInAction(name) || PRELUDE_NAMES.includes(name),
    };
    const seen = new Set();
    for (const { kind, group = [] } of parse(new Source(path, text)).items) {
      for (const { name } of group) {
        expect(isTaken[kind](name.text) || seen.has(`${kind} ${name.text}`), name.text).toBe(false);
        seen.add(`${kind} ${name.text}`);
      }
    }
  });
});
