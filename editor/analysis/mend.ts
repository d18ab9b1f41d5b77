import { expandItem } from '../../frontend/expand/items.ts';
import { ProcessExpander } from '../../frontend/expand/processes.ts';
import { parseFrom } from '../../frontend/parse/parse-written.ts';
import { tokens } from '../../frontend/parse/tokens.ts';
import type { Span } from '../../frontend/source.ts';
import { type Item, SyntaxFault } from '../../frontend/syntax.ts';
import type * as Written from '../../frontend/written.ts';
import { startOfLine } from '../positions.ts';
import type { Draft } from './draft.ts';
import { moved, sequencesIn } from './tree.ts';

// Completes unfinished text, so that the checker can say what its names are. For example,
//
//     recv x(n); send x(n +          becomes          recv x(n); send x(n + 0);
//     wait x                                          wait x; missing_0() };;
//
// What is put in takes no room: every span of the result is a span of the text as the user wrote it.

/** What stands in for each part of the grammar. The call of an unknown process may end a process, or go on. */
export const HOLES = {
  'a process': 'missing_0()',
  'an expression': '0',
  'a type': 'close',
  'a label': '#missing_0',
  'a name': 'missing_0',
} as const;

export type Hole = keyof typeof HOLES;

const literals = (words: string): [string, string][] => words.split(' ').map((word) => [`\`${word}\``, word]);
const holes = (...names: Hole[]): [string, string][] => names.map((name) => [name, HOLES[name]]);

/** What the parser may expect, with a text for it. Taking the first that is expected always leads to the item's end. */
const WAY_OUT: readonly [string, string][] = [
  ...literals(';; } ) ]'),
  ...holes('a process', 'an expression', 'a type', 'a label'),
  ...literals('{ of then else | ; in ( >'),
  ...holes('a name'),
  ...literals('= : with <- . ,'),
  ['a number', '0'],
  ['a string', '""'],
];

/** How many words are put in at a fault before the text after it is given up. */
const MOST_WORDS = 10;

/** The characters that may be parsed in search of the best repair, and then in all. A parse counts as some by itself. */
const WORK = { search: 300_000, all: 1_000_000, parse: 100 };

export interface MendedItem {
  readonly written: Written.Item;
  readonly item: Item;
}

/** A draft, and as much of it as parses. */
interface Attempt {
  readonly draft: Draft;
  readonly items: readonly Written.Item[];
  readonly fault: SyntaxFault | undefined;
}

/** The items that a draft seems meant to be, or nothing if that takes too long to find. */
export function mend(draft: Draft): MendedItem[] | undefined {
  const mender = new Mender();
  let attempt: Attempt | undefined = mender.parse(draft);
  while (attempt && mender.hasTime) {
    const misplaced: Span | undefined = attempt.fault ? undefined : firstMisplaced(attempt);
    if (attempt.fault) attempt = mender.repair(attempt.draft, attempt.fault);
    else if (misplaced) attempt = mender.rearrange(attempt, misplaced);
    else return moved(attempt.items, attempt.draft.original).map((written) => ({ written, item: expanded(written) }));
  }
  return undefined;
}

/** What the grammar can read after a draft, in the terms of `SyntaxFault.expected`. It is null between two items. */
export function expectedAfter(draft: Draft): ReadonlySet<string> | null {
  const mender = new Mender();
  // Nothing can start with this, so the parser stumbles there at the latest.
  const marked = draft.insert(draft.text.length, '@');
  const isAtMark = ({ draft, fault }: Attempt): boolean => fault?.span.start === draft.text.length - 2;
  let attempt: Attempt | undefined = mender.parse(marked);
  while (attempt?.fault && !isAtMark(attempt) && mender.hasTime) attempt = mender.repair(attempt.draft, attempt.fault);
  const expected = attempt && isAtMark(attempt) ? attempt.fault?.expected : undefined;
  return expected?.has('`include`') ? null : (expected ?? new Set());
}

const expanded = (written: Written.Item): Item => expandItem(written, new ProcessExpander(() => {}));

/** The first statement that parses but cannot stand where it does. */
function firstMisplaced({ items }: Attempt): Span | undefined {
  try {
    for (const item of items) expanded(item);
    return undefined;
  } catch (error) {
    if (error instanceof SyntaxFault) return error.span;
    throw error;
  }
}

/** The end of the last token that ends by `offset`. Words that are put there are in no comment. */
function endOfTokenBefore(text: string, offset: number): number {
  let end = 0;
  for (const token of tokens(text, 0, true)) {
    if (token.end > offset) break;
    end = token.end;
  }
  return end;
}

/** How far into the file an attempt got. */
const reach = ({ draft, fault }: Attempt): number => (fault ? draft.original(fault.span.start) : Infinity);

class Mender {
  private work = 0;

  get hasTime(): boolean {
    return this.work < WORK.all;
  }

  parse(draft: Draft): Attempt {
    this.work += draft.text.length + WORK.parse;
    const items: Written.Item[] = [];
    return { draft, items, fault: parseFrom(draft.text, 0, items, []) };
  }

  /** Takes the change that gets the parser furthest, and drops text only if it must. If none helps, the item ends here. */
  repair(draft: Draft, { span }: SyntaxFault): Attempt | undefined {
    const [first, second, third] = tokens(draft.text, span.end, true);
    const wellPast = draft.original((third ?? second ?? first)?.start ?? draft.text.length);
    let best: Attempt | undefined;
    let furthest = draft.original(span.start);
    for (const candidates of [this.additions(draft, span), this.removals(draft, span)]) {
      if (best && furthest >= wellPast) break;
      for (const candidate of candidates) {
        if (furthest === Infinity || this.work > WORK.search) break;
        const attempt = this.parse(candidate);
        if (reach(attempt) > furthest) [best, furthest] = [attempt, reach(attempt)];
      }
    }
    return best ?? this.endedAt(draft, span.start);
  }

  /** Gives a sequence the end that it lacks, or takes away an end that comes too early. */
  rearrange({ draft, items }: Attempt, misplaced: Span): Attempt | undefined {
    const hole = HOLES['a process'];
    const isAround = ({ start, end }: Span): boolean => start <= misplaced.start && misplaced.end <= end;
    const statements = sequencesIn(items).findLast((each) => each.statements.some(isAround))?.statements ?? [];
    const [statement, last] = [statements.find(isAround), statements.at(-1)];
    if (!statement || !last) return undefined;
    const candidates = [draft.insert(misplaced.end, `else { ${hole} }`), draft.insert(misplaced.end, 'else')];
    if (statement === last) candidates.push(draft.insert(last.end, `; ${hole}`));
    // One that has processes inside it is worth more than what follows it.
    else if (sequencesIn(statement).length > 0) candidates.push(draft.replace({ ...last, start: statement.end }, ''));
    for (const candidate of candidates) {
      const attempt = this.parse(candidate);
      if (!attempt.fault && firstMisplaced(attempt)?.start !== misplaced.start) return attempt;
    }
    return this.parse(draft.replace(statement, hole));
  }

  /** The line before is unfinished, or something is missing at the fault. */
  private *additions(draft: Draft, fault: Span): Iterable<Draft> {
    const here = endOfTokenBefore(draft.text, fault.start);
    const lineBefore = endOfTokenBefore(draft.text, startOfLine(draft.text, fault.start));
    if (lineBefore > 0 && lineBefore < here) yield* this.completions(draft, { start: lineBefore, end: lineBefore });
    yield* this.completions(draft, { start: here, end: here });
  }

  /** The token at the fault is too much, or the rest of its line is. */
  private *removals(draft: Draft, fault: Span): Iterable<Draft> {
    const lineEnd = `${draft.text}\n`.indexOf('\n', fault.start);
    yield draft.replace(fault, '');
    yield* this.completions(draft, { start: endOfTokenBefore(draft.text, fault.start), end: lineEnd });
  }

  /** The draft with more and more of the way out in place of a span. A statement that this ends may need a `;`. */
  private *completions(draft: Draft, span: Span): Iterable<Draft> {
    let count = 0;
    for (const words of this.wayOut(draft, span.start)) {
      if (words || span.end > span.start) yield draft.replace(span, words);
      if (!words.endsWith(';')) yield draft.replace(span, `${words} ;`);
      if (++count > MOST_WORDS) return;
    }
  }

  /** Longer and longer texts that can follow the draft up to `offset`, until its item has ended. */
  private *wayOut(draft: Draft, offset: number): Iterable<string> {
    const rest = { start: offset, end: draft.text.length };
    for (let words = ''; this.hasTime; ) {
      yield words;
      const { draft: cut, fault } = this.parse(draft.replace(rest, words));
      const isAtEnd = fault?.span.start === cut.text.trimEnd().length;
      const next = isAtEnd ? WAY_OUT.find(([expectation]) => fault.expected?.has(expectation)) : undefined;
      if (!next) return;
      words += ` ${next[1]}`;
    }
  }

  private endedAt(draft: Draft, offset: number): Attempt | undefined {
    const start = endOfTokenBefore(draft.text, offset);
    const words = [...this.wayOut(draft, start)].at(-1) ?? '';
    const attempt = this.parse(draft.replace({ start, end: draft.text.length }, words));
    // Some texts have no way out, such as half a name. One token less may have.
    if (!attempt.fault) return attempt;
    return start > 0 && this.hasTime ? this.endedAt(draft, start - 1) : undefined;
  }
}
