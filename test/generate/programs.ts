import fc from 'fast-check';
import { derive, type Recipe } from './derive.ts';
import type { Profile } from './goal.ts';
import { print } from './print.ts';
import type { Term } from './terms.ts';

/** A closed, well-typed program that ends. */
export class Generated {
  readonly term: Term;
  readonly source: string;
  readonly steps: readonly number[];

  constructor(readonly recipe: Recipe) {
    const { term, steps } = derive(recipe);
    [this.term, this.steps, this.source] = [term, steps, print(term)];
  }

  [fc.toStringMethod]() {
    return `\n${this.source}`;
  }
}

/** Longer programs cost more than they find. */
const LONGEST_SOURCE = 6000;

class Programs extends fc.Arbitrary<Generated> {
  constructor(private readonly profiles: readonly Profile[]) {
    super();
  }

  generate(random: fc.Random): fc.Value<Generated> {
    const profile = this.profiles[random.nextInt(0, this.profiles.length - 1)];
    for (;;) {
      const program = new Generated({
        profile,
        seed: random.nextInt(0, 2 ** 31 - 1),
        skipped: [],
        pruned: [],
        flattened: [],
      });
      if (program.source.length <= LONGEST_SOURCE) return new fc.Value(program, 0);
    }
  }

  canShrinkWithoutContext(_value: unknown): _value is Generated {
    return false;
  }

  /** A smaller program is derived afresh, so it is well typed too. The search goes on from the step that last helped. */
  shrink({ recipe, steps, source }: Generated, from: unknown) {
    function* smaller() {
      for (let count = 0; count < steps.length; count++) {
        const at = (Number(from) + count) % steps.length;
        for (const way of ['pruned', 'skipped', 'flattened'] as const) {
          const program = new Generated({ ...recipe, [way]: [...recipe[way], steps[at]] });
          if (program.source.length < source.length) yield new fc.Value(program, at);
        }
      }
    }
    return fc.stream(smaller());
  }
}

export const programs = (...profiles: Profile[]): fc.Arbitrary<Generated> => new Programs(profiles);
