import { TYPE_WORDS } from '../../frontend/resolve/unknown-names.ts';
import type { Completion } from '../answers.ts';
import { fill } from '../protocol/statements.ts';

// The completions that do not depend on the program. In a form, `[y]` is a part for the user to fill.

function phrases(...forms: string[]): Completion[] {
  return forms.map((form) => {
    const { label, snippet } = fill(form);
    return { kind: 'keyword', label: label.replace(/\s+/g, ' '), snippet };
  });
}

export const ITEM_PHRASES = phrases(
  'proc [name]([]) {\n\t[()]\n};;',
  'type [Name] { [close] };;',
  'fun [name]([]): [int] {\n\t[0]\n};;',
  'import "[]";;',
  'include "[]";;',
  'private',
);

export const STATEMENT_PHRASES = phrases(
  'letc [x]: [close] { [()] }',
  'let [name] = [value]',
  'println([])',
  'print([])',
  'if [condition] then {\n\t[()]\n} else {\n\t[()]\n}',
  'for [i] in [0]..[n] {\n\t[()]\n}',
  'par { [()] || [()] }',
  'cpar { [()] || [()] }',
  'cut { [()] |[x]: [wait]| [()] }',
  'ccut { [()] |[x]: [wait]| [()] }',
);

export const EXPRESSION_PHRASES = phrases('true', 'false', 'if [condition] then [a] else [b]');

export const TYPE_PHRASES = phrases(
  ...TYPE_WORDS,
  'send [int]; [close]',
  'recv [~int]; [wait]',
  'choice of { | #[Label]: [close] }',
  'offer of { | #[Label]: [wait] }',
  'sendty [X]; [close]',
  'recvty [X]; [wait]',
  ...'affine coaffine state usage statel usagel'.split(' '),
);
