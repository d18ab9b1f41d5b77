import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import type { Step } from '../../lower/steps.ts';
import { ARRAY, SLICE } from '../../value-layout.ts';
import { bytesOf, choose, constant, type Expression, isSameWord, type Variable } from '../ir/ir.ts';
import { after, apply, isZero, load, loadFromValue, macro, store, valueFunction, whenAll } from '../ir/operators.ts';
import { materialise } from './materialise.ts';
import type { Bounds, Path } from './path.ts';
import { isCountedType, releaseOf, widthOfType } from './references.ts';

// The quick paths of assembly/values/arrays.ts, inline.

/** How far back along a path to look for a check of the same index. */
const REMEMBERED_CHECKS = 12;

function findBounds(path: Path, test: (bounds: Bounds) => boolean): Bounds | undefined {
  let bounds = path.bounds;
  for (let looked = 0; bounds && looked < REMEMBERED_CHECKS; looked++, bounds = bounds.earlier) {
    if (test(bounds)) return bounds;
  }
  return undefined;
}

/** Fails unless the index is in the array. The machine's own function says how. */
function checkIndex(path: Path, array: Expression, index: Expression): void {
  const original = findBounds(path, (bounds) => bounds.array === array)?.original ?? array;
  if (findBounds(path, (bounds) => bounds.original === original && isSameWord(bounds.index, index))) return;
  const length =
    findBounds(path, (bounds) => bounds.original === original)?.length ?? path.let(loadFromValue(array, ARRAY.length));
  path.branch(apply('atLeast', index, length)).fail(valueFunction('arrayIndex', [array, index, path.position]));
  path.bounds = { array, original, index, length, earlier: path.bounds };
}

const elementTypeOf = (path: Path, { args }: Step): ValueType =>
  (path.compilation.analysis.program.valueTypes[args[0]] as ValueType).parts[0];

/** The address of an element, less `ARRAY.elements`. */
const placeOf = (array: Expression, index: Expression, element: ValueType): Expression =>
  apply('add', array, apply('shl', index, Math.log2(bytesOf(widthOfType(element)))));

export function asUnique(word: Expression): Expression {
  (word as Variable).isUnique = true;
  return word;
}

const copied = (array: Expression, more: number): Expression => valueFunction('arrayWritable', [array, more]);

/** The same array if it may be changed in place, and otherwise one that may, with room for one more element if `length` is given. */
function writable(path: Path, array: Expression, length?: Expression): Expression {
  const withRoom = length && choose(apply('lt', length, load(array, ARRAY.capacity)), array, copied(array, 1));
  return asUnique(path.let(choose(macro('isUnique', [array]), withRoom ?? array, copied(array, length ? 1 : 0))));
}

/** `xs[i]`. To take an element out is to leave a hole in a unique array, and give its reference away. */
export function element(path: Path, step: Step, takesOut: boolean): Expression {
  const [array, index] = step.args.map((name) => path.word(name));
  const type = elementTypeOf(path, step);
  checkIndex(path, array, index);
  const place = placeOf(array, index, type);
  const found = path.let((takesOut ? load : loadFromValue)(place, ARRAY.elements, widthOfType(type)));
  if (!isCountedType(type)) return found;
  const retain = macro('retain', [found]);
  if (takesOut) {
    path.takenOut = { array, index, leftHole: path.let(macro('isUnique', [array])) };
    path.do(choose(path.takenOut.leftHole, store(place, ARRAY.elements, 0), retain));
  } else path.do(retain);
  return found;
}

/** Makes a hole of a counted element of a unique array, if it is there. */
export function vacateElement(path: Path, step: Step): Expression {
  const [array, index] = step.args.map((name) => path.word(name));
  const type = elementTypeOf(path, step);
  const place = placeOf(array, index, type);
  const tests = [macro('isUnique', [array]), apply('above', load(array, ARRAY.length), index)];
  const old = path.let(whenAll(tests, load(place, ARRAY.elements), () => constant(0)));
  path.do(choose(old, store(place, ARRAY.elements, 0)));
  path.do(choose(old, releaseOf(old, type)));
  path.takenOut = undefined;
  return path.let(apply('ne', old, 0));
}

/** `set(xs, i, v)` */
export function setElement(path: Path, step: Step): Expression {
  const [array, index] = [path.word(step.args[0]), path.word(step.args[1])];
  const type = elementTypeOf(path, step);
  checkIndex(path, array, index);
  const value = materialise(path, path.get(step.args[2]), widthOfType(type));
  const updated = writable(path, array);
  const place = placeOf(updated, index, type);
  if (isCountedType(type)) {
    const { takenOut } = path;
    if (takenOut?.array === array && isSameWord(takenOut.index, index)) {
      path.do(choose(isZero(takenOut.leftHole), valueFunction('releaseValue', [load(place, ARRAY.elements)])));
    } else {
      const old = path.let(load(place, ARRAY.elements));
      path.do(choose(old, releaseOf(old, type)));
    }
    path.takenOut = undefined;
  }
  path.store(place, ARRAY.elements, value);
  const checked = findBounds(path, (bounds) => bounds.array === array);
  if (checked) path.bounds = { ...checked, array: updated, index, earlier: path.bounds };
  return updated;
}

/** `push(xs, v)` */
export function pushElement(path: Path, step: Step): Expression {
  const array = path.word(step.args[0]);
  const type = elementTypeOf(path, step);
  const value = materialise(path, path.get(step.args[1]), widthOfType(type));
  const length = path.let(load(array, ARRAY.length));
  const updated = writable(path, array, length);
  path.store(placeOf(updated, length, type), ARRAY.elements, value);
  path.store(updated, ARRAY.length, apply('add', length, 1));
  return updated;
}

/** `slice(xs, 0, n)` of numbers, which is how a stack is popped. Gives nothing for any other slice. */
export function shortened(path: Path, step: Step): Expression | undefined {
  const [array, from, to] = step.args.map((name) => path.word(name));
  if (!isSameWord(from, constant(0)) || isCountedType(elementTypeOf(path, step))) return undefined;
  const capacity = load(array, ARRAY.capacity);
  const isDense = choose(
    apply('le', capacity, SLICE.fewElements),
    1,
    apply('le', capacity, apply('mul', to, SLICE.sparsest)),
  );
  const isShorter = apply('above', load(array, ARRAY.length), to);
  const inPlace = after(store(array, ARRAY.length, to), array);
  const byMachine = (): Expression => valueFunction('arraySlice', [array, from, to, path.position]);
  return path.let(whenAll([macro('isUnique', [array]), isShorter, isDense], inPlace, byMachine));
}
