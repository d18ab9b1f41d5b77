import { SOURCE_LIMITS } from '../limits.ts';
import { type Bindings, type Footprint, Footprints } from './footprints.ts';
import { type PlacedItem, type SourceFile, TOO_LARGE, TOO_MANY_INCLUDES } from './includes.ts';

// An include means the text of its file in that place, also the second time: its definitions replace those in force,
// and its commands run again. Files that each include all the earlier ones would make that exponential. But a file
// whose outside names mean what they did the last time defines the same things again, so its last result is reused.

/** The steps that each include adds to what a program may spend on reusing results. It is more than a usual one takes. */
const STEPS_PER_INCLUDE = 128;

/** What including a file did, with all that it includes. */
interface Inclusion extends Footprint {
  /** Its stretch of the program's effects. */
  readonly firstEffect: number;
  endOfEffects: number;
}

interface Reading {
  readonly file: SourceFile;
  /** The index of its next item. */
  next: number;
  readonly inclusion: Inclusion;
}

export interface Reader<Effect> {
  /** The bindings in force, which `take` changes. They may be out of date while it takes an include. */
  readonly bindings: Bindings;
  /** Takes the next item, and gives what it does beyond defining names, if anything. */
  take(placed: PlacedItem): Effect | undefined;
  refuse(include: PlacedItem, message: string): void;
  /** Whether further items can only add syntax errors. */
  readonly hasStopped: boolean;
}

/** Gives a reader the items of a program in the order in which they take effect. */
export class Inclusions<Effect> {
  readonly effects: Effect[] = [];
  /** Only a program that includes some file twice has any. */
  private readonly footprints: Footprints | undefined;
  private readonly latest = new Map<SourceFile, Inclusion>();
  /** The files that are being read, outermost first. The checker needs all of the JavaScript stack for itself. */
  private readonly open: Reading[] = [];
  private includes = 0;
  private bytes = 0;
  private mostSteps: number = SOURCE_LIMITS.checkerSteps;

  constructor(
    private readonly reader: Reader<Effect>,
    hasRepeats: boolean,
  ) {
    this.footprints = hasRepeats ? new Footprints(reader.bindings) : undefined;
  }

  /** The work spent on following names through includes. */
  get steps(): number {
    return this.footprints?.steps ?? 0;
  }

  read(main: SourceFile): void {
    const { open } = this;
    this.begin(main);
    while (open.length > 0) {
      const reading = open[open.length - 1];
      const placed = reading.file.items[reading.next++];
      if (!placed) this.close();
      else if (placed.target) this.include(placed, placed.target);
      else this.take(placed, reading.inclusion);
    }
    this.footprints?.publish();
  }

  private take(placed: PlacedItem, inclusion: Inclusion): void {
    const { footprints } = this;
    footprints?.publish();
    // The main file is never repeated.
    if (this.open.length > 1) footprints?.noteMentions(placed.item, inclusion);
    const effect = this.reader.take(placed);
    if (effect) this.effects.push(effect);
    footprints?.noteDefinitions(placed.item, inclusion);
  }

  private include(placed: PlacedItem, file: SourceFile): void {
    this.reader.take(placed);
    const last = this.latest.get(file);
    if (last && this.reader.hasStopped) return;
    if (last && this.footprints?.holds(last)) this.repeat(last);
    else {
      this.includes++;
      this.bytes += file.source.text.length;
      this.begin(file);
    }
    this.mostSteps += STEPS_PER_INCLUDE;
    const excess = last && this.excess();
    if (excess) this.reader.refuse(placed, excess);
  }

  private begin(file: SourceFile): void {
    const inclusion = { needs: undefined, gives: undefined, firstEffect: this.effects.length, endOfEffects: 0 };
    this.open.push({ file, next: 0, inclusion });
  }

  private close(): void {
    const { file, inclusion } = this.open.pop() as Reading;
    inclusion.endOfEffects = this.effects.length;
    this.latest.set(file, inclusion);
    this.addToOuter(inclusion);
  }

  private repeat(inclusion: Inclusion): void {
    this.footprints?.repeat(inclusion);
    for (let at = inclusion.firstEffect; at < inclusion.endOfEffects; at++) this.effects.push(this.effects[at]);
    this.addToOuter(inclusion);
  }

  private addToOuter(inclusion: Inclusion): void {
    const { open } = this;
    if (open.length > 1) this.footprints?.add(open[open.length - 1].inclusion, inclusion);
  }

  private excess(): string | undefined {
    if (this.includes > SOURCE_LIMITS.includes) return TOO_MANY_INCLUDES;
    if (this.bytes > SOURCE_LIMITS.bytes) return TOO_LARGE;
    if (this.effects.length > SOURCE_LIMITS.instructions) {
      return `a program has at most ${SOURCE_LIMITS.instructions} commands, and each include runs those of its file again`;
    }
    return this.steps > this.mostSteps ? 'this program includes its files too many times over' : undefined;
  }
}
