import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { programsIn } from '../../cli/folders.ts';
import { disagreements } from './disagreements.ts';
import { tokenize } from './tokenize.ts';

test.each([...programsIn('examples'), 'test/parse/every-form.clls', 'test/language/syntax/keywords-as-names.clls'])(
  'the grammar agrees with the parser on %s',
  (file) => expect(disagreements(readFileSync(file, 'utf8'))).toEqual([]),
);

const wordsWith = (scope: string, text: string): string =>
  tokenize(text)
    .filter((piece) => piece.scope.startsWith(scope))
    .map((piece) => piece.text)
    .join(' ');

test.each([
  [
    'storage',
    'private type rec A { B } and B { A };; proc gen_rec p<value V>() { () };;',
    'private type rec and proc gen_rec value',
  ],
  ['entity.name.function', 'fun f(): int { g<A>(1) + m::length(1) + length(x) };;', 'f g length'],
  ['support.function', 'p(length(x), m::length(1), length);;', 'length'],
  ['entity.name.namespace', 'import "a" as geo;; proc p(x: geo::T) { geo::q() };;', 'geo geo geo'],
  ['keyword.control', 'for x in in with s = if a then to else b { continue };;', 'for in with if then else continue'],
  ['keyword.control', 'for a: T to b (1, c; 2) { case in of { |#a: () } };;', 'for to case of'],
  ['entity.name.type', 'letc x: send A; B\n{ p([a: b], c) };;', 'A B'],
  ['constant', 'p(0xFF, 1.5e-3, x1, 0..2, true, "a\\n\\q");;', '0xFF 1.5e-3 0 2 true \\n'],
  ['string', 'p("a // b\nc") // "d"', '" a // b c "'],
  ['comment', 'p(/* a\nb */ 1);; quit;; proc\n"', '/*  a b  */  proc "'],
  ['storage', 'proc p(x: send {A [ ( ;; proc q() { () };;', 'proc proc'],
])('%s in %j', (scope, text, words) => expect(wordsWith(scope, text)).toBe(words));
