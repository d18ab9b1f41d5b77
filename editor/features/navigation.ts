import type { Occurrence } from '../../frontend/check/findings.ts';
import type { PlacedItem } from '../../frontend/load/includes.ts';
import type { BoundSymbol } from '../../frontend/resolve/symbols.ts';
import { type Span, START } from '../../frontend/source.ts';
import type { Reference } from '../../frontend/syntax.ts';
import { type Examined, examine, examineAt, occurrenceAt } from '../analysis/examine.ts';
import type { Program, Workspace } from '../analysis/workspace.ts';
import type { Location } from '../answers.ts';
import { isAt } from '../positions.ts';
import { isDefinition } from './describe.ts';

/** A symbol lasts for one pass of the checker. Its binder is the same in all of them, and in every program. */
export function identityOf(program: Program, { source, name }: BoundSymbol): string {
  return `${program.fileOf(source.file)}:${name.start}`;
}

/** In `geo::area`, that of `area`. */
export function ownSpan({ module, start, end }: Reference): Span {
  return { start: module ? module.end + '::'.length : start, end };
}

export function symbolAt(program: Program, offset: number): Occurrence | undefined {
  const examined = examineAt(program, offset);
  const occurrence = examined && occurrenceAt(examined, offset);
  // After a file that could not be read, an unknown name gets a symbol that is bound by nothing but itself.
  const isMadeUp = occurrence && isDefinition(occurrence.symbol) && !occurrence.symbol.declaration;
  return isMadeUp && occurrence.symbol.name === occurrence.name ? undefined : occurrence;
}

/** The binder of a name, or the file that an item reads. */
export function definition(program: Program, offset: number): Location | undefined {
  const placed = program.main.items.find(({ item }) => isAt(item, offset));
  const target = placed?.target ?? placed?.module?.file;
  const { source, name } = target ? { ...target, name: START } : (symbolAt(program, offset)?.symbol ?? {});
  return source && name && program.isEditable(source) ? program.locate(source, name) : undefined;
}

/** The programs in which a symbol of `program` can be used. */
export async function programsThatSee(workspace: Workspace, program: Program, symbol: BoundSymbol): Promise<Program[]> {
  if (!isDefinition(symbol)) return [program];
  const home = program.fileOf(symbol.source.file);
  const programs = [program];
  for (const file of workspace.files()) {
    const mayRead = file !== program.source.file && (file === home || /include|import/.test(workspace.textOf(file)));
    const other = mayRead ? await workspace.program(file) : undefined;
    if (other && [...other.includes.sources.keys()].some((name) => other.fileOf(name) === home)) programs.push(other);
  }
  return programs;
}

/** Examines the items of a program that have one of these words. */
export function examineWith(program: Program, words: readonly string[]): Examined[] {
  const pattern = new RegExp(`\\b(${words.join('|')})\\b`);
  const hasWord = ({ source, item }: PlacedItem): boolean =>
    program.isEditable(source) && pattern.test(source.text.slice(item.start, item.end));
  return examine(program, program.items.filter(hasWord));
}

export interface Mention extends Location {
  readonly span: Span;
  readonly isBinder: boolean;
}

/** Every place in some programs that means a symbol of the first. */
export function mentionsOf(programs: readonly Program[], symbol: BoundSymbol): Mention[] {
  const identity = identityOf(programs[0], symbol);
  const found = new Map<string, Mention>();
  for (const program of programs) {
    const items = isDefinition(symbol)
      ? examineWith(program, [symbol.name.text])
      : [examineAt(program, symbol.name.start)];
    for (const { source, occurrences } of items.filter((each) => !!each)) {
      for (const { name, symbol: meant } of occurrences) {
        if (identityOf(program, meant) !== identity) continue;
        const span = ownSpan(name);
        const location = program.locate(source, span);
        const place = `${location.file}:${span.start}`;
        found.set(place, { ...location, span, isBinder: place === identity });
      }
    }
  }
  return [...found.values()].sort((a, b) => a.file.localeCompare(b.file) || a.span.start - b.span.start);
}
