import type { SourcePosition } from '../../host/index.ts';
import { EXAMPLES } from '../examples.ts';
import type { Subject } from '../messages.ts';

const LONGEST = 160;
const TOKEN = /"(?:[^"\\]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|;;|[\s\S]/gu;

/** The source at the positions that the machine reports. */
export class Excerpts {
  private readonly files = new Map<string, string[] | undefined>();

  constructor(private readonly subject: Subject) {}

  /** The one action at a position. */
  action(position: SourcePosition | undefined): string {
    const rest = position && this.from(position);
    if (!position || !rest) return position ? `${position.file}:${position.line}:${position.column}` : '';
    const text = [...rest].slice(0, position.length).join('');
    // The position of a cut is that of its annotation.
    return text.startsWith('|') ? `cut ${text}` : text;
  }

  /** What is left of a process: the text from its next action to the end of its block. */
  process(position: SourcePosition | undefined): string {
    const rest = position && this.from(position);
    if (!rest) return this.action(position) || '…';
    if (rest.startsWith('|')) return `cut { … ${this.action(position).slice(4)} … }`;
    let [text, depth] = ['', 0];
    for (const [token] of rest.matchAll(TOKEN)) {
      if ('({'.includes(token)) depth++;
      if (')}'.includes(token)) depth--;
      if (depth < 0 || token === ';;' || (depth === 0 && token === '|')) break;
      if (!/^\/[/*]/.test(token)) text += token;
    }
    return text.replace(/\s+/g, ' ').trim().slice(0, LONGEST);
  }

  private from({ file, line, column }: SourcePosition): string | undefined {
    const { subject, files } = this;
    if (!('text' in subject)) return undefined;
    if (!files.has(file)) files.set(file, (file === subject.file ? subject.text : EXAMPLES.get(file))?.split('\n'));
    const [first, ...others] = files.get(file)?.slice(line - 1, line + 7) ?? [];
    if (first === undefined) return undefined;
    return [[...first].slice(column - 1).join(''), ...others].join('\n').slice(0, 4 * LONGEST);
  }
}
