import {
  ARGUMENT_END,
  ARGUMENT_SIZE,
  ARGUMENT_START,
  ERROR_ARGUMENT,
  GLOBAL_ARGUMENT_COUNT,
  GLOBAL_ARGUMENTS,
} from '../../generated/layout';
import { get } from '../state';
import { arrayPush, newArray } from './arrays';
import { readText } from './read';

export function args(type: u32, position: u32): u32 {
  const count = get(GLOBAL_ARGUMENT_COUNT);
  const array = newArray(type, count);
  for (let index: u32 = 0; index < count; index++) {
    const argument = get(GLOBAL_ARGUMENTS) + index * ARGUMENT_SIZE;
    arrayPush(array, readText(get(argument + ARGUMENT_START), get(argument + ARGUMENT_END), position, ERROR_ARGUMENT));
  }
  return array;
}
