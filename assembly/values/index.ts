// The functions that engines/value-functions.ts lists, and `newString` for the host. engines/value-layout.ts explains
// how values lie in memory, and the words that this folder uses.

export { atEnd, scan, scannedBits } from '../input';
export { printInt, printString } from '../output';
export { args } from './args';
export {
  arrayConcat,
  arrayFilled,
  arrayIndex,
  arrayPush,
  arraySet,
  arraySlice,
  arrayTakeOut,
  arrayVacate,
  arrayWritable,
  newArray,
} from './arrays';
export { appendCodePoint, chr, codePointAt, firstCodePoint, stringSlice } from './characters';
export { arrayFind, compareValues, equalValues } from './compare';
export { releaseValue } from './counts';
export { showInt, showLong } from './decimal';
export { failWith } from './errors';
export { stringFind } from './find';
export { mapKeys, mapValues, newMap } from './map-table';
export { mapGet, mapHas, mapIndex, mapRemove, mapSet, mapTakeOut, mapTakeOutOr, mapVacate } from './maps';
export { atan2, cos, exp, floatRem, log, pow, sin } from './math';
export { showBool, showCompound } from './show';
export { fixed, showFloat } from './show-float';
export { concat, newString } from './strings';
export { newTuple, tupleFill, tuplePart } from './tuples';
