import type { Type } from '../../../bytecode-spec/types.ts';
import { isCompoundKind, type ValueKind } from '../../../bytecode-spec/value-types.ts';
import type { Span } from '../../source.ts';
import type { Scope } from '../scope.ts';
import { patternOf } from './origins.ts';
import type { Term } from './terms.ts';
import type { Kind } from './value-table.ts';
import { wordHint } from './words.ts';

// How errors speak of values.

export const KIND_WORDS: Record<ValueKind, string> = {
  int: 'an integer',
  bool: 'a boolean',
  string: 'a string',
  long: 'a long',
  float: 'a float',
  tuple: 'a tuple',
  array: 'an array',
  map: 'a map',
};

export const showValueType = ({ definition }: Scope, type: Type): string => `\`${definition.unknowns.format(type)}\``;

/** "a float", or "an `array(int)`". */
export function aValueOf(scope: Scope, type: Type): string {
  const kind = scope.environment.values.kindOf(scope.definition.unknowns.guess(type));
  if (kind === 'opaque') return `of type ${showValueType(scope, type)}`;
  return isCompoundKind(kind) ? `${kind === 'array' ? 'an' : 'a'} ${showValueType(scope, type)}` : KIND_WORDS[kind];
}

const LONGEST_QUOTE = 24;

const NOT_EMPTY = 'to ask whether it has anything in it, write `length($) > 0`';

const CONVERSIONS: Record<string, string> = {
  'long int': 'write `int($)`, which keeps the low 32 bits',
  'float int': 'write `int($)`, which drops the fraction',
  'float long': 'write `long($)`, which drops the fraction',
  'long float': 'write `float($)`, which may round',
  'int bool': 'compare it: `$ != 0`',
  'string bool': NOT_EMPTY,
  'array bool': NOT_EMPTY,
  'map bool': NOT_EMPTY,
  'bool int': 'write `if $ then 1 else 0`',
  'string int': '`text::to_int($)` of `std/text` reads a number, and `ord($)` gives a code point',
  'string long': '`text::to_long($)` of `std/text` reads a number',
  'string float': '`text::to_float($)` of `std/text` reads a number',
};

function isEntry(scope: Scope, term: Term): boolean {
  const pattern = patternOf(scope.definition, term);
  return !!pattern && scope.definition.origins.entries.includes(pattern);
}

/** For a tuple that stands where a part of it was probably meant. */
function tupleHint(scope: Scope, term: Term): string {
  if (!isEntry(scope, term)) return 'take a tuple apart with `let (a, b) = ...`';
  return 'a `for` over a map gives its entries: write `for (key, value) in m`, or `for key in keys(m)`';
}

/** What to write so that a term has the type `wanted`. */
export function conversionHint(scope: Scope, term: Term, wanted: Type): string | undefined {
  const { unknowns, resolution } = scope.definition;
  const [given, needed] = [unknowns.guess(term.type), unknowns.guess(wanted)];
  const [from, to] = [given, needed].map((type) => scope.environment.values.kindOf(type));
  const text = resolution.source.text.slice(term.span.start, term.span.end);
  const quoted = text.length <= LONGEST_QUOTE && /^[\w .,+*/%()[\]-]+$/.test(text) ? text : '...';
  const isNarrower = unknowns.format(given).replaceAll('long', 'int') === unknowns.format(needed);
  const ofWord = isNarrower ? wordHint(scope, term) : undefined;
  if (ofWord) return ofWord;
  if (from === 'tuple' && (isEntry(scope, term) || scope.types.node(given).parts.includes(needed))) {
    return tupleHint(scope, term);
  }
  if (term.kind === 'constant' && from === 'long' && to === 'int')
    return 'it is too large for an `int`, which has 32 bits';
  // Nobody who wrote a text where a number belongs meant to have it read as one.
  if (term.kind === 'constant' && from === 'string' && !/^"(.|[-+\d.]+)"$/u.test(text)) return undefined;
  if (to === 'string') return `write \`string(${quoted})\``;
  if (from === 'array' && unknowns.format(needed) === 'array(string)') {
    return `turn each element into a string: \`for x in ${quoted} with all = [] { push(all, string(x)) }\``;
  }
  const withoutNumbers = (type: Type): string => unknowns.format(type).replace(/\b(int|long|float)\b/g, '');
  if (from === to && given !== needed && withoutNumbers(given) === withoutNumbers(needed)) {
    return 'the numbers inside a value are not converted: give it its type where it is made, as in `let xs: array(float) = [1, 2]`';
  }
  return CONVERSIONS[`${from} ${to}`]?.replaceAll('$', quoted);
}

/** The same for an element. If it is wider than the others, they are more likely to be what is wrong. */
export function elementHint(scope: Scope, term: Term, wanted: Type): string | undefined {
  const [from, to] = [term.type, wanted].map((type) => guessedKind(scope, type));
  if (to !== 'int' || (from !== 'float' && from !== 'long')) return conversionHint(scope, term, wanted);
  const zero = from === 'float' ? '0.0' : 'long(0)';
  const examples = `\`filled(n, ${zero})\` or \`let xs: array(${from}) = [1, 2]\``;
  const orConvert = term.kind === 'constant' ? '' : '; or convert this with `int(...)`';
  return wordHint(scope, term) ?? `what holds ${from}s must be made with them, as in ${examples}${orConvert}`;
}

const guessedKind = ({ environment, definition }: Scope, type: Type): Kind =>
  environment.values.kindOf(definition.unknowns.guess(type));

/** What to write for an operation that other languages have on this kind of value. */
const INSTEAD: Record<string, string> = {
  '`has` array': 'write `find(xs, v) >= 0`',
  '`has` string': 'write `find(s, part) >= 0`',
  '`get` array': 'write `xs[i]`',
  '`remove` array': 'write `slice(xs, 0, i) + slice(xs, i + 1, length(xs))`',
  '`push` string': 'write `s + more`',
  '`push` map': 'write `set(m, key, value)`',
  '`*` array': 'write `filled(n, v)`',
  '`*` string': '`text::repeat(s, n)` of `std/text` repeats a string, and `text::to_int(s)` reads a number',
};

/** For two values that have an order, and are no numbers. */
const BY_ORDER: Record<string, string> = {
  '`min`': 'write `if a < b then a else b`',
  '`max`': 'write `if a > b then a else b`',
};

/** For an operand of a kind that `user`, an operator or a function in backticks, does not take. */
export function operandHint(scope: Scope, user: string, operands: readonly Term[], operand: Term): string | undefined {
  const kind = guessedKind(scope, operand.type);
  const areAlike = operands.every(({ type }) => guessedKind(scope, type) === kind);
  if (areAlike && kind !== 'map' && BY_ORDER[user]) return BY_ORDER[user];
  if (kind === 'tuple') return tupleHint(scope, operand);
  if (kind !== 'opaque') return INSTEAD[`${user} ${kind}`];
  const type = showValueType(scope, operand.type);
  return `${type} may be any type, so it can only be compared, printed and passed on; write the type that is meant in its place`;
}

/** For the left side of an operator, if `+` has joined its last operand to a string, as in `"a" + n - 1`. */
export function groupingHint(scope: Scope, left: Term, operator: Span): string | undefined {
  const joined = left.kind === 'operation' && left.op === 'concat' ? left.operands[1] : undefined;
  if (joined?.kind !== 'operation' || joined.op !== 'show') return undefined;
  const between = scope.definition.resolution.source.text.slice(joined.span.end, operator.start);
  if (between.includes(')')) return undefined;
  return '`+` joins the string first; put what is to be computed in parentheses, as in `"a" + (n - 1)` or `"a" + (n == 1)`';
}
