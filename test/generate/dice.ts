/** Mixes two words into one. */
export function hash(a: number, b: number): number {
  let word = Math.imul(a ^ (a >>> 16), 0x85ebca6b) + Math.imul(b + 1, 0x9e3779b9);
  word = Math.imul(word ^ (word >>> 15), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** Each step of a derivation has dice of its own, so that leaving one step out keeps the others much as they were. */
export class Dice {
  private throws = 0;

  constructor(private readonly seed: number) {}

  word() {
    return hash(this.seed, this.throws++);
  }

  below(bound: number) {
    return this.word() % bound;
  }

  chance(probability: number) {
    return this.word() < probability * 2 ** 32;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Runs one of the options. A weight of `false` rules its option out. */
  weighted<T>(...options: [weight: number | false, run: () => T][]): T {
    let left = this.below(options.reduce((sum, [weight]) => sum + Number(weight), 0));
    for (const [weight, run] of options) {
      left -= Number(weight);
      if (left < 0) return run();
    }
    throw new Error('no option has any weight');
  }
}
