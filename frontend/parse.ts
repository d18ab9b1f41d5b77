import { printable } from '../bytecode-spec/errors.ts';
import { SyntaxError as GrammarError, parse as parseFile } from '../generated/parser.js';
import { type Diagnostic, diagnostic } from './diagnostics.ts';
import type { Source } from './source.ts';
import { type Item, SyntaxFault } from './syntax.ts';

const MOST_SYNTAX_ERRORS = 10;

/** Characters that word processors put in place of the ones that the language uses. */
const LOOKALIKES: [RegExp, string][] = [
  [/[“”„«»]/, 'this is a typographic quote; strings take the straight `"`'],
  [/['‘’`]/, 'strings take the straight double quote `"`'],
  [/[–—−]/, 'this is a typographic dash; write `-`'],
  [/[^\0-\x7f]/, 'outside strings and comments, only ASCII is allowed'],
];

function listed(words: string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

function explain(error: GrammarError, text: string): SyntaxFault {
  const start = error.location.start.offset;
  const words = new Set<string>();
  for (const expected of error.expected ?? []) {
    if (expected.type === 'literal') words.add(`\`${expected.text}\``);
    if (expected.type === 'other') words.add(expected.description);
  }
  // A general description covers the particular ways in which such a thing starts.
  const general = words.has('`proc`')
    ? 'a definition or a command'
    : ['a process', 'a type'].find((description) => words.has(description));
  const wanted = general ?? listed([...words].sort());
  const found = /^(#?\w+|;;|\S)/u.exec(text.slice(start, start + 40))?.[0];
  if (found === undefined) {
    const end = text.trimEnd().length;
    return new SyntaxFault(`expected ${wanted}, but the file ends here`, { start: end, end });
  }
  const hint = LOOKALIKES.find(([pattern]) => pattern.test(found))?.[1];
  const message = `expected ${wanted}, but found \`${printable(found)}\``;
  return new SyntaxFault(message, { start, end: start + found.length }, hint);
}

/** Parses a file. After a syntax error it goes on from the next `;;`, but only to report further ones. */
export function parse(source: Source): { items: Item[]; errors: Diagnostic[] } {
  const errors: Diagnostic[] = [];
  for (let from = 0; errors.length < MOST_SYNTAX_ERRORS; ) {
    const text = source.text.slice(from);
    try {
      const items: Item[] = parseFile(text);
      return { items: errors.length === 0 ? items : [], errors };
    } catch (error) {
      const fault = error instanceof GrammarError ? explain(error, text) : error;
      if (!(fault instanceof SyntaxFault)) throw fault;
      const { message, span, hint } = fault;
      errors.push(diagnostic('error', source, { start: from + span.start, end: from + span.end }, message, { hint }));
      const next = text.indexOf(';;', span.start);
      if (next < 0 || message.endsWith('never closed')) break;
      from += next + 2;
    }
  }
  return { items: [], errors };
}
