import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import type { Step } from '../../lower/steps.ts';
import { TUPLE } from '../../value-layout.ts';
import { choose, constant, type Expression } from '../ir/ir.ts';
import { apply, loadFromValue, macro } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import type { Known } from './known.ts';
import { materialise } from './materialise.ts';
import type { Path } from './path.ts';
import { isCountedType, releaseOf, widthOfType } from './references.ts';

// Tuples, whether they are known or on the heap.

/** A part, without a reference of its own. */
export function partOf(path: Path, tuple: Known, { parts }: ValueType, at: number): Known {
  if (tuple.kind === 'tuple') return tuple.parts[at];
  return path.let(loadFromValue(path.fetch(tuple), TUPLE.parts + TUPLE.slot * at, widthOfType(parts[at])));
}

/** Gives up a tuple for its parts, as words. */
export function takeApart(path: Path, given: Known, type: ValueType): Expression[] {
  const { image } = path.compilation;
  // Where generic code lets types meet, a path that no run takes may bring a tuple of another type.
  const isKnown = given.kind === 'tuple' && image.type(given.type) === image.type(type);
  const tuple = isKnown ? given : materialise(path, given);
  const words = type.parts.map((part, at) => materialise(path, partOf(path, tuple, type, at), widthOfType(part)));
  if (isKnown) return words;
  for (const [at, part] of type.parts.entries()) if (isCountedType(part)) path.do(macro('retain', [words[at]]));
  path.do(releaseOf(path.fetch(tuple), type));
  return words;
}

/** What `compareValues` or `equalValues` gives for two small tuples of numbers. Gives nothing for any other values. */
export function compareTuples(path: Path, { args, applies }: Step): Expression | undefined {
  const type = path.compilation.analysis.program.valueTypes[args[0]] as ValueType;
  if (type.kind !== 'tuple' || type.parts.length > TUNING.tupleParts || type.parts.some(isCountedType))
    return undefined;
  const isOrder = applies === 'compareValues';
  let result: Expression = constant(isOrder ? 0 : 1);
  for (let at = type.parts.length - 1; at >= 0; at--) {
    const width = widthOfType(type.parts[at]);
    const [a, b] = args.map((name) => path.fetch(partOf(path, path.get(name), type, at), width));
    result = choose(apply('eq', a, b), result, isOrder ? apply('select', -1, 1, apply('lt', a, b)) : 0);
  }
  return path.let(result);
}
