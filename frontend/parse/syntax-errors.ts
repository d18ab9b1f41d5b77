import { printable } from '../../bytecode-spec/errors.ts';
import type { SyntaxError as GrammarError } from '../../generated/parser.js';
import { suggest } from '../suggest.ts';
import { SyntaxFault } from '../syntax.ts';

// Turns what the parser expected into words, and recognises the usual slips.

/** Characters that word processors put in place of the ones that the language uses. */
const LOOKALIKES: [RegExp, string][] = [
  [/[“”„«»]/, 'this is a typographic quote; strings take the straight `"`'],
  [/['‘’`]/, 'strings take the straight double quote `"`'],
  [/[–—−]/, 'this is a typographic dash; write `-`'],
  [/[^\0-\x7f]/, 'outside strings and comments, only ASCII is allowed'],
];

const KEYWORDS = (
  'proc type include repeat send recv close wait case fwd call let letc cut ccut par cpar share sshare print println ' +
  'scan sleep affine use discard cell take put release empty sendty recvty unfold unreachable choice offer state usage'
).split(' ');

/** How far around an error its cause is looked for. */
const CONTEXT = 200;

interface Situation {
  readonly expected: ReadonlySet<string>;
  readonly before: string;
  readonly after: string;
}

/** Each is a thing that was expected, the text just before the error, the text from there on, and the advice. */
const SLIPS: [string, RegExp, RegExp, string][] = [
  ['`;;`', /}\s*$/, /^(proc\b|type\b|;(?!;)|$)/, 'end each definition and command with `;;`'],
  ['a process', /;\s*$/, /^[})|]/, '`;` goes between actions: remove it, or end with `()`'],
  ['a process', /{\s*$/, /^}/, 'the process that does nothing is `()`'],
  ['`{`', /}\s*$/, /^([})|]|;;)/, 'an `if` needs both branches: add `else { () }`'],
  ['`;`', /}\s*$/, /^[\w#(]/, 'put `;` between a `letc` and what follows it'],
  ['`}`', /$/, /^;;/, 'a `{` above is not closed'],
  ['`of`', /$/, /^{/, 'write `of` before the branches'],
  ['`|`', /$/, /^#\w+\s*:/, 'every branch starts with `|`, the first one too'],
  ['a label', /\|\s*$/, /^\w/, 'a label starts with `#`'],
  ['a type', /$/, /^\(/, 'types are grouped with braces: `{ ... }`'],
  [
    '`=>`',
    /\b(send|recv|pair|affine|coaffine|state|usage)\s*\([^{}]*$/,
    /^/,
    'types are grouped with braces: `{ ... }`',
  ],
  [
    '`=>`',
    /\b(send|recv|pair)\s[^;]*$/,
    /^[},)|]/,
    'a message is followed by the rest of the protocol, such as `; close`',
  ],
  ['`(`', /\b(send|recv|call|take|put|cell)\s+\w+\s+$/, /^/, 'put this in parentheses'],
  ['an operator', /$/, /^=(?!=)/, 'equality is `==`'],
  ['an operator', /$/, /^&&/, 'write `and`'],
  ['an operator', /\bif\b[^{};]*$/, /^\|\|/, 'write `or`'],
  ['`:`', /[(,;]\s*\w+\s*$/, /^[,)]/, 'every parameter needs a type: `name: TYPE`'],
  ['`;`', /[\w)"]\s+$/, /^[\w#]/, 'a `;` is missing before this'],
];

function hintFor({ expected, before, after }: Situation): string | undefined {
  const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(after.slice(0, 1)));
  if (lookalike) return lookalike[1];
  // A misspelt keyword reads as a name, so the error shows only at the next word.
  const previous = expected.has('`(`') && /^[\w{]/.test(after) ? /(\w+)\s*$/.exec(before)?.[1] : undefined;
  const keyword = previous && !KEYWORDS.includes(previous) ? suggest(previous, KEYWORDS) : undefined;
  const slip = SLIPS.find(([wanted, left, right]) => expected.has(wanted) && right.test(after) && left.test(before));
  return keyword ? `instead of \`${previous}\`, ${keyword}` : slip?.[3];
}

/** What could go on with a finished type or expression. That is rarely what is missing. */
const CONTINUATIONS = ['`*`', '`=>`', 'an operator'];

function describe(expected: ReadonlySet<string>): string {
  // A general description covers the particular ways in which such a thing starts.
  if (expected.has('`proc`')) return 'a definition or a command';
  const general = ['a process', 'a type'].find((description) => expected.has(description));
  if (general) return general;
  if (expected.has('`->`') && expected.has('`<-`')) return 'the rest of an action or a call';
  const unlikely = expected.has('`=>`') ? [...CONTINUATIONS, '`(`'] : CONTINUATIONS;
  const words = [...expected].filter((word) => !unlikely.includes(word)).sort();
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

export function explain(error: GrammarError, text: string): SyntaxFault {
  const start = error.location.start.offset;
  const expected = new Set<string>();
  for (const each of error.expected ?? []) {
    if (each.type === 'literal') expected.add(`\`${each.text}\``);
    if (each.type === 'other') expected.add(each.description);
  }
  const after = text.slice(start, start + CONTEXT);
  const hint = hintFor({ expected, before: text.slice(Math.max(0, start - CONTEXT), start), after });
  const found = /^(#?\w{1,40}|;;|&&|\|\||\S)/u.exec(after)?.[0];
  if (found === undefined) {
    const end = text.trimEnd().length;
    return new SyntaxFault(`expected ${describe(expected)}, but the file ends here`, { start: end, end }, hint);
  }
  const message = `expected ${describe(expected)}, but found \`${printable(found)}\``;
  return new SyntaxFault(message, { start, end: start + found.length }, hint);
}
