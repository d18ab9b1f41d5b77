import {
  ENTRY_HASH,
  ENTRY_KEY,
  ENTRY_NEXT,
  ENTRY_REMOVED,
  ENTRY_SIZE,
  ENTRY_VALUE,
  MAP_BUCKETS_PER_ENTRY,
  MAP_CAPACITY,
  MAP_ENTRIES,
  MAP_LENGTH,
  MAP_SIZE,
  MAP_USED,
} from '../../generated/layout';
import { blockSize, freeBlock } from '../heap';
import { add, get, set } from '../state';
import { strain } from '../strain';
import { arrayPush, newArray } from './arrays';
import { copyBytes } from './bytes';
import { copyAt, isUnique, newObject, releaseEntry, releaseValue, retainEntry } from './counts';
import { isShortKey, spellOut } from './short-keys';
import { bucketOf, elementType, entriesEnd, isRemoved, keyType } from './types';

// The entries and chains of a map, whatever its keys are. `MAP` in engines/value-layout.ts draws them.

const BUCKET_BYTES: u32 = 4 * MAP_BUCKETS_PER_ENTRY;

export function newMap(type: u32, entries: u32): u32 {
  const size = blockSize(MAP_ENTRIES + max<u32>(entries, 1) * (ENTRY_SIZE + BUCKET_BYTES));
  const capacity = (size - MAP_ENTRIES) / (ENTRY_SIZE + BUCKET_BYTES);
  const map = newObject(type, size);
  set(map + MAP_LENGTH, 0);
  set(map + MAP_USED, 0);
  set(map + MAP_CAPACITY, capacity);
  set(map + MAP_SIZE, size);
  memory.fill(bucketOf(map, 0), 0, capacity * BUCKET_BYTES);
  return map;
}

/** Puts the entry after the last into its chain. */
function linkNewEntry(map: u32, hash: u32): void {
  const entry = entriesEnd(map);
  const bucket = bucketOf(map, hash);
  set(entry + ENTRY_HASH, hash);
  set(entry + ENTRY_NEXT, get(bucket));
  set(bucket, entry - map);
  add(map + MAP_USED, 1);
  add(map + MAP_LENGTH, 1);
}

/** The map has room, and not this key, which is trimmed. */
export function addEntry(map: u32, key: u64, hash: u32, value: u64): void {
  const entry = entriesEnd(map);
  store<u64>(entry + ENTRY_KEY, key);
  store<u64>(entry + ENTRY_VALUE, value);
  if (isShortKey(key as u32, keyType(map))) spellOut(entry, key as u32);
  linkNewEntry(map, hash);
}

export function removeEntry(map: u32, entry: u32): void {
  let link = bucketOf(map, get(entry + ENTRY_HASH));
  while (map + get(link) != entry) link = map + get(link) + ENTRY_NEXT;
  set(link, get(entry + ENTRY_NEXT));
  set(entry + ENTRY_NEXT, ENTRY_REMOVED);
  add(map + MAP_LENGTH, -1);
  releaseEntry(map, entry);
}

/** Takes over a map, and gives a unique one with the same entries, none of them removed, and room for `entries`. */
export function rebuild(map: u32, entries: u32): u32 {
  const result = newMap(get(map), entries);
  const moves = isUnique(map);
  strain(get(map + MAP_SIZE));
  for (let entry = map + MAP_ENTRIES, end = entriesEnd(map); entry < end; entry += ENTRY_SIZE) {
    if (isRemoved(entry)) continue;
    copyBytes(entriesEnd(result), entry, ENTRY_SIZE);
    if (!moves) retainEntry(map, entry);
    linkNewEntry(result, get(entry + ENTRY_HASH));
  }
  if (moves) freeBlock(map, get(map + MAP_SIZE));
  else releaseValue(map);
  return result;
}

/** An array of one field of every entry. */
function column(arrayType: u32, map: u32, field: u32): u32 {
  const array = newArray(arrayType, get(map + MAP_LENGTH));
  strain(get(map + MAP_SIZE));
  for (let entry = map + MAP_ENTRIES, end = entriesEnd(map); entry < end; entry += ENTRY_SIZE) {
    if (!isRemoved(entry)) arrayPush(array, copyAt(entry + field, elementType(array)));
  }
  return array;
}

export function mapKeys(arrayType: u32, map: u32): u32 {
  return column(arrayType, map, ENTRY_KEY);
}

export function mapValues(arrayType: u32, map: u32): u32 {
  return column(arrayType, map, ENTRY_VALUE);
}
