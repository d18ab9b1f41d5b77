import type { Site } from '../../../bytecode-spec/program.ts';
import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import { FIRST_STEP_POSITION, ImageWriter } from '../../image.ts';
import type { Step } from '../../lower/steps.ts';
import type { Analysis } from '../analyse/analyse.ts';
import type { Fate } from '../analyse/fates.ts';
import type { Protocol } from '../analyse/protocol.ts';
import { type Block, block, type Procedure, type Target, type Width } from '../ir/ir.ts';
import { TUNING } from '../tuning.ts';
import type { Environment, Point } from './known.ts';

/**
 * What a frame is resumed with. A number is a run of messages, in registers. The others are one endpoint word: a
 * reader's `demand` on a writer, a writer's `turn` for a reader that has not asked, or any `endpoint` for a reader.
 */
export type Delivery = number | 'demand' | 'turn' | 'endpoint';

/** The frames that are suspended at one point, knowing the same things. */
export interface FrameLayout {
  readonly point: Point;
  readonly header: number;
  readonly size: number;
  /** What is known of the variables. Its words are at `fields`, in the order of `inflate`. */
  readonly template: Environment;
  readonly fields: readonly { readonly offset: number; readonly width: Width }[];
  /** By entry: 0 for one word, then one for each run. */
  readonly entries: Block[];
  /** Whether some path that is not rare makes such a frame. */
  isUsual: boolean;
}

/** What has been made for one place in the code, by the key of its shape. */
export class Variants<Variant> extends Map<string, Variant> {
  /** How many of them hold a fused process or a known server. */
  fused = 0;
}

/** The variants of one place, which start as none. */
export function variantsAt<Place, Variant>(places: Map<Place, Variants<Variant>>, place: Place): Variants<Variant> {
  const variants = places.get(place) ?? new Variants<Variant>();
  places.set(place, variants);
  return variants;
}

export type Versions = Map<Step, Variants<Block>>;

/** A procedure while its blocks are being generated. */
export interface OpenProcedure extends Procedure {
  /** The first step of the routine that it was made for, or the first of the servers. */
  readonly first: Step;
  /** If its answer is a tuple whose parts are its results, the type of that. */
  readonly tuple: ValueType | undefined;
  readonly versions: Versions;
  /** The steps that it has taken so far. */
  size: number;
}

/**
 * What may stand at a protocol state at run time: messages on the heap, a writer that is owed a turn, such a reader, or
 * any frame that is not a server.
 */
export type Fact = 'stored' | 'owedWriter' | 'owedReader' | 'noServer';

/** What the code generated so far does at one protocol state. */
export class Traffic {
  readonly frames: FrameLayout[] = [];
  readonly targets = new Map<Delivery, Target[]>();
  private readonly facts = new Map<Fact, (() => void)[] | true>();

  constructor(private readonly later: (work: () => void) => void) {}

  /** Generates the code for a case only once it is known to arise. */
  when(fact: Fact, generate: () => void): void {
    const known = this.facts.get(fact) ?? [];
    this.facts.set(fact, known);
    if (known === true) this.later(generate);
    else known.push(generate);
  }

  establish(fact: Fact): void {
    const known = this.facts.get(fact);
    this.facts.set(fact, true);
    if (known !== true) for (const generate of known ?? []) this.later(generate);
  }
}

/** Thrown when a compilation has done all the work that it may. */
export class TooMuchWork extends Error {}

/** Thrown when the sessions from these origins, fused, have too many states between them. */
export class Tangle extends Error {
  constructor(readonly origins: readonly Step[]) {
    super();
  }
}

/** What earlier attempts to specialise the program have shown. */
export interface Lessons {
  /** Whether a routine, by its first step, may become a procedure. */
  readonly mayCall: (first: Step) => boolean;
  /** The origins whose sessions stay on the heap, whatever their fate. */
  readonly tangled: ReadonlySet<Step | undefined>;
  readonly mayUntangle: boolean;
}

/** The header of a frame has 24 bits for its code. */
const MOST_CODES = FIRST_STEP_POSITION / 2;

/** The state of one run of the specialiser. */
export class Compilation {
  readonly image = new ImageWriter();
  /** The blocks that the dispatcher can reach, by code. */
  readonly dispatch: (Block | undefined)[] = [];
  /** Goes on with whatever process the machine's scheduler chooses. */
  readonly scheduler: Block;
  /** The same, with the quick case of a waiting right side of `par` first. */
  readonly ended = block('ended', undefined, []);
  readonly layouts = new Map<Step | Protocol, Variants<FrameLayout>>();
  /** Where each variable is in the first frame that was laid out for it. */
  readonly usualOffsets = new Map<number | undefined, number>();
  /** Those outside procedures. */
  readonly versions: Versions = new Map();
  readonly procedures = new Map<Step, Variants<OpenProcedure>>();
  /** The first steps of the routines whose procedures turned out to need the scheduler or a frame on the heap. */
  readonly failedProcedures = new Set<Step>();
  /** How often the code at a step has been copied. */
  readonly visits = new Map<Step, number>();
  /** The steps that may still be specialised before copying stops. */
  allowance: number;
  /** The steps followed and the statements emitted so far, in proportion to which all passes take time and memory. */
  work = 0;
  hasRetains = false;
  private readonly met = new Set<Step>();
  private readonly numbers = new Map<object, number>();
  private readonly positions: (Site | undefined)[] = [];
  private readonly traffic = new Map<Protocol, Traffic>();
  private jobs: (() => void)[] = [];
  private readonly leftovers: (() => void)[] = [];

  constructor(
    readonly analysis: Analysis,
    readonly lessons: Lessons,
    private readonly mostWork: number,
  ) {
    this.allowance = TUNING.baseAllowance + TUNING.allowancePerStep * analysis.size;
    this.scheduler = this.entryBlock('scheduler', undefined, [], this.reserveCodes(1));
  }

  fateOf(origin: Step | undefined): Fate {
    return this.lessons.tangled.has(origin) ? 'heap' : this.analysis.fates.of(origin);
  }

  isFirstTime(step: Step): boolean {
    return this.met.size < this.met.add(step).size;
  }

  /** A number that stands for a step or a state in a key. */
  numberOf(thing: object): number {
    return this.numbers.get(thing) ?? this.numbers.set(thing, this.numbers.size).size - 1;
  }

  reserveCodes(count: number): number {
    this.dispatch.length += count;
    if (this.dispatch.length > MOST_CODES) throw new TooMuchWork();
    return this.dispatch.length - count;
  }

  entryBlock(title: string, site: Site | undefined, parameters: readonly Width[], code: number): Block {
    this.dispatch[code] = block(title, site, parameters, code);
    return this.dispatch[code];
  }

  at(protocol: Protocol): Traffic {
    if (!this.traffic.has(protocol)) this.traffic.set(protocol, new Traffic((job) => this.later(job)));
    return this.traffic.get(protocol) as Traffic;
  }

  later(job: () => void): void {
    this.jobs.push(job);
  }

  /** For work that should not take the copies and the versions that other code may need. */
  afterAllElse(job: () => void): void {
    this.leftovers.push(job);
  }

  finish(): void {
    while (this.jobs.length + this.leftovers.length > 0) {
      for (const job of this.jobs) {
        job();
        if (this.work > this.mostWork) throw new TooMuchWork();
      }
      this.jobs = this.leftovers.splice(0);
    }
  }

  /** A number by which the machine can report a failure at a site. */
  position(site: Site | undefined): number {
    return FIRST_STEP_POSITION + this.positions.push(site) - 1;
  }

  /** Finds the source of a position or a code, without keeping the rest of the compilation alive. */
  sites(dispatch: readonly (Block | undefined)[]): (position: number) => Site | undefined {
    const [blocks, { positions }] = [dispatch.map((entry) => entry?.site), this];
    return (position) =>
      position >= FIRST_STEP_POSITION ? positions[position - FIRST_STEP_POSITION] : blocks[position];
  }
}
