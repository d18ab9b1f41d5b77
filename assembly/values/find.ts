import { STRING_BYTES } from '../../generated/layout';
import { allocateBlock, blockSize, freeBlock } from '../heap';
import { get, set } from '../state';
import { strain } from '../strain';
import { commonPrefix, findByte } from './bytes';
import { endOf, lengthOf } from './strings';
import { countPoints } from './utf8';

// One string in another. The searches compare bytes, since in UTF-8 a match can only start where a character does. Each
// gives the address of the first match, or 0.

/** Trying a part at every place is linear as long as the part is no longer than this. */
const SHORT_PART: u32 = 32;

function tryEveryPlace(start: u32, end: u32, part: u32, length: u32): u32 {
  const stop = end - length + 1;
  const first = load<u8>(part) as u32;
  for (let at = findByte(start, stop, first); at < stop; at = findByte(at + 1, stop, first)) {
    if (commonPrefix(at, part, length) == length) return at;
  }
  return 0;
}

/**
 * How much of the part matches after one more byte. Entry `n` of `fallbacks` says how much of it still matches if a
 * match of `n + 1` bytes cannot go on.
 */
function advance(part: u32, fallbacks: u32, before: u32, byte: u8): u32 {
  let matched = before;
  while (matched > 0 && load<u8>(part + matched) != byte) matched = get(fallbacks + 4 * (matched - 1));
  return matched + ((load<u8>(part + matched) == byte) as u32);
}

function knuthMorrisPratt(start: u32, end: u32, part: u32, length: u32): u32 {
  const size = blockSize(4 * min(length, u32.MAX_VALUE / 4));
  const fallbacks = allocateBlock(size);
  set(fallbacks, 0);
  for (let index: u32 = 1; index < length; index++) {
    set(fallbacks + 4 * index, advance(part, fallbacks, get(fallbacks + 4 * (index - 1)), load<u8>(part + index)));
  }
  let at = start;
  let matched: u32 = 0;
  while (at < end && matched < length) matched = advance(part, fallbacks, matched, load<u8>(at++));
  freeBlock(fallbacks, size);
  return matched == length ? at - length : 0;
}

export function stringFind(string: u32, part: u32): i32 {
  const length = lengthOf(part);
  if (length == 0) return 0;
  if (length > lengthOf(string)) return -1;
  const start = string + STRING_BYTES;
  const found =
    length <= SHORT_PART
      ? tryEveryPlace(start, endOf(string), part + STRING_BYTES, length)
      : knuthMorrisPratt(start, endOf(string), part + STRING_BYTES, length);
  strain((found == 0 ? endOf(string) : found + length) - start);
  return found == 0 ? -1 : countPoints(start, found);
}
