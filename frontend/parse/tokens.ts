import type { Name } from '../syntax.ts';

// A rough reading of text as tokens, for where the grammar cannot help: ahead of the parser, and after an error.

/** The offset after the quote that closes the string at `start`, if there is one. */
function endOfString(text: string, start: number): number | undefined {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === '\\') at++;
  }
  return undefined;
}

/**
 * Whether a string looks as if its closing quote was forgotten: it runs into a later line, and leaves an odd number of
 * quotes there, so it seems to end where another one starts.
 */
export function isRunaway(text: string, string: Name): boolean {
  if (!string.text.startsWith('"') || !string.text.includes('\n')) return false;
  const lineEnd = text.indexOf('\n', string.end);
  const rest = text.slice(string.end, lineEnd < 0 ? text.length : lineEnd);
  return rest.replace(/\\.|[^"]/g, '').length % 2 === 1;
}

export const isComment = ({ text }: Name): boolean => text.startsWith('//') || text.startsWith('/*');

export const isWord = (token: Name | undefined): boolean => /^[a-zA-Z]/.test(token?.text ?? '');

/**
 * The tokens and comments from an offset on. A quote that is never closed is a token by itself, and with
 * `doubtsStrings` so is one that starts a runaway string.
 */
export function* tokensAndComments(text: string, from: number, doubtsStrings = false): Generator<Name> {
  // Of a string or a comment in `/*`, only the start. A backslash takes a quote with it, as it would in a string.
  const pattern = /\/\/[^\n]*|\/\*|\w+|;;|::|\\"|\S/g;
  const upTo = (start: number, end: number): Name => ({ text: text.slice(start, end), start, end });
  pattern.lastIndex = from;
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    const start = found.index;
    let token = upTo(start, pattern.lastIndex);
    if (token.text === '/*') {
      const close = text.indexOf('*/', start + 2);
      token = upTo(start, close < 0 ? text.length : close + 2);
    } else if (token.text === '"') {
      const string = upTo(start, endOfString(text, start) ?? token.end);
      if (!doubtsStrings || !isRunaway(text, string)) token = string;
    }
    pattern.lastIndex = token.end;
    yield token;
  }
}

export function* tokens(text: string, from: number, doubtsStrings = false): Generator<Name> {
  for (const token of tokensAndComments(text, from, doubtsStrings)) if (!isComment(token)) yield token;
}

/** What follows a name where it is bound, as in `x: T`, `recv c(x)`, `x. P`, `c -> x;`, `letc x {` or `let (x, y) =`. */
const AFTER_BINDER = new Set([':', ')', '.', ';', '{', ',', '=', 'in']);

/**
 * Every name that the item at `from` binds, and other words too, but none that is only ever a keyword or called.
 * A cut binds its name after the first use, so the parser cannot collect these as it goes.
 */
export function boundNames(text: string, from: number): Set<string> {
  const names = new Set<string>();
  let previous = '';
  for (const { text: token } of tokens(text, from)) {
    if (token === ';;') break;
    if (AFTER_BINDER.has(token)) names.add(previous);
    if (previous === 'to') names.add(token);
    previous = token;
  }
  return names;
}
