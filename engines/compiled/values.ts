import type { Step } from '../lower/steps.ts';
import type { Expression } from './ir.ts';
import { hasWord, isTerminal, type Key, type Protocol } from './protocols.ts';

// What the specialiser knows of a variable. A session record exists only here, at compile time: its queue is a list of
// values in registers, and its far side is a frame. At run time an endpoint is one word:
//
// - a positive endpoint is the frame that will read from it, or a port;
// - a negative one is a run of messages on the heap, the item that ended the session, the frame that will write, or
//   a port.

/** A field of the frame that the process was resumed from. It is loaded when it is first needed, if it ever is. */
export interface Field {
  readonly kind: 'field';
  readonly offset: number;
}

export type Word = Expression | Field;

export interface Item {
  readonly key: Key;
  /** The state at which it was written. */
  readonly at: Protocol;
  readonly value: Value | undefined;
}

/** A negative endpoint whose next messages are known. They reach a boundary, where `rest` goes on, or the end. */
export interface Messages {
  readonly kind: 'messages';
  readonly items: readonly Item[];
  readonly rest: Value | undefined;
}

/** An endpoint with writes that its far side has not been given. */
export interface Pending {
  readonly kind: 'pending';
  readonly items: readonly Item[];
  readonly far: Value;
  /** Whether the endpoint may be negative by now. */
  readonly flipped: boolean;
}

/** What a frame may be resumed with: messages, its reader, either, or nothing that a session brings. */
export type Role = 'reader' | 'writer' | 'either' | 'task';

/** Where a suspended process goes on. */
export interface Point {
  /** Undefined for the process that only hands on the pending writes in its one variable. */
  readonly step: Step | undefined;
  /** The variable that it is resumed with, or `NONE`. */
  readonly own: number;
  /** One of the kinds of object that layout.ts lists. */
  readonly kind: number;
  readonly role: Role;
  readonly protocol: Protocol | undefined;
  /** `step` is a `take` whose cell has been won. */
  readonly taken?: boolean;
}

/** The variable in which a forwarding frame keeps its pending writes. */
export const FORWARDED = -2;

export type Environment = Map<number, Value>;

/** A suspended process that has no frame on the heap yet, and may never need one. */
export interface Suspended {
  readonly kind: 'suspended';
  readonly point: Point;
  readonly environment: Environment;
}

export type Value = Word | Messages | Pending | Suspended;

export const isWord = (value: Value): value is Word =>
  value.kind !== 'messages' && value.kind !== 'pending' && value.kind !== 'suspended';

/** The state after the last of some items that do not end their session. */
export function stateAfter(items: readonly Item[]): Protocol {
  const { at, key } = items[items.length - 1];
  return at.after(key);
}

export function prepend(items: readonly Item[], value: Value): Messages {
  if (value.kind !== 'messages') return { kind: 'messages', items, rest: value };
  return { kind: 'messages', items: [...items, ...value.items], rest: value.rest };
}

/** Names what is known of a value, apart from its words and from the frames that it holds, which will become words. */
export function shapeOf(value: Value | undefined): string {
  if (value?.kind === 'messages') return `m${value.items.map(({ key }) => key)}`;
  return value?.kind === 'pending'
    ? `p${value.items[0].at.id}:${value.items.map(({ key }) => key)}${value.flipped ? '?' : ''}`
    : '';
}

/** The same value with each of its parts replaced, in a fixed order. */
export function mapParts(value: Value, replace: (part: Value) => Value): Value {
  if (value.kind !== 'messages' && value.kind !== 'pending') return replace(value);
  const items = value.items.map((item) => (item.value ? { ...item, value: replace(item.value) } : item));
  if (value.kind === 'pending') return { ...value, items, far: replace(value.far) };
  return { ...value, items, rest: value.rest && replace(value.rest) };
}

function framesIn(value: Value | undefined): number {
  if (value?.kind === 'suspended') return 1 + countFrames(value.environment);
  if (value?.kind !== 'messages' && value?.kind !== 'pending') return 0;
  return value.items.reduce(
    (count, item) => count + framesIn(item.value),
    framesIn(value.kind === 'pending' ? value.far : value.rest),
  );
}

/** How many suspended processes the variables hold that have no frame on the heap yet. */
export function countFrames(environment: Environment): number {
  let count = 0;
  environment.forEach((value) => {
    count += framesIn(value);
  });
  return count;
}

/** The environment of a version, with the words that it is entered with. */
export function inflate(environment: Environment, words: readonly Word[]): Environment {
  let next = 0;
  return new Map([...environment].map(([name, value]) => [name, mapParts(value, () => words[next++])]));
}

/** The messages of a run, over its words. */
export function messagesOf(
  start: Protocol,
  run: readonly Key[],
  words: readonly Word[],
  rest: Value | undefined,
): Messages {
  let [at, next] = [start, 0];
  const items = run.map((key): Item => {
    const item = { key, at, value: hasWord(key) ? words[next++] : undefined };
    if (!isTerminal(key)) at = at.after(key);
    return item;
  });
  return { kind: 'messages', items, rest };
}
