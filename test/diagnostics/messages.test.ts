import { describe, expect, test } from 'vitest';
import { compile, formatDiagnostic } from '../../host/index.ts';

async function report(source: string) {
  const { diagnostics } = await compile(source);
  return diagnostics.map(formatDiagnostic).join('\n');
}

const MISTAKES: Record<string, Record<string, string>> = {
  syntax: {
    'missing semicolon': 'proc p(x: close) {\n  println("a")\n  close x\n};;',
    'missing semicolon after letc': 'letc x: close { close x }\nwait x; ();;',
    'trailing semicolon': 'proc p(x: close) { close x; };;',
    'missing end of definition': 'proc p() { () }\nproc q() { () };;',
    'single semicolon after a definition': 'proc p() { () };\nproc q() { () };;',
    'missing end at the end': 'proc p() { () }\n',
    'unclosed brace': 'proc p() {\n  if true then { () } else { ()\n};;',
    'unfinished process': 'proc p() { println("a") };;',
    'action after the end': 'proc p(x: lint) { let x 1; println("a"); () };;',
    'empty body': 'proc p() { };;',
    'misspelt action': 'proc p(x: send lint; close) { sned x(1); close x };;',
    'misspelt proc': 'porc p() { () };;',
    'misspelt type word': 'type T { sned lint; close };;',
    'if without else': 'proc p() { if true then { () } };;',
    'case without of': 'proc p(x: wait) { case x { |#a: () } };;',
    'branch without bar': 'proc p(x: wait) { case x of { #a: () } };;',
    'label without hash': 'type T { choice of { |a: close } };;',
    'type in parentheses': 'type T { send (send lint; close); close };;',
    'type without continuation': 'type T { send lint };;',
    'parameter without type': 'proc p(x) { close x };;',
    'send without parentheses': 'proc p(x: send lint; close) { send x 1; close x };;',
    'close with parentheses': 'proc p(x: close) { close(x) };;',
    'single equals': 'if 1 = 1 then { () } else { () };;',
    'C operators': 'if true && false then { () } else { () };;',
    'typographic quotes': 'println(“a”); ();;',
    'open comment': '();;\n/* never closed',
    'several errors': 'proc p( { () };;\nproc fine() { () };;\ntype T { };;',
  },
  names: {
    'misspelt name': 'proc p(channel: close) { close chanel };;',
    'misspelt process': 'proc printAll() { () };;\nprintall();;',
    'misspelt type': 'type Stream { close };;\nproc p(x: Straem) { close x };;',
    'type of another language': 'proc p(x: ~str) { () };;',
    'misspelt label': 'proc p(x: choice of { |#Deposit: close |#Leave: close }) { #Depsoit x; close x };;',
    'unknown label': 'proc p(x: choice of { |#Deposit: close |#Leave: close }) { #Rob x; close x };;',
    'process as a name': 'proc answer(n: lint) { let n 1 };;\nprintln(answer); ();;',
    'type defined later': 'proc p(x: T) { close x };;\ntype T { close };;',
    'missing rec': 'proc p() { p() };;',
  },
  types: {
    'wrong direction': 'type Job { recv ~lint; close };;\nproc p(job: Job) { send job(1); close job };;',
    'wrong end':
      'type Job { send lint; close };;\nproc q(j: ~Job) { j -> n; println(n); wait j; () };;\nproc p(j: Job) { q(j) };;',
    'missing tilde': 'proc p(n: lint) { println(n); () };;',
    'cut annotated for the left': 'cut { close x |x: close| wait x; () };;',
    'unfinished session': 'proc p(x: recv ~int; wait) {\n  recv x(n);\n  ()\n};;',
    'used twice': 'proc p(s: ~lstring) {\n  println(s);\n  println(s);\n  ()\n};;',
    'cell in two processes': 'proc p(c: usage ~lint) { cpar { release c || release c } };;',
    'missing put': 'proc p(c: usage ~lint) { take c(v); release c };;',
    'missing branch': 'proc p(x: offer of { |#a: close |#b: close |#c: close }) { case x of { |#b: close x } };;',
    'forward of equal types': 'proc p(x: send lint; close, y: send lint; close) { fwd x y };;',
    'server holds a session': 'proc p(s: !close, y: wait) { !s(x); wait y; close x };;',
    'server not called': 'proc p(; s: recv ~lint; wait) { recv s(n); () };;',
    'server not yet offered': 'proc p(s: !lint) { let s 1 };;',
    'misplaced argument': 'proc p(; n: ~lint) { () };;\np(1);;',
    'missing type arguments': 'proc idle<A>() { () };;\nidle();;',
    'wrong value': 'proc p(x: send lint; close) { send x("one"); close x };;',
    'every definition':
      'proc p(x: Nope) { () };;\nproc q() { p(1) };;\nproc r(x: wait) { close x };;\nprintln(1 - "a"); ();;',
    'value for a parameter that provides one': 'proc f(n: int) { let n 1 };;\nf(3);;',
    'two cells in a share':
      'proc p(c: usage ~lint, d: usage ~lint) { share c { release c; release d || release c; release d } };;',
    'two types of one name':
      'type T { close };;\nproc q(x: T) { close x };;\ntype T { wait };;\nproc r(x: T) { q(x) };;',
    'two type variables of one name': 'proc p<A>(x: recvty S; S, a: ~A) {\n  recvty x(A);\n  fwd x a\n};;',
    'affine name in a server': 'proc p(s: !lint, a: ~affine lint) { !s(x); let x a };;',
    'arguments of a predefined process': 'proc p(r: lint) { iter<lint>(r) };;',
    'cell without a tilde': 'proc p(c: usage int) { take c(n); put c(n + 1); release c };;',
    'use that was inferred': 'proc p(a: coaffine ~int, s: !int) { !s(x); use a; let x a };;',
    'session type parameter for a value':
      'proc p<A>(x: ~A) { println(x); () };;\nproc q<A>(r: A, x: ~A) { let r x };;\nproc s(x: recvty A; ~A) { recvty x(A); println(x); () };;',
    'no progress': 'proc rec p(x: close) { p(x) };;',
  },
  values: {
    'functions of other languages':
      'let s = "a";\nprintln(len(s) + size(s) + append([1], 2) + str(1) + to_string(1) + toString(1) + not(true));\n();;',
    'misspelt function': 'println(lenght("a")); ();;',
    'call of an array': 'let xs = [1]; println(xs(0)); ();;',
    'function as an action': 'let xs = [1]; push(xs, 2); ();;',
    'process as a function': 'proc p(n: int) { let n 1 };;\nprintln(p()); ();;',
    'return and while': 'fun f(n: int): int { return(n) };;\nwhile(true); ();;',
    'types of other languages': 'fun f(a: double, b: boolean, c: List(int)): int { 0 };;',
    'dual in a function': 'fun f(n: ~int): int { n };;',
    'float for an int': 'fun half(x: float): int { x / 2 };;',
    'long for an int': 'let n: int = 3000000000; let big = long(n); println([1][big]); ();;',
    'long with a float': 'let n = long(1); println(n * 0.5); ();;',
    'number for a string': 'fun f(n: int): string { n };;',
    'string for a number': 'fun f(s: string): int { s };;',
    'array of other numbers': 'fun f(xs: array(int)): array(float) { xs };;',
    'element for an array': 'println([1] + 2); ();;',
    'index of a tuple': 'let t = (1, 2); println(t[0]); ();;',
    'count for a range': 'for i in 10 { println(i) }; ();;',
    'empty array of no type': 'let xs = []; println(length(xs[0])); ();;',
    'session type parameter': 'proc p<T>(xs: ~array(T)) { println(xs); () };;',
    'instance without an order': 'fun less<A>(a: A, b: A): bool { a < b };;\nprintln(less([1: 2], [:])); ();;',
    'endless instances': 'fun f<A>(a: A): int { f([a]) };;\nprintln(f(1)); ();;',
    'paths that differ': 'proc p(out: send int; close, c: ~bool) {\n  if c {\n    send out(1)\n  };\n  close out\n};;',
    'paths of which only the else acts':
      'proc p(out: send int; close, c: ~bool) {\n  if c { println(0) } else { send out(1) };\n  close out\n};;',
    'round that changes a type': 'proc p(out: send int; close) {\n  for i in 0..2 { send out(i) };\n  close out\n};;',
    'round without a put': 'proc p(c: usage ~int) { for i in 0..2 { take c(n) }; release c };;',
    'update that ends with its round': 'let sum = 0;\nfor i in 0..5 { let sum = sum + i };\nprintln(sum); ();;',
    'functions of maps on an array': 'let xs = [1];\nprintln(has(xs, 1));\nprintln(remove(xs, 0)); ();;',
    'definitions further down':
      'fun a(x: int): int { ab(x) };;\nfun ab(x: int): int { x };;\nproc p() { pq() };;\nproc pq() { () };;',
    'default branch': 'proc p(x: offer of { |#a: wait }) { case x of { | _: () } };;',
    'constant as a command': 'let size = 8;;',
    'local value for a session': 'proc p(out: int) { let out = 3 };;',
    'local value that hides a session': 'proc p(out: int) { let out = 3; () };;',
    'cell that a round gives away':
      'proc w(c: usage ~int) { release c };;\nproc p(c: usage ~int) { for i in 0..3 { w(c) }; release c };;',
    'session after with':
      'proc p(x: wait) { for i in 0..3 with y = x { letc z: close { wait y; close z }; continue z }; wait y; () };;\n' +
      'proc q(x: wait) { for i in 0..3 with (y, n) = (x, 0) { continue (y, n + 1) }; wait y; () };;',
    'least of two strings': 'println(min("a", "b") + max((1, 2), (3, 4))); ();;',
    'sum of any type': 'fun twice<A>(a: A): A { a + a };;',
    'entry for a key': 'let m = ["a": 1];\nfor k in m { println(m[k]) }; ();;',
    'float among integers': 'let xs = filled(2, 0);\nprintln(set(xs, 0, 0.5));\nprintln(push(xs, sqrt(2))); ();;',
    'hexadecimal long for an int':
      'let x: int = 0xedb88320; ();;\n' +
      'fun f(): int { let poly = 0xedb88320; for _ in 0..8 with h = 1 { bitxor(ushr(h, 1), poly) } };;\n' +
      'fun table(): array(int) { [1, 0xb5c0fbcf, 0xe9b5dba5] };;',
    'hexadecimal long that is not to blame':
      'fun f(h: long): int { bitxor(h, 0xedb88320) };;\nfun g(h: int): int { bitand(h, 0xffffffff) % 10 };;',
    'hexadecimal long in a loop': 'println(for _ in 0..8 with h = -1 { bitxor(ushr(h, 1), 0xedb88320) }); ();;',
    'function of the library': 'println(round(1.5)); ();;',
    'string times a number': 'println("a" * 3); ();;',
    'several values to print': 'println("a", 1); ();;',
    'character by its code': 'println("\\\\u00e8 \\u00e9"); ();;',
    'text among numbers': 'println([1, "two", "3"]); ();;',
    'round that needs a use': 'proc p(c: coaffine usage ~int) { for i in 0..2 { take c(n); put c(n) }; release c };;',
  },
};

describe.each(Object.entries(MISTAKES))('%s', (topic, mistakes) => {
  test('mistakes are explained', async () => {
    const reports: string[] = [];
    for (const [name, source] of Object.entries(mistakes)) {
      const text = await report(source);
      expect(text, name).not.toBe('');
      reports.push(`## ${name}\n\n${text}`);
    }
    await expect(reports.join('\n')).toMatchFileSnapshot(`${topic}.txt`);
  });
});

describe('places', () => {
  test.each([
    ['a tab', '\tprintln(oops); ();;', 10, 12],
    ['accents', 'println("é" + oops); ();;', 15, 14],
    ['a combining mark', 'println("e\u0301" + oops); ();;', 16, 14],
    ['wide characters', 'println("世界" + oops); ();;', 16, 17],
    ['an emoji', 'println("🎉" + oops); ();;', 15, 15],
    ['a byte-order mark', '\ufeffprintln(oops); ();;', 9, 8],
  ])('are right after %s', async (_, source, column, cells) => {
    const [error] = (await compile(source)).diagnostics;
    expect(error).toMatchObject({ line: 1, column, length: 4 });
    expect(formatDiagnostic(error)).toContain(`\n  | ${' '.repeat(cells)}^^^^\n`);
  });

  test.each(['\n', '\r\n', '\r'])('count lines that end in %j', async (end) => {
    const { diagnostics } = await compile(['// one', '();;', '  close x;;'].join(end));
    expect(diagnostics).toMatchObject([{ line: 3, column: 9, text: '  close x;;' }]);
  });

  test('show only a window of a long line', async () => {
    const text = await report(`${'();;'.repeat(500)} close oops;; ${'();;'.repeat(500)}`);
    const [line, underline] = text.split('\n').slice(3);
    expect(line.length).toBeLessThan(200);
    expect(line.indexOf('oops')).toBe(underline.indexOf('^^^^'));
  });

  test('never pass control characters on to the terminal', async () => {
    expect(await report('println("\x1b[2J" - 1); ();;')).not.toContain('\x1b');
  });
});
