import fc from 'fast-check';
import { type Specified, specified } from '../spec/class-sam.ts';
import type { Profile } from './derivation.ts';
import { derive, type Recipe } from './derive.ts';
import { Dice, hash } from './dice.ts';
import { leaveOut } from './leave-out.ts';
import { MAIN_FILE, type Sources, splitIntoFiles } from './print/files.ts';
import type { Form } from './print/forms.ts';
import { printItems } from './print/program.ts';
import { Style } from './print/style.ts';
import type { Term } from './terms.ts';

/** Longer programs cost more than they find. */
const LONGEST_SOURCE = 4000;

/** A closed, well-typed program that ends. */
export class Generated {
  readonly recipe: Recipe;
  readonly term: Term;
  /** The program as one text. */
  readonly source: string;
  /** The same, or the program split into modules and included files. */
  readonly files: Sources;
  readonly steps: readonly number[];
  readonly forms: ReadonlySet<Form>;
  /** Whether it goes beyond CLASS. */
  readonly extended: boolean;
  /** What the specification says of it. Undefined if the program is too long, or if the specification cannot say. */
  readonly expected: Specified | undefined;

  constructor(recipe: Recipe, longest = LONGEST_SOURCE) {
    const { term, steps, exhausted, extended, shapesUsed } = derive(recipe);
    this.recipe = { ...recipe, exhausted };
    const dice = recipe.plain ? undefined : new Dice(~recipe.seed);
    const style = new Style(dice, extended);
    // The trace of a program in the paper's calculus shows where each step stands, so there none is left out.
    this.term = dice && recipe.profile !== 'paper' ? leaveOut(term, dice) : term;
    const items = printItems(style, this.term);
    this.source = items.map(({ text }) => text).join('');
    const isSplit = items.length > 1 && dice?.chance(0.25);
    this.files = dice && isSplit ? splitIntoFiles(style, dice, items) : { [MAIN_FILE]: this.source };
    for (const shape of shapesUsed) style.note(shape);
    [this.steps, this.forms, this.extended] = [steps, style.forms, extended];
    this.expected = this.source.length <= longest ? specified(this.term) : undefined;
  }

  [fc.toStringMethod]() {
    return Object.entries(this.files).reduce((shown, [path, text]) => `${shown}\n// ${path}\n${text}`, '');
  }
}

export interface Wishes extends Pick<Recipe, 'shapes'> {
  /** The most characters in its source. */
  readonly longest?: number;
}

/** The program for a number. */
export function generate(profile: Profile, number: number, { shapes, longest }: Wishes = {}): Generated {
  const whole = { skipped: [], pruned: [], flattened: [], exhausted: [], plain: false };
  for (let attempt = 0; ; attempt++) {
    const program = new Generated({ profile, seed: hash(number, attempt) >>> 1, shapes, ...whole }, longest);
    if (program.expected) return program;
  }
}

class Programs extends fc.Arbitrary<Generated> {
  constructor(private readonly profiles: readonly Profile[]) {
    super();
  }

  generate(random: fc.Random): fc.Value<Generated> {
    const profile = this.profiles[random.nextInt(0, this.profiles.length - 1)];
    return new fc.Value(generate(profile, random.nextInt(0, 2 ** 31 - 1)), 0);
  }

  canShrinkWithoutContext(value: unknown): value is Generated {
    return value instanceof Generated;
  }

  /** A smaller program is derived afresh, so it is well typed too. The search goes on from the step that last helped. */
  shrink({ recipe, steps, source }: Generated, from: unknown) {
    function* smaller() {
      const plain = from === undefined ? new Generated({ ...recipe, plain: true }) : undefined;
      if (plain?.expected) yield new fc.Value(plain, 0);
      for (let count = 0; count < steps.length; count++) {
        const at = (Number(from ?? 0) + count) % steps.length;
        for (const way of ['pruned', 'skipped', 'flattened'] as const) {
          const program = new Generated({ ...recipe, [way]: [...recipe[way], steps[at]] });
          if (program.expected && program.source.length < source.length) yield new fc.Value(program, at);
        }
      }
    }
    return fc.stream(smaller());
  }
}

export const programs = (...profiles: Profile[]): fc.Arbitrary<Generated> => new Programs(profiles);
