import { printer } from 'prettier/doc';
import { type Diagnostic, diagnostic } from '../../frontend/diagnostics.ts';
import { expand } from '../../frontend/expand/items.ts';
import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import { TOO_LARGE } from '../../frontend/load/includes.ts';
import { parseWritten } from '../../frontend/parse/parse-written.ts';
import { guessHint } from '../../frontend/parse/syntax-hints.ts';
import { Source } from '../../frontend/source.ts';
import { Cursor } from './cursor.ts';
import { printItems } from './items.ts';
import { WIDTHS } from './layout.ts';

export interface Refusal {
  readonly ok: false;
  readonly diagnostics: readonly Diagnostic[];
}

export type Formatted = { readonly ok: true; readonly text: string } | Refusal;

export const WOULD_BE_TOO_LARGE = `formatting would make this file larger than the limit of ${SOURCE_LIMITS.bytes} bytes`;

const BYTE_ORDER_MARK = '\ufeff';
const LINE_END = /\r\n?|\n/;

/** Past this `Cursor.nesting` the indentation alone could fill the memory, so the text is not even laid out. */
const MOST_NESTING = 4 * SOURCE_LIMITS.bytes;

/**
 * A text in the one style, or its syntax errors. Only the spaces between tokens change. A byte-order mark stays, and
 * every line ends as the first one does. `file` is the name for diagnostics.
 */
export function format(text: string, file = ''): Formatted {
  const source = new Source(file, text);
  if (source.text.length > SOURCE_LIMITS.bytes) return refuse(source, TOO_LARGE);
  const { items } = parseWritten(source.text);
  const diagnostics = [...expand(source, items, guessHint).remarks.values()]
    .flat()
    .filter(({ severity }) => severity === 'error');
  if (diagnostics.length > 0) return { ok: false, diagnostics: diagnostics.slice(0, SOURCE_LIMITS.errors) };

  const cursor = new Cursor(source.text);
  const doc = printItems(cursor, items);
  if (cursor.nesting > MOST_NESTING) return refuse(source, WOULD_BE_TOO_LARGE);
  const { formatted } = printer.printDocToString(doc, { printWidth: WIDTHS.line, tabWidth: WIDTHS.indent });

  const mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  const lineEnd = LINE_END.exec(text)?.[0] ?? '\n';
  const last = items.at(-1);
  const unread = last?.kind === 'quit' ? textAfter(text.slice(mark.length), last.next) || lineEnd : '';
  const result = mark + formatted.replaceAll('\n', lineEnd) + unread;
  return result.length > SOURCE_LIMITS.bytes ? refuse(source, WOULD_BE_TOO_LARGE) : { ok: true, text: result };
}

/** The text as it is in the file, from an offset that counts each line end as one character. */
function textAfter(text: string, offset: number): string {
  let at = 0;
  for (let passed = 0; passed < offset; passed++) at += text.startsWith('\r\n', at) ? 2 : 1;
  return text.slice(at);
}

export function refuse(source: Source, message: string, offset = 0): Refusal {
  return { ok: false, diagnostics: [diagnostic('error', source, { start: offset, end: offset }, message)] };
}
