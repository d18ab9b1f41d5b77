const TOKEN =
  /\/\/[^\n]*|\/\*[\s\S]*?\*\/|"[^"\\]*(?:\\[\s\S][^"\\]*)*"|0x\w+|\d+(?:\.\d+)?(?:e[-+]?\d+)?|\w+(?:::\w+)?|[=!<>]=|\.\.|\S/gi;

const KEYWORDS = new Set('and or if then else let for in with'.split(' '));
const NO_SPACE_BEFORE = new Set([')', ']', ',', ';', ':', '..']);
const NO_SPACE_AFTER = new Set(['(', '[', '..', '!', '~']);

/** `f < A, B > (`, which is rarely two comparisons. */
const TYPE_ARGUMENTS = /("(?:[^"\\]|\\.)*")| < ([\w:, ()]+) > \(/g;

const endsOperand = (token: string): boolean => /[\w")\]}]$/.test(token) && !KEYWORDS.has(token);

/**
 * The source of an expression on one line, with the usual spaces and no comments. It goes into the bytecode, which must
 * not depend on a program's layout. The result is cut off after `longest` characters.
 */
export function quote(source: string, longest: number): string {
  let [text, previous, isJoined] = ['', '', true];
  for (const [token] of source.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token)) continue;
    if (text.length > longest) break;
    const isApplied = (token === '(' || token === '[') && endsOperand(previous);
    text += isJoined || isApplied || NO_SPACE_BEFORE.has(token) ? token : ` ${token}`;
    isJoined = NO_SPACE_AFTER.has(token) || (token === '-' && !endsOperand(previous));
    previous = token;
  }
  const line = text.length > longest ? `${text.slice(0, longest).toWellFormed()}...` : text;
  return line.replaceAll('\n', '\\n').replace(TYPE_ARGUMENTS, (_, string, types) => string ?? `<${types}>(`);
}
