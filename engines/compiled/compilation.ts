import type { Site } from '../../bytecode-spec/program.ts';
import { FIRST_STEP_POSITION, ImageWriter } from '../image.ts';
import type { Step, Verified } from '../lower/steps.ts';
import { type CompileTarget, InlineHeap } from './heap.ts';
import { type Block, block, type Target } from './ir.ts';
import { type Protocol, Protocols } from './protocols.ts';
import { Trace } from './trace.ts';
import type { Environment, Point, Value } from './values.ts';

/**
 * What a frame is resumed with. A number is a run of messages, in registers. The others are one endpoint word: a
 * reader's `demand` on a writer, a writer's `turn` for a reader that has not asked, or any `endpoint` for a reader.
 */
export type Message = number | 'demand' | 'turn' | 'endpoint';

/** The frames that are suspended at one point, knowing the same things. */
export interface FrameLayout {
  readonly point: Point;
  readonly header: number;
  readonly size: number;
  /** The variables, whose words are at `offsets` in the order in which `mapParts` meets them. */
  readonly environment: Environment;
  readonly offsets: readonly number[];
  /** By entry: 0 for one word, then one for each run. */
  readonly entries: Block[];
  /** Whether some path that is not rare makes such a frame. */
  isUsual: boolean;
}

/** What may stand at a protocol state at run time: messages on the heap, a writer that is owed a turn, or such a reader. */
export type Fact = 'stored' | 'owedWriter' | 'owedReader';

/** What the code generated so far does at one protocol state. */
export class Traffic {
  readonly frames: FrameLayout[] = [];
  readonly targets = new Map<Message, Target[]>();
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

/** How the layers of the specialiser call back up. */
export interface Specialiser {
  /** Generates the code from a step on. */
  run(trace: Trace, step: Step): void;
  /** The same, for one of several paths that go through the step and may then join. */
  runAndArrive(trace: Trace, step: Step): void;
  /** Generates the code of a process that is resumed with `value`. */
  resume(trace: Trace, point: Point, value: Value | undefined): void;
}

/** The state of one compilation. */
export class Compilation {
  readonly heap: InlineHeap;
  readonly protocols: Protocols;
  readonly image = new ImageWriter();
  /** The blocks that the dispatcher can reach, by code. */
  readonly dispatch: (Block | undefined)[] = [];
  /** Goes on with whatever process the machine's scheduler chooses. */
  readonly scheduler: Block;
  /** The same, with the quick case of a waiting right side of `par` first. */
  readonly ended = block(0, undefined);
  readonly layouts = new Map<Step | Protocol, Map<string, FrameLayout>>();
  readonly versions = new Map<Step, Map<string, Block>>();
  readonly visits = new Map<Step, number>();
  specialiser!: Specialiser;
  /** The steps of bytecode that may still be spent on copies. */
  allowance: number;
  private readonly met = new Set<Step>();
  private readonly positions: (Site | undefined)[] = [];
  private readonly traffic = new Map<Protocol, Traffic>();
  private work: (() => void)[] = [];
  private readonly leftovers: (() => void)[] = [];

  constructor(
    readonly program: Verified,
    routines: readonly number[],
    readonly target: CompileTarget,
  ) {
    this.heap = new InlineHeap(target);
    this.protocols = new Protocols(program, routines);
    this.allowance = 4000 + 2 * program.stepCount;
    this.scheduler = this.entryBlock(0, undefined, this.reserveCodes(1));
  }

  isFirstTime(step: Step): boolean {
    return this.met.size < this.met.add(step).size;
  }

  reserveCodes(count: number): number {
    this.dispatch.length += count;
    return this.dispatch.length - count;
  }

  entryBlock(parameters: number, site: Site | undefined, code: number): Block {
    this.dispatch[code] = block(parameters, site, code);
    return this.dispatch[code];
  }

  trace({ body, site }: Block): Trace {
    return Object.assign(new Trace(this.heap, body), { site });
  }

  at(protocol: Protocol): Traffic {
    if (!this.traffic.has(protocol)) this.traffic.set(protocol, new Traffic((work) => this.later(work)));
    return this.traffic.get(protocol) as Traffic;
  }

  /** Whether a variable's word is a reference that has to be given up. */
  isReference(name: number): boolean {
    const sort = this.program.sorts[name];
    if (sort === 'server') return !this.protocols.of(name).endsInNumber;
    return sort === 'endpoint' ? !this.protocols.of(name).isNumber : sort === 'string';
  }

  later(work: () => void): void {
    this.work.push(work);
  }

  /** For work that should not take the copies and the versions that other code may need. */
  last(work: () => void): void {
    this.leftovers.push(work);
  }

  finish(): void {
    while (this.work.length + this.leftovers.length > 0) {
      for (const work of this.work) work();
      this.work = this.leftovers.splice(0);
    }
  }

  /** An entry that only traps is for messages that never come to its frame, and would only get in the way of guesses. */
  dropImpossibleTargets(): void {
    for (const traffic of this.traffic.values()) {
      for (const targets of traffic.targets.values()) {
        const possible = targets.filter(({ block }) => block.body.find(({ kind }) => kind !== 'set')?.kind !== 'trap');
        targets.length = 0;
        for (const target of possible) targets.push(target);
      }
    }
  }

  position(site: Site | undefined): number {
    return FIRST_STEP_POSITION + this.positions.push(site) - 1;
  }

  /** Finds the source of a position or a code, without keeping the rest of the compilation alive. */
  sites(): (position: number) => Site | undefined {
    const [blocks, { positions }] = [this.dispatch.map((entry) => entry?.site), this];
    return (position) =>
      position >= FIRST_STEP_POSITION ? positions[position - FIRST_STEP_POSITION] : blocks[position];
  }
}
