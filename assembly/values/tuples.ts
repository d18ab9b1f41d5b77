import { TUPLE_PARTS, TUPLE_SLOT } from '../../generated/layout';
import { get } from '../state';
import { copyAt, newObject } from './counts';
import { partOfType, tupleSize } from './types';

export function newTuple(type: u32): u32 {
  return newObject(type, tupleSize(type));
}

export function tupleFill(tuple: u32, index: u32, value: u64): u32 {
  store<u64>(tuple + TUPLE_PARTS + index * TUPLE_SLOT, value);
  return tuple;
}

export function tuplePart(tuple: u32, index: u32): u64 {
  return copyAt(tuple + TUPLE_PARTS + index * TUPLE_SLOT, partOfType(get(tuple), index));
}
