import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import { blockSize } from '../../image.ts';
import { TUPLE, TYPE } from '../../value-layout.ts';
import type { Expression, Width } from '../ir/ir.ts';
import { macro } from '../ir/operators.ts';
import type { Known } from './known.ts';
import type { Path } from './path.ts';

// Counting references to values and servers. A known tuple or server has no count: its parts are counted instead.

export const isCountedType = ({ kind }: ValueType): boolean => TYPE[kind] >= TYPE.string;

export const widthOfType = ({ kind }: ValueType): Width => (kind === 'long' ? 'i64' : kind === 'float' ? 'f64' : 'i32');

export const sizeOfTuple = ({ parts }: ValueType): number => blockSize(TUPLE.parts + TUPLE.slot * parts.length);

/** A tuple of numbers holds nothing else, so freeing it needs no call of the machine. */
export function releaseOf(word: Expression, type: ValueType | undefined): Expression {
  if (!type) return macro('release', [word]);
  if (type.kind !== 'tuple') return macro('releaseValue', [word]);
  const size = sizeOfTuple(type);
  const countedOffsets = type.parts.flatMap((part, at) => (isCountedType(part) ? TUPLE.parts + TUPLE.slot * at : []));
  if (countedOffsets.length === 0) return macro('releaseValue', [word], size);
  return { ...macro('releaseValue', [word]), tuple: { size, countedOffsets } };
}

/** `type` is that of a value, and undefined for a server that is a reference. */
function count(path: Path, change: 'retain' | 'release', known: Known, type: ValueType | undefined): void {
  if (known.kind === 'tuple') {
    for (const [at, part] of known.parts.entries()) count(path, change, part, known.type.parts[at]);
  } else if (known.kind === 'offer') {
    for (const [name, held] of known.environment) countVariable(path, change, name, held);
  } else if (!type || isCountedType(type)) {
    path.do(change === 'retain' ? macro(change, [path.fetch(known)]) : releaseOf(path.fetch(known), type));
  }
}

function countVariable(path: Path, change: 'retain' | 'release', name: number, known: Known): void {
  const { flow, program } = path.compilation.analysis;
  if (flow.isReference(name)) count(path, change, known, program.valueTypes[name]);
}

/** For what a variable of a value's sort, or of a server's, holds. */
export function retain(path: Path, name: number, known: Known = path.get(name)): void {
  countVariable(path, 'retain', name, known);
}

export function release(path: Path, name: number, known: Known = path.get(name)): void {
  countVariable(path, 'release', name, known);
}
