import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Findings } from '../frontend/check/findings.ts';
import { Compiler } from '../frontend/compiler.ts';
import { compileWith } from '../host/compile.ts';
import { compile, disassemble } from '../host/index.ts';
import { programs } from './generate/programs.ts';
import { build } from './machine.ts';
import { outcomeOf } from './properties/outcome.ts';

/** What a program prints, or its errors, each with its place and its hint. */
async function outcome(source: string, files = {}, options = {}) {
  const { program, diagnostics } = await compile(source, { resolve: (path) => files[path], ...options });
  if (program) return (await program.run()).output;
  return diagnostics.map(({ file, line, message, hint }) => `${file}:${line}: ${message}${hint ? ` (${hint})` : ''}`);
}

const SHAPES = `type Pair(A) { send A; A };; private type Hidden { close };;
  private fun square(x: int): int { x * x };;
  fun area(side: int): int { square(side) };;
  fun twice<A>(x: A): array(A) { [x, x] };;
  private proc secret() { () };;
  proc ones(out: Pair(int)) { send out(1); let out 1 };;
  proc main() { println("main"); () };; println("command"); ();; trace 1;;`;

const FILES = { 'shapes.clls': SHAPES };

test('a module gives types, processes and functions, and keeps its names and commands to itself', async () => {
  const source = `import "shapes.clls" as geo;; import "shapes.clls";;
    fun square(x: int): string { "mine" };; type Pair { close };;
    proc main() { letc p: geo::Pair(int) { shapes::ones(p) }; recv p(a); println(geo::area(3) + square(a + p) + geo::twice(0.5)); () };;`;
  expect(await outcome(source, FILES)).toBe('9mine[0.5, 0.5]\n');
  expect((await compile(source, { resolve: (path) => FILES[path] })).program.asksForTrace).toBe(false);
});

test('a module is read and compiled once, by its real path, and its paths start from its own folder', async () => {
  const files = {
    'lib/a.clls': 'import "../link.clls";; fun f(): int { link::down(1) };;',
    'lib/real.clls': 'fun down(n: int): int { if n == 0 then 7 else down(n - 1) };;',
  };
  const asked = [];
  const resolve = (path) => asked.push(path) && files[path.replace('link', 'lib/real')];
  const realPath = (path) => new URL(path, 'file:///').pathname.slice(1).replace('link', 'lib/real');
  const source = 'import "lib/a.clls";; import "lib/./real.clls";; println(a::f() + real::down(2)); ();;';
  const { program } = await compile(source, { resolve, realPath, optimize: false });
  expect([(await program.run()).output, asked.length]).toEqual(['14\n', 2]);
  expect(disassemble(program).match(/^proc down@/gm)).toHaveLength(1);
});

test('what is private or imported is not exported to JavaScript', async () => {
  const source = 'import "shapes.clls";; private proc hidden() { () };; proc shown() { hidden() };;';
  expect((await build(source, { resolve: (path) => FILES[path] })).entries).toEqual(['shown']);
});

describe('with includes', () => {
  test("a module's included definitions are its own, and an included import is the includer's", async () => {
    const files = {
      'part.clls': 'type Early { Late };; fun one(): int { 1 };;',
      'whole.clls': 'include "part.clls";; type Late { int };;',
      'imports.clls': 'import "whole.clls";;',
    };
    const source = 'include "imports.clls";; letc n: whole::Early { let n whole::one() }; println(n); ();;';
    expect(await outcome(source, files)).toBe('1\n');
  });

  test('a file that is included again sees the modules of that place, and brings its own back', async () => {
    const files = {
      'a.clls': 'fun name(): string { "a" };;',
      'b.clls': 'fun name(): string { "b" };;',
      'show.clls': 'print(m::name()); ();;',
      'use-a.clls': 'import "a.clls" as m;;',
    };
    const round = 'include "use-a.clls";; include "show.clls";; import "b.clls" as m;; include "show.clls";;';
    expect(await outcome(round + round, files)).toBe('abab');
  });
});

describe('errors', () => {
  const uses = (text: string) => outcome(`import "shapes.clls" as geo;; import "std/text";;\n${text}`, FILES);

  test.each([
    [
      'println(geo::square(1)); ();;',
      'the function `geo::square` is private (only its own module can use it; it is defined at shapes.clls:2)',
    ],
    ['geo::secret();;', 'the process `geo::secret` is private'],
    ['type T { geo::Hidden };;', 'the type `geo::Hidden` is private'],
    ['println(text::is_blank(1)); ();;', 'the function `text::is_blank` is private'],
    ['println(geo::aera(1)); ();;', 'the module `geo` has no function `aera` (did you mean `geo::area`?)'],
    ['println(text::spilt("", "")); ();;', 'the module `text` has no function `spilt` (did you mean `text::split`?)'],
    ['geo::area(1);;', 'the module `geo` has no process `area` (`geo::area` is a function)'],
    ['println(goe::area(1)); ();;', 'there is no module `goe` here (did you mean `geo`?)'],
    ['println(letters::lower(1)); ();;', 'there is no module `letters` here (import it above this'],
    ['println(area(1)); ();;', 'there is no function `area` (did you mean `geo::area`?)'],
    ['import "std/txet";;', 'the standard library has no module "std/txet" (did you mean "std/text"?)'],
    ['import "std/internal/letters";;', 'the standard library has no module "std/internal/letters" (it has array, '],
    ['import "array";;', 'cannot import "array": there is no such file (did you mean "std/array"?)'],
    ['import "shapes";;', 'cannot import "shapes": there is no such file (write the whole name of the file'],
    [
      'import "my-file.clls";; my::p();;',
      'the name of this file cannot be that of a module (give it one: `import "my-file.clls" as name;;`)',
    ],
    [
      'import "gone.clls";; proc p(x: gone::T) { gone::q(x, gone::f()) };;',
      'cannot import "gone.clls": there is no such file',
    ],
  ])('%s', async (text, message) => {
    expect(await uses(text)).toEqual([expect.stringContaining(`main.clls:2: ${message}`)]);
  });

  test('a cycle is shown whole', async () => {
    const files = { 'a.clls': 'import "b.clls";;', 'b.clls': '\nimport "a.clls";; fun f(): int { a::g() };;' };
    expect(await outcome('import "a.clls";;', files)).toEqual([
      'b.clls:2: these files import each other: a.clls -> b.clls -> a.clls',
    ]);
  });

  test("a module does not see its importer's names, and its error is reported once", async () => {
    const files = { 'a.clls': 'fun f(): int { mine() };; fun g(: int { 1 };;', 'b.clls': 'import "a.clls";;' };
    const source = 'fun mine(): int { 1 };; import "a.clls";; import "b.clls";; println(a::f() + a::g()); ();;';
    expect(await outcome(source, files)).toEqual([
      expect.stringContaining('a.clls:1: there is no function `mine`'),
      expect.stringContaining('a.clls:1: expected'),
    ]);
  });
});

test('a chain of imports may be as long as the limit, and no longer', async () => {
  const chain = (length: number) => ({
    resolve(path: string) {
      const at = Number.parseInt(path.slice(1), 10);
      return at === length ? 'type T { int };;' : `import "m${at + 1}" as next;; type T { next::T };;`;
    },
  });
  const source = 'import "m1";; letc n: m1::T { let n 5 }; println(n); ();;';
  expect(await outcome(source, {}, chain(1000))).toBe('5\n');
  expect(await outcome(source, {}, chain(1001))).toEqual(['m1000:1: a program has at most 1000 includes and imports']);
});

test('a program has the code of only those standard definitions that it uses', async () => {
  const names = async (source) => disassemble(await build(source, { optimize: false })).match(/(?<=^proc )\w+/gm);
  expect(await names('import "std/text";; import "std/number";; println(number::gcd(4, 6)); ();;')).toEqual(['gcd']);
});

test('from one text to the next, as in the REPL, a module is read again only if it was refused', async () => {
  const files = { 'a.clls': 'fun f(): int { "wrong" };;' };
  const compiler = new Compiler((path) => files[path]);
  const enter = async (text) => (await (await compileWith(compiler, text, {}, false)).program?.run())?.output;
  expect(await enter('import "std/text";; import "a.clls";;')).toBeUndefined();
  expect(await enter('println(text::trim(" a")); ();;')).toBeUndefined();
  files['a.clls'] = 'fun f(): int { 1 };;';
  expect(await enter('import "std/text";; import "a.clls";;')).toBe('');
  files['a.clls'] = 'fun f(): int { 2 };;';
  expect(await enter('println(text::trim(1)); ();;')).toBeUndefined();
  expect(await enter('import "a.clls" as b;; println(text::trim(" a") + a::f() + b::f()); ();;')).toBe('a11\n');
});

/** A program as three files, each of which imports those before it. The last is the main one. */
async function inModules(source: string, choice: number) {
  const findings = new Findings();
  await new Compiler().compile(source, { file: 'whole', optimize: false, findings });
  const ends = [...source.matchAll(/;;\n/g)].map(({ index }) => index + 3).slice(0, -1);
  const cuts = [choice, choice >> 8].map((bits) => ends[bits % ends.length] ?? 0).sort((a, b) => a - b);
  const partOf = (offset: number) => cuts.filter((cut) => cut <= offset).length;
  const prefixes = new Map<number, string>();
  for (const { name, symbol } of findings.files.get('whole').occurrences) {
    const isElsewhere = symbol.source.file === 'whole' && partOf(symbol.name.start) < partOf(name.start);
    if (isElsewhere) prefixes.set(name.start, `m${partOf(symbol.name.start)}::`);
  }
  const parts = ['', 'import "m0";;', 'import "m0";; import "m1";;'];
  for (let at = 0; at < source.length; at++) parts[partOf(at)] += (prefixes.get(at) ?? '') + source[at];
  return parts;
}

test('a generated program does the same when it is split into modules', async () => {
  let references = 0;
  const check = async ({ source, term }, choice) => {
    const [m0, m1, main] = await inModules(source, choice);
    references += main.split('::').length - 1;
    const run = async (text) => {
      const program = await build(text, { resolve: (path) => ({ m0, m1 })[path], exportAll: false });
      const { output, errors, ending } = await outcomeOf(program, { input: term.input, args: term.args });
      return { output, errors, ending };
    };
    expect(await run(main)).toEqual(await run(source));
  };
  await fc.assert(fc.asyncProperty(programs('sequential'), fc.nat(), check), { numRuns: 30, seed: 1 });
  expect(references).toBeGreaterThan(20);
});
