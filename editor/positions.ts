import type { Place } from '../frontend/diagnostics.ts';
import { countUpTo, type Source, type Span } from '../frontend/source.ts';
import type { Position, Range } from './answers.ts';

// Between an editor's positions and offsets into a `Source`. That has LF for every line end, which moves no position.

const known = new WeakMap<Source, readonly number[]>();

function lineStarts(source: Source): readonly number[] {
  const starts = known.get(source) ?? [0, ...Array.from(source.text.matchAll(/\n/g), ({ index }) => index + 1)];
  known.set(source, starts);
  return starts;
}

/** A position past the end of its line, or of the text, means that end. */
export function offsetAt(source: Source, { line, character }: Position): number {
  const starts = lineStarts(source);
  if (line < 0) return 0;
  if (line >= starts.length) return source.text.length;
  const end = (starts[line + 1] ?? source.text.length + 1) - 1;
  return Math.min(starts[line] + Math.max(character, 0), end);
}

export function positionAt(source: Source, offset: number): Position {
  const starts = lineStarts(source);
  const line = countUpTo(starts, offset) - 1;
  return { line, character: offset - starts[line] };
}

export function rangeOf(source: Source, { start, end }: Span): Range {
  return { start: positionAt(source, start), end: positionAt(source, end) };
}

export function spanOf(source: Source, { start, end }: Range): Span {
  return { start: offsetAt(source, start), end: offsetAt(source, end) };
}

/** A diagnostic counts from 1, and in code points. */
export function rangeOfPlace({ line, column, length, text }: Place): Range {
  const at = (points: number): Position => {
    let character = 0;
    for (let count = 0; count < points; count++) character += (text.codePointAt(character) ?? 0) > 0xffff ? 2 : 1;
    return { line: line - 1, character };
  };
  return { start: at(column - 1), end: at(column - 1 + length) };
}

/** A cursor at either end of a span is at it. */
export const isAt = ({ start, end }: Span, offset: number): boolean => start <= offset && offset <= end;

export const overlap = (a: Span, b: Span): boolean => a.start <= b.end && b.start <= a.end;

export const startOfLine = (text: string, offset: number): number =>
  offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;

/** The spaces and tabs with which the line of `offset` starts. */
export function indentationAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(startOfLine(text, offset), offset))?.[0] ?? '';
}
