const KEYWORDS = new Set('and or if then else let for in with'.split(' '));
const NO_SPACE_BEFORE = new Set([')', ']', ',', ';', ':', '..']);
const NO_SPACE_AFTER = new Set(['(', '[', '..', '!', '~']);

const endsOperand = (token: string): boolean => /[\w")\]}]$/.test(token) && !KEYWORDS.has(token);

/**
 * The source of an expression on one line, with the usual spaces and no comments. It goes into the bytecode, which must
 * not depend on a program's layout. The result is cut off after `longest` characters.
 */
export function quote(source: string, longest: number): string {
  const tokens =
    /\/\/[^\n]*|\/\*[\s\S]*?\*\/|"[^"\\]*(?:\\[\s\S][^"\\]*)*"|0x\w+|\d+(?:\.\d+)?(?:e[-+]?\d+)?|\w+(?:::\w+)?|[=!<>]=|\.\.|\S/gi;
  let [text, previous, isJoined] = ['', '', true];
  for (const [token] of source.matchAll(tokens)) {
    if (/^\/[/*]/.test(token)) continue;
    if (text.length > longest) break;
    const isApplied = (token === '(' || token === '[') && endsOperand(previous);
    text += isJoined || isApplied || NO_SPACE_BEFORE.has(token) ? token : ` ${token}`;
    isJoined = NO_SPACE_AFTER.has(token) || (token === '-' && !endsOperand(previous));
    previous = token;
  }
  const line = text.length > longest ? `${text.slice(0, longest).toWellFormed()}...` : text;
  // `f < A, B > (` is rarely two comparisons.
  const typeArguments = /("(?:[^"\\]|\\.)*")| < ([\w:, ()]+) > \(/g;
  return line.replaceAll('\n', '\\n').replace(typeArguments, (_, string, types) => string ?? `<${types}>(`);
}
