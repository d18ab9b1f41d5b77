import { ENTRY_HEAD, ENTRY_NEXT, ENTRY_SHORT_KEY, ENTRY_TAIL, STRING_BYTES, TYPE_STRING } from '../../generated/layout';
import { get, set } from '../state';
import { headOf, tailOf } from './bytes';
import { lengthOf } from './strings';
import { bucketOf } from './types';

// The keys that an entry spells out. `ENTRY` in engines/value-layout.ts explains them.

// @inline
export function isShortKey(key: u32, type: u32): bool {
  return type == TYPE_STRING && lengthOf(key) <= ENTRY_SHORT_KEY;
}

// @inline
export function headOfKey(key: u32): u64 {
  return headOf(key + STRING_BYTES, lengthOf(key));
}

// @inline
export function tailOfKey(key: u32): u32 {
  return (tailOf(key + STRING_BYTES, lengthOf(key)) as u32) | ((lengthOf(key) + 1) << 24);
}

export function spellOut(entry: u32, key: u32): void {
  store<u64>(entry + ENTRY_HEAD, headOfKey(key));
  set(entry + ENTRY_TAIL, tailOfKey(key));
}

/** The address of the entry, or 0. */
// @inline
export function findShortKey(map: u32, head: u64, tail: u32, hash: u32): u32 {
  for (let link = get(bucketOf(map, hash)); link != 0; link = get(map + link + ENTRY_NEXT)) {
    if (load<u64>(map + link + ENTRY_HEAD) == head && get(map + link + ENTRY_TAIL) == tail) return map + link;
  }
  return 0;
}
