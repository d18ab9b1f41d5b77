import type { Dice } from '../dice.ts';
import type { Style } from './style.ts';

/** The texts of a program, by their paths. */
export type Sources = Readonly<Record<string, string>>;

export const MAIN_FILE = 'main.clls';

/** Definitions that stand together before one `;;`. */
export interface Item {
  readonly kind: 'type' | 'function' | 'process';
  /** No other item has any of these names, nor does any local name. */
  readonly names: readonly string[];
  readonly text: string;
}

interface File {
  readonly stem: string;
  readonly isInFolder: boolean;
  readonly items: Item[];
}

const WORD = /\b[A-Za-z]\w*/g;

/** The name of a definition of each kind, before its number in its own file. */
const STEMS = { type: 'Type_', function: 'fun_', process: 'proc_' };

/** A module's `main` and its commands must not run. */
const NOT_RUN = 'proc main() { println("a module ran"); () };;\nmain();;\n';

const pathOf = ({ stem, isInFolder }: File) => `${isInFolder ? 'lib/' : ''}${stem}.clls`;

function pathBetween(from: File, to: File): string {
  return from.isInFolder && to.isInFolder ? `${to.stem}.clls` : (from.isInFolder ? '../' : '') + pathOf(to);
}

class Splitter {
  readonly sources: Record<string, string> = {};
  /** The modules, each of which may import those before it, and last the main file. */
  private readonly files: File[];
  private readonly homes = new Map<string, { file: File; spelling: string }>();
  private readonly exported = new Set<string>();
  private readonly imported = new Set<File>();

  constructor(
    private readonly style: Style,
    private readonly dice: Dice,
    items: readonly Item[],
  ) {
    const modules = Array.from({ length: style.extended ? 1 + dice.below(3) : 0 }, (_, at): File => {
      return { stem: `m${at}`, isInFolder: dice.chance(0.3), items: [] };
    });
    this.files = [...modules, { stem: 'main', isInFolder: false, items: [] }];
    const numbersAnew = modules.length > 0 && style.uses('one name in several modules', 0.5);
    for (const item of items) this.place(item, item === items.at(-1), numbersAnew);
    for (const file of this.files) this.write(file);
  }

  /** Puts an item in a file that is no earlier than those of the items that it needs. */
  private place(item: Item, isMain: boolean, numbersAnew: boolean) {
    const { files, homes } = this;
    const needed = (item.text.match(WORD) ?? []).filter((word) => homes.has(word));
    const earliest = Math.max(0, ...needed.map((name) => files.indexOf(this.homeOf(name))));
    const file = files[isMain ? files.length - 1 : Math.min(files.length - 1, earliest + this.dice.pick([0, 0, 1, 2]))];
    for (const name of needed) if (this.homeOf(name) !== file) this.exported.add(name);
    const earlier = file.items.flatMap(({ kind, names }) => (kind === item.kind ? names : [])).length;
    for (const [at, name] of item.names.entries()) {
      homes.set(name, { file, spelling: numbersAnew && !isMain ? STEMS[item.kind] + (earlier + at) : name });
    }
    file.items.push(item);
  }

  private homeOf(name: string): File {
    return this.homes.get(name)?.file as File;
  }

  private write(file: File) {
    const { style } = this;
    const isModule = file !== this.files.at(-1);
    const aliases = new Map<File, string>();
    const definitions = file.items.map((item) => {
      const mayHide = isModule && !item.names.some((name) => this.exported.has(name));
      const text = item.text.replace(WORD, (word) => this.spell(word, file, aliases));
      return mayHide && style.uses('private', 0.7) ? `private ${text}` : text;
    });
    const imports = [...aliases].map(([module, alias]) => {
      style.note(this.imported.has(module) ? 'a module that two import' : 'import');
      this.imported.add(module);
      return `import "${pathBetween(file, module)}"${alias === module.stem ? '' : ` as ${alias}`};;\n`;
    });
    const lines = [...imports, ...definitions];
    // `main` runs only if it is in the main file itself.
    const most = lines.length - Number(!isModule);
    if (most > 0 && style.uses('include', style.extended ? 0.3 : 1)) {
      const part = { ...file, stem: `${file.stem}-part` };
      this.sources[pathOf(part)] = lines.splice(0, 1 + this.dice.below(most)).join('');
      lines.unshift(
        `include "${pathBetween(file, part)}";;\n`.repeat(style.uses('a file included twice', 0.2) ? 2 : 1),
      );
    }
    if (isModule && style.uses('a module with a main', 0.2)) lines.push(NOT_RUN);
    if (!isModule || file.items.length > 0) this.sources[pathOf(file)] = lines.join('');
  }

  /** A word as a file writes it. Adds to `aliases` the module that it takes. */
  private spell(word: string, file: File, aliases: Map<File, string>): string {
    const home = word === 'main' ? undefined : this.homes.get(word);
    if (!home || home.file === file) return home?.spelling ?? word;
    const { kind } = home.file.items.find(({ names }) => names.includes(word)) as Item;
    this.style.note(`a qualified ${kind}`);
    // An alias looks like a local name, and means another module in another file.
    if (!aliases.has(home.file))
      aliases.set(home.file, this.style.uses('as', 0.5) ? `x${aliases.size + 1}` : home.file.stem);
    return `${aliases.get(home.file)}::${home.spelling}`;
  }
}

/** Spreads items over modules and included files. None of the items needs a later one, and the last is `main`. */
export const splitIntoFiles = (style: Style, dice: Dice, items: readonly Item[]): Sources =>
  new Splitter(style, dice, items).sources;
