import { expect, test } from 'vitest';
import { edited, MAIN, opened } from './support.ts';

const SHAPES = `type Side { recv ~int; wait };;
private fun square(n: int): int { n * n };;
// Of a square.
fun area(side: int): int { square(side) };;
fun twice(side: int): int { 2 * area(side) };;
proc measure(s: Side) { recv s(n); wait s; println(area(n)); () };;
`;

const IMPORTS = 'import "shapes.clls" as geo;;\nimport "std/text";;\nimport "std/array";;\n';

const using = (marked: string) => opened(IMPORTS + marked, { 'shapes.clls': SHAPES });

test('hover and definition reach into a module, and hover into the standard library', async () => {
  const own = using('println(geo::§area(2)); ();;');
  expect(await own.service.hover(MAIN, own.at)).toMatchObject({
    code: 'fun area(side: int): int',
    notes: ['Of a square.'],
  });
  const file = '/project/shapes.clls';
  expect(await own.service.definition(MAIN, own.at)).toMatchObject({
    file,
    range: { start: { line: 3, character: 4 } },
  });
  expect(await own.service.definition(MAIN, { line: 0, character: 9 })).toMatchObject({ file });

  const { service, at } = using('println(text::§trim(" a")); ();;');
  expect(await service.hover(MAIN, at)).toMatchObject({
    code: expect.stringMatching(/^fun trim\(/),
    notes: [expect.any(String)],
  });
  expect(await service.definition(MAIN, at)).toBeUndefined();
  expect((await service.rename(MAIN, at, 'cut')).refusal).toContain('comes with samvm');
});

test.each([
  ['println(geo::§', ['geo::area', 'geo::twice']],
  ['proc p() { geo::m§ };;', ['geo::measure']],
  ['proc p(x: geo::§) { () };;', ['geo::Side']],
  ['println(text::§); ();;', expect.arrayContaining(['text::split', 'text::to_int'])],
  ['import "std/§', expect.arrayContaining(['std/text', 'std/array'])],
])('a module offers its public names at %j', async (marked, expected) => {
  const { service, at } = using(marked);
  expect((await service.completions(MAIN, at)).items.map(({ label }) => label)).toEqual(expected);
});

test('signature help and suggested names know modules', async () => {
  const { service, at } = using('println(text::split("a b", §');
  expect(await service.signatureHelp(MAIN, at)).toMatchObject({ code: expect.stringContaining('split('), active: 1 });
  expect(await using('println(geo::§aera(1)); ();;').act(/^Change/)).toContain('geo::area(1)');
});

test("a rename changes a module and its importers, and clashes only with the module's own names", async () => {
  const { service, at, text } = using('fun size(): int { geo::§area(1) };;');
  const { edits } = await service.rename(MAIN, at, 'size');
  expect(edited(text, edits.slice(0, 1))).toContain('fun size(): int { geo::size(1) }');
  expect(edited(SHAPES, edits.slice(1))).toBe(SHAPES.replaceAll('area', 'size'));
  expect((await service.rename(MAIN, at, 'square')).refusal).toContain('there is a function of that name');
  expect((await service.rename(MAIN, { ...at, character: at.character - 4 }, 'g')).refusal).toContain('`import`');
});

test('errors follow the unsaved text of a module', async () => {
  const { service, messages } = using('println(geo::area(1)); ();;');
  const after = (from: string, to: string) => {
    service.update('/project/shapes.clls', SHAPES.replace(from, to));
    return messages();
  };
  expect(await messages()).toEqual([]);
  expect(await after('fun area', 'private fun area')).toEqual(['the function `geo::area` is private']);
  expect(await after('wait s; ', '')).toEqual([
    expect.stringMatching(/^this process ends/),
    expect.stringMatching(/^this file has an error/),
  ]);
  expect(await after('', '')).toEqual([]);
});

test('a generic function of the library is checked for its types, also if an unchanged body named it first', async () => {
  const first = 'fun f(): array(int) { array::sort([2, 1]) };;\n';
  const { service, messages } = using(first);
  expect(await messages()).toEqual([]);
  service.update(MAIN, `${IMPORTS}${first}println(array::sort([[1: 2]])); ();;`);
  expect(await messages()).toEqual([expect.stringContaining('cannot be made')]);
});
