import {
  ARRAY_CAPACITY,
  ARRAY_ELEMENTS,
  ARRAY_LENGTH,
  COUNTED_COUNT,
  ERROR_HUGE_SIZE,
  ERROR_NEGATIVE_SIZE,
  HEAP_MEDIUM,
  HEAP_SMALL,
  SLICE_FEW_ELEMENTS,
  SLICE_SPARSEST,
} from '../../generated/layout';
import { allocate, blockSize, canAllocate, enlarge, grownSize } from '../heap';
import { add, count, get, set } from '../state';
import { strain } from '../strain';
import { copyBytes, moveBytes } from './bytes';
import {
  copyAt,
  isUnique,
  newObject,
  releaseAny,
  releaseElements,
  releaseValue,
  retained,
  takeOutAt,
  vacateAt,
} from './counts';
import { checkIndex, checkSlice, failWithNumbers } from './errors';
import { arraySize, elementType, isCounted, isWide, partOfType, placeOfElement, storeValue, widthOf } from './types';

function lengthOf(array: u32): u32 {
  return get(array + ARRAY_LENGTH);
}

/** The bytes of an array with that many elements. If that overflows, more than any heap has. */
// @inline
function bytesFor(type: u32, length: u32): u32 {
  return min<u64>((length as u64) * widthOf(partOfType(type, 0)) + ARRAY_ELEMENTS, u32.MAX_VALUE) as u32;
}

// @inline
function setCapacity(array: u32, size: u32): void {
  set(array + ARRAY_CAPACITY, (size - ARRAY_ELEMENTS) >> (isWide(elementType(array)) ? 3 : 2));
}

export function newArray(type: u32, capacity: u32): u32 {
  const size = blockSize(bytesFor(type, capacity));
  const array = newObject(type, size);
  set(array + ARRAY_LENGTH, 0);
  setCapacity(array, size);
  return array;
}

/** Appends some of the elements of `source` to an array that has room for them, and gives up `source`. */
function appendFrom(array: u32, source: u32, from: u32, to: u32): u32 {
  const type = elementType(array);
  const start = placeOfElement(source, from, type);
  const end = placeOfElement(source, to, type);
  copyBytes(placeOfElement(array, lengthOf(array), type), start, end - start);
  add(array + ARRAY_LENGTH, to - from);
  if (isCounted(type)) for (let place = start; place < end; place += 4) retained(get(place));
  releaseValue(source);
  return array;
}

/** Takes over an array, and gives one with the same elements that is unique and has room for `more`. */
// @inline
function writable(array: u32, more: u32): u32 {
  const capacity = lengthOf(array) + more;
  return isUnique(array) && capacity <= get(array + ARRAY_CAPACITY) ? array : copyOrGrow(array, capacity);
}

export function arrayWritable(array: u32, more: u32): u32 {
  return writable(array, more);
}

/** Takes over a small array of numbers, and gives a copy of its whole block. */
function copyBlock(array: u32, size: u32): u32 {
  const copy = allocate(size);
  for (let at: u32 = 0; at < size; at += 8) store<u64>(copy + at, load<u64>(array + at));
  set(copy + COUNTED_COUNT, 1);
  releaseValue(array);
  return copy;
}

function copyOrGrow(array: u32, capacity: u32): u32 {
  const type = get(array);
  const size = arraySize(array);
  const isSmall = size <= HEAP_SMALL && !isCounted(elementType(array));
  if (isSmall && capacity <= get(array + ARRAY_CAPACITY)) return copyBlock(array, size);
  const needed = bytesFor(type, capacity);
  // Another worker may have let go since the caller looked, so even a unique array may have room.
  if (needed <= size || !isUnique(array)) return appendFrom(newArray(type, capacity), array, 0, lengthOf(array));
  const newSize = grownSize(size, needed);
  const larger = enlarge(array, size, bytesFor(type, lengthOf(array)), newSize);
  setCapacity(larger, newSize);
  return larger;
}

export function arrayFilled(arrayType: u32, length: i32, value: u64, position: u32): u32 {
  if (length < 0) failWithNumbers(ERROR_NEGATIVE_SIZE, position, length);
  const bytes = bytesFor(arrayType, length);
  if (bytes > HEAP_MEDIUM && !canAllocate(bytes)) failWithNumbers(ERROR_HUGE_SIZE, position, length);
  strain(bytes);
  const array = newArray(arrayType, length);
  const type = elementType(array);
  set(array + ARRAY_LENGTH, length);
  // A block ends at a multiple of eight, so narrow elements can go in two at a time.
  const pattern = isWide(type) ? value : (value as u32 as u64) | (value << 32);
  for (let at = ARRAY_ELEMENTS; at < bytes; at += 8) store<u64>(array + at, pattern);
  if (isCounted(type)) count((value as u32) + COUNTED_COUNT, length);
  releaseAny(value as u32, type);
  return array;
}

export function arrayIndex(array: u32, index: u32, position: u32): u64 {
  checkIndex(array, index, position);
  const type = elementType(array);
  return copyAt(placeOfElement(array, index, type), type);
}

export function arrayTakeOut(array: u32, index: u32, position: u32): u64 {
  checkIndex(array, index, position);
  const type = elementType(array);
  return takeOutAt(array, placeOfElement(array, index, type), type);
}

export function arrayVacate(array: u32, index: u32): bool {
  return index < lengthOf(array) && isUnique(array) && vacateAt(placeOfElement(array, index, elementType(array)));
}

export function arraySet(array: u32, index: u32, value: u64, position: u32): u32 {
  checkIndex(array, index, position);
  const result = writable(array, 0);
  const type = elementType(result);
  const place = placeOfElement(result, index, type);
  releaseAny(get(place), type);
  storeValue(place, type, value);
  return result;
}

export function arrayPush(array: u32, value: u64): u32 {
  const result = writable(array, 1);
  const type = elementType(result);
  storeValue(placeOfElement(result, lengthOf(result), type), type, value);
  add(result + ARRAY_LENGTH, 1);
  return result;
}

export function arrayConcat(left: u32, right: u32): u32 {
  if (lengthOf(left) > 0) return appendFrom(writable(left, lengthOf(right)), right, 0, lengthOf(right));
  releaseValue(left);
  return right;
}

/** Cutting the end off a unique array costs only what is cut off, so an array serves as a stack. */
export function arraySlice(array: u32, from: u32, to: u32, position: u32): u32 {
  checkSlice(array, from, to, position);
  const length = to - from;
  if (length == lengthOf(array)) return array;
  if (!isUnique(array) || get(array + ARRAY_CAPACITY) > max(length * SLICE_SPARSEST, SLICE_FEW_ELEMENTS)) {
    return appendFrom(newArray(get(array), length), array, from, to);
  }
  const type = elementType(array);
  releaseElements(array, 0, from);
  releaseElements(array, to, lengthOf(array));
  if (from > 0) moveBytes(array + ARRAY_ELEMENTS, placeOfElement(array, from, type), length * widthOf(type));
  set(array + ARRAY_LENGTH, length);
  return array;
}
