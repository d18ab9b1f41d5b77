import { Calculation } from '../generated/instructions';
import { ERROR_DIVISION } from '../generated/layout';
import { failAt } from './state';

// The interpreter's arithmetic on longs and floats, and the rarer operations on ints. It is apart from the dispatch loop,
// which stays as small, and as quick to compile, for a program that uses none of it.

function ofInt(value: i32): u64 {
  return value as u32 as u64;
}

function ofFloat(value: f64): u64 {
  return reinterpret<u64>(value);
}

/** Takes whole registers and gives one. A division by zero is an error at `position`. */
export function calculate(calculation: Calculation, first: u64, second: u64, position: u32): u64 {
  const i = first as i32;
  const j = second as i32;
  const m = first as i64;
  const n = second as i64;
  const x = reinterpret<f64>(first);
  const y = reinterpret<f64>(second);
  switch (calculation) {
    case Calculation.NegInt:
      return ofInt(-i);
    case Calculation.AbsInt:
      return ofInt(abs(i));
    case Calculation.MinInt:
      return ofInt(min(i, j));
    case Calculation.MaxInt:
      return ofInt(max(i, j));
    // The tag of an int is 0, so these three are alike for both widths.
    case Calculation.BitandInt:
    case Calculation.BitandLong:
      return first & second;
    case Calculation.BitorInt:
    case Calculation.BitorLong:
      return first | second;
    case Calculation.BitxorInt:
    case Calculation.BitxorLong:
      return first ^ second;
    case Calculation.ShlInt:
      return ofInt(i << j);
    case Calculation.ShrInt:
      return ofInt(i >> j);
    case Calculation.UshrInt:
      return ofInt(i >>> j);
    case Calculation.ToLongInt:
      return i as i64;
    case Calculation.ToFloatInt:
      return ofFloat(i as f64);

    case Calculation.AddLong:
      return m + n;
    case Calculation.SubLong:
      return m - n;
    case Calculation.MulLong:
      return m * n;
    case Calculation.DivLong:
      if (n == 0) failAt(ERROR_DIVISION, position, 0);
      // WebAssembly traps on the one quotient that overflows, where ours wraps.
      return n == -1 ? -m : m / n;
    case Calculation.RemLong:
      if (n == 0) failAt(ERROR_DIVISION, position, 0);
      return m % n;
    case Calculation.NegLong:
      return -m;
    case Calculation.AbsLong:
      return abs(m);
    case Calculation.MinLong:
      return min(m, n);
    case Calculation.MaxLong:
      return max(m, n);
    case Calculation.EqLong:
      return (m == n) as u64;
    case Calculation.NeLong:
      return (m != n) as u64;
    case Calculation.LtLong:
      return (m < n) as u64;
    case Calculation.LeLong:
      return (m <= n) as u64;
    case Calculation.ShlLong:
      return m << n;
    case Calculation.ShrLong:
      return m >> n;
    case Calculation.UshrLong:
      return first >> second;
    case Calculation.ToIntLong:
      return ofInt(i);
    case Calculation.ToFloatLong:
      return ofFloat(m as f64);

    case Calculation.AddFloat:
      return ofFloat(x + y);
    case Calculation.SubFloat:
      return ofFloat(x - y);
    case Calculation.MulFloat:
      return ofFloat(x * y);
    case Calculation.DivFloat:
      return ofFloat(x / y);
    case Calculation.NegFloat:
      return ofFloat(-x);
    case Calculation.AbsFloat:
      return ofFloat(abs(x));
    case Calculation.MinFloat:
      return ofFloat(min(x, y));
    case Calculation.MaxFloat:
      return ofFloat(max(x, y));
    case Calculation.EqFloat:
      return (x == y) as u64;
    case Calculation.NeFloat:
      return (x != y) as u64;
    case Calculation.LtFloat:
      return (x < y) as u64;
    case Calculation.LeFloat:
      return (x <= y) as u64;
    case Calculation.SqrtFloat:
      return ofFloat(sqrt(x));
    case Calculation.FloorFloat:
      return ofFloat(floor(x));
    case Calculation.CeilFloat:
      return ofFloat(ceil(x));
    // AssemblyScript's conversions saturate, and make 0 of a NaN.
    case Calculation.ToIntFloat:
      return ofInt(x as i32);
    case Calculation.ToLongFloat:
      return x as i64;
  }
  return unreachable();
}
