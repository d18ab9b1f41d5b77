import type { HeapObject, ProcessObject, RecordObject, Slot } from '../../host/observe/stepper.ts';
import type { Excerpts } from './excerpts.ts';

// What the box of each kind of object says, before it has a place.

/** An arrow to an object, or to the `0` that stands for a far side that has ended. */
export interface Link {
  readonly target: number | 'ended';
  /** The chip that it starts from. Without one it starts from the box. */
  readonly chip?: number;
  /** What the target is, for it being here. */
  readonly role?: string;
}

export interface Box {
  readonly kind: string;
  readonly title: string;
  readonly code: readonly string[];
  readonly notes: readonly string[];
  /** A row at the bottom: the endpoints of a process, or the queue of a record. */
  readonly chips: readonly string[];
  readonly links: readonly Link[];
}

const COLUMNS = 30;
const TITLES = { process: 'suspended', closure: 'closure', server: 'server', affine: 'affine closure' };
const BLANK = { code: [], notes: [], chips: [], links: [] };

export const ENDED: Box = { ...BLANK, kind: 'ended', title: '0 (ended)' };
export const LEFT_OUT: Box = { ...BLANK, kind: 'ended', title: '… not drawn' };

function clip(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

/** Breaks text at spaces into at most `most` lines. */
function wrap(text: string, most: number): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${COLUMNS - 1}}(?=\\s|$)|\\S{${COLUMNS}}`, 'gu')) ?? [];
  return lines.length <= most ? lines : [...lines.slice(0, most - 1), clip(lines.slice(most - 1).join(' '), COLUMNS)];
}

const linksOf = (slots: readonly Slot[]): Link[] =>
  slots.flatMap(({ target }, chip) => (target === undefined ? [] : [{ target, chip }]));

function processBox(object: ProcessObject, role: string | undefined, excerpts: Excerpts): Box {
  const pointers = object.registers.filter(({ target }) => target !== undefined);
  const values = object.registers.filter(({ target }) => target === undefined);
  const shown = values.map(({ name, text }) => `${name}=${clip(text, 20)}`).join('  ');
  const own =
    object.own && (object.kind === 'process' ? ` on ${clip(object.own, 14)}` : ` for ${clip(object.own, 14)}`);
  return {
    kind: role === 'running' ? role : object.kind,
    title: (role ?? TITLES[object.kind]) + own,
    code: wrap(excerpts.process(object.position), 3),
    notes: wrap(object.calling && values.length > 0 ? `passes ${shown}` : shown, 3),
    chips: pointers.map(({ name }) => clip(name, 12)),
    links: linksOf(pointers),
  };
}

function recordBox({ queue, length, incoming, far }: RecordObject, concurrent: boolean): Box {
  const chips = queue.map(({ text }) => clip(text, 16));
  if (length > queue.length) chips.push(`+${length - queue.length}`);
  return {
    ...BLANK,
    kind: length === 0 ? 'record empty' : 'record',
    title: `${concurrent ? 'concurrent ' : ''}record${length === 0 ? '' : incoming ? ' · ↑ to read' : ' · ↓ written'}`,
    chips: length === 0 ? ['nil'] : chips,
    links: [...linksOf(queue), { target: far ?? 'ended' }],
  };
}

export function boxOf(
  object: HeapObject,
  role: string | undefined,
  objects: Readonly<Record<number, HeapObject>>,
  excerpts: Excerpts,
): Box {
  switch (object.kind) {
    case 'record':
      return recordBox(object, objects[object.far ?? 0]?.kind === 'port');
    case 'port': {
      const { waiting, abandoned } = object;
      const holds = objects[waiting ?? 0]?.kind === 'record' ? 'has messages' : 'a thread waits';
      const notes = [abandoned ? 'abandoned' : waiting === undefined ? 'empty' : holds];
      return {
        ...BLANK,
        kind: 'port',
        title: 'port',
        notes,
        links: waiting ? [{ target: waiting, role: 'blocked' }] : [],
      };
    }
    case 'cell': {
      const { content, references, waiters } = object;
      return {
        ...BLANK,
        kind: content ? 'cell' : 'cell empty',
        title: `cell · ${references} ${references === 1 ? 'user' : 'users'}`,
        chips: [content ? clip(content.text, 24) : 'taken'],
        links: [
          ...linksOf(content ? [content] : []),
          ...waiters.map((target, at) => ({ target, role: `waiter ${at + 1}` })),
        ],
      };
    }
    default:
      return processBox(object, role, excerpts);
  }
}
