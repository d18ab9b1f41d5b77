import { describe, expect, test } from 'vitest';
import { examineAt } from '../../editor/analysis/examine.ts';
import { NO_DISK, Workspace } from '../../editor/analysis/workspace.ts';
import { MAIN, opened, sliceOf, TYPES } from './support.ts';

function hover(marked: string) {
  const { service, at } = opened(TYPES + marked);
  return service.hover(MAIN, at);
}

const said = async (marked: string) => {
  const found = await hover(marked);
  return found && [found.code, ...found.notes].join(' / ');
};

describe('hover', () => {
  test.each([
    [
      'proc p(x: Ask) { send §x(1); recv x(n); close x };;',
      'x: Ask\n = send int; recv ~int; close / Next: `send x(…)`.',
    ],
    ['proc p(x: Ask) { send x(1); recv x§(n); close x };;', 'x: recv ~int; close / Next: `recv x(…)`.'],
    ['proc p(x: Ask) { send x(1); recv x(§n); close x };;', 'n: ~int / A value, which may be copied and dropped.'],
    ['proc p(x: ~lint) { println(§x); () };;', 'x: ~lint / Next: read it in an expression.'],
    ['proc p(x: coaffine wait) { wait §x; () };;', 'x: coaffine wait / Next: `use x` or `discard x`.'],
    ['proc p(; f: wait) { call §f(y); wait y; () };;', /^f: wait \/ Unrestricted.*Next: `call f\(…\)`/],
    ['proc p(x: Numbers) { #End §x; close x };;', /Next: `#Next x` or `#End x`/],
    ['proc p(x: Numbers) { #N§ext x; unreachable x };;', /^#Next: send int; Numbers /],
    ['fun f(): int { let §xs = []; length(push(xs, 1.5)) };;', /^xs: array\(float\) /],
    ['proc p(x: §Numbers) { unreachable x };;', /^type Numbers \{ choice of .* \} \/ What is left to read\.$/],
    [
      '/** Twice.\n * Really. */\nfun f<A>(a: A, n:int):A { a };;\nprintln(§f(1, 2)); ();;',
      'fun f<A>(a: A, n: int): A / Twice.\nReally.',
    ],
    ['// Far.\n\nproc p(a: ~int; b: ~lint) { () };; §p(1; 2);;', 'proc p(a: ~int; b: ~lint)'],
    ['println(§slice("a", 0, 1)); ();;', /^slice\(x, from, to\) \/ The part of a string/],
    ['proc p(r: lint; f: send lint; ~lint) { §iter<lint>(r, 1; f, 2) };;', /^proc iter<T>.* \/ Applies the function/],
  ])('%s', async (marked, expected) => {
    expect(await said(marked)).toEqual(typeof expected === 'string' ? expected : expect.stringMatching(expected));
  });

  test('says nothing of a comment or a keyword', async () => {
    expect(await hover('proc p(x: close) { /* §x */ close x };;')).toBeUndefined();
    expect(await hover('proc p(x: close) { clo§se x };;')).toBeUndefined();
  });

  test.each([
    ['cut off', 'proc p(x: Ask) { send x(1); recv §x('],
    ['without its end', 'proc p(x: Ask) { send x(1); recv §x(n) };;'],
    ['after half a word', 'proc p(x: Ask) {\n  send x(1);\n  pri\n  recv §x(n);\n  close x\n};;'],
    ['after a keyword alone', 'proc p(x: Ask) {\n  send x(1);\n  send\n  recv §x(n);\n  close x\n};;'],
    ['after half an expression', 'proc p(x: Ask) {\n  send x(1 +\n  ;recv §x(n);\n  close x\n};;'],
    ['after a missing semicolon', 'proc p(x: Ask) { send x(1) recv §x(n); close x };;'],
    ['after an open string', 'proc p(x: Ask) {\n  println("a\n  send x(1);\n  recv §x(n); close x };;'],
    ['after an end that is too early', 'proc p(x: Ask) { (); send x(1); recv §x(n); close x };;'],
    ['in an `if` without `else`', 'proc p(x: Ask) { send x(1); if true { recv §x(n); close x } };;'],
    ['after an unfinished branch', 'proc p(x: Ask) { send x(1); if true { () } else { recv §x(n); close x } };;'],
    ['beside a broken definition', 'proc q( {;;\nproc p(x: Ask) { send x(1); recv §x(n); close x };;'],
    [
      'by a broken callee',
      'proc q(x: ~Ask) { recv x( };;\nproc p() { letc x { q(x) }; send x(1); recv §x(n); close x };;',
    ],
  ])('knows the protocol %s', async (_, marked) => {
    expect((await hover(marked))?.code).toBe('x: recv ~int; close');
  });

  test.each(['\n', '\r\n', '\r'])('positions hold with %j, tabs and emoji', async (lineEnd) => {
    const marked =
      '\ufeff// 😀\nproc p(long_name: close) {\n\tprintln("😀é😀");\tclose long§_name\n};;\n\tprintln("😀"); nobody();;';
    const { service, text, at } = opened(marked.replaceAll('\n', lineEnd));
    expect(sliceOf(text, (await service.hover(MAIN, at)).range)).toBe('long_name');
    expect((await service.problems(MAIN)).map(({ range }) => sliceOf(text, range))).toEqual(['nobody']);
    expect((await service.references(MAIN, at)).map(({ range }) => sliceOf(text, range))).toEqual([
      'long_name',
      'long_name',
    ]);
  });
});

describe('the diagram', () => {
  const drawn = async (marked: string) => {
    const { states, transitions, present } = (await hover(marked)).diagram;
    const name = (at: number) => (at === present ? '*' : '') + (states[at].name ?? `${states[at].kind} ${at}`);
    return transitions.map(({ from, to, label }) => `${name(from)} -${label}-> ${name(to)}`);
  };

  test('starts where the name was bound, and marks where it is', async () => {
    expect(await drawn('proc p(x: Numbers) { #Next x; send §x(1); unreachable x };;')).toEqual([
      'Numbers -#Next-> *writes 1',
      'Numbers -#End-> writes 2',
      '*writes 1 -send int-> Numbers',
      'writes 2 -close-> finished 3',
    ]);
  });

  test('is that of the dual on the other side of a cut', async () => {
    expect(await drawn('letc x: Ask { unreachable x }; recv x(n); send §x(n); wait x; ();;')).toEqual([
      '~Ask -recv ~int-> *writes 1',
      '*writes 1 -send int-> reads 2',
      'reads 2 -wait-> finished 3',
    ]);
  });

  test('is cut off for a type that grows without end', async () => {
    const lines = await drawn(
      'type rec Grow(A) { send A; Grow(send A; A) };; proc p(§x: Grow(int)) { unreachable x };;',
    );
    expect(lines).toHaveLength(12);
    expect(lines.at(-1)).toContain('cut off');
  });
});

test('the names in scope are not listed at every statement of a long process', async () => {
  const workspace = new Workspace(NO_DISK);
  workspace.update(MAIN, `${Array.from({ length: 200 }, (_, at) => `let a${at} = 0; `).join('')}();;`);
  expect(examineAt(await workspace.program(MAIN), 0).scopes.map(({ locals }) => locals.size)).toEqual([200]);
});

test('inlay hints show what is inferred, as it could be written', async () => {
  const { service, text } = opened(`proc id<A>(a: ~A, b: A) { fwd a b };;
proc p(a: coaffine recv ~int; wait, d: coaffine wait, s: ?wait, r: lint) {
  recv a(n); wait a; call s(y: wait); wait y; let m = n * 0.5; letc l: lint { let l 1 }; id(l, r)
};;`);
  const hints = await service.inlayHints(MAIN, { start: { line: 2, character: 0 }, end: { line: 3, character: 0 } });
  const line = hints.reduceRight(
    (shown, { position, text }) => `${shown.slice(0, position.character)}«${text}»${shown.slice(position.character)}`,
    text.split('\n')[2],
  );
  expect(line).toBe(
    '  «use a;»recv a(n«: ~int»); wait a; «?s;»call s(y: wait); wait y; let m«: float» = n * 0.5; ' +
      'letc l: lint { let l 1 }; «discard d;»id«<lint>»(l, r)',
  );
});

test.each([
  ['p(§', 'a: ~int'],
  ['p(1, §', 'b: ~int'],
  ['p(1, max(1, 2); §);;', 'c: ~lint'],
  ['p(1, max(1, §2); 3);;', 'b'],
  ['p([1, 2§', 'a: ~int'],
  ['println(f<int, map(int, int)>(§', 'a: A'],
  ['proc q(x: Two(send int; close, §', 'B'],
  ['p(1, 2; 3)§;;', undefined],
  ['p(1, "a, §b"', undefined],
])('signature help at %s', async (marked, expected) => {
  const definitions =
    'proc p(a: ~int, b: ~int; c: ~lint) { () };; fun f<A, B>(a: A, b: B): A { a };; type Two(A, B) { send A; B };;\n';
  const { service, at } = opened(definitions + marked);
  const help = await service.signatureHelp(MAIN, at);
  expect(help?.code.slice(...help.parameters[help.active])).toBe(expected);
});
