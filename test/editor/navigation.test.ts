import { describe, expect, test } from 'vitest';
import { edited, MAIN, opened, sliceOf } from './support.ts';

const LIBRARY = 'type Done close;;\nproc finish(x: Done) { close x };;\n';
const USER = 'include "lib.clls";;\nproc other(y: Done) { finish(y) };;\n';
const FILES = { 'lib.clls': LIBRARY, 'user.clls': USER, 'stranger.clls': 'proc finish() { () };; finish();;' };

const places = (found) =>
  found.map(({ file, range }) => `${file.slice(9)}:${range.start.line}:${range.start.character}`);

describe('definition and references', () => {
  test('tell apart two locals of one name', async () => {
    const { service, at } = opened('proc p(x: ~int) { letc x: lint { let x §x + 1 }; println(x); () };;');
    expect(places([await service.definition(MAIN, at)])).toEqual(['main.clls:0:7']);
    expect(places(await service.references(MAIN, at))).toEqual(['main.clls:0:7', 'main.clls:0:39']);
  });

  test('reach files that are not open, and only those that mean the same', async () => {
    const { service, at } = opened('include "lib.clls";;\nproc p(x: Done) { §finish(x) };;', FILES);
    expect(places([await service.definition(MAIN, at)])).toEqual(['lib.clls:1:5']);
    expect(places(await service.references(MAIN, at))).toEqual(['lib.clls:1:5', 'main.clls:1:18', 'user.clls:1:22']);
    expect(places([await service.definition(MAIN, { line: 0, character: 10 })])).toEqual(['lib.clls:0:0']);
  });

  test('follow the definition that is in force', async () => {
    const { service, at } = opened('proc p() { () };;\np();;\nproc p() { p() };;\n§p();;');
    expect(places(await service.references(MAIN, at))).toEqual(['main.clls:2:5', 'main.clls:3:0']);
  });
});

describe('rename', () => {
  async function renamed(marked: string, name: string, saved = {}) {
    const { service, at, text } = opened(marked, saved);
    const answer = await service.rename(MAIN, at, name);
    return 'refusal' in answer ? answer.refusal : edited(text, answer.edits);
  }

  test.each([
    ['cut { close §x |x: wait| wait x; () };;', 'end', 'cut { close end |end: wait| wait end; () };;'],
    [
      'proc p(§x: ~int, r: lint) { letc x: lint { let x x }; fwd x r };;',
      'n',
      'proc p(n: ~int, r: lint) { letc x: lint { let x n }; fwd x r };;',
    ],
    ['fun f<§A>(a: A): array(A) { [a] };;', 'Item', 'fun f<Item>(a: Item): array(Item) { [a] };;'],
    [
      'type rec §T { send T; T };; proc T(T: T) { unreachable T };;',
      'U',
      'type rec U { send U; U };; proc T(T: U) { unreachable T };;',
    ],
    ['let a = 1; println(a); let §b = 2; println(b); ();;', 'a', 'let a = 1; println(a); let a = 2; println(a); ();;'],
    ['proc p(§x: wait) { wait x; println(', 'y', 'proc p(y: wait) { wait y; println('],
  ])('%s to %s', async (marked, name, expected) => expect(await renamed(marked, name)).toBe(expected));

  test.each([
    ['let a = 1; let §b = 2; println(a + b); ();;', 'a', /would change its meaning/],
    ['let §a = 1; let b = 2; println(a + b); ();;', 'b', /would change its meaning/],
    ['let §a = 1; println(a + b); ();;', 'b', /would change its meaning/],
    ['let §a = 1; println(a); ();;', 'true', /would change its meaning/],
    ['fun §f(): int { 1 };; println(abs(f())); ();;', 'abs', /would change its meaning/],
    ['type §T close;; proc p<A>(x: T) { close x };;', 'A', /would change its meaning/],
    ['type §T close;; proc p(x: T) { close x };;', 'wait', /would change its meaning/],
    ['proc p(§a: ~int, b: ~int) { () };;', 'b', /would cause an error.*comes twice/],
    ['proc a() { () };;\nproc §b() { () };;', 'a', /there is a process of that name at main.clls:1/],
    ['proc §a() { () };;\nproc b() { ) ) ( a() ] [ };;', 'c', /a syntax error hides/],
    ['let §a = 1; ();;', '1a', /A name is/],
    ['proc p(x: !close; y: wait) { §fwdE<close>(x; y) };;', 'f', /comes with samvm/],
    ['§println(1); ();;', 'f', /no name here/],
  ])('%s to %s is refused', async (marked, name, reason) => expect(await renamed(marked, name)).toMatch(reason));

  test('changes every file that uses the name, and is refused for a clash in any', async () => {
    const { service, at } = opened('include "lib.clls";;\nproc p(x: Done) { §finish(x) };;', FILES);
    const { edits } = await service.rename(MAIN, at, 'end_it');
    expect(places(edits)).toEqual(['lib.clls:1:5', 'main.clls:1:18', 'user.clls:1:22']);
    expect(edited(USER, edits.slice(2))).toContain('{ end_it(y) }');
    expect((await service.rename(MAIN, at, 'other')).refusal).toContain('user.clls:2');
  });
});

test('symbols list the definitions, broken ones too', async () => {
  const { service, text } = opened(
    'type rec A { send B; A } and B close;;\nfun f(a: int): int { a };;\nproc p(x: A) { send',
    FILES,
  );
  const symbols = await service.symbols(MAIN);
  expect(symbols.map(({ detail }) => detail)).toEqual(['type A', 'type B', 'fun f(a: int): int', 'proc p(x: A)']);
  expect(symbols.map(({ nameRange }) => sliceOf(text, nameRange))).toEqual(['A', 'B', 'f', 'p']);
  expect((await service.searchSymbols('FSH')).map(({ file }) => file.slice(9))).toEqual(['lib.clls', 'stranger.clls']);
});

describe('problems', () => {
  test('follow the unsaved text of an included file, and then the saved one', async () => {
    const { service, messages, disk } = opened('include "lib.clls";;\nproc p(x: Done) { finish(x) };;', FILES);
    expect(await messages()).toEqual([]);
    service.update('/project/lib.clls', LIBRARY.replace('finish', 'finished'));
    expect(await messages()).toEqual(['there is no process `finish`']);
    service.close('/project/lib.clls');
    expect(await messages()).toEqual([]);
    disk.set('/project/lib.clls', LIBRARY.replace('close x', '()'));
    service.refresh();
    expect(places(await service.problems(MAIN))).toEqual(['lib.clls:1:23', 'main.clls:0:0']);
  });

  test('go when a missing file is opened, saved or not', async () => {
    const { service, messages } = opened('include "new.clls";; fresh();;');
    expect(await messages()).toEqual([expect.stringContaining('cannot include')]);
    service.update('/project/new.clls', 'proc fresh() { () };;');
    expect(await messages()).toEqual([]);
  });
});

test('formatting replaces the text, unless it is formatted or has a syntax error', () => {
  const { service, text } = opened('proc  main(){()};;');
  const tidy = edited(text, service.format(MAIN).edits);
  expect(tidy).toBe('proc main() { () };;\n');
  service.update(MAIN, tidy);
  expect(service.format(MAIN)).toEqual({ edits: [] });
  service.update(MAIN, '\nproc main( {');
  expect(service.format(MAIN).refusal).toContain('line 2');
});
