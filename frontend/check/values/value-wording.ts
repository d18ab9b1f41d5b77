import type { Type } from '../../../bytecode-spec/types.ts';
import { isCompoundKind, type ValueKind } from '../../../bytecode-spec/value-types.ts';
import type { Scope } from '../scope.ts';
import type { Term } from './terms.ts';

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

const CONVERSIONS: Record<string, string> = {
  'long int': 'write `int($)`, which keeps the low 32 bits',
  'float int': 'write `int($)`, which drops the fraction',
  'float long': 'write `long($)`, which drops the fraction',
  'long float': 'write `float($)`, which may round',
  'int bool': 'compare it: `$ != 0`',
  'bool int': 'write `if $ then 1 else 0`',
  'string int': '`text::to_int($)` of `std/text` reads a number, and `ord($)` gives a code point',
  'string long': '`text::to_long($)` of `std/text` reads a number',
  'string float': '`text::to_float($)` of `std/text` reads a number',
};

/** What to write so that a term has the type `wanted`. */
export function conversionHint(scope: Scope, term: Term, wanted: Type): string | undefined {
  const { unknowns, resolution } = scope.definition;
  const [given, needed] = [unknowns.guess(term.type), unknowns.guess(wanted)];
  const [from, to] = [given, needed].map((type) => scope.environment.values.kindOf(type));
  const text = resolution.source.text.slice(term.span.start, term.span.end);
  const quoted = text.length <= LONGEST_QUOTE && /^[\w .,+*/%()[\]-]+$/.test(text) ? text : '...';
  if (term.kind === 'constant' && from === 'long' && to === 'int')
    return 'it is too large for an `int`, which has 32 bits';
  // Nobody who wrote a text where a number belongs meant to have it read as one.
  if (term.kind === 'constant' && from === 'string' && !/^"(.|[-+\d.]+)"$/u.test(text)) return undefined;
  if (to === 'string') return `write \`string(${quoted})\``;
  const withoutNumbers = (type: Type): string => unknowns.format(type).replace(/\b(int|long|float)\b/g, '');
  if (from === to && given !== needed && withoutNumbers(given) === withoutNumbers(needed)) {
    return 'the numbers inside a value are not converted: give it its type where it is made, as in `let xs: array(float) = [1, 2]`';
  }
  return CONVERSIONS[`${from} ${to}`]?.replaceAll('$', quoted);
}
