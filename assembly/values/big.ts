import { allocatePinned } from '../heap';
import { get, set } from '../state';

// One big natural number for each worker, with which floats go to and from decimal exactly. The quicker algorithms need
// a table of powers of ten that would be a tenth of the machine's size, and an ordinary float needs only a few LIMBS,
// the 32-bit digits of the number, lowest first.

/** Enough for the 800 decimal digits that a scan keeps. */
const LIMB_BYTES: u32 = 512;

/** The largest power of five in a limb, and its exponent. */
const MOST_FIVES: u32 = 1_220_703_125;
const MOST_FIVES_EXPONENT = 13;

let limbs: u32 = 0;
/** The address after the highest limb, which is not zero. */
let end: u32 = 0;
/** Whether `scaleBig` has rounded. */
let inexact = false;

function trim(): void {
  while (end > limbs && get(end - 4) == 0) end -= 4;
}

export function setBig(value: u64): void {
  if (limbs == 0) limbs = allocatePinned(LIMB_BYTES);
  store<u64>(limbs, value);
  end = limbs + 8;
  inexact = false;
  trim();
}

export function bigBits(): i32 {
  return end == limbs ? 0 : 8 * (end - limbs) - clz<u32>(get(end - 4));
}

/** For a number of at most 64 bits. Its lowest bit is set if it was rounded down, which is all that later rounding needs. */
export function bigToOdd(): u64 {
  const value = end == limbs ? 0 : end == limbs + 4 ? (get(limbs) as u64) : load<u64>(limbs);
  return value | (inexact as u64);
}

/** `factor` is not zero. */
export function multiplyAdd(factor: u32, addend: u32): void {
  let carry = addend as u64;
  for (let limb = limbs, stop = end; limb < stop; limb += 4, carry >>= 32) {
    carry += (get(limb) as u64) * factor;
    set(limb, carry as u32);
  }
  if (carry == 0) return;
  set(end, carry as u32);
  end += 4;
}

/** Gives the remainder. */
export function divideBig(divisor: u32): u32 {
  let rest: u64 = 0;
  for (let limb = end - 4, stop = limbs; limb >= stop; limb -= 4) {
    const dividend = (rest << 32) | get(limb);
    const quotient = dividend / divisor;
    rest = dividend - quotient * divisor;
    set(limb, quotient as u32);
  }
  trim();
  return rest as u32;
}

/** Up for a positive count, and down for a negative one. */
function shiftLimbs(count: i32): void {
  if (count > 0) {
    const bytes = 4 * count;
    for (let limb = end + bytes - 4; limb >= limbs; limb -= 4) set(limb, limb >= limbs + bytes ? get(limb - bytes) : 0);
    end += bytes;
    trim();
  } else if (count < 0) {
    const bytes = min<u32>(-4 * count, end - limbs);
    for (let limb = limbs; limb < end; limb += 4) {
      if (limb >= limbs + bytes) set(limb - bytes, get(limb));
      else if (get(limb) != 0) inexact = true;
    }
    end -= bytes;
  }
}

/** As many of these fives as fit in a limb. */
function someFives(exponent: i32): u32 {
  if (exponent >= MOST_FIVES_EXPONENT) return MOST_FIVES;
  let power: u32 = 1;
  for (let left = exponent; left > 0; left--) power *= 5;
  return power;
}

/** Multiplies by 2 to the power of `twos` and by 10 to the power of `tens`, and rounds down. */
export function scaleBig(twos: i32, tens: i32): void {
  for (let left = tens; left > 0; left -= MOST_FIVES_EXPONENT) multiplyAdd(someFives(left), 0);
  const shift = twos + tens;
  multiplyAdd(1 << (shift & 31), 0);
  shiftLimbs(shift >> 5);
  for (let left = -tens; left > 0; left -= MOST_FIVES_EXPONENT) if (divideBig(someFives(left)) != 0) inexact = true;
}
