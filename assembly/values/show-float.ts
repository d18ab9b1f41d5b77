import { ERROR_DIGITS } from '../../generated/layout';
import { allocateBlock, freeBlock } from '../heap';
import { DIGIT_0, LETTER_E, MINUS, PLUS, POINT, WORD_INFINITY, WORD_NAN } from './ascii';
import { bigBits, bigToOdd, divideBig, multiplyAdd, scaleBig, setBig } from './big';
import { decimalLength, GROUP, GROUP_DIGITS, showInt, showLong, writeDecimal, writeGroup } from './decimal';
import { failWithNumbers } from './errors';
import { exponentOf, HIDDEN_BIT, LEAST_EXPONENT, roundToEven, significandOf } from './floats';
import { appendBytes, appendWord, concat, emptyString, wordString } from './strings';

// Floats as text, exactly as JavaScript's `String` and `toFixed` give them.

/** JavaScript writes an exponent if the point would come after more digits than this, or before more zeros. */
const MOST_WHOLE_DIGITS = 21;
const MOST_LEADING_ZEROS = 5;
const LEAST_WITH_EXPONENT: f64 = 1e21;
const MOST_FIXED_DIGITS: u32 = 100;

/** Room for the digits of `fixed`. The shortest digits end in its middle, with zeros on both sides. */
const DIGIT_BYTES: u32 = 128;

/** The logarithms to base ten of 2 and of 4/3, in units of 2 to the power of `-LOG_BITS`. */
const LOG_BITS = 22;
const LOG_OF_TWO = 1_262_611;
const LOG_OF_FOUR_THIRDS = 524_031;

/** The second result of `shortestDigits`: they stand for that number times ten to this power. */
let tens = 0;

function scaled(number: u64, twos: i32): u64 {
  setBig(number);
  scaleBig(twos, -tens);
  return bigToOdd();
}

/**
 * The fewest digits that read back as this float, and of those the closest. They may end in zeros. This is Giulietti's
 * Schubfach (2020): count in a unit, a power of ten, such that the numbers that read back as the float span at least one
 * unit and less than ten. Then at most one multiple of ten is among them, and if none is, a whole neighbour of the float.
 */
function shortestDigits(value: f64): u64 {
  const significand = significandOf(value);
  const exponent = exponentOf(value);
  // Below a power of two, floats are twice as dense.
  const isLopsided = significand == HIDDEN_BIT && exponent > LEAST_EXPONENT;
  tens = (exponent * LOG_OF_TWO - (isLopsided ? LOG_OF_FOUR_THIRDS : 0)) >> LOG_BITS;
  // These three are in quarters of the unit. A number halfway between two floats reads as the even one.
  const isOdd = significand & 1;
  const lowest = scaled(4 * significand - (isLopsided ? 1 : 2), exponent) + isOdd;
  const highest = scaled(4 * significand + 2, exponent) - isOdd;
  const exact = scaled(4 * significand, exponent);

  const below = exact >> 2;
  const tenBelow = below - (below % 10);
  if (below >= 10 && lowest <= 4 * tenBelow) return tenBelow;
  if (below >= 10 && highest >= 4 * (tenBelow + 10)) return tenBelow + 10;
  if (lowest > 4 * below) return below + 1;
  if (highest < 4 * (below + 1)) return below;
  return roundToEven(exact, 2);
}

/** The digits from `start` to `end`, with the sign of the float, and a point at `point` unless that is the end. */
function pointed(value: f64, start: u32, point: u32, end: u32): u32 {
  const whole = appendBytes(value < 0 ? wordString(MINUS) : emptyString(), start, point - start, point - start);
  return point == end ? whole : appendBytes(appendWord(whole, POINT), point, end - point, end - point);
}

export function showFloat(value: f64): u32 {
  if (Number.isNaN(value)) return wordString(WORD_NAN);
  if (abs(value) == Infinity) return appendWord(value < 0 ? wordString(MINUS) : emptyString(), WORD_INFINITY);
  if (abs(value) <= f64.MAX_SAFE_INTEGER && value == floor(value)) return showLong(value as i64);
  const digits = shortestDigits(value);
  const space = allocateBlock(DIGIT_BYTES);
  memory.fill(space, DIGIT_0 as u8, DIGIT_BYTES);
  const length = decimalLength(digits);
  let end = space + DIGIT_BYTES / 2;
  const start = end - length;
  writeDecimal(start, length, digits);
  while (load<u8>(end - 1) == DIGIT_0) end--;
  const wholeDigits = (length as i32) + tens;
  let text: u32;
  if (wholeDigits >= -MOST_LEADING_ZEROS && wholeDigits <= MOST_WHOLE_DIGITS) {
    const point = start + wholeDigits;
    text = pointed(value, min(start, point - 1), point, max(end, point));
  } else {
    text = appendWord(pointed(value, start, start + 1, end), wholeDigits > 0 ? LETTER_E | (PLUS << 8) : LETTER_E);
    text = concat(text, showInt(wholeDigits - 1));
  }
  freeBlock(space, DIGIT_BYTES);
  return text;
}

export function fixed(value: f64, digits: u32, position: u32): u32 {
  if (digits > MOST_FIXED_DIGITS) failWithNumbers(ERROR_DIGITS, position, digits);
  if (!(abs(value) < LEAST_WITH_EXPONENT)) return showFloat(value);
  // Twice the number, plus one, halved: a tie goes away from zero.
  setBig(significandOf(value));
  scaleBig(exponentOf(value) + 1, digits);
  multiplyAdd(1, 1);
  divideBig(2);
  const space = allocateBlock(DIGIT_BYTES);
  const end = space + DIGIT_BYTES;
  const point = end - digits;
  let start = end;
  while (start >= point || bigBits() > 0) {
    start -= GROUP_DIGITS;
    writeGroup(start, GROUP_DIGITS, divideBig(GROUP));
  }
  while (start < point - 1 && load<u8>(start) == DIGIT_0) start++;
  const text = pointed(value, start, point, end);
  freeBlock(space, DIGIT_BYTES);
  return text;
}
