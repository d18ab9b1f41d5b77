// A finite float is its sign, and a whole SIGNIFICAND times two to the power of its EXPONENT.

/** The bits of the significand that are stored. A float that is not subnormal has one more, which is set. */
export const FRACTION_BITS = 52;
export const HIDDEN_BIT: u64 = (1 as u64) << FRACTION_BITS;

/** That of the subnormal floats, and of the smallest others. */
export const LEAST_EXPONENT = -1074;

function storedExponent(value: f64): i32 {
  return (reinterpret<u64>(abs(value)) >> FRACTION_BITS) as i32;
}

export function significandOf(value: f64): u64 {
  return (reinterpret<u64>(value) & (HIDDEN_BIT - 1)) | (storedExponent(value) == 0 ? 0 : HIDDEN_BIT);
}

export function exponentOf(value: f64): i32 {
  return LEAST_EXPONENT + max(storedExponent(value) - 1, 0);
}

/** The significand has its hidden bit, or has just been rounded past it, unless the exponent is the least. */
export function floatFrom(significand: u64, exponent: i32): f64 {
  // The hidden bit adds the 1 by which the stored exponent of such a float is larger.
  const bits = (((exponent - LEAST_EXPONENT) as u64) << FRACTION_BITS) + significand;
  return reinterpret<f64>(min(bits, reinterpret<u64>(Infinity as f64)));
}

/** Drops the lowest `bits` of a number, from 1 to 63 of them, and rounds to the nearest. A tie goes to the even one. */
export function roundToEven(number: u64, bits: i32): u64 {
  const half = (1 as u64) << (bits - 1);
  return (number + half - 1 + ((number >> bits) & 1)) >> bits;
}
