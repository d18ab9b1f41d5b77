import { type DefinedNames, type Name, SyntaxFault } from '../syntax.ts';
import type { Item } from '../written.ts';
import { FORMS } from './keywords.ts';
import { isRunaway, isWord, tokens } from './tokens.ts';

// After a syntax error: where the broken item ends, and what it would have defined.

/** How many possible ends are passed over in the hope that the item's braces close. */
const MOST_DOUBTFUL_ENDS = 10;

const depthChange = ({ text }: Name): number => (text === '{' ? 1 : text === '}' ? -1 : 0);

/** The item that starts at or after `from` and has the fault. */
export function brokenItem(text: string, from: number, reported: SyntaxFault): Item & { kind: 'broken' } {
  const fault = forgottenQuote(text, from, reported.span.start) ?? reported;
  const [first] = tokens(text, from);
  const start = Math.min(first?.start ?? text.length, fault.span.start);
  const end = endOfItem(text, start, fault.span.start);
  const names = definedNames(() => tokens(text.slice(0, end), start, true));
  return { kind: 'broken', fault, names, start, end, next: end };
}

/** A string whose end was forgotten takes all up to the next quote, so the parser stumbles only there. */
function forgottenQuote(text: string, from: number, faultAt: number): SyntaxFault | undefined {
  const faultLine = text.lastIndexOf('\n', faultAt - 1);
  for (const token of tokens(text, from)) {
    if (token.start >= faultLine) break;
    if (token.end > faultLine && isRunaway(text, token)) {
      const quote = { start: token.start, end: token.start + 1 };
      return new SyntaxFault('this string is not closed on its line', quote, 'end it with `"`');
    }
  }
  return undefined;
}

/**
 * An item ends at the first `;;` after its fault, or before a definition if that `;;` was forgotten. Inside braces
 * either may be a slip itself, so there a later end is better if the braces have closed by then.
 */
function endOfItem(text: string, start: number, faultAt: number): number {
  const doubtful: number[] = [];
  let depth = 0;
  let previous: Name | undefined;
  for (const token of tokens(text, start, true)) {
    let end: number | undefined;
    if (token.text === ';;' && token.end > faultAt) end = token.end;
    else if (previous && startsDefinition(text, previous, token, faultAt)) {
      if (previous.end === doubtful.at(-1)) break;
      end = previous.end;
    }
    if (end !== undefined && depth <= 0) return end;
    if (end !== undefined && doubtful.push(end) > MOST_DOUBTFUL_ENDS) break;
    depth += depthChange(token);
    previous = token;
  }
  return doubtful[0] ?? text.length;
}

/** A keyword can be read as a name, so the fault may lie one word into the definition. */
function startsDefinition(text: string, previous: Name, token: Name, faultAt: number): boolean {
  const definition = /(private\s+)?(proc|type|fun)\s+[a-zA-Z]|(include|import)\s*"/y;
  definition.lastIndex = token.start;
  if (!definition.test(text) || definition.lastIndex <= faultAt) return false;
  if (previous.text === 'and' || previous.text === 'private') return false;
  return previous.text === '}' || previous.text === ';' || text.slice(previous.end, token.start).includes('\n');
}

const KINDS = new Map<string, keyof DefinedNames>([
  ['type', 'types'],
  ['proc', 'processes'],
  ['fun', 'functions'],
]);

const BEFORE_NAME = new Set([...KINDS.keys(), 'private', 'and', 'rec', 'corec', 'unsafe_rec', 'gen_rec']);

function definedNames(item: () => Iterable<Name>): DefinedNames | null {
  const [first, second, third] = item();
  const keyword = (first?.text === 'private' ? second : first)?.text;
  if (keyword === 'include' || keyword === 'import') return null;
  const kind = KINDS.get(keyword);
  if (kind) return { types: [], processes: [], functions: [], [kind]: declaredNames(item()) };
  // The keyword may be misspelt or missing, as in `porc p() { ... }`, and then the name may be of any kind.
  const isDefinition = isWord(first) && !FORMS.has(first.text) && hasBrace(item());
  const names = isDefinition
    ? (isWord(second) ? [second, third].filter(isWord) : []).concat(declaredNames(item()))
    : [];
  return { types: names, processes: names, functions: names };
}

function hasBrace(item: Iterable<Name>): boolean {
  for (const { text } of item) if (text === '{') return true;
  return false;
}

/** The first name, and each that follows a whole declaration. */
function declaredNames(item: Iterable<Name>): Name[] {
  const names: Name[] = [];
  let depth = 0;
  let expectsName = true;
  let candidate: Name | undefined;
  let previous = '';
  for (const token of item) {
    depth += depthChange(token);
    if (token.text === 'and' && (depth <= 0 || previous === '}')) expectsName = true;
    previous = token.text;
    if (expectsName && isWord(token)) candidate = token;
    // A keyword is the name itself only if no word follows it.
    if (candidate === token && BEFORE_NAME.has(token.text)) continue;
    if (candidate) names.push(candidate);
    candidate = undefined;
    expectsName = token.text === '}' && depth <= 0;
  }
  return names;
}
