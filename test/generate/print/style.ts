import type { Dice } from '../dice.ts';
import type { Form } from './forms.ts';

/** A name in scope, as it is spelt. */
export interface Names {
  readonly name: string;
  readonly spelling: string;
  readonly isValue: boolean;
  readonly outer: Names | undefined;
}

export type Scope = Names | undefined;

export interface Bound {
  readonly name: string;
  readonly isValue: boolean;
}

/** Words that the language knows only by their place. */
const KEYWORDS = ['with', 'fun', 'import', 'value', 'private', 'tuple', 'as', 'pair', 'offer'];

export function spell(scope: Scope, name: string): string {
  for (let each = scope; each; each = each.outer) if (each.name === name) return each.spelling;
  return name;
}

/** The choices of one source text that do not change what it means, and a record of the forms that it has used. */
export class Style {
  readonly forms = new Set<Form>();

  /** Without dice, it is the plainest text. */
  constructor(
    private readonly dice: Dice | undefined,
    readonly extended: boolean,
  ) {}

  note(form: Form) {
    this.forms.add(form);
  }

  /** Whether to write something in that form, this time. */
  uses(form: Form, probability = 0.3): boolean {
    const chosen = this.dice?.chance(probability) ?? false;
    if (chosen) this.note(form);
    return chosen;
  }

  /** Binds names as they are. */
  declare(scope: Scope, names: readonly Bound[]): Scope {
    return names.reduce<Scope>((outer, each) => ({ ...each, spelling: each.name, outer }), scope);
  }

  /** Binds names, and may spell each like one that its scope does not need. `needed` gives those that it does. */
  bind(scope: Scope, names: readonly Bound[], needed: () => ReadonlySet<string>): Scope {
    const { dice } = this;
    if (!dice?.chance(0.25)) return this.declare(scope, names);
    const taken = new Set([...needed()].map((name) => spell(scope, name)));
    const spellings: string[] = [];
    for (let each = scope; each && spellings.length < 4; each = each.outer) spellings.push(each.spelling);
    return names.reduce<Scope>((outer, each) => {
      const isKeyword = dice.chance(0.15);
      const spelling = dice.pick((isKeyword ? KEYWORDS : spellings).filter((word) => !taken.has(word)));
      if (spelling) this.note(isKeyword ? 'a keyword as a name' : 'a name that hides another');
      taken.add(spelling);
      return { ...each, spelling: spelling ?? each.name, outer };
    }, scope);
  }
}
