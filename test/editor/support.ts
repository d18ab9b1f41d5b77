import { expect } from 'vitest';
import type { Edit, Position, Range } from '../../editor/answers.ts';
import { LanguageService } from '../../editor/service.ts';

export const MAIN = '/project/main.clls';

export function positionIn(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length - 1, character: lines[lines.length - 1].length };
}

function offsetIn(text: string, { line, character }: Position): number {
  const lines = text.split(/(?<=\r\n|\r(?!\n)|\n)/);
  return lines.slice(0, line).join('').length + character;
}

export const sliceOf = (text: string, { start, end }: Range) => text.slice(offsetIn(text, start), offsetIn(text, end));

export function edited(text: string, edits: readonly Pick<Edit, 'range' | 'text'>[]): string {
  const placed = edits.map((edit) => ({ ...edit, start: offsetIn(text, edit.range.start) }));
  return placed
    .sort((a, b) => b.start - a.start)
    .reduce((now, edit) => now.slice(0, edit.start) + edit.text + now.slice(offsetIn(text, edit.range.end)), text);
}

/** A service with one open file, in which `§` marks the cursor, and with `saved` files beside it. */
export function opened(marked: string, saved: Record<string, string> = {}) {
  const disk = new Map(Object.entries(saved).map(([name, text]) => [`/project/${name}`, text]));
  const service = new LanguageService({
    read: (path) => disk.get(path),
    exists: (path) => disk.has(path),
    realPath: (path) => path,
    list: () => [...disk.keys()],
  });
  const text = marked.replace('§', '');
  const at = positionIn(text, Math.max(0, marked.indexOf('§')));
  service.update(MAIN, text);
  const messages = async (file = MAIN) => (await service.problems(file)).map(({ message }) => message.split('\n')[0]);
  const actions = () => service.codeActions(MAIN, { start: at, end: at });
  /** Carries out the one code action whose title matches. */
  const act = async (title: RegExp) => {
    const found = (await actions()).filter((action) => title.test(action.title));
    expect(found, marked).toHaveLength(1);
    const result = edited(text, found[0].edits);
    service.update(MAIN, result);
    return result;
  };
  return { service, disk, text, at, messages, actions, act };
}

export const TYPES = `type Ask { send int; recv ~int; close };;
// What is left to read.
type rec Numbers { choice of { |#Next: send int; Numbers |#End: close } };;
`;
