// AssemblyScript's own functions, which use only WebAssembly's arithmetic and so give the same bits everywhere. The
// host's may differ between browsers.

export function floatRem(dividend: f64, divisor: f64): f64 {
  return dividend % divisor;
}

export function exp(x: f64): f64 {
  return Math.exp(x);
}

export function log(x: f64): f64 {
  return Math.log(x);
}

export function pow(base: f64, exponent: f64): f64 {
  if (floor<f64>(exponent) == exponent) return Math.pow(base, exponent);
  // AssemblyScript takes an exponent whose fraction is tiny for an integer, which matters only for a negative base.
  return base < 0 && base > -Infinity ? NaN : Math.pow(abs<f64>(base), exponent);
}

export function sin(x: f64): f64 {
  return Math.sin(x);
}

export function cos(x: f64): f64 {
  return Math.cos(x);
}

export function atan2(y: f64, x: f64): f64 {
  return Math.atan2(y, x);
}
