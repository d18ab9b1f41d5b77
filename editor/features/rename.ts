import { definedBy } from '../../frontend/expand/items.ts';
import type { PlacedItem } from '../../frontend/load/includes.ts';
import { tokens } from '../../frontend/parse/tokens.ts';
import type { BoundSymbol } from '../../frontend/resolve/symbols.ts';
import { countUpTo, Source } from '../../frontend/source.ts';
import { type Examined, examineAt } from '../analysis/examine.ts';
import { ProblemFinder } from '../analysis/problems.ts';
import type { Program, Workspace } from '../analysis/workspace.ts';
import type { Edit, Location, Range, Refusal } from '../answers.ts';
import { rangeOf } from '../positions.ts';
import { isDefinition } from './describe.ts';
import { examineWith, type Mention, mentionsOf, ownSpan, programsThatSee, symbolAt } from './navigation.ts';

// A rename is tried before it is made. It is safe if every name then has the binder that it had, and no error is new.

function renamable(program: Program, offset: number): { symbol: BoundSymbol; range: Range } | Refusal {
  const occurrence = symbolAt(program, offset);
  if (!occurrence) return { refusal: 'There is no name here that the program binds.' };
  const { symbol, name } = occurrence;
  if (offset < ownSpan(name).start) return { refusal: 'A module has the name that its `import` gives it.' };
  if (!program.isEditable(symbol.source)) return { refusal: `\`${name.text}\` comes with samvm.` };
  return { symbol, range: rangeOf(program.source, ownSpan(name)) };
}

/** The name that a rename at this place would change. */
export function prepareRename(program: Program, offset: number): { range: Range } | Refusal {
  const found = renamable(program, offset);
  return 'refusal' in found ? found : { range: found.range };
}

export async function rename(
  workspace: Workspace,
  program: Program,
  offset: number,
  text: string,
): Promise<{ edits: Edit[] } | Refusal> {
  const found = renamable(program, offset);
  if ('refusal' in found) return found;
  if (!/^[a-zA-Z]\w*$/.test(text)) return { refusal: 'A name is an ASCII letter followed by letters, digits and `_`.' };
  const { symbol } = found;
  if (text === symbol.name.text) return { edits: [] };
  const programs = await programsThatSee(workspace, program, symbol);
  const renaming = new Renaming(symbol, text, mentionsOf(programs, symbol));
  const trial = workspace.with(renaming.texts(workspace));
  for (const before of programs) {
    const obstacle = renaming.obstacleIn(before, await trial.program(before.source.file));
    if (obstacle) return { refusal: `\`${symbol.name.text}\` cannot be renamed to \`${text}\`: ${obstacle}.` };
  }
  return { edits: renaming.mentions.map(({ file, range }) => ({ file, range, text })) };
}

const where = ({ file, range }: Location): string => `${file.split(/[\\/]/).at(-1)}:${range.start.line + 1}`;

const GROUPS = { type: 'types', process: 'processes', function: 'functions' } as const;

class Renaming {
  constructor(
    private readonly symbol: BoundSymbol,
    private readonly text: string,
    readonly mentions: readonly Mention[],
  ) {}

  /** The files that change, as they will be. */
  texts(workspace: Workspace): Map<string, string> {
    const texts = new Map<string, string>();
    for (const { file, span } of this.mentions.toReversed()) {
      const text = texts.get(file) ?? new Source(file, workspace.textOf(file)).text;
      texts.set(file, text.slice(0, span.start) + this.text + text.slice(span.end));
    }
    return texts;
  }

  obstacleIn(before: Program, after: Program): string | undefined {
    const items = this.itemsOf(before);
    return this.clash(before) ?? this.unreadMention(items) ?? this.capture(items, after) ?? newError(before, after);
  }

  /** Those whose meaning the rename can change. For a local, `start` is where its binder is in this program. */
  private itemsOf(program: Program, start = this.symbol.name.start): Examined[] {
    if (isDefinition(this.symbol)) return examineWith(program, [this.symbol.name.text, this.text]);
    return [examineAt(program, start)].filter((each) => !!each);
  }

  private clash(program: Program): string | undefined {
    const { symbol, text } = this;
    if (!isDefinition(symbol)) return undefined;
    const home = program.fileOf(symbol.source.file);
    const isOwn = (placed: PlacedItem): boolean => program.fileOf(placed.source.file) === home;
    for (const { source, item } of program.units.filter((unit) => unit.some(isOwn)).flat()) {
      const other = definedBy(item)?.[GROUPS[symbol.kind]].find((name) => name.text === text);
      if (other) return `there is a ${symbol.kind} of that name at ${where(program.locate(source, other))}`;
    }
    return undefined;
  }

  /** Around a syntax error, the old name may stand in text of which nobody can say what it means. */
  private unreadMention(items: readonly Examined[]): string | undefined {
    for (const { program, source, span, occurrences, builtIns, unknowns } of items) {
      const isBroken = program.items.some(({ item }) => item === span && item.kind === 'broken');
      const read = new Set([...occurrences, ...builtIns, ...unknowns].map(({ name }) => name.end));
      for (const token of isBroken ? tokens(source.text.slice(0, span.end), span.start, true) : []) {
        if (token.text !== this.symbol.name.text || read.has(token.end)) continue;
        return `a syntax error hides what the name means at ${where(program.locate(source, token))}`;
      }
    }
    return undefined;
  }

  private capture(items: readonly Examined[], after: Program): string | undefined {
    const growth = this.text.length - this.symbol.name.text.length;
    const ends = new Map(this.mentions.map(({ file }): [string, number[]] => [file, []]));
    for (const { file, span } of this.mentions) ends.get(file)?.push(span.end);
    const shifted = (file: string, offset: number): number => offset + growth * countUpTo(ends.get(file) ?? [], offset);
    const binder = shifted(after.fileOf(this.symbol.source.file), this.symbol.name.start);
    const [old, fresh] = [meaningsIn(items, shifted), meaningsIn(this.itemsOf(after, binder), (_, offset) => offset)];
    for (const [place, { meaning, location }] of old) {
      if (fresh.get(place)?.meaning !== meaning) return `the name at ${where(location)} would change its meaning`;
    }
    return undefined;
  }
}

/** For the place of each name, that of its binder or else its kind. `shifted` gives the offsets to go by. */
function meaningsIn(
  items: readonly Examined[],
  shifted: (file: string, offset: number) => number,
): Map<string, { meaning: string; location: Location }> {
  const meanings = new Map<string, { meaning: string; location: Location }>();
  for (const { program, source, occurrences, builtIns, unknowns } of items) {
    const placeOf = ({ file }: Source, start: number): string => {
      const real = program.fileOf(file);
      return `${real}:${shifted(real, start)}`;
    };
    const all = [
      ...occurrences.map(({ name, symbol }) => ({ name, meaning: placeOf(symbol.source, symbol.name.start) })),
      ...builtIns.map(({ name, symbol }) => ({ name, meaning: symbol.kind })),
      ...unknowns.map(({ name }) => ({ name, meaning: 'unknown' })),
    ];
    for (const { name, meaning } of all) {
      meanings.set(placeOf(source, name.start), { meaning, location: program.locate(source, name) });
    }
  }
  return meanings;
}

function newError(before: Program, after: Program): string | undefined {
  const finder = new ProblemFinder();
  const [old, fresh] = [before, after].map((program) =>
    finder.problemsOf(program).filter(({ severity }) => severity === 'error'),
  );
  if (fresh.length <= old.length) return undefined;
  const known = new Set(old.map(where));
  const error = fresh.find((each) => !known.has(where(each))) ?? fresh[0];
  return `that would cause an error at ${where(error)}, "${error.message.split('\n')[0]}"`;
}
