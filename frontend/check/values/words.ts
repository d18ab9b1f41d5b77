import type { Span } from '../../source.ts';
import type { Scope } from '../scope.ts';
import { branchesOf, patternOf } from './origins.ts';
import { leavesOf, type Term, type TypedPattern } from './terms.ts';

// A word is a literal such as `0xedb88320`. It is a `long`, though whoever writes one often means the `int` with those
// 32 bits. Nothing here changes a type: it finds where a word is the reason for a `long`, for a hint or a warning.

/** How many terms are searched for the reason of one `long`, and for how many shifts of a definition. */
const MOST_TERMS = 2000;
const MOST_SHIFTS = 50;

/** What these give for a word is not what they give for the negative `int` with its bits. */
const SIGNED = new Set(['div', 'rem', 'min', 'max', 'abs']);

/** These may leave bits above the lowest 32. */
const OVERFLOWING = new Set(['add', 'sub', 'mul', 'neg', 'shl']);

const textOf = ({ definition }: Scope, { start, end }: Span): string =>
  definition.resolution.source.text.slice(start, end);

const isWord = (scope: Scope, term: Term): boolean =>
  term.kind === 'constant' && scope.definition.origins.words.has(term.span);

const isOperation = (term: Term, op: string): boolean => term.kind === 'operation' && term.op === op;

function holdsLong({ types, definition }: Scope, term: Term): boolean {
  const reached = [definition.unknowns.guess(term.type)];
  for (const type of reached) reached.push(...types.node(type).parts);
  return reached.some((type) => types.node(type).kind === 'long');
}

/** The terms whose values a term is made of. There are none for what comes from outside, or has a written type. */
function sourcesOf(scope: Scope, term: Term): readonly Term[] {
  const { origins } = scope.definition;
  const storedIn = (leaf: TypedPattern): readonly Term[] => (leaf.isStated ? [] : origins.storedIn(leaf));
  const pattern = patternOf(scope.definition, term);
  if (pattern) return storedIn(pattern);
  if (term.kind === 'fold') return leavesOf(term.iteration.carried?.pattern as TypedPattern).flatMap(storedIn);
  if (term.kind === 'conditional') return branchesOf(term);
  if (term.kind === 'locals') return [term.body];
  return term.kind !== 'call' && 'operands' in term ? term.operands : [];
}

/** A term, its sources, theirs and so on, as far as `follows` lets the search go. Empty if they are too many. */
function behind(scope: Scope, root: Term, follows: (source: Term, of: Term) => boolean): Term[] {
  const reached = new Set([root]);
  for (const term of reached) {
    const sources = sourcesOf(scope, term);
    if (reached.size + sources.length > MOST_TERMS) return [];
    for (const source of sources) if (follows(source, term)) reached.add(source);
  }
  return [...reached];
}

const longsBehind = (scope: Scope, root: Term): Term[] => behind(scope, root, (source) => holdsLong(scope, source));

/** The words among some longs, if there would be no `long` without them, and each may as well be an `int`. */
function wordsToBlame(scope: Scope, longs: readonly Term[]): Term[] {
  const isLongItself = (term: Term): boolean =>
    !isWord(scope, term) &&
    !isOperation(term, 'widen') &&
    !(['array', 'map', 'fail'] as string[]).includes(term.kind) &&
    (isOperation(term, 'toLong') || !sourcesOf(scope, term).some((source) => holdsLong(scope, source)));
  const isMask = (term: Term): boolean =>
    isOperation(term, 'bitand') && sourcesOf(scope, term).some((source) => isWord(scope, source));
  const needsSign =
    longs.some((term) => term.kind === 'operation' && SIGNED.has(term.op)) ||
    (longs.some(isMask) && longs.some((term) => isOperation(term, 'shr')));
  if (needsSign || longs.some(isLongItself)) return [];
  return longs.filter((term) => isWord(scope, term)).sort((a, b) => a.span.start - b.span.start);
}

function advice(scope: Scope, words: readonly Term[]): string {
  const text = textOf(scope, words[0].span);
  const others = words.length > 1 ? ', and the same for the other such literals' : '';
  return `\`${text}\` is a \`long\`; for the \`int\` with the same 32 bits, write \`int(${text})\`${others}`;
}

/** What to write where an `int` is wanted, if words are why the term has a `long` in its place. */
export function wordHint(scope: Scope, term: Term): string | undefined {
  const { origins, log } = scope.definition;
  if (origins.words.size === 0 || log.isFull) return undefined;
  const words = wordsToBlame(scope, longsBehind(scope, term));
  return words.length > 0 ? advice(scope, words) : undefined;
}

/** `left` and `right` are the sides of `==` or `!=`, before any widening. */
export function warnIfNeverEqual(scope: Scope, left: Term, right: Term): void {
  const { unknowns, log, origins } = scope.definition;
  if (origins.words.size === 0) return;
  const [word, other] = isWord(scope, left) ? [left, right] : [right, left];
  const isInt = unknowns.isNumeric(other.type) || unknowns.follow(other.type) === scope.environment.values.scalars.int;
  if (!isInt || !isWord(scope, word)) return;
  log.warn(word.span, 'no `int` is equal to this', { hint: advice(scope, [word]) });
}

/** Whether a `long` shows signs of having bits above the lowest 32, which a right shift would bring down. */
function hasHighBits(scope: Scope, long: Term): boolean {
  return behind(scope, long, (_, of) => !isOperation(of, 'bitand')).some((term) =>
    term.kind === 'constant'
      ? Number(term.value) < 0
      : term.kind === 'operation' && OVERFLOWING.has(term.op) && holdsLong(scope, term),
  );
}

/** Warns once if a loop starts with an `int`, a word widens that, and a shift then gives what it would not on an `int`. */
export function warnIfWordWidens(scope: Scope): void {
  const { origins, log } = scope.definition;
  if (origins.words.size === 0 || log.failed) return;
  const startsAsInt = (leaf: TypedPattern): boolean => isOperation(origins.storedIn(leaf)[0], 'widen');
  const widened = new Set(origins.carried.flatMap(leavesOf).filter(startsAsInt));
  for (const shift of widened.size > 0 ? origins.rightShifts.slice(0, MOST_SHIFTS) : []) {
    const [shifted, count] = sourcesOf(scope, shift);
    if (count.kind === 'constant' && Number(count.value) >= 32) continue;
    const longs = longsBehind(scope, shifted);
    const name = longs.map((term) => patternOf(scope.definition, term)).find((leaf) => leaf && widened.has(leaf))?.name;
    const words = name ? wordsToBlame(scope, longs) : [];
    if (!name || words.length === 0 || !hasHighBits(scope, shifted)) continue;
    log.warn(words[0].span, `this makes \`${name.text}\` a \`long\`, so it is shifted as 64 bits`, {
      related: { span: name, label: `\`${name.text}\` starts as an \`int\`` },
      hint: `${advice(scope, words)}; if 64 bits are meant, write \`${name.text}: long\``,
    });
    return;
  }
}
