import {
  ARRAY_CAPACITY,
  ARRAY_ELEMENTS,
  ARRAY_LENGTH,
  DESCRIPTOR_COUNT,
  DESCRIPTOR_PARTS,
  ENTRY_NEXT,
  ENTRY_REMOVED,
  ENTRY_SIZE,
  GLOBAL_TYPES,
  KIND_TUPLE,
  MAP_BUCKETS_PER_ENTRY,
  MAP_CAPACITY,
  MAP_ENTRIES,
  MAP_USED,
  TUPLE_PARTS,
  TUPLE_SLOT,
  TYPE_FLOAT,
  TYPE_LONG,
  TYPE_STRING,
} from '../../generated/layout';
import { blockSize } from '../heap';
import { get, kindOf, set } from '../state';

// What a type word says, and where the parts of an object are. A PLACE is the address at which a value is stored.

export function isCounted(type: u32): bool {
  return type >= TYPE_STRING;
}

// @inline
export function isWide(type: u32): bool {
  return type - TYPE_LONG <= TYPE_FLOAT - TYPE_LONG;
}

// @inline
export function widthOf(type: u32): u32 {
  return isWide(type) ? 8 : 4;
}

export function loadValue(place: u32, type: u32): u64 {
  return isWide(type) ? load<u64>(place) : (get(place) as u64);
}

export function storeValue(place: u32, type: u32, value: u64): void {
  if (isWide(type)) store<u64>(place, value);
  else set(place, value as u32);
}

/** The value with nothing in the bits that its type does not use. */
// @inline
export function trimmed(value: u64, type: u32): u64 {
  return isWide(type) ? value : (value as u32 as u64);
}

// @inline
function descriptorOf(type: u32): u32 {
  return get(GLOBAL_TYPES) + ((type >> 8) << 2);
}

// @inline
export function partOfType(type: u32, index: u32): u32 {
  return get(descriptorOf(type) + DESCRIPTOR_PARTS + (index << 2));
}

export function arityOf(tupleType: u32): u32 {
  return get(descriptorOf(tupleType) + DESCRIPTOR_COUNT);
}

export function tupleSize(type: u32): u32 {
  return blockSize(TUPLE_PARTS + arityOf(type) * TUPLE_SLOT);
}

// @inline
export function elementType(array: u32): u32 {
  return partOfType(get(array), 0);
}

// @inline
export function placeOfElement(array: u32, index: u32, type: u32): u32 {
  return array + ARRAY_ELEMENTS + index * widthOf(type);
}

// @inline
export function arraySize(array: u32): u32 {
  return ARRAY_ELEMENTS + get(array + ARRAY_CAPACITY) * widthOf(elementType(array));
}

// A SEQUENCE is a tuple or an array, whose parts or elements are its ITEMS.

export function itemCount(sequence: u32): u32 {
  return kindOf(sequence) == KIND_TUPLE ? arityOf(get(sequence)) : get(sequence + ARRAY_LENGTH);
}

export function itemType(sequence: u32, index: u32): u32 {
  return partOfType(get(sequence), kindOf(sequence) == KIND_TUPLE ? index : 0);
}

export function placeOfItem(sequence: u32, index: u32, type: u32): u32 {
  if (kindOf(sequence) == KIND_TUPLE) return sequence + TUPLE_PARTS + index * TUPLE_SLOT;
  return placeOfElement(sequence, index, type);
}

// @inline
export function keyType(map: u32): u32 {
  return partOfType(get(map), 0);
}

// @inline
export function valueType(map: u32): u32 {
  return partOfType(get(map), 1);
}

/** Where the entries that have been written end. */
export function entriesEnd(map: u32): u32 {
  return map + MAP_ENTRIES + get(map + MAP_USED) * ENTRY_SIZE;
}

export function isRemoved(entry: u32): bool {
  return get(entry + ENTRY_NEXT) == ENTRY_REMOVED;
}

/** The address of the bucket for a hash. The upper bits of the hash choose it, so there can be any number of buckets. */
// @inline
export function bucketOf(map: u32, hash: u32): u32 {
  const capacity = get(map + MAP_CAPACITY);
  const index = (((hash as u64) * ((capacity * MAP_BUCKETS_PER_ENTRY) as u64)) >> 32) as u32;
  return map + MAP_ENTRIES + capacity * ENTRY_SIZE + (index << 2);
}
