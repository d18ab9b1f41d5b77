import { SOURCE_LIMITS } from '../limits.ts';
import { type PlacedItem, type SourceFile, TOO_LARGE, TOO_MANY_INCLUDES } from './includes.ts';
import { eachDefinition, eachMention, type Kind } from './mentions.ts';

// An include means the text of its file in that place, also the second time: its definitions replace those in force,
// and its commands run again. Files that each include all the earlier ones would make that exponential. But a file
// whose outside names mean what they did the last time defines the same things again, so its last result is reused.

/** What each name stands for. Two bindings are the same definition if they are `===`. */
export type Bindings = Readonly<Record<Kind, Map<string, unknown>>>;

const KINDS: readonly Kind[] = ['types', 'processes', 'functions', 'modules'];
const noBindings = (): Bindings => ({
  types: new Map(),
  processes: new Map(),
  functions: new Map(),
  modules: new Map(),
});

/** What including a file did, with all that it includes. */
interface Inclusion {
  /** The names that it mentions before it defines them, as they were bound. */
  readonly needs: Bindings;
  /** The names that it defines, as it left them. */
  readonly gives: Bindings;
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
  /** The bindings in force, which `take` changes. */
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
  private readonly latest = new Map<SourceFile, Inclusion>();
  /** The files that are being read, outermost first. The checker needs all of the JavaScript stack for itself. */
  private readonly open: Reading[] = [];
  private includes = 0;
  private bytes = 0;
  private steps = 0;

  constructor(
    private readonly reader: Reader<Effect>,
    private readonly hasRepeats: boolean,
  ) {}

  read(main: SourceFile): void {
    const { reader, open } = this;
    open.push({ file: main, next: 0, inclusion: this.newInclusion() });
    while (open.length > 0) {
      const reading = open[open.length - 1];
      const placed = reading.file.items[reading.next++];
      if (!placed) {
        this.close();
        continue;
      }
      const { item, target } = placed;
      const noted = this.inclusionToNote();
      if (noted) eachMention(item, (kind, name) => need(noted, kind, name, this.bound(kind, name)));
      const effect = reader.take(placed);
      if (effect) this.effects.push(effect);
      if (noted) eachDefinition(item, (kind, name) => noted.gives[kind].set(name, this.bound(kind, name)));
      if (target) this.include(placed, target);
    }
  }

  private include(placed: PlacedItem, file: SourceFile): void {
    const last = this.latest.get(file);
    if (last && this.reader.hasStopped) return;
    if (last && this.stillHolds(last)) this.repeat(last);
    else {
      this.includes++;
      this.bytes += file.source.text.length;
      this.open.push({ file, next: 0, inclusion: this.newInclusion() });
    }
    const excess = last && this.excess();
    if (excess) this.reader.refuse(placed, excess);
  }

  private newInclusion(): Inclusion {
    return { needs: noBindings(), gives: noBindings(), firstEffect: this.effects.length, endOfEffects: 0 };
  }

  /** That of the file being read, unless it cannot be repeated. */
  private inclusionToNote(): Inclusion | undefined {
    return this.hasRepeats && this.open.length > 1 ? this.open[this.open.length - 1].inclusion : undefined;
  }

  private close(): void {
    const { file, inclusion } = this.open.pop() as Reading;
    inclusion.endOfEffects = this.effects.length;
    this.latest.set(file, inclusion);
    this.addToOuter(inclusion);
  }

  private stillHolds({ needs, gives }: Inclusion): boolean {
    let holds = true;
    this.each(needs, (kind, name, needed) => {
      const bound = this.bound(kind, name);
      // A type may be named ahead of its definition, and then meant the one that the file went on to give.
      const wasAhead = kind === 'types' && needed === undefined && bound === gives.types.get(name);
      holds &&= bound === needed || wasAhead;
    });
    return holds;
  }

  private repeat(inclusion: Inclusion): void {
    const { gives, firstEffect, endOfEffects } = inclusion;
    this.each(gives, (kind, name, binding) => this.reader.bindings[kind].set(name, binding));
    for (let at = firstEffect; at < endOfEffects; at++) this.effects.push(this.effects[at]);
    this.addToOuter(inclusion);
  }

  private addToOuter({ needs, gives }: Inclusion): void {
    const outer = this.inclusionToNote();
    if (!outer) return;
    this.each(needs, (kind, name, binding) => need(outer, kind, name, binding));
    this.each(gives, (kind, name, binding) => outer.gives[kind].set(name, binding));
  }

  private excess(): string | undefined {
    if (this.includes > SOURCE_LIMITS.includes) return TOO_MANY_INCLUDES;
    if (this.bytes > SOURCE_LIMITS.bytes) return TOO_LARGE;
    if (this.effects.length > SOURCE_LIMITS.instructions) {
      return `a program has at most ${SOURCE_LIMITS.instructions} commands, and each include runs those of its file again`;
    }
    return this.steps > SOURCE_LIMITS.checkerSteps ? 'this program includes its files too many times over' : undefined;
  }

  private bound(kind: Kind, name: string): unknown {
    return this.reader.bindings[kind].get(name);
  }

  private each(bindings: Bindings, visit: (kind: Kind, name: string, binding: unknown) => void): void {
    for (const kind of KINDS) {
      this.steps += bindings[kind].size;
      for (const [name, binding] of bindings[kind]) visit(kind, name, binding);
    }
  }
}

function need({ needs, gives }: Inclusion, kind: Kind, name: string, binding: unknown): void {
  if (!gives[kind].has(name) && !needs[kind].has(name)) needs[kind].set(name, binding);
}
