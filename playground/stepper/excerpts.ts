import type { SourcePosition } from '../../host/index.ts';
import { EXAMPLES } from '../examples.ts';
import type { Subject } from '../messages.ts';

const LONGEST = 160;
const WINDOW = 640;
const TOKEN = /"(?:[^"\\]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|;;|[\s\S]/gu;

/** How much of the text before a place on a line belongs to the action there. The place may be inside an expression. */
function startOfAction(before: string): string {
  let start = 0;
  // For each open parenthesis: where its action starts, and whether it holds a closure rather than arguments.
  const open: { start: number; closure: boolean }[] = [];
  for (const { 0: token, index } of before.matchAll(TOKEN)) {
    const innermost = open.at(-1);
    if (token === '(') open.push({ start, closure: false });
    if (token === ')') start = open.pop()?.start ?? start;
    if (token === '.' && innermost) innermost.closure = true;
    const separates = token === ';' && innermost?.closure !== false;
    const endsLabel = token === ':' && /#\w+\s*$/.test(before.slice(start, index));
    if (separates || endsLabel || /^(;;|[{}|.])$/.test(token)) start = index + token.length;
  }
  return before.slice(start).trimStart();
}

/** The source at the positions that the machine reports. */
export class Excerpts {
  private readonly files = new Map<string, string[] | undefined>();

  constructor(private readonly subject: Subject) {}

  /** The one action at a position. */
  action(position: SourcePosition | undefined): string {
    const [, rest] = this.around(position);
    if (!position || !rest) return position ? `${position.file}:${position.line}:${position.column}` : '';
    const text = [...rest].slice(0, position.length).join('');
    // The position of a cut is that of its annotation.
    return text.startsWith('|') ? `cut ${text}` : text;
  }

  /** What is left of a process: the text from its next action to the end of its block. */
  process(position: SourcePosition | undefined): string {
    const [before, rest] = this.around(position);
    if (!rest) return this.action(position) || '…';
    if (rest.startsWith('|')) return `cut { … ${this.action(position).slice(4)} … }`;
    let [text, depth] = ['', 0];
    for (const [token] of (startOfAction(before) + rest).matchAll(TOKEN)) {
      if ('({'.includes(token)) depth++;
      if (')}'.includes(token)) depth--;
      if (depth < 0 || token === ';;' || (depth === 0 && token === '|')) break;
      if (!/^\/[/*]/.test(token)) text += token;
    }
    return text.replace(/\s+/g, ' ').trim().slice(0, LONGEST);
  }

  /** Some of the line before a position, and some of the text from there on. Both are empty without the source. */
  private around(position: SourcePosition | undefined): [string, string] {
    const { subject, files } = this;
    if (!position || !('text' in subject)) return ['', ''];
    const { file, line, column } = position;
    if (!files.has(file)) files.set(file, (file === subject.file ? subject.text : EXAMPLES.get(file))?.split('\n'));
    const [first = '', ...others] = files.get(file)?.slice(line - 1, line + 7) ?? [];
    const characters = [...first];
    const rest = [characters.slice(column - 1, column + WINDOW).join(''), ...others].join('\n');
    return [characters.slice(Math.max(0, column - WINDOW), column - 1).join(''), rest.slice(0, WINDOW)];
  }
}
