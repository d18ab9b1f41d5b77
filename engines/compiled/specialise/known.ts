import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import type { Step } from '../../lower/steps.ts';
import { hasWord, isTerminal, type Key, type Protocol, type Run } from '../analyse/protocol.ts';
import type { Expression, Width } from '../ir/ir.ts';

// What the specialiser knows of a variable. The least that it can know is a word: something that is only there at run
// time. All else exists at compile time alone, and costs nothing unless it has to become a word, on the heap.
//
// A session record is such a thing. Its queue is a list of items, and its far side is a suspended process. As one word:
//
// - a positive endpoint is the frame that will read from it, or a port;
// - a negative one is a run of messages on the heap, the item that ended the session, the frame that will write, or
//   a port.
//
// docs/compiled-engine.md draws these.

/** A field of the frame that the process was resumed from. It is loaded when it is first needed, if it ever is. */
export interface Field {
  readonly kind: 'field';
  readonly width: Width;
  readonly offset: number;
}

export type Word = Expression | Field;

export interface Item {
  readonly key: Key;
  /** The state at which it was written. */
  readonly at: Protocol;
  readonly value: Known | undefined;
}

/** A negative endpoint whose next messages are known. They reach a boundary, where `rest` goes on, or the end. */
export interface Messages {
  readonly kind: 'messages';
  readonly items: readonly Item[];
  readonly rest: Known | undefined;
}

/** An endpoint with writes that its far side has not been given. */
export interface Pending {
  readonly kind: 'pending';
  readonly items: readonly Item[];
  readonly far: Known;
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
  /** The `KIND` of its frame. */
  readonly kind: number;
  readonly role: Role;
  readonly protocol: Protocol | undefined;
  /** `step` is a `take` whose cell has been won. */
  readonly taken?: boolean;
}

/**
 * By variable. Three are the specialiser's own: the writes that a forwarding frame holds, a process's locker, and the
 * server that a procedure is called for.
 */
export type Environment = Map<number, Known>;
export const FORWARDED = -2;
export const LOCKER = -3;
export const SERVER = -4;

/** A suspended process that has no frame on the heap yet, and may never need one. */
export interface Suspended {
  readonly kind: 'suspended';
  readonly point: Point;
  readonly environment: Environment;
  /** The step that started the session on which it is suspended, if that is known. */
  readonly origin: Step | undefined;
}

/** A server or an affine closure, by the step that offers it. Each copy has references of its own to what it holds. */
export interface Offer {
  readonly kind: 'offer';
  readonly step: Step;
  readonly environment: Environment;
}

/** A tuple whose parts are apart. Each copy has references of its own to them. */
export interface Tuple {
  readonly kind: 'tuple';
  readonly type: ValueType;
  readonly parts: readonly Known[];
}

/** The far side that waits on WebAssembly's stack for the answer of this procedure. */
export const CALLER = { kind: 'caller' } as const;

export type Process = Suspended | typeof CALLER;

export type Known = Word | Messages | Pending | Process | Offer | Tuple;

export const isWord = (known: Known): known is Word => 'width' in known;

/** The state after the last of some items that do not end their session. */
export function stateAfter(items: readonly Item[]): Protocol {
  const { at, key } = items[items.length - 1];
  return at.after(key);
}

export function prepend(items: readonly Item[], known: Known): Messages {
  if (known.kind !== 'messages') return { kind: 'messages', items, rest: known };
  return { kind: 'messages', items: [...items, ...known.items], rest: known.rest };
}

/** The origin of the session that an endpoint is part of, if its far side is known. */
export function originOf(endpoint: Known): Step | undefined {
  const far = endpoint.kind === 'pending' ? endpoint.far : endpoint;
  return far.kind === 'suspended' ? far.origin : undefined;
}

/** The variables in increasing order, so that equal environments list their words alike. */
export const inOrder = (environment: Environment): [number, Known][] => [...environment].sort((a, b) => a[0] - b[0]);

/** `name` is given for what a variable holds. */
type Replace = (part: Known, name?: number) => Known;

export function mapEnvironment(environment: Environment, replace: Replace): Environment {
  const mapped: Environment = new Map();
  for (const entry of inOrder(environment)) mapped.set(entry[0], replace(entry[1], entry[0]));
  return mapped;
}

/** The same with each thing directly inside it replaced, in a fixed order. */
export function mapParts(known: Known, replace: Replace): Known {
  if (known.kind === 'suspended' || known.kind === 'offer') {
    return { ...known, environment: mapEnvironment(known.environment, replace) };
  }
  if (known.kind === 'tuple') return { ...known, parts: known.parts.map((part) => replace(part)) };
  if (known.kind !== 'messages' && known.kind !== 'pending') return known;
  const items = known.items.map((item) => (item.value ? { ...item, value: replace(item.value) } : item));
  if (known.kind === 'pending') return { ...known, items, far: replace(known.far) };
  return { ...known, items, rest: known.rest && replace(known.rest) };
}

const NO_PARTS: readonly Known[] = [];

/** The things directly inside it. */
export function partsOf(known: Known): Iterable<Known> {
  if (known.kind === 'suspended' || known.kind === 'offer') return known.environment.values();
  if (known.kind === 'tuple') return known.parts;
  if (known.kind !== 'messages' && known.kind !== 'pending') return NO_PARTS;
  const end = known.kind === 'pending' ? known.far : known.rest;
  const parts: Known[] = end ? [end] : [];
  for (const { value } of known.items) if (value) parts.push(value);
  return parts;
}

/** Counts the things that pass the test among these and inside them, at any depth. */
export function countWithin(things: Iterable<Known>, test: (known: Known) => boolean): number {
  let count = 0;
  for (const known of things) if (!isWord(known)) count += Number(test(known)) + countWithin(partsOf(known), test);
  return count;
}

/** A copy of a flattened environment, with other words in place of its own. */
export function inflate(template: Environment, words: readonly Word[]): Environment {
  let next = 0;
  const fill = (known: Known): Known => (isWord(known) ? words[next++] : mapParts(known, fill));
  return mapEnvironment(template, fill);
}

/** The messages of a run, over its words. */
export function messagesOf(start: Protocol, run: Run, words: readonly Known[], rest?: Known): Messages {
  let [at, next] = [start, 0];
  const items = run.map((key): Item => {
    const item = { key, at, value: hasWord(key) ? words[next++] : undefined };
    if (!isTerminal(key)) at = at.after(key);
    return item;
  });
  return { kind: 'messages', items, rest };
}
