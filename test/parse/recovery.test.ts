import { expect, test } from 'vitest';
import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import { parseWritten } from '../../frontend/parse/parse-written.ts';
import { compile } from '../../host/index.ts';

const linesOfErrors = async (lines, options) =>
  (await compile(lines.join('\n'), options)).diagnostics.map(({ line }) => line);

const USES = ['proc uses(x: T) { p(x) };;', 'proc wrong(x: wait) { close x };;'];

test.each([
  ['a slip in a body', ['proc p(x: T) { close x x };;'], 1],
  ['an action in the wrong place', ['proc p(x: T) { wait x };;'], 1],
  ['`;;` in a string', ['proc p(x: T) { oops oops; println("a;; b"); close x };;'], 1],
  ['`;;` in a string of several lines', ['proc p(x: T) { oops oops; println("a;;', 'proc b"); close x };;'], 1],
  ['`;;` in comments', ['proc p(x: T) { oops oops; /* ;; */ // ;; "', 'close x };;'], 1],
  ['a forgotten `;;`', ['proc p(x: T) { close x }'], 2],
  ['a forgotten `;;` after a command', ['proc p(x: T) { close x };; println(1); ()'], 2],
  ['a single `;`', ['proc p(x: T) { close x };'], 1],
  ['a `;` too many', ['proc p(x: T) { close x };;;'], 1],
  ['`;;` inside a body', ['proc p(x: T) { println(1);; println(2);; close x };;'], 1],
  ['a brace that is not closed', ['proc p(x: T) { if true { close x } else { close x };;'], 1],
  ['a body that is being typed', ['proc p(x: T) { println(1);'], 2],
  ['a brace too many', ['proc p(x: T) { close x } };;'], 1],
  ['a string that is never closed', ['proc p(x: T) { println("a); close x };;'], 1],
  [
    'a string that runs into another',
    ['proc q() { println("a); () };;', 'proc p(x: T) { println(", "); close x };;'],
    1,
  ],
  ['a misspelt keyword', ['porc p(x: T) { close x };;'], 1],
  ['a missing keyword', ['p(x: T) { close x };;'], 1],
  ['a slip before the second of a group', ['proc rec q(x) { () } and p(x: T) { close x };;'], 1],
  ['a definition inside another', ['proc p(x: T) {', '  proc q() { () };', '  close x };;'], 2],
])('%s costs only its item', async (_, broken, line) => {
  const lines = ['type T { close };;', ...broken, ...USES];
  expect(await linesOfErrors(lines)).toEqual([1 + line, lines.length]);
});

test('a broken type causes no error where it is used, before or after', async () => {
  const lines = [
    'type A { send T; close };;',
    'type T { send };;',
    'proc p(x: T) { close x };;',
    'proc q(x: A) { () };;',
  ];
  expect(await linesOfErrors([...lines, ...USES])).toEqual([2, 6]);
});

test('a broken entry is not also said to be missing', async () => {
  expect(await linesOfErrors(['', 'proc go() { ( };;'], { entry: 'go' })).toEqual([2]);
});

test('errors come in the order of the source', async () => {
  expect(await linesOfErrors(['close a;;', 'close;;', 'close b;;', 'close;;'])).toEqual([1, 2, 3, 4]);
});

test.each(['include lib;;', 'include "absent";;'])('after `%s`, no name is said to be missing', async (include) => {
  expect(await linesOfErrors(['close a;;', include, 'fromTheFile();;', 'close a;;'])).toEqual([1, 2, 4]);
});

test('a file of nothing but errors is given up at the limit', async () => {
  const text = '{?;;'.repeat(500_000);
  expect(parseWritten(text).items).toHaveLength(SOURCE_LIMITS.errors);
  expect((await compile(text)).diagnostics).toHaveLength(SOURCE_LIMITS.errors);
});

test.each([
  'if (',
  'if -',
  'if a then b else (',
  'if a then b else if (',
  'let a = 1; let b = (',
  'if a then b else c + (',
  'let a = 1; b[',
  'let a = 1; let b = ',
  'for and in - ',
  'for a in (',
  'let a = (',
  'let (',
  'f<a>(',
  'a < b(',
  '[a: [',
  '[',
  'a[',
])('an error inside 60 times `%s` takes no exponential time', (opening) => {
  for (const start of ['print ', 'sleep ', 'continue ', 'send x(', 'if ', 'let x ']) {
    expect(parseWritten(`${start}${opening.repeat(60)} $;;`).items).toMatchObject([{ kind: 'broken' }]);
  }
});

test.each(['if (a) {', 'if a { () } else {', 'for (a, b) in c {', 'send x(y. ', 'x <- { y. ', 'letc x {', 'cut {'])(
  'nor does one inside 60 times `%s`',
  (opening) => expect(parseWritten(`${opening.repeat(60)} $;;`).items).toMatchObject([{ kind: 'broken' }]),
);
