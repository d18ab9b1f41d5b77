import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import { TYPE } from '../../value-layout.ts';
import type { Width } from '../ir/ir.ts';
import { macro } from '../ir/operators.ts';
import type { Known } from './known.ts';
import type { Path } from './path.ts';

// Counting references to values and servers. A known tuple or server has no count: its parts are counted instead.

export const isCountedType = ({ kind }: ValueType): boolean => TYPE[kind] >= TYPE.string;

export const widthOfType = ({ kind }: ValueType): Width => (kind === 'long' ? 'i64' : kind === 'float' ? 'f64' : 'i32');

function count(path: Path, change: 'retain' | 'release', known: Known, isReference: boolean): void {
  const { flow } = path.compilation.analysis;
  if (known.kind === 'tuple') {
    for (const [at, part] of known.parts.entries()) count(path, change, part, isCountedType(known.type.parts[at]));
  } else if (known.kind === 'offer') {
    for (const [name, held] of known.environment) count(path, change, held, flow.isReference(name));
  } else if (isReference) path.do(macro(change, [path.fetch(known)]));
}

/** For what a variable of a value's sort, or of a server's, holds. */
export function retain(path: Path, name: number, known: Known = path.get(name)): void {
  count(path, 'retain', known, path.compilation.analysis.flow.isReference(name));
}

export function release(path: Path, name: number, known: Known = path.get(name)): void {
  count(path, 'release', known, path.compilation.analysis.flow.isReference(name));
}
