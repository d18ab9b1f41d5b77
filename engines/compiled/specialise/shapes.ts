import type { Step } from '../../lower/steps.ts';
import { CLOSE, FINAL } from '../analyse/protocol.ts';
import type { Width } from '../ir/ir.ts';
import { TUNING } from '../tuning.ts';
import { type Compilation, Tangle, type Variants } from './compilation.ts';
import {
  type Environment,
  FORWARDED,
  inOrder,
  isWord,
  type Known,
  type Offer,
  type Process,
  partsOf,
  type Suspended,
} from './known.ts';

// When control leaves a block, for another block or for a frame on the heap, some of what is known is kept and the rest
// becomes words. What is kept is the shape, and the code that follows is generated once for each shape. This file is the
// policy of how much to keep.

/** From the most that is kept to the least. */
const LEVELS = ['processes', 'messages', 'unflushed', 'nothing'] as const;
type Level = (typeof LEVELS)[number];

export interface Shape {
  /** Equal for two environments that differ only in their words. */
  readonly key: string;
  /** Whether something stays as it is. A variable's messages are kept more readily than those inside others. */
  keeps(known: Known, isVariable: boolean): boolean;
  /** Whether it keeps a suspended process or a server, and whether it keeps every one. */
  readonly isFused: boolean;
  readonly isWhole: boolean;
}

/** The width of the one word that something becomes. */
export function widthAsWord(known: Known): Width {
  if (isWord(known)) return known.width as Width;
  return known.kind === 'messages' ? known.items[0].at.width : 'i32';
}

/** Whether keeping messages or pending writes in registers saves anything. */
function savesWork(known: Known): boolean {
  if (known.kind !== 'messages') return true;
  const [{ at, key }] = known.items;
  return at.boundary || !(key === CLOSE || (key === FINAL && (at.isNumber || !at.endsInNumber)));
}

const isLongList = (known: Known): boolean =>
  known.kind === 'messages' && known.items.filter(({ at }) => at.boundary).length > TUNING.knownRuns;

/** Works out the shape of an environment at one level. */
class Outline implements Shape {
  key = '';
  isFused = false;
  isWhole = true;
  /** Whether it is more than one version should hold. */
  isTooLarge = false;
  /** The origins of the processes that it keeps on sessions which may go on for ever. */
  readonly lasting: Step[] = [];
  private words = 0;
  private frames = 0;
  private readonly origins = new Map<Step | undefined, number>();
  private readonly forwarded: Known | undefined;

  constructor(
    private readonly compilation: Compilation,
    private readonly level: Level,
    private readonly mayKeep: (process: Process) => boolean,
    environment: Environment,
  ) {
    this.forwarded = environment.get(FORWARDED);
    this.key = this.variables(environment);
    this.isTooLarge ||= this.isFused && (this.words > TUNING.fusedWords || this.frames > TUNING.fusedFrames);
  }

  keeps(known: Known, isVariable: boolean): boolean {
    if (isWord(known)) return false;
    if (known === this.forwarded) return true;
    if (known.kind === 'caller') return this.mayKeep(known);
    const { level } = this;
    // Writes on a concurrent session stay in view until their `flush`, so that it finds the port.
    if (level === 'unflushed') return isVariable && known.kind === 'pending' && known.items[0].at.concurrent;
    if (level === 'nothing') return false;
    if (known.kind === 'tuple') return known.type.size <= TUNING.tupleParts;
    if (known.kind === 'suspended') return level === 'processes' && this.mayKeep(known);
    if (known.kind === 'offer') return level === 'processes' && this.compilation.fateOf(known.step) === 'fused';
    // Messages inside messages are kept only for a short session, since a list would give ever more shapes.
    const isShort = level === 'processes' && !known.items[0].at.family?.isRecursive;
    if ((isShort || (isVariable && !isLongList(known))) && savesWork(known)) return true;
    for (const part of partsOf(known)) if (this.keeps(part, false)) return true;
    return false;
  }

  private variables(environment: Environment): string {
    let key = '';
    for (const entry of inOrder(environment)) key += ` ${entry[0]}${this.describe(entry[1], true)}`;
    return key;
  }

  private describe(known: Known, isVariable: boolean): string {
    if (!this.keeps(known, isVariable)) {
      this.words++;
      this.isWhole &&=
        isWord(known) || known.kind === 'tuple' || (known.kind === 'messages' && known.items[0].at.isValue);
      return widthAsWord(known) === 'i32' ? '.' : widthAsWord(known);
    }
    const { compilation } = this;
    if (known.kind === 'suspended' || known.kind === 'offer') {
      this.isFused = true;
      const { step } = known.kind === 'offer' ? known : known.point;
      const place = known.kind === 'offer' ? this.countOffer(known) : this.count(known);
      return `{${compilation.numberOf(step as Step)}${place}${this.variables(known.environment)}}`;
    }
    let key = known.kind === 'pending' ? `p${compilation.numberOf(known.items[0].at)}${known.flipped}` : known.kind;
    if (known.kind === 'messages' || known.kind === 'pending') for (const item of known.items) key += `,${item.key}`;
    for (const part of partsOf(known)) key += ` ${this.describe(part, false)}`;
    return `(${key})`;
  }

  /** Affine closures from one step may hold each other, as the links of a chain do. */
  private countOffer({ step }: Offer): string {
    const fromStep = (this.origins.get(step) ?? 0) + 1;
    this.origins.set(step, fromStep);
    this.isTooLarge ||= step.op === 'affine' && fromStep > TUNING.fusedFramesOfOrigin;
    return '!';
  }

  /** Counts a process that is kept, and gives the part of its key that is not its step or its variables. */
  private count({ origin, point: { own, kind, role, protocol } }: Suspended): string {
    const fromOrigin = (this.origins.get(origin) ?? 0) + 1;
    this.origins.set(origin, fromOrigin);
    this.frames++;
    if (origin && protocol?.family?.isRecursive) {
      this.lasting.push(origin);
      this.isTooLarge ||= fromOrigin > TUNING.fusedFramesOfOrigin;
    }
    return `:${own}:${kind}${role}`;
  }
}

function hasRoom(variants: Variants<unknown>, level: Level, outline: Outline, mayGrow: boolean): boolean {
  if (outline.isFused) return !outline.isTooLarge && variants.fused < TUNING.fusedVersions && mayGrow;
  const plain = variants.size - variants.fused;
  if (level === 'unflushed') return plain < TUNING.flushingVersions;
  return level === 'nothing' || (plain < TUNING.versions && mayGrow);
}

/**
 * Chooses how much of an environment a place should know, given the variants that it has already. Their keys start with
 * `prefix`. Of the suspended processes, it keeps at most those that `mayKeep` allows. Unless the place `mayGrow`, a new
 * variant keeps only what it must.
 */
export function chooseShape(
  compilation: Compilation,
  environment: Environment,
  variants: Variants<unknown>,
  mayKeep: (process: Process) => boolean,
  { prefix = '', mayGrow = compilation.allowance > 0 } = {},
): Shape {
  for (const level of LEVELS) {
    const outline = new Outline(compilation, level, mayKeep, environment);
    outline.key = prefix + outline.key;
    if (variants.has(outline.key) || hasRoom(variants, level, outline, mayGrow)) return outline;
    const isTangled = outline.lasting.length > 0 && !outline.isTooLarge && variants.fused >= TUNING.tangledVersions;
    if (isTangled && compilation.lessons.mayUntangle) throw new Tangle(outline.lasting);
  }
  throw new Error('there is always room for a shape that keeps nothing');
}

/** Enters a new variant under the key of its shape. */
export function addVariant<Variant>(
  variants: Variants<Variant>,
  shape: Shape,
  variant: Variant,
  key = shape.key,
): void {
  variants.set(key, variant);
  if (shape.isFused) variants.fused++;
}
