import { WIDTHS } from '../format/layout.ts';

/** Source that is being written, without the indentation of the place where it will stand. */
export type Lines = readonly string[];

const INDENT = ' '.repeat(WIDTHS.indent);

export const indented = (lines: Lines, by = INDENT): Lines => lines.map((line) => by + line);

export const block = (heading: string, body: Lines): Lines => [`${heading} {`, ...indented(body), '}'];

/** Lines after a heading: beside it if they are short and have no block, and else under it, as the formatter has them. */
export function headed(heading: string, body: Lines): Lines {
  const joined = body.join(' ');
  const isShort = joined.length <= WIDTHS.steps && !body.some((line) => line.startsWith(INDENT));
  return isShort ? [`${heading} ${joined}`] : [heading, ...indented(body)];
}

export function enclose(before: string, lines: Lines, after: string): Lines {
  return lines.map((line, at) => (at === 0 ? before : '') + line + (at === lines.length - 1 ? after : ''));
}

/** A statement, and the rest of its process. */
export const followedBy = (statement: Lines, rest: Lines): Lines => [...enclose('', statement, ';'), ...rest];

export const besides = (left: Lines, right: Lines): Lines => block('par', [...left, '||', ...right]);
