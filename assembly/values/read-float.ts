import { ERROR_FLOAT } from '../../generated/layout';
import { CAPITAL_E, LETTER_E, MINUS, POINT, WORD_INFINITY, WORD_NAN } from './ascii';
import { bigBits, bigToOdd, multiplyAdd, scaleBig, setBig } from './big';
import { GROUP } from './decimal';
import { failWithBytes } from './errors';
import { FRACTION_BITS, floatFrom, LEAST_EXPONENT, roundToEven } from './floats';
import { digitAt, isWord, skipSign } from './read';

// The float that is closest to a decimal number, however many digits that has.

/** No number halfway between two floats has this many digits, so of later ones it matters only whether all are zero. */
const MOST_DIGITS = 800;

/** A number with more digits than this before its point is infinite, and one with more zeros after it is zero. */
const MOST_PLACES = 330;

/** An exponent stops growing here, far beyond what the digits of any input could make up for. */
const LARGEST_EXPONENT: i64 = 1 << 40;

/** The last power of ten that a float holds exactly. */
const EXACT_TENS = 22;

/** The logarithm to base two of ten, in units of 2 to the power of `-LOG_BITS`. */
const LOG_BITS = 16;
const LOG_OF_TEN = 217_706;

/** A number is scaled to about this many bits before it is rounded to those of a float. */
const WORKING_BITS = 60;

function skipDigits(start: u32, end: u32): u32 {
  let at = start;
  while (at < end && digitAt(at) <= 9) at++;
  return at;
}

/** A sign and digits. */
function readExponent(start: u32, end: u32): i64 {
  let magnitude: i64 = 0;
  for (let at = skipSign(start, end); at < end; at++) magnitude = min(magnitude * 10 + digitAt(at), LARGEST_EXPONENT);
  return load<u8>(start) == MINUS ? -magnitude : magnitude;
}

/** The big number, times ten to the power of `tens`. */
function roundBig(tens: i32): f64 {
  if (bigBits() <= FRACTION_BITS + 1 && abs(tens) <= EXACT_TENS) {
    // Both operands are exact, so the one operation rounds correctly.
    let power: f64 = 1;
    for (let left = abs(tens); left > 0; left--) power *= 10;
    return tens < 0 ? (bigToOdd() as f64) / power : (bigToOdd() as f64) * power;
  }
  const twos = WORKING_BITS - bigBits() - ((tens * LOG_OF_TEN) >> LOG_BITS);
  scaleBig(twos, tens);
  const excess = max(bigBits() - (FRACTION_BITS + 1), twos + LEAST_EXPONENT);
  return excess > bigBits() ? 0 : floatFrom(roundToEven(bigToOdd(), excess), excess - twos);
}

/** The digits from `start` to `end`, read as if the one point among them were missing, times ten to the power of `tens`. */
function roundDigits(start: u32, end: u32, tens: i64): f64 {
  let kept = 0;
  let dropped: i64 = 0;
  let droppedMore = false;
  let group: u32 = 0;
  let groupScale: u32 = 1;
  setBig(0);
  for (let at = start; at < end; at++) {
    const digit = digitAt(at);
    if (digit > 9 || (digit == 0 && kept == 0)) continue;
    if (kept == MOST_DIGITS) {
      dropped++;
      if (digit != 0) droppedMore = true;
      continue;
    }
    kept++;
    group = group * 10 + digit;
    groupScale *= 10;
    if (groupScale < GROUP) continue;
    multiplyAdd(groupScale, group);
    group = 0;
    groupScale = 1;
  }
  multiplyAdd(groupScale, group);
  // One more digit stands for all that were dropped.
  if (droppedMore) multiplyAdd(10, 1);
  const places = tens + dropped + kept;
  if (kept == 0 || places < -MOST_PLACES) return 0;
  return places > MOST_PLACES ? Infinity : roundBig((places as i32) - kept - (droppedMore as i32));
}

/** NaN if it is malformed. */
function readMagnitude(start: u32, end: u32): f64 {
  if (isWord(start, end, WORD_INFINITY)) return Infinity;
  const wholeEnd = skipDigits(start, end);
  const fractionStart = wholeEnd + ((wholeEnd < end && load<u8>(wholeEnd) == POINT) as u32);
  const fractionEnd = skipDigits(fractionStart, end);
  if (wholeEnd == start && fractionEnd == fractionStart) return NaN;
  let exponent: i64 = 0;
  if (fractionEnd < end) {
    const letter = load<u8>(fractionEnd) as u32;
    const digits = skipSign(fractionEnd + 1, end);
    if ((letter != LETTER_E && letter != CAPITAL_E) || digits == end || skipDigits(digits, end) < end) return NaN;
    exponent = readExponent(fractionEnd + 1, end);
  }
  return roundDigits(start, fractionEnd, exponent - ((fractionEnd - fractionStart) as i64));
}

export function readFloat(start: u32, end: u32, position: u32): f64 {
  if (isWord(start, end, WORD_NAN)) return NaN;
  const magnitude = readMagnitude(skipSign(start, end), end);
  if (Number.isNaN(magnitude)) failWithBytes(ERROR_FLOAT, position, start, end);
  return load<u8>(start) == MINUS ? -magnitude : magnitude;
}
