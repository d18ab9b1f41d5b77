import { printable } from '../../bytecode-spec/errors.ts';
import type { Expectation } from '../../generated/parser.js';
import { oneOf } from '../diagnostics.ts';
import { SyntaxFault } from '../syntax.ts';

// Turns what the parser expected into words.

/** What could go on with a finished type or expression. That is rarely what is missing. */
const CONTINUATIONS = ['`*`', '`=>`', 'an operator'];

function describe(expected: ReadonlySet<string>): string {
  // A general description covers the particular ways in which such a thing starts.
  if (expected.has('`proc`')) return expected.has('a process') ? 'a definition or a command' : 'a definition';
  const general = ['a process', 'a type'].find((description) => expected.has(description));
  if (general) return general;
  if (expected.has('`->`') && expected.has('`<-`')) return 'the rest of an action or a call';
  const unlikely = expected.has('`=>`') ? [...CONTINUATIONS, '`(`'] : CONTINUATIONS;
  const words = [...expected].filter((word) => !unlikely.includes(word)).sort();
  // Only a module's name must be followed by one of those.
  return words.length === 0 ? '`(`' : oneOf(words);
}

/** The error at `start`, which is as far as the parser came. */
export function explain(text: string, start: number, expectations: readonly Expectation[]): SyntaxFault {
  const expected = new Set<string>();
  for (const each of expectations) {
    if (each.type === 'literal') expected.add(`\`${each.text}\``);
    if (each.type === 'other') expected.add(each.description);
  }
  const found = /^(#?\w{1,40}|;;|&&|\|\||\S)/u.exec(text.slice(start))?.[0];
  if (found === undefined) {
    const end = text.trimEnd().length;
    const message = `expected ${describe(expected)}, but the file ends here`;
    return new SyntaxFault(message, { start: end, end }, undefined, expected);
  }
  const message = `expected ${describe(expected)}, but found \`${printable(found)}\``;
  return new SyntaxFault(message, { start, end: start + found.length }, undefined, expected);
}
