import {
  ARRAY_ELEMENTS,
  ARRAY_LENGTH,
  COUNTED_COUNT,
  ENTRY_KEY,
  ENTRY_SIZE,
  ENTRY_VALUE,
  ERROR_HEAP,
  KIND_ARRAY,
  KIND_HANDLE,
  KIND_MAP,
  KIND_STRING,
  KIND_TUPLE,
  MAP_ENTRIES,
  MAP_SIZE,
  STRING_SIZE,
  TUPLE_PARTS,
  TUPLE_SLOT,
} from '../../generated/layout';
import { allocate, free } from '../heap';
import { dropHandle } from '../mailbox';
import { count, fail, get, kindOf, peek, set } from '../state';
import {
  arityOf,
  arraySize,
  elementType,
  entriesEnd,
  isCounted,
  isRemoved,
  keyType,
  loadValue,
  partOfType,
  tupleSize,
  valueType,
} from './types';

// The birth and death of counted values. Freeing recurses, but no deeper than a type may be nested.

// @inline
export function newObject(header: u32, size: u32): u32 {
  const object = allocate(size);
  set(object, header);
  set(object + COUNTED_COUNT, 1);
  return object;
}

export function isUnique(object: u32): bool {
  return peek(object + COUNTED_COUNT) == 1;
}

/** Gives the object back, with one more reference. */
export function retained(object: u32): u32 {
  count(object + COUNTED_COUNT, 1);
  return object;
}

export function releaseValue(object: u32): void {
  if (!isUnique(object) && count(object + COUNTED_COUNT, -1) != 0) return;
  const kind = kindOf(object);
  if (kind == KIND_STRING) free(object, get(object + STRING_SIZE));
  else if (kind == KIND_ARRAY && !isCounted(elementType(object))) free(object, arraySize(object));
  else destroy(object);
}

/** For a value of any type, or a hole. */
// @inline
export function releaseAny(value: u32, type: u32): void {
  if (isCounted(type) && value != 0) releaseValue(value);
}

/** The value at a place, with a reference of its own. */
export function copyAt(place: u32, type: u32): u64 {
  return isCounted(type) ? (retained(get(place)) as u64) : loadValue(place, type);
}

/** The same, but a unique container gives up its own reference and keeps a hole. */
export function takeOutAt(container: u32, place: u32, type: u32): u64 {
  if (!isCounted(type) || !isUnique(container)) return copyAt(place, type);
  const value = get(place);
  set(place, 0);
  return value;
}

/** Makes a hole of a counted element, unless it is one. */
export function vacateAt(place: u32): bool {
  const value = get(place);
  if (value == 0) return false;
  set(place, 0);
  releaseValue(value);
  return true;
}

export function releaseElements(array: u32, from: u32, to: u32): void {
  const type = elementType(array);
  if (!isCounted(type)) return;
  for (let index = from; index < to; index++) releaseAny(get(array + ARRAY_ELEMENTS + (index << 2)), type);
}

export function retainEntry(map: u32, entry: u32): void {
  if (isCounted(keyType(map))) retained(get(entry + ENTRY_KEY));
  if (isCounted(valueType(map))) retained(get(entry + ENTRY_VALUE));
}

export function releaseEntry(map: u32, entry: u32): void {
  releaseAny(get(entry + ENTRY_KEY), keyType(map));
  releaseAny(get(entry + ENTRY_VALUE), valueType(map));
}

function destroy(object: u32): void {
  const kind = kindOf(object);
  if (kind == KIND_HANDLE) return dropHandle(object);
  let size: u32 = 0;
  if (kind == KIND_TUPLE) {
    const type = get(object);
    for (let index: u32 = 0, arity = arityOf(type); index < arity; index++) {
      releaseAny(get(object + TUPLE_PARTS + index * TUPLE_SLOT), partOfType(type, index));
    }
    size = tupleSize(type);
  } else if (kind == KIND_ARRAY) {
    releaseElements(object, 0, get(object + ARRAY_LENGTH));
    size = arraySize(object);
  } else if (kind == KIND_MAP) {
    for (let entry = object + MAP_ENTRIES, end = entriesEnd(object); entry < end; entry += ENTRY_SIZE) {
      if (!isRemoved(entry)) releaseEntry(object, entry);
    }
    size = get(object + MAP_SIZE);
  } else if (CHECKED) fail(ERROR_HEAP);
  free(object, size);
}
