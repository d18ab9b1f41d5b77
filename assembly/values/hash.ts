import {
  ARRAY_ELEMENTS,
  ARRAY_LENGTH,
  GLOBAL_SEED,
  KIND_ARRAY,
  KIND_STRING,
  STRING_BYTES,
} from '../../generated/layout';
import { get, kindOf } from '../state';
import { loadBytes } from './bytes';
import { lengthOf } from './strings';
import { elementType, isCounted, itemCount, itemType, placeOfItem, widthOf } from './types';
import { beginWalk, visit } from './walks';

// The hash of a key, keyed with the 128 secret bits that the host draws for each run. Whoever chooses the keys without
// knowing those cannot make many of them fall in one bucket.

const GOLDEN_RATIO: u64 = 0x9e3779b97f4a7c15;

function secret(index: u32): u64 {
  return load<u64>(GLOBAL_SEED + 8 * index);
}

/**
 * The upper bits of a product with a secret odd number are a universal hash (Dietzfelbinger and others, 1997). The
 * steps before it are one to one, and break up runs of keys in equal steps, on which some multipliers do badly.
 */
// @inline
function scramble(number: u64): u64 {
  const spread = (number ^ secret(0)) * GOLDEN_RATIO;
  return (spread ^ (spread >> 32)) * (secret(1) | 1);
}

/** SipHash-1-3 (Aumasson and Bernstein, 2012). `salt` changes the key, so that one hash can go on from another. */
function sipHash(salt: u64, bytes: u32, length: u32): u64 {
  let v0 = secret(0) ^ salt ^ 0x736f6d6570736575;
  let v1 = secret(1) ^ 0x646f72616e646f6d;
  let v2 = secret(0) ^ salt ^ 0x6c7967656e657261;
  let v3 = secret(1) ^ 0x7465646279746573;
  const whole = length & ~7;
  visit(length >> 3);
  // There is a round for every eight bytes, one for the rest, and three to finish.
  for (let at: u32 = 0; at <= whole + 24; at += 8) {
    let message: u64 = 0;
    if (at < whole) message = load<u64>(bytes + at);
    else if (at == whole) message = loadBytes(bytes + at, length & 7) | ((length as u64) << 56);
    else if (at == whole + 8) v2 ^= 0xff;
    v3 ^= message;
    v0 += v1;
    v2 += v3;
    v1 = rotl<u64>(v1, 13) ^ v0;
    v3 = rotl<u64>(v3, 16) ^ v2;
    v0 = rotl<u64>(v0, 32) + v3;
    v2 += v1;
    v1 = rotl<u64>(v1, 17) ^ v2;
    v3 = rotl<u64>(v3, 21) ^ v0;
    v2 = rotl<u64>(v2, 32);
    v0 ^= message;
  }
  return v0 ^ v1 ^ v2 ^ v3;
}

function hashObject(salt: u64, object: u32): u64 {
  if (kindOf(object) == KIND_STRING) return sipHash(salt, object + STRING_BYTES, lengthOf(object));
  const length = itemCount(object);
  let hash = salt;
  if (kindOf(object) == KIND_ARRAY) {
    const type = elementType(object);
    if (!isCounted(type)) return sipHash(salt, object + ARRAY_ELEMENTS, length * widthOf(type));
    // Without the length, `[[a], []]` and `[[], [a]]` would be alike.
    hash = sipHash(salt, object + ARRAY_LENGTH, 4);
  }
  visit(length);
  for (let index: u32 = 0; index < length; index++) {
    const type = itemType(object, index);
    const place = placeOfItem(object, index, type);
    hash = isCounted(type) ? hashObject(hash, get(place)) : sipHash(hash, place, widthOf(type));
  }
  return hash;
}

// @inline
export function hashShortKey(head: u64, tail: u32): u32 {
  return (scramble(head ^ scramble(tail)) >> 32) as u32;
}

/** The key is trimmed, and not short. Comparing it with others afterwards is part of the same walk. */
export function hashKey(key: u64, type: u32): u32 {
  if (!isCounted(type)) return (scramble(key) >> 32) as u32;
  beginWalk();
  return hashObject(0, key as u32) as u32;
}
