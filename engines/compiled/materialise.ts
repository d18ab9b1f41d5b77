import { NONE } from '../../bytecode-spec/program.ts';
import { blockSize } from '../image.ts';
import { BOX, CELL, COUNTED, FRAME, GLOBAL, KIND, MESSAGES, WORKER } from '../layout.ts';
import type { Step } from '../lower/steps.ts';
import type { Compilation, FrameLayout } from './compilation.ts';
import { register } from './entries.ts';
import { constant, type Expression, type Operand } from './ir.ts';
import { CLOSE, hasWord, isTerminal, type Key, LAST, type Protocol } from './protocols.ts';
import type { Trace } from './trace.ts';
import {
  type Environment,
  FORWARDED,
  type Item,
  isWord,
  type Messages,
  mapParts,
  type Point,
  type Suspended,
  shapeOf,
  stateAfter,
  type Value,
  type Word,
} from './values.ts';
import { load, store } from './wasm.ts';

// Puts on the heap what the specialiser has so far kept in registers.

/** How many different sets of knowledge the code at one place is specialised to, before it takes plain words. */
const MOST_VERSIONS = 8;
const MOST_CONCURRENT_VERSIONS = 64;

/** Objects come in few sizes, so that the one just read is likely to fit the next one written. */
export const sizeFor = (bytes: number): number => blockSize((bytes + 15) & ~15);

export const sizeOfRun = (run: readonly Key[]): number => sizeFor(MESSAGES.items + 4 * run.filter(hasWord).length);

export function box(trace: Trace, value: Expression): Expression {
  const address = trace.allocate(BOX.size);
  trace.do(store(address, 0, KIND.box));
  trace.do(store(address, COUNTED.count, 1));
  trace.do(store(address, BOX.value, value));
  return address;
}

export function storeCell(trace: Trace, content: Operand, tag: number, state: number): Expression {
  const address = trace.allocate(CELL.size);
  trace.do(store(address, 0, KIND.cell));
  trace.do(store(address, COUNTED.count, 1));
  trace.do(store(address, CELL.content, content));
  trace.do(store(address, CELL.content + 4, tag));
  trace.do(store(address, CELL.state, state));
  return address;
}

/** The first run of some messages: its index at their protocol state, its items, and what follows. */
export function firstRun({ items, rest }: Messages): { index: number; items: Item[]; rest: Value | undefined } {
  const length = items.findIndex(({ at, key }) => isTerminal(key) || at.after(key).boundary) + 1;
  const run = items.slice(0, length);
  return {
    index: items[0].at.indexOf(run.map(({ key }) => key)),
    items: run,
    rest: length < items.length ? { kind: 'messages', items: items.slice(length), rest } : rest,
  };
}

/** The words of some items, in order. */
export function wordsOf(compilation: Compilation, trace: Trace, items: readonly Item[]): Expression[] {
  return items.flatMap(({ value }) => (value ? trace.fetch(toWord(compilation, trace, value)) : []));
}

/** A run of messages as an object. */
export function storeRun(
  trace: Trace,
  run: readonly Key[],
  index: number,
  words: Expression[],
  rest?: Expression,
): Expression {
  const address = trace.allocate(sizeOfRun(run));
  trace.do(store(address, 0, KIND.messages | (index << 8)));
  trace.do(store(address, MESSAGES.rest, rest ?? 0));
  for (const [at, word] of words.entries()) trace.do(store(address, MESSAGES.items + 4 * at, word));
  return address;
}

export function toWord(compilation: Compilation, trace: Trace, value: Value): Word {
  if (isWord(value)) return value;
  if (value.kind === 'suspended') return storeFrame(compilation, trace, value);
  if (value.kind === 'pending') {
    // Pending writes become a process that puts them before whatever it is resumed with.
    const role = value.flipped ? 'either' : 'reader';
    const point: Point = { step: undefined, own: NONE, kind: KIND.frame, role, protocol: stateAfter(value.items) };
    return storeFrame(compilation, trace, { kind: 'suspended', point, environment: new Map([[FORWARDED, value]]) });
  }
  const [{ at, key, value: last }] = value.items;
  compilation.at(at).establish('stored');
  if (key === CLOSE) return constant(GLOBAL.closed);
  if (key === LAST) return at.endsInNumber && !at.isNumber ? box(trace, trace.fetch(last as Word)) : (last as Word);
  const { index, items, rest } = firstRun(value);
  const following = rest && trace.fetch(toWord(compilation, trace, rest));
  return storeRun(trace, at.runs[index], index, wordsOf(compilation, trace, items), following);
}

/** Whether keeping a value's messages in registers saves anything. */
function isWorthKnowing(value: Value): boolean {
  if (value.kind !== 'messages') return value.kind === 'pending';
  const [{ at, key }] = value.items;
  return at.boundary || !(key === CLOSE || (key === LAST && (at.isNumber || !at.endsInNumber)));
}

/** Writes on a concurrent session that await their `flush` stay in view, so that the flush finds the port. */
const awaitsFlush = (value: Value): boolean => value.kind === 'pending' && value.items[0].at.concurrent;

export interface Outline {
  readonly key: string;
  /** The variables whose messages stay in registers. */
  readonly kept: ReadonlySet<number>;
}

/** Chooses how much of an environment a place should know, given the versions that it has already. */
export function outline(
  compilation: Compilation,
  environment: Environment,
  versions: ReadonlyMap<string, unknown>,
  prefix = '',
): Outline {
  const keeping = (keep: (value: Value) => boolean): Outline => {
    const kept = [...environment].filter(([, value]) => keep(value)).sort(([a], [b]) => a - b);
    return {
      key: prefix + kept.map(([name, value]) => name + shapeOf(value)),
      kept: new Set(kept.map(([name]) => name)),
    };
  };
  const full = keeping(isWorthKnowing);
  if (environment.has(FORWARDED) || versions.has(full.key)) return full;
  if (versions.size < MOST_VERSIONS && compilation.allowance > 0) return full;
  return keeping(versions.size < MOST_CONCURRENT_VERSIONS ? awaitsFlush : () => false);
}

/** Makes an environment fit an outline. Gives it in the order of its variables, with its words in that order. */
export function flatten(
  compilation: Compilation,
  trace: Trace,
  environment: Environment,
  kept: ReadonlySet<number>,
): [Environment, Word[]] {
  const words: Word[] = [];
  const part = (value: Value): Word => {
    const word = toWord(compilation, trace, value);
    words.push(word);
    return word;
  };
  const sorted = [...environment].sort(([a], [b]) => a - b);
  return [new Map(sorted.map(([name, value]) => [name, kept.has(name) ? mapParts(value, part) : part(value)])), words];
}

const isOffer = ({ kind }: Point): boolean => kind === KIND.server || kind === KIND.affine;

function layoutsAt(compilation: Compilation, { step, protocol }: Point): Map<string, FrameLayout> {
  const owner = step ?? (protocol as Protocol);
  if (!compilation.layouts.has(owner)) compilation.layouts.set(owner, new Map());
  return compilation.layouts.get(owner) as Map<string, FrameLayout>;
}

function newLayout(
  compilation: Compilation,
  point: Point,
  environment: Environment,
  offsets: number[],
  size: number,
): FrameLayout {
  const { protocol, kind, role } = point;
  const code = compilation.reserveCodes(
    protocol && role !== 'writer' && !protocol.isWide ? 1 + protocol.runs.length : 1,
  );
  const layout: FrameLayout = {
    point,
    header: kind | (code << 8),
    size,
    environment,
    offsets,
    entries: [],
    isUsual: isOffer(point),
  };
  register(compilation, layout);
  return layout;
}

/** The one layout of the closures that a `serve` or an `affine` step makes. It holds plain words. */
export function offerLayout(compilation: Compilation, { op, bodies }: Step): FrameLayout {
  const { own, first, captures } = bodies[0];
  const kind = op === 'serve' ? KIND.server : KIND.affine;
  const point: Point = { step: first, own, kind, role: 'either', protocol: compilation.protocols.of(own) };
  const layouts = layoutsAt(compilation, point);
  if (!layouts.has(op)) {
    const offsets = captures.map((_, at) => COUNTED.count + 4 + 4 * at);
    const environment: Environment = new Map(captures.map((name) => [name, constant(0)]));
    const layout = newLayout(compilation, point, environment, offsets, sizeFor(8 + 4 * offsets.length));
    const references = offsets.filter((_, at) => compilation.isReference(captures[at]));
    compilation.image.shape(layout.header >>> 8, layout.size, references);
    layouts.set(op, layout);
  }
  return layouts.get(op) as FrameLayout;
}

export function storeOffer(compilation: Compilation, trace: Trace, step: Step, environment: Environment): Expression {
  return fill(trace, offerLayout(compilation, step), flatten(compilation, trace, environment, new Set())[1]);
}

/** A word that is in the spare frame already stays where it is, and the others fill the gaps. */
function chooseOffsets(trace: Trace, words: readonly Word[], first: number, size: number): number[] {
  const fields = trace.spare?.size === size ? trace.spare.fields : [];
  const taken = new Set<number>();
  const stays = words.map((word) => {
    if (word.kind !== 'field' || !fields.includes(word) || word.offset < first || taken.has(word.offset))
      return undefined;
    taken.add(word.offset);
    return word.offset;
  });
  let gap = first - 4;
  return stays.map((offset) => {
    if (offset !== undefined) return offset;
    for (gap += 4; taken.has(gap); ) gap += 4;
    return gap;
  });
}

function storeFrame(compilation: Compilation, trace: Trace, { point, environment }: Suspended): Expression {
  const layouts = layoutsAt(compilation, point);
  const prefix = `${point.own} ${point.kind} ${point.role} ${point.taken} `;
  const { key, kept } = outline(compilation, environment, layouts, prefix);
  const [flat, words] = flatten(compilation, trace, environment, kept);
  const first = point.role === 'task' ? FRAME.link + 4 : 4;
  const needed = sizeFor(first + 4 * words.length);
  // A process that goes round between frames of two sizes keeps the larger one, and so allocates nothing.
  const spare = trace.spare?.size ?? 0;
  const roomy =
    spare > needed && spare <= 2 * needed && (layouts.has(`${key} ${spare}`) || layouts.size < MOST_VERSIONS);
  const [name, size] = roomy ? [`${key} ${spare}`, spare] : [key, needed];
  if (!layouts.has(name))
    layouts.set(name, newLayout(compilation, point, flat, chooseOffsets(trace, words, first, size), size));
  const layout = layouts.get(name) as FrameLayout;
  layout.isUsual ||= !trace.rare;
  return fill(trace, layout, words);
}

function fill(trace: Trace, { point, header, size, offsets }: FrameLayout, words: readonly Word[]): Expression {
  const fields = trace.spare?.size === size ? trace.spare.fields : [];
  const address = trace.allocate(size);
  trace.do(store(address, 0, header));
  if (isOffer(point)) trace.do(store(address, COUNTED.count, 1));
  for (const [at, word] of words.entries()) {
    const inPlace = word.kind === 'field' && word.offset === offsets[at] && fields.includes(word);
    if (!inPlace) trace.do(store(address, offsets[at], trace.fetch(word)));
  }
  return address;
}

/** Puts the waiting right sides of `par` on the machine's stack, before control goes where they are not known. */
export function pushWaiting(compilation: Compilation, trace: Trace): void {
  const { worker } = compilation.heap;
  for (const side of trace.waiting) {
    const frame = storeFrame(compilation, trace, side);
    trace.do(store(frame, FRAME.link, load(worker, WORKER.stack)));
    trace.do(store(worker, WORKER.stack, frame));
  }
  trace.waiting = [];
}
