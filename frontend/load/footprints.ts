import type { Item } from '../syntax.ts';
import { eachDefinition, eachMention, type Kind } from './mentions.ts';
import { Combiner, differing, eachLeaf, type Memo, missing, overlaid, type Tree, treeOf } from './trees.ts';

/** What each name stands for. Two bindings are the same definition if they are `===`. */
export type Bindings = Readonly<Record<Kind, Map<string, unknown>>>;

/** A name with one of its bindings. There is one such object for each pair. */
interface Meaning {
  readonly kind: Kind;
  readonly name: string;
  binding: unknown;
}

/** What including a file did with names, with all that it includes. */
export interface Footprint {
  /** The names that it mentions before it defines them, as they were bound. */
  needs: Tree<Meaning>;
  /** The names that it defines, as it left them. */
  gives: Tree<Meaning>;
}

interface KnownName {
  readonly number: number;
  /** By binding. */
  readonly meanings: Map<unknown, Meaning>;
}

/**
 * Notes footprints, and does again what one stands for. A footprint may have all the names of a program, so nothing here
 * goes through one name by name.
 */
export class Footprints {
  private readonly trees = new Combiner<Meaning>();
  /** For one name at a time. Its steps are not counted, since the size of the text bounds them. */
  private readonly singly = new Combiner<Meaning>();
  /** By kind and text. */
  private readonly names = new Map<string, KnownName>();
  /** What the names that have been met mean at this point, and what `bindings` says. That lags after a `repeat`. */
  private inForce: Tree<Meaning>;
  private published: Tree<Meaning>;
  private readonly memos: Record<'holds' | 'repeat' | 'outside' | 'needs' | 'gives', Memo<Meaning>> = {
    holds: new WeakMap(),
    repeat: new WeakMap(),
    outside: new WeakMap(),
    needs: new WeakMap(),
    gives: new WeakMap(),
  };

  constructor(private readonly bindings: Bindings) {}

  get steps(): number {
    return this.trees.steps;
  }

  /** Brings the bindings up to date, as they must be before an item is noted or checked. */
  publish(): void {
    const changed = this.trees.combine(differing, this.published, this.inForce);
    eachLeaf(changed, ({ kind, name, binding }) => this.bindings[kind].set(name, binding));
    this.published = this.inForce;
  }

  noteMentions(item: Item, footprint: Footprint): void {
    const { singly } = this;
    const mentioned = new Set<Meaning>();
    eachMention(item, (kind, name) => mentioned.add(this.meaningOf(kind, name)));
    for (const meaning of mentioned) {
      const outside = singly.combine(missing, footprint.gives, this.putInForce(meaning));
      footprint.needs = singly.combine(overlaid, footprint.needs, outside);
    }
  }

  noteDefinitions(item: Item, footprint: Footprint): void {
    eachDefinition(item, (kind, name) => {
      footprint.gives = this.singly.combine(overlaid, footprint.gives, this.putInForce(this.meaningOf(kind, name)));
    });
  }

  /** Whether the names that it needs mean what they did. */
  holds({ needs }: Footprint): boolean {
    return this.trees.combine(differing, this.inForce, needs, this.memos.holds) === undefined;
  }

  repeat({ gives }: Footprint): void {
    this.inForce = this.trees.combine(overlaid, this.inForce, gives, this.memos.repeat);
  }

  /** Adds the footprint of an include to that of the file in which it stands. */
  add(outer: Footprint, { needs, gives }: Footprint): void {
    const { trees, memos } = this;
    const outside = trees.combine(missing, outer.gives, needs, memos.outside);
    outer.needs = trees.combine(overlaid, outer.needs, outside, memos.needs);
    outer.gives = trees.combine(overlaid, outer.gives, gives, memos.gives);
  }

  /** Gives the tree of that meaning alone. */
  private putInForce(meaning: Meaning): Tree<Meaning> {
    const alone = treeOf(this.known(meaning.kind, meaning.name).number, meaning);
    this.inForce = this.published = this.singly.combine(overlaid, this.inForce, alone);
    return alone;
  }

  private meaningOf(kind: Kind, name: string): Meaning {
    const { meanings } = this.known(kind, name);
    const binding = this.bindings[kind].get(name);
    // A type that is named ahead of its first definition means that definition.
    const ahead = kind === 'types' && meanings.size === 1 ? meanings.get(undefined) : undefined;
    const meaning = meanings.get(binding) ?? ahead ?? { kind, name, binding };
    meaning.binding = binding;
    meanings.set(binding, meaning);
    return meaning;
  }

  private known(kind: Kind, name: string): KnownName {
    const key = `${kind} ${name}`;
    const known = this.names.get(key) ?? { number: this.names.size + 1, meanings: new Map() };
    this.names.set(key, known);
    return known;
  }
}
