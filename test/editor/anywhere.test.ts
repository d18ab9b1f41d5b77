import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Draft } from '../../editor/analysis/draft.ts';
import { mend } from '../../editor/analysis/mend.ts';
import { parseAgain } from '../../editor/analysis/parsed-files.ts';
import { ProblemFinder } from '../../editor/analysis/problems.ts';
import { NO_DISK, Workspace } from '../../editor/analysis/workspace.ts';
import { Compiler } from '../../frontend/compiler.ts';
import { parseWritten } from '../../frontend/parse/parse-written.ts';
import { Random } from '../fuzz/random.ts';
import { edited, MAIN, opened, positionIn } from './support.ts';

const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');

const PROGRAMS = {
  sessions: `type rec L(A) { choice of { |#Nil: close |#Cons: send A; L(A) } };;
proc rec all<A>(l: ~L(affine A); s: ~lint) { // 😀
\tcase l of { |#Nil: wait l; println("é" + s); () |#Cons: l -> a; all<A>(l; s) } };;
letc c: state int { cell c(0) }; share c { take c(n); put c(n); drop c || cut { close x |x: wait| wait x; () } };;`,
  values: `fun f<V>(m: map(int, V), k: int): V { let (a, _) = (k, 0.5); if has(m, a) then m[a] else fail("no") };;
proc main() { for i in 0..3 with s = 0 { if i > 1 { assert(s < 9) }; continue s + f([i: 1], i) }; () };;`,
};

const EXAMPLES = [
  '../parse/every-form.clls',
  '../../examples/generic-list.clls',
  '../../examples/bank-account.clls',
].map(read);

/** Makes every request, and checks that each range in an answer lies in the text. */
async function askAll(text: string, offsets: Iterable<number>) {
  const { service } = opened(text);
  const lines = text.split('\n');
  const whole = { start: positionIn(text, 0), end: positionIn(text, text.length) };
  const answers: unknown[] = [service.format(MAIN), await service.problems(MAIN), await service.symbols(MAIN)];
  answers.push(await service.inlayHints(MAIN, whole));
  for (const offset of offsets) {
    const at = positionIn(text, offset);
    for (const request of ['hover', 'completions', 'signatureHelp', 'definition', 'references', 'prepareRename']) {
      answers.push(await service[request](MAIN, at));
    }
    answers.push(await service.rename(MAIN, at, 'a'), await service.codeActions(MAIN, { start: at, end: at }));
  }
  const outside = [];
  const json = JSON.stringify(answers, (_, part) => {
    if (part?.character !== undefined && !(part.character >= 0 && part.character <= lines[part.line]?.length))
      outside.push(part);
    return part;
  });
  expect(outside, text).toEqual([]);
  expect(/.{0,200}missing_0.{0,80}/.exec(json)?.[0], text).toBeUndefined();
}

test.each(Object.entries(PROGRAMS))('every request at every position of a program with %s', async (_, text) => {
  expect(await opened(text).messages()).toEqual([]);
  await askAll(text, Array(text.length + 1).keys());
});

test.each(Object.entries(PROGRAMS))('and where a program with %s is cut off at random', async (_, text) => {
  const random = new Random(text.length);
  for (let end = 0; end <= text.length; end += 1 + random.below(12))
    await askAll(text.slice(0, end), [end, random.below(end + 1)]);
});

const PIECES = [
  ';;',
  ';',
  '{',
  '}',
  '(',
  ')',
  '"',
  '/*',
  '*/',
  '//',
  '\n',
  ' ',
  'x',
  '~',
  'proc ',
  'type T ',
  'quit;;',
  '#',
];

/** A text after an edit such as a hand makes, and where that was. */
function slip(random: Random, text: string): [string, number] {
  const at = random.below(text.length + 1);
  const end = at + random.pick([0, 0, 1, 1, 5, 40]);
  return [text.slice(0, at) + (end > at ? '' : random.pick(PIECES)) + text.slice(end), at];
}

test('and around a slip in a longer program', async () => {
  const random = new Random(3);
  for (let round = 0; round < 15; round++) {
    const [text, at] = slip(random, random.pick(EXAMPLES));
    await askAll(text, [at, Math.max(0, at - 5)]);
  }
});

test('a definition that is cut off can be completed', () => {
  const [text] = EXAMPLES;
  for (const { start, next } of parseWritten(text).items) {
    for (let end = start; end < next; end += 17) {
      expect(mend(Draft.of(text, { start, end })), text.slice(start, end)).toBeDefined();
    }
  }
});

test('a tree that is parsed again in part is the one that a whole parse gives', () => {
  const random = new Random(4);
  for (const example of EXAMPLES) {
    let old = { text: example, items: parseWritten(example).items };
    for (let round = 0; round < 60; round++) {
      const text = round % 4 === 3 ? example : slip(random, old.text)[0];
      old = { text, items: parseAgain(old, text) };
      const described = (items) => JSON.stringify(items);
      if (described(old.items) !== described(parseWritten(text).items))
        expect(old.items).toEqual(parseWritten(text).items);
    }
  }
});

test("the problems after any series of edits are the compiler's", async () => {
  const random = new Random(5);
  for (const example of [...EXAMPLES.slice(1), Object.values(PROGRAMS).join('\n')]) {
    const { service } = opened(example);
    const words = [...example.matchAll(/\w+|~/g)];
    for (let round = 0; round < 40; round++) {
      const { index, 0: word } = random.pick(words);
      const reworded = example.slice(0, index) + random.pick(words)[0] + example.slice(index + word.length);
      const text = round % 4 === 0 ? slip(random, example)[0] : reworded;
      service.update(MAIN, text);
      const { diagnostics } = await new Compiler().compile(text, { file: MAIN, optimize: false, exportAll: true });
      const found = (await service.problems(MAIN)).map(
        ({ range, message }) => `${range.start.line + 1} ${message.split('\n')[0]}`,
      );
      expect(found, text).toEqual(diagnostics.map(({ line, message }) => `${line} ${message}`));
    }
  }
});

test('an edit of a body checks that body alone', async () => {
  const text = Array.from({ length: 50 }, (_, at) => `proc p${at}(x: lint) { let x ${at} };;\n`).join('');
  const [workspace, finder] = [new Workspace(NO_DISK), new ProblemFinder()];
  for (const version of [text, text.replace('x 7 ', 'x 7 + 1')]) {
    workspace.update(MAIN, version);
    expect(finder.problemsOf(await workspace.program(MAIN))).toEqual([]);
  }
  expect(finder.checks).toBe(51);
});

test('a rename of any name leaves a program that checks', async () => {
  for (const text of Object.values(PROGRAMS)) {
    let renamed = 0;
    for (const { index } of text.matchAll(/\w+/g)) {
      const { service, messages } = opened(text);
      const { edits } = await service.rename(MAIN, positionIn(text, index), 'fresh_name');
      renamed += Number(!!edits);
      service.update(MAIN, edited(text, edits ?? []));
      expect(await messages()).toEqual([]);
    }
    expect(renamed).toBeGreaterThan(20);
  }
});
