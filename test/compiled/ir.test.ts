import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type Block, block, constant, variable } from '../../engines/compiled/ir/ir.ts';
import { apply } from '../../engines/compiled/ir/operators.ts';
import { validate } from '../../engines/compiled/ir/validate.ts';
import { irOf } from './support.ts';

const folder = new URL('ir/', import.meta.url);
const listing = (name: string) => irOf(readFileSync(new URL(`${name}.clls`, folder), 'utf8'), `${name}.clls`);
const programs = readdirSync(folder).flatMap((file) => (file.endsWith('.clls') ? file.replace('.clls', '') : []));

// Read each listing beside its program. `npx vitest run test/compiled -u` writes them again.
test.each(programs)('the IR of %s', async (name) => {
  await expect(await listing(name)).toMatchFileSnapshot(`ir/${name}.ir`);
});

test.each(['cut', 'loop'])('%s needs no heap and no switch', async (name) => {
  expect(await listing(name)).not.toMatch(/allocate|resume/);
});

test('a loop of two processes is one block that goes to itself', async () => {
  expect(await listing('loop')).toMatch(/^block (\w+@\d+)\(.*\n(?: {2}.*\n)* {2}goto \1\(/m);
});

test('the page on the compiled engine shows what it makes of its example', async () => {
  const page = readFileSync(new URL('../../docs/compiled-engine.md', import.meta.url), 'utf8');
  const [, source] = /```clls\n([^`]*)```/.exec(page) as string[];
  const loop = /^block add[\s\S]*?\n\n/m.exec((await irOf(source)).replace(/ {2}-- main.*/g, ''))?.[0];
  expect(page).toContain(loop?.trimEnd());
});

describe('the validator refuses', () => {
  const exit = () => ({ kind: 'exit' as const, operands: [], steps: 0 });
  const goTo = (to: Block, ...operands) => ({ kind: 'goto' as const, block: to, operands, steps: 0 });
  const target = () => Object.assign(block('target', undefined, ['i64']), { body: [exit()] });
  const set = (word, made = variable('i32', word)) => ({ kind: 'set' as const, variable: made, operands: [word] });
  const inBranch = variable('i32');
  const twice = variable('i32');
  test.each([
    ['a body must leave', [set(constant(1))]],
    ['a body must leave', [exit(), exit()]],
    ['a body is empty', [{ kind: 'if', operands: [constant(1)], body: [] }, exit()]],
    ['is given where', [goTo(target(), constant(1))]],
    ['is given where', [goTo(target())]],
    ['is given where', [set(apply('add', constant(1), constant(1, 'f64'))), exit()]],
    ['set twice', [set(constant(1), twice), set(constant(2), twice), exit()]],
    [
      'not in scope',
      [{ kind: 'if', operands: [constant(1)], body: [set(constant(1), inBranch), exit()] }, set(inBranch), exit()],
    ],
    ['only a procedure returns', [{ kind: 'return', operands: [], steps: 0 }]],
  ])('IR in which %s', (fault, body) => {
    const entry = Object.assign(block('start', undefined, [], 1), { body });
    expect(() => validate({ entries: [entry], common: [] }, 'merge')).toThrow(fault);
  });
});

test('a loop that lends an array and updates it neither counts nor tests uniqueness', async () => {
  expect(await listing('array')).not.toMatch(/retain|isUnique/);
});
