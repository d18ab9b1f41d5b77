import { printable } from '../bytecode-spec/errors.ts';
import type { Source, Span } from './source.ts';

/** A stretch of one line. Lines and columns count from 1, in code points. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** The whole line. */
  readonly text: string;
  /** What to say beside the underline, or the empty string. */
  readonly label: string;
}

export interface Diagnostic extends Place {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  /** A second place that explains the first. */
  readonly related?: Place;
  readonly hint?: string;
}

export interface Details {
  readonly label?: string;
  readonly related?: { readonly source?: Source; readonly span: Span; readonly label: string };
  readonly hint?: string | (() => string | undefined);
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** "a, b or c". */
export function oneOf(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];
}

function placeOf(source: Source, span: Span, label = ''): Place {
  const { file, line, column, length } = source.site(span);
  return { file, line, column, length, text: source.line(line), label };
}

export function diagnostic(
  severity: Diagnostic['severity'],
  source: Source,
  span: Span,
  message: string,
  { label, related, hint }: Details = {},
): Diagnostic {
  const advice = typeof hint === 'function' ? hint() : hint;
  return {
    severity,
    message,
    ...placeOf(source, span, label),
    ...(related && { related: placeOf(related.source ?? source, related.span, related.label) }),
    ...(advice && { hint: advice }),
  };
}

const WINDOW = 100;

const shown = (characters: string | string[]): string => printable([...characters].join('').replaceAll('\t', '    '));

/** The terminal cells that text takes. */
function widthOf(text: string): number {
  const wide = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]|\p{Emoji_Presentation}/u;
  let width = 0;
  for (const character of text) width += wide.test(character) ? 2 : /\p{M}/u.test(character) ? 0 : 1;
  return width;
}

function excerpt({ line, column, length, text, label }: Place, gutter: number, mark: string): string[] {
  // A line may be megabytes long, so it is split into code points only if those differ from its units.
  const characters = /[\ud800-\udfff]/.test(text) ? [...text] : text;
  const from = column > WINDOW ? column - WINDOW / 2 : 0;
  const to = from + WINDOW * 1.5;
  const lead = from > 0 ? '...' : '';
  const before = lead + shown(characters.slice(from, column - 1));
  const marked = shown(characters.slice(column - 1, Math.min(column - 1 + length, to)));
  const visible = lead + shown(characters.slice(from, to)) + (characters.length > to ? '...' : '');
  const underline = ' '.repeat(widthOf(before)) + mark.repeat(Math.max(1, widthOf(marked)));
  return [`${String(line).padStart(gutter)} | ${visible}`, `${' '.repeat(gutter)} | ${underline} ${label}`];
}

/** A diagnostic as a terminal shows it: the message, the place, and the line with that place underlined. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { severity, message, related, hint } = diagnostic;
  const gutter = String(Math.max(diagnostic.line, related?.line ?? 0)).length;
  const margin = ' '.repeat(gutter);
  const where = ({ file, line, column }: Place): string => `${printable(file)}:${line}:${column}`;
  const lines = [`${severity}: ${message}`, `${margin}--> ${where(diagnostic)}`, `${margin} |`];
  lines.push(...excerpt(diagnostic, gutter, '^'));
  if (related) lines.push(`${margin}::: ${where(related)}`, ...excerpt(related, gutter, '-'));
  if (hint) lines.push(`${margin} = help: ${hint}`);
  return lines.map((line) => `${line.trimEnd()}\n`).join('');
}
