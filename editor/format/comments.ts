import { builders } from 'prettier/doc';

// A *gap* is the text between two tokens: spaces and comments. A comment never leaves its gap, and keeps the line ends
// around it. So formatting again finds each gap as it was left, and lays it out in the same way.

const { hardline, indent, join, lineSuffix, literalline } = builders;

export type Doc = builders.Doc;

interface Comment {
  readonly text: string;
  readonly lineEndsBefore: number;
}

export interface Gap {
  readonly comments: readonly Comment[];
  /** After the last comment, or in the whole gap if it has none. */
  readonly lineEnds: number;
  /** Where the next token starts. */
  readonly end: number;
}

/** What the style puts in a gap. */
export interface Separator {
  readonly doc: Doc;
  /** Whether a line may end here. If a comment ends one anywhere else, what follows is indented. */
  readonly mayBreak: boolean;
  readonly keepsBlankLine: boolean;
}

const SPACE = /[\s\u200b]/;

function endOfComment(text: string, start: number): number {
  if (text.startsWith('/*', start)) return text.indexOf('*/', start + 2) + 2;
  const lineEnd = text.indexOf('\n', start);
  return lineEnd < 0 ? text.length : lineEnd;
}

/** The gap at an offset of a text that has no syntax error. */
export function readGap(text: string, start: number): Gap {
  const comments: Comment[] = [];
  let lineEnds = 0;
  let at = start;
  while (at < text.length) {
    if (text.startsWith('//', at) || text.startsWith('/*', at)) {
      const end = endOfComment(text, at);
      comments.push({ text: text.slice(at, end), lineEndsBefore: lineEnds });
      lineEnds = 0;
      at = end;
    } else if (!SPACE.test(text[at])) break;
    else if (text[at++] === '\n') lineEnds++;
  }
  return { comments, lineEnds, end: at };
}

/** A string or a comment, whose later lines stay as they are. */
export const verbatim = (text: string): Doc => (text.includes('\n') ? join(literalline, text.split('\n')) : text);

function spacing(lineEnds: number, keepsBlankLine: boolean): Doc {
  if (lineEnds === 0) return ' ';
  return lineEnds > 1 && keepsBlankLine ? [hardline, hardline] : hardline;
}

/** The comments of a gap, from the start of the first to the end of the last. */
function commentsOf({ comments }: Gap): Doc {
  return comments.map(({ text, lineEndsBefore }, index) => [
    index > 0 ? spacing(lineEndsBefore, true) : '',
    // As a suffix it takes no width, so a long remark does not break up the code before it.
    text.startsWith('//') ? lineSuffix(text) : verbatim(text),
  ]);
}

const OPENS = /^[([]/;
const CLOSES = /^[)\]}]/;
const PUNCTUATION = /^[)\]},;:]/;
const STARTS_AT_THE_MARGIN = /^(\{|;;|else\b)/;

/** `previous` is the token before the gap, and `next` is the start of the text after it. */
export function printGap(gap: Gap, separator: Separator, previous: string, next: string): Doc {
  const { comments, lineEnds } = gap;
  if (comments.length === 0) return lineEnds > 1 && separator.keepsBlankLine ? [hardline, hardline] : separator.doc;
  if (lineEnds === 0 && comments.every(({ lineEndsBefore }) => lineEndsBefore === 0)) {
    const staysBehind = (separator.mayBreak ? CLOSES : PUNCTUATION).test(next);
    if (staysBehind) return [OPENS.test(previous) ? '' : ' ', commentsOf(gap), separator.doc];
    return [separator.doc || (OPENS.test(previous) ? '' : ' '), commentsOf(gap), ' '];
  }
  const before = comments[0].lineEndsBefore;
  if (CLOSES.test(next)) return [indent([spacing(before, true), commentsOf(gap)]), hardline];
  const lines = [spacing(before, separator.keepsBlankLine), commentsOf(gap), spacing(lineEnds, true)];
  return separator.mayBreak || STARTS_AT_THE_MARGIN.test(next) ? lines : indent(lines);
}

/** The gap before a file's first item. */
export function printFirstGap(gap: Gap): Doc {
  return gap.comments.length > 0 ? [commentsOf(gap), spacing(gap.lineEnds, true)] : '';
}

/** The gap that ends a file, which may be all of the file. */
export function printLastGap(gap: Gap, isAll: boolean): Doc {
  if (gap.comments.length === 0) return isAll ? '' : hardline;
  return [isAll ? '' : spacing(gap.comments[0].lineEndsBefore, true), commentsOf(gap), hardline];
}
