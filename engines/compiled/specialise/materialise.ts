import { NONE } from '../../../bytecode-spec/program.ts';
import { COUNTED, FRAME, GLOBAL, KIND, WORKER } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { TUPLE } from '../../value-layout.ts';
import { CLOSE, FINAL, isTerminal, type Protocol, type Run } from '../analyse/protocol.ts';
import { bytesOf, constant, type Expression, HOLE, type Width } from '../ir/ir.ts';
import { load, THIS_WORKER } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import { type FrameLayout, variantsAt } from './compilation.ts';
import { register } from './entries.ts';
import {
  type Environment,
  FORWARDED,
  isWord,
  type Known,
  type Messages,
  mapEnvironment,
  mapParts,
  type Offer,
  type Pending,
  type Point,
  type Process,
  type Suspended,
  stateAfter,
  type Tuple,
  type Word,
} from './known.ts';
import { box, newCounted, type Packing, pack, storeRun } from './objects.ts';
import type { Path } from './path.ts';
import { sizeOfTuple } from './references.ts';
import { addVariant, chooseShape, type Shape } from './shapes.ts';

// Makes one word of what the specialiser knows, by putting it on the heap.

export function toWord(path: Path, known: Known): Word {
  switch (known.kind) {
    case 'suspended':
      return storeFrame(path, known);
    case 'pending':
      return storeFrame(path, forwarder(known));
    case 'messages':
      return storeMessages(path, known);
    case 'offer':
      return storeOffer(path, known);
    case 'tuple':
      return storeTuple(path, known);
    case 'caller':
      if (!path.isUnwinding) path.spoilsProcedure();
      return HOLE;
    default:
      return known;
  }
}

/** The word as a variable or a constant. */
export const materialise = (path: Path, known: Known, width: Width = 'i32'): Expression =>
  path.fetch(toWord(path, known), width);

/** Pending writes become a process that puts them before whatever it is resumed with. */
function forwarder(pending: Pending): Suspended {
  const role = pending.flipped ? 'either' : 'reader';
  const point: Point = { step: undefined, own: NONE, kind: KIND.frame, role, protocol: stateAfter(pending.items) };
  return { kind: 'suspended', point, environment: new Map([[FORWARDED, pending]]), origin: undefined };
}

/** A run of messages in registers. */
export interface Parcel {
  readonly protocol: Protocol;
  readonly run: Run;
  readonly words: Expression[];
  /** What follows the run, as it was known and as a word. */
  readonly rest: Known | undefined;
  readonly following: Expression | undefined;
}

/** The first run of some messages. Any later ones go to the heap. */
export function firstRun(path: Path, { items, rest: end }: Messages): Parcel {
  const protocol = items[0].at;
  const length = items.findIndex(({ at, key }) => isTerminal(key) || at.after(key).boundary) + 1;
  const rest: Known | undefined =
    length < items.length ? { kind: 'messages', items: items.slice(length), rest: end } : end;
  const following = rest && materialise(path, rest);
  const run = items.slice(0, length).map(({ key }) => key);
  const values = items.slice(0, length).flatMap(({ value }) => value ?? []);
  const words = protocol.widthsOf(run).map((width, at) => materialise(path, values[at], width));
  return { protocol, run, words, rest, following };
}

/** A run as one word. The item that ends a session needs no object around it, unless it is a number. */
export function storeParcel(path: Path, { protocol, run, words, following }: Parcel): Expression {
  path.compilation.at(protocol).establish('stored');
  if (run[0] === CLOSE) return constant(GLOBAL.closed);
  if (run[0] !== FINAL) return storeRun(path, protocol, run, words, following);
  return protocol.endsInNumber && !protocol.isNumber ? box(path, words[0]) : words[0];
}

function storeMessages(path: Path, messages: Messages): Word {
  const [{ at, key, value }] = messages.items;
  // A field that is the whole word need not be loaded, and may then stay where it is.
  const isWhole =
    key === FINAL && value && isWord(value) && (at.isNumber || !at.endsInNumber) && value.width === at.width;
  if (!isWhole) return storeParcel(path, firstRun(path, messages));
  path.compilation.at(at).establish('stored');
  return value;
}

function storeTuple(path: Path, { type, parts }: Tuple): Expression {
  const words = parts.map((part) => path.fetch(toWord(path, part)));
  const address = newCounted(path, path.compilation.image.type(type), sizeOfTuple(type));
  for (const [at, word] of words.entries()) path.store(address, TUPLE.parts + TUPLE.slot * at, word);
  return address;
}

/** Makes an environment fit a shape. Gives what is still known, its words in the order of `inflate`, and their variables. */
export function flatten(
  path: Path,
  environment: Environment,
  shape: Shape,
): [template: Environment, words: Word[], names: (number | undefined)[]] {
  const words: Word[] = [];
  const names: (number | undefined)[] = [];
  const fit = (known: Known, name?: number): Known => {
    if (shape.keeps(known, name !== undefined)) return mapParts(known, fit);
    const word = toWord(path, known);
    words.push(word);
    names.push(name);
    return word;
  };
  return [mapEnvironment(environment, fit), words, names];
}

function newLayout(path: Path, point: Point, template: Environment, { fields, size }: Packing): FrameLayout {
  const { protocol, kind, role } = point;
  const entries = protocol && role !== 'writer' && !protocol.isWide ? 1 + protocol.runs.length : 1;
  const header = kind | (path.compilation.reserveCodes(entries) << 8);
  const isUsual = kind === KIND.server || kind === KIND.affine;
  const layout: FrameLayout = { point, header, size, template, fields, entries: [], isUsual };
  register(path, layout);
  return layout;
}

/** The one layout of the closures that a `serve` or an `affine` step makes. It holds plain words. */
export function offerLayout(path: Path, { op, bodies: [{ own, first, captures }] }: Step): FrameLayout {
  const { layouts, analysis, image } = path.compilation;
  const variants = variantsAt(layouts, first);
  if (!variants.has(op)) {
    const kind = op === 'serve' ? KIND.server : KIND.affine;
    const point: Point = { step: first, own, kind, role: 'either', protocol: path.protocolOf(own) };
    const widths = captures.map((name) => analysis.flow.widthOf(name));
    const template: Environment = new Map(captures.map((name) => [name, constant(0)]));
    const layout = newLayout(path, point, template, pack(widths, COUNTED.count + 4));
    const references = layout.fields.flatMap(({ offset }, at) =>
      analysis.flow.isReference(captures[at]) ? offset : [],
    );
    image.shape(layout.header >>> 8, layout.size, references);
    variants.set(op, layout);
  }
  return variants.get(op) as FrameLayout;
}

function storeOffer(path: Path, { step, environment }: Offer): Expression {
  const layout = offerLayout(path, step);
  const words = step.bodies[0].captures.map((name, at) => {
    const word = toWord(path, environment.get(name) as Known);
    return word.width === layout.fields[at].width ? word : path.fetch(word, layout.fields[at].width);
  });
  const address = fill(path, layout, words);
  path.store(address, COUNTED.count, 1);
  return address;
}

/**
 * Lays a frame out so that few words move when a process goes from one frame to the next. A variable keeps the place that
 * it has in other frames, and any other word the place that it has in the spare. The rest fill the gaps, if they fit them.
 */
function packAround(
  path: Path,
  words: readonly Word[],
  names: readonly (number | undefined)[],
  first: number,
  size: number,
): Packing | undefined {
  const spareFields = path.spare?.size === size ? path.spare.fields : [];
  const fields = new Array<Packing['fields'][0]>(words.length);
  const taken = new Set<number>();
  const tryToPlace = (at: number, offset: number | undefined): void => {
    const width = words[at].width as Width;
    const last = (offset ?? 0) + bytesOf(width) - 4;
    if (fields[at] || offset === undefined || offset < first || last >= size || taken.has(offset) || taken.has(last))
      return;
    taken.add(offset).add(last);
    fields[at] = { offset, width };
  };
  const { usualOffsets } = path.compilation;
  for (const [at, name] of names.entries()) tryToPlace(at, usualOffsets.get(name));
  for (const [at, word] of words.entries()) {
    if (word.kind === 'field' && spareFields.includes(word)) tryToPlace(at, word.offset);
  }
  for (let [at, gap] = [0, first]; at < words.length; at++) {
    for (; !fields[at]; gap += 4) {
      if (gap >= size) return undefined;
      tryToPlace(at, gap);
    }
  }
  return { fields, size };
}

function storeFrame(path: Path, { point, environment }: Suspended): Expression {
  const { compilation } = path;
  const variants = variantsAt(compilation.layouts, point.step ?? (point.protocol as Protocol));
  // The frames of one chain should all be alike, so that a switch from one to the next knows where it goes.
  const mayKeep = (inner: Process): boolean =>
    inner.kind === 'suspended' &&
    compilation.fateOf(inner.origin) === 'fused' &&
    inner.point.protocol?.family !== point.protocol?.family;
  const prefix = `${point.own} ${point.kind} ${point.role} ${point.taken}`;
  const shape = chooseShape(compilation, environment, variants, mayKeep, { prefix });
  const [template, words, names] = flatten(path, environment, shape);
  const first = point.role === 'task' ? FRAME.link + 4 : 4;
  const widths = words.map(({ width }) => width as Width);
  const tight = pack(widths, first);
  // A process that goes round between frames of two sizes keeps the larger one, and so allocates nothing.
  const spare = path.spare?.size ?? 0;
  const roomyKey = `${shape.key} in ${spare}`;
  const isRoomy =
    spare > tight.size && spare <= 2 * tight.size && (variants.has(roomyKey) || variants.size < TUNING.versions);
  const [key, size] = isRoomy ? [roomyKey, spare] : [shape.key, tight.size];
  if (!variants.has(key)) {
    const packing = packAround(path, words, names, first, size) ?? { fields: tight.fields, size };
    for (const [at, name] of names.entries()) {
      if (name !== undefined && !compilation.usualOffsets.has(name))
        compilation.usualOffsets.set(name, packing.fields[at].offset);
    }
    addVariant(variants, shape, newLayout(path, point, template, packing), key);
  }
  const layout = variants.get(key) as FrameLayout;
  layout.isUsual ||= !path.rare;
  return fill(path, layout, words);
}

function fill(path: Path, { header, size, fields }: FrameLayout, words: readonly Word[]): Expression {
  const spareFields = path.spare?.size === size ? path.spare.fields : [];
  const address = path.allocate(size);
  path.store(address, 0, header);
  for (const [at, word] of words.entries()) {
    const isInPlace = word.kind === 'field' && word.offset === fields[at].offset && spareFields.includes(word);
    if (!isInPlace) path.store(address, fields[at].offset, path.fetch(word));
  }
  return address;
}

/** Puts the waiting right sides of `par` on the machine's stack, before control goes where they are not known. */
export function pushWaiting(path: Path): void {
  for (const side of path.waiting) {
    const frame = storeFrame(path, side);
    path.store(frame, FRAME.link, load(THIS_WORKER, WORKER.stack));
    path.store(THIS_WORKER, WORKER.stack, frame);
  }
  path.waiting = [];
}
