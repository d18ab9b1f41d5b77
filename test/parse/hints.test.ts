import { expect, test } from 'vitest';
import { compile } from '../../host/index.ts';

async function hintsFor(source, options) {
  return (await compile(source, options)).diagnostics.map(({ message, hint }) => `${message}; ${hint}`);
}

const inProcess = (text) => `proc p() {\n  ${text};\n  ()\n};;`;
const inFunction = (text) => `fun f(): int {\n  ${text}\n};;`;

test.each([
  ['a && b', '`and`'],
  ['a || b', '`or`'],
  ['a & b', '`bitand(a, b)`'],
  ['a | b', '`bitor(a, b)`'],
  ['a ^ b', '`bitxor(a, b)`'],
  ['a << 2', '`shl(a, n)`'],
  ['a >> 2', '`shr(a, n)`'],
  ['a ** 2', '`pow(a, b)`'],
  ['not a', '`!`'],
  ['a === b', '`==`'],
  ['a < b < c', '`a < b and b < c`'],
  ['a ? b : c', '`if c then a else b`'],
  ['if a then b', 'needs both sides'],
  ['if a { b } else { c }', '`if c then a else b`'],
  ['t.0', '`let (a, b) = t;`'],
  ['xs.length', '`length(xs)`'],
  ['xs[1:2]', '`slice(x, from, to)`'],
  ["'a'", '`"a"`'],
  ['1. + 2', '`1.0`'],
  ['.5', '`0.5`'],
  ['for i in 0..n { i }', 'with x = start'],
])('the expression `%s` is answered with %s', async (expression, advice) => {
  const places = [
    inFunction(expression),
    inProcess(`println(${expression})`),
    inProcess(`let x = ${expression}`),
    inProcess(`send x(${expression})`),
    inProcess(`if ${expression} { print(1) }`),
    inProcess(`case x of { |#a: let x = ${expression}; () }`),
  ];
  for (const source of places) expect(await hintsFor(source), source).toEqual([expect.stringContaining(advice)]);
});

test.each([
  ['while i < n { a }', 'no `while`'],
  ['while (i < n) { a }', 'no `while`'],
  ['x = 5', '`let x = ...;`'],
  ['x += 1', '`let x = ...;`'],
  ['x++', '`let x = ...;`'],
  ['xs[i] = v', '`let xs = set(xs, i, v);`'],
  ['xs[i][j] += 1', '`let xs = set(xs, i, v);`'],
  ['var x = 5', '`let x = ...;`'],
  ['let mut x = 5', '`let x = ...;`'],
  ['return x', 'no `return`'],
  ['break', 'no `break`'],
  ['for (i = 0; i < n; i++) { a }', '`for i in a..b { ... }`'],
  ['for i in 0..=n { a }', '`a..b + 1`'],
])('the statement `%s` is answered with %s', async (statement, advice) => {
  for (const source of [inProcess(statement), inFunction(`${statement}; 1`)]) {
    expect(await hintsFor(source), source).toEqual([expect.stringContaining(advice)]);
  }
});

test.each([
  ['fun f(x: int) { x };;', 'a type for its result'],
  ['fn f(x: int): int { x };;', '`fun f(x: int): int { ... };;`'],
  ['fun f(x: (int, int)): int { 1 };;', '`tuple(A, B)`'],
  ['fun f(x: array<int>): int { 1 };;', '`array(int)`'],
  ['fun f(): int { println(1); 2 };;', 'one expression'],
  ['\x1b[32m();;', 'colour code'],
  ['import std/text;;', 'double quotes'],
  [inProcess('for v in xs { print(v) } print(1)'), 'put `;`'],
  [inProcess('let x = (1'), 'is not closed'],
  [inProcess('send x(1, 2)'), '`send x((a, b))`'],
  [inProcess('recv x((a, b))'), '`let (a, b) = t;`'],
  [inProcess('take c(a, b)'), '`let (a, b) = t;`'],
  [inProcess('for k, v in m { print(k) }'), '`for (key, value) in m`'],
  [inProcess('for i in xs with a = 0, b = 1 { continue a }'), '`with (a, b) = (0, 1)`'],
  [inProcess('for i in xs with sum = 0 { sum + i }'), '`continue e`'],
  [inProcess('for i in xs with sum = 0 { sum += i }'), 'not assigned to'],
  [inProcess('println(1_000)'), 'without `_`'],
  ['fun f(n: int): int { assert(n > 0); n };;', '`fail(e)`'],
  ['fun main() { println(1) };;', '`proc main() { ... };;`'],
  ['proc f(n: ~int): int { n };;', 'a process has no result'],
  ['type Point { tuple(x: int, y: int) };;', 'have no names'],
  ['let size = 8;;', '`fun size(): int { 8 };;`'],
  [inProcess('let x 5'), 'for a local value, write `let x = ...;`'],
  ['proc p(n: ~int) { let n n + 1; () };;', 'for a local value, write `let n = ...;`'],
  ['proc p(r: int) { let r 5; println(1); () };;', 'the session `r`; put the other actions before it'],
  ['letc r: int { let r 5; println(1); () }; ();;', 'the session `r`; put the other actions before it'],
  ['proc p(r: int) { if true { let r 5 }; let r 6 };;', 'the session `r`; to stop here, put what follows'],
  ['proc p(r: int) { for i in 0..3 { if i > 1 { let r i } }; let r 6 };;', 'the session `r`; a loop cannot be left'],
  [inProcess('for i in 0..3 { if i > 1 { fwd a b } }'), 'a loop cannot be left'],
  [inProcess('for i in 0..3 { if i > 1 { () } }'), 'end the round with `continue`'],
  [inProcess('let _x = 1'), 'a name starts with a letter'],
  ['fun f(_x: int): int { 1 };;', 'a name starts with a letter'],
  [inFunction('"abc"[0..2]'), '`slice(x, from, to)`'],
  [inFunction('g()[at[0]:2]'), '`slice(x, from, to)`'],
  [inFunction('xs[:2]'), '`slice(x, from, to)`'],
  [inFunction('let x 5; x'), '`let x = a; b`'],
  ['fun f((a, b): tuple(int, int)): int { a };;', 'a parameter is one name'],
  ['proc p(n: ~int, (a, b): ~tuple(int, int)) { () };;', 'a parameter is one name'],
  [inProcess('x -> (a, b)'), '`let (a, b) = t;`'],
  [inProcess('println(1 in [1, 2])'), '`find(xs, v) >= 0`'],
  [inProcess('let [a, b] = xs'), 'no pattern takes an array apart'],
  [inFunction('let [a, b] = xs; a'), 'no pattern takes an array apart'],
  [inFunction('let [a] = xs; a'), 'no pattern takes an array apart'],
  [inProcess('for [a, b] in xs { print(a) }'), 'no pattern takes an array apart'],
  ...['1 + 2;;', '"a";;', '();; [1];;', '-1;;', '(1 + 2) * 3;;', 'x;;', 'x + 1;;'].map((source) => [
    source,
    '`println(...); ();;`',
  ]),
  ['fun f(n: int): int { n };; f(3);;', '`println(f(...)); ()`'],
  [inProcess('println(max([1, 2]))'), '`array::greatest(xs)`'],
  [inProcess('println(min([1, 2]))'), '`array::least(xs)`'],
  [inProcess('for (i, x) in [5, 6] { print(x) }'), '`for i in 0..length(xs)`'],
  [inProcess('let xs = [1]; if xs { print(1) }'), '`length(xs) > 0`'],
  [inProcess('let s = "a"; if s { print(1) }'), '`length(s) > 0`'],
  [inProcess('println("ok " + 1 == 1)'), 'in parentheses'],
  [inProcess('let n = 1; println("a" + n - 1)'), 'in parentheses'],
  [inProcess('println(("1" + 2) - 1)'), '`text::to_int'],
  ['import "std/text";; println(text::join([1, 2], ",")); ();;', 'push(all, string(x))'],
  [inProcess('scan(n)'), '`letc n: TYPE { scan(n) };`'],
])('%s is answered with %s', async (source, advice) => {
  expect(await hintsFor(source)).toEqual([expect.stringContaining(advice)]);
});

test('a `;` at the end of a round is not answered with `()`, which a round cannot end with', async () => {
  expect(await hintsFor(inProcess('for i in xs { print(i); }'))).toEqual([expect.stringMatching(/remove it$/)]);
});

test('`and` and `or` draw a warning only where they mix without parentheses', async () => {
  const warningsFor = (condition) => hintsFor(`println(${condition}); ();;`);
  expect(await warningsFor('true and false or true')).toEqual([expect.stringContaining('`a and (b or c)`')]);
  expect(await warningsFor('true or false and true or true')).toEqual([expect.stringContaining('`a or (b and c)`')]);
  expect(await warningsFor('(true and false and true) or (true and (false or true))')).toEqual([]);
});

test.each([
  ['proc Main() { () };;', 'rename `Main` to `main`'],
  ['proc main(n: ~int) { () };;', '`main` has parameters'],
  ['include "has-main";;', '`main` is in an included file'],
  ['proc main() { () };; quit;;', '`quit;;`'],
  ['proc other() { () };;', '`--entry NAME`'],
])('to run `%s` draws a warning, and to compile it as a library none', async (source, reason) => {
  const resolve = () => 'proc main() { () };;';
  const { ok, diagnostics } = await compile(source, { resolve, exportAll: false });
  expect([ok, diagnostics[0].severity]).toEqual([true, 'warning']);
  expect(await hintsFor(source, { resolve, exportAll: false })).toEqual([expect.stringContaining(reason)]);
  expect(await hintsFor(source, { resolve })).toEqual([]);
});
