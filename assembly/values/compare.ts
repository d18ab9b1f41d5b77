import {
  ARRAY_LENGTH,
  ENTRY_HASH,
  ENTRY_KEY,
  ENTRY_NEXT,
  ENTRY_SIZE,
  ENTRY_VALUE,
  KIND_MAP,
  KIND_STRING,
  KIND_TUPLE,
  MAP_ENTRIES,
  MAP_LENGTH,
  MAP_USED,
  SIZED_LENGTH,
  STRING_BYTES,
  TYPE_FLOAT,
  TYPE_LONG,
  TYPE_STRING,
} from '../../generated/layout';
import { get, kindOf } from '../state';
import { strain } from '../strain';
import { commonPrefix, HEAD_AND_TAIL, headOf, tailOf } from './bytes';
import { lengthOf } from './strings';
import {
  bucketOf,
  elementType,
  entriesEnd,
  isCounted,
  isRemoved,
  itemCount,
  itemType,
  keyType,
  loadValue,
  placeOfElement,
  placeOfItem,
  trimmed,
  valueType,
} from './types';
import { beginWalk, visit } from './walks';

// A comparison gives -1, 0 or 1. Two values that differ but have no order give 1, so that `==`, `<` and `<=` are all
// false. That goes for maps and for NaN, which is also why a compound is not known to equal itself.

function order<T>(left: T, right: T): i32 {
  return left == right ? 0 : left < right ? -1 : 1;
}

/** The order of UTF-8 bytes is the order of code points. */
function compareStrings(left: u32, right: u32): i32 {
  const shorter = min(lengthOf(left), lengthOf(right));
  const common = commonPrefix(left + STRING_BYTES, right + STRING_BYTES, shorter);
  strain(common);
  if (common == shorter) return order<u32>(lengthOf(left), lengthOf(right));
  return order<u32>(load<u8>(left + common, STRING_BYTES), load<u8>(right + common, STRING_BYTES));
}

// @inline
function equalStrings(left: u32, right: u32): bool {
  const length = lengthOf(left);
  if (length != lengthOf(right)) return false;
  const one = left + STRING_BYTES;
  const other = right + STRING_BYTES;
  if (length > HEAD_AND_TAIL) return compareStrings(left, right) == 0;
  return ((headOf(one, length) ^ headOf(other, length)) | (tailOf(one, length) ^ tailOf(other, length))) == 0;
}

function compareAny(left: u64, right: u64, type: u32): i32 {
  if (type == TYPE_FLOAT) return order<f64>(reinterpret<f64>(left), reinterpret<f64>(right));
  if (type == TYPE_LONG) return order<i64>(left, right);
  if (!isCounted(type)) return order<i32>(left as i32, right as i32);
  if (type == TYPE_STRING) {
    visit(lengthOf(left as u32) >> 3);
    return compareStrings(left as u32, right as u32);
  }
  if (kindOf(left as u32) == KIND_MAP) return equalMaps(left as u32, right as u32) ? 0 : 1;
  return compareSequences(left as u32, right as u32);
}

function compareSequences(left: u32, right: u32): i32 {
  const shorter = min(itemCount(left), itemCount(right));
  visit(shorter);
  for (let index: u32 = 0; index < shorter; index++) {
    const type = itemType(left, index);
    const offset = placeOfItem(left, index, type) - left;
    const result = compareAny(loadValue(left + offset, type), loadValue(right + offset, type), type);
    if (result != 0) return result;
  }
  return order<u32>(itemCount(left), itemCount(right));
}

function equalMaps(left: u32, right: u32): bool {
  if (get(left + MAP_LENGTH) != get(right + MAP_LENGTH)) return false;
  visit(get(left + MAP_USED));
  for (let entry = left + MAP_ENTRIES; entry < entriesEnd(left); entry += ENTRY_SIZE) {
    if (isRemoved(entry)) continue;
    const other = findEntry(right, load<u64>(entry + ENTRY_KEY), get(entry + ENTRY_HASH));
    if (other == 0) return false;
    if (compareAny(load<u64>(entry + ENTRY_VALUE), load<u64>(other + ENTRY_VALUE), valueType(left)) != 0) return false;
  }
  return true;
}

/** The address of the entry for a trimmed key, or 0. */
export function findEntry(map: u32, key: u64, hash: u32): u32 {
  for (let link = get(bucketOf(map, hash)); link != 0; link = get(map + link + ENTRY_NEXT)) {
    if (get(map + link + ENTRY_HASH) != hash) continue;
    const other = load<u64>(map + link + ENTRY_KEY);
    // A key holds no float, so it does equal itself.
    if (other == key) return map + link;
    const type = keyType(map);
    if (type == TYPE_STRING ? equalStrings(other as u32, key as u32) : compareAny(other, key, type) == 0) {
      return map + link;
    }
  }
  return 0;
}

export function compareValues(left: u32, right: u32): i32 {
  if (kindOf(left) == KIND_STRING) return compareStrings(left, right);
  beginWalk();
  return compareAny(left, right, get(left));
}

export function equalValues(left: u32, right: u32): bool {
  if (kindOf(left) == KIND_STRING) return equalStrings(left, right);
  if (kindOf(left) != KIND_TUPLE && get(left + SIZED_LENGTH) != get(right + SIZED_LENGTH)) return false;
  return compareValues(left, right) == 0;
}

export function arrayFind(array: u32, value: u64): i32 {
  const type = elementType(array);
  const wanted = trimmed(value, type);
  const isPlain = !isCounted(type) && type != TYPE_FLOAT;
  beginWalk();
  const length = get(array + ARRAY_LENGTH);
  let index: u32 = 0;
  for (; index < length; index++) {
    const element = loadValue(placeOfElement(array, index, type), type);
    if (isPlain ? element == wanted : compareAny(element, wanted, type) == 0) break;
  }
  strain((index as u64) << 3);
  return index < length ? index : -1;
}
