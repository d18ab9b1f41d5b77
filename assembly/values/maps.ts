import { ENTRY_VALUE, ERROR_KEY, MAP_CAPACITY, MAP_LENGTH, MAP_USED } from '../../generated/layout';
import { failAt, get } from '../state';
import { WORD_ELLIPSIS } from './ascii';
import { stringSlice } from './characters';
import { findEntry } from './compare';
import { copyAt, isUnique, releaseAny, takeOutAt, vacateAt } from './counts';
import { hashKey, hashShortKey } from './hash';
import { addEntry, rebuild, removeEntry } from './map-table';
import { findShortKey, headOfKey, isShortKey, tailOfKey } from './short-keys';
import { appendLiteral } from './show';
import { appendWord, emptyString, pointsOf } from './strings';
import { keyType, trimmed, valueType } from './types';

// Maps by key.

/** A map grows to room for at least this many entries, and does not shrink below four times as many. */
const FEW_ENTRIES: u32 = 4;

/** A map shrinks when it has room for that many times its entries. A new block has room for under half of that. */
const SPARSEST_MAP: u32 = 8;

/** The code points of a missing key that an error shows. */
const LONGEST_KEY: u32 = 200;

/** The hash of the key that this worker looked up last. */
let lastHash: u32 = 0;

function lookUp(map: u32, anyKey: u64): u32 {
  const type = keyType(map);
  if (isShortKey(anyKey as u32, type)) {
    const head = headOfKey(anyKey as u32);
    const tail = tailOfKey(anyKey as u32);
    lastHash = hashShortKey(head, tail);
    return findShortKey(map, head, tail, lastHash);
  }
  const key = trimmed(anyKey, type);
  lastHash = hashKey(key, type);
  return findEntry(map, key, lastHash);
}

function placeOfValue(map: u32, key: u64, position: u32): u32 {
  const entry = lookUp(map, key);
  if (entry == 0) {
    let text = appendLiteral(emptyString(), key, keyType(map));
    if (pointsOf(text) > LONGEST_KEY) text = appendWord(stringSlice(text, 0, LONGEST_KEY, position), WORD_ELLIPSIS);
    failAt(ERROR_KEY, position, text);
  }
  return entry + ENTRY_VALUE;
}

export function mapHas(map: u32, key: u64): bool {
  return lookUp(map, key) != 0;
}

export function mapIndex(map: u32, key: u64, position: u32): u64 {
  return copyAt(placeOfValue(map, key, position), valueType(map));
}

export function mapTakeOut(map: u32, key: u64, position: u32): u64 {
  return takeOutAt(map, placeOfValue(map, key, position), valueType(map));
}

// @inline
function valueOr(map: u32, key: u64, otherwise: u64, takesOut: bool): u64 {
  const entry = lookUp(map, key);
  const type = valueType(map);
  if (entry == 0) return trimmed(otherwise, type);
  releaseAny(otherwise as u32, type);
  return takesOut ? takeOutAt(map, entry + ENTRY_VALUE, type) : copyAt(entry + ENTRY_VALUE, type);
}

export function mapGet(map: u32, key: u64, otherwise: u64): u64 {
  return valueOr(map, key, otherwise, false);
}

export function mapTakeOutOr(map: u32, key: u64, otherwise: u64): u64 {
  return valueOr(map, key, otherwise, true);
}

export function mapVacate(map: u32, key: u64): bool {
  const entry = isUnique(map) ? lookUp(map, key) : 0;
  return entry != 0 && vacateAt(entry + ENTRY_VALUE);
}

/** Room for twice the entries pays for the next rebuilding. */
function withRoomToGrow(map: u32): u32 {
  return rebuild(map, max(2 * get(map + MAP_LENGTH), FEW_ENTRIES));
}

export function mapSet(map: u32, key: u64, value: u64): u32 {
  let result = isUnique(map) ? map : rebuild(map, get(map + MAP_LENGTH) + 1);
  const entry = lookUp(result, key);
  const type = keyType(result);
  if (entry != 0) {
    releaseAny(key as u32, type);
    releaseAny(get(entry + ENTRY_VALUE), valueType(result));
    store<u64>(entry + ENTRY_VALUE, value);
  } else {
    if (get(result + MAP_USED) == get(result + MAP_CAPACITY)) result = withRoomToGrow(result);
    addEntry(result, trimmed(key, type), lastHash, value);
  }
  return result;
}

export function mapRemove(map: u32, key: u64): u32 {
  let entry = lookUp(map, key);
  if (entry == 0) return map;
  let result = map;
  if (!isUnique(map)) {
    result = rebuild(map, get(map + MAP_LENGTH));
    entry = lookUp(result, key);
  }
  removeEntry(result, entry);
  const isSparse = get(result + MAP_CAPACITY) > max(SPARSEST_MAP * get(result + MAP_LENGTH), 4 * FEW_ENTRIES);
  return isSparse ? withRoomToGrow(result) : result;
}
