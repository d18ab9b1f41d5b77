import {
  BOX_SIZE,
  CELL_CONTENT,
  CELL_SIZE,
  COUNTED_COUNT,
  ERROR_HEAP,
  GLOBAL_COMPILED,
  GLOBAL_SHAPES,
  KIND_AFFINE,
  KIND_BOX,
  KIND_CELL,
  KIND_PORT,
  KIND_RECORD,
  KIND_SERVER,
  KIND_STRING,
  KIND_TUPLE,
  PORT_ABANDONED,
  PORT_WAITING,
  RECORD_FAR,
  SHAPE_COUNT,
  SHAPE_OFFSETS,
  SHAPE_SIZE,
  TAG_VALUE,
} from '../generated/layout';
import { free } from './heap';
import { freePort } from './links';
import { freeRecord, hasMessage, pop } from './records';
import { count, exchange, fail, get, kindOf, set, tagOf } from './state';
import { releaseValue } from './values/counts';

// Reference counts, and the freeing of all that a discarded session holds.

export function retain(object: u32): void {
  count(object + COUNTED_COUNT, 1);
}

function wasLastReference(object: u32): bool {
  return count(object + COUNTED_COUNT, -1) == 0;
}

export function shapeOf(closure: u32): u32 {
  return get(get(GLOBAL_SHAPES) + ((get(closure) >> 8) << 2));
}

/** What a slot points to, or 0. */
function pointerIn(slot: u64): u32 {
  return tagOf(slot) == TAG_VALUE ? 0 : (slot as u32);
}

/**
 * Gives up a reference to a value or a server, or an endpoint of `coaffine` or `usage` type that has been forced.
 * The closures that die wait on a list through their own dead count, so a chain of any length needs no stack.
 */
export function release(object: u32): void {
  let dead = releaseChain(object, 0);
  while (dead != 0) {
    const closure = dead;
    const shape = shapeOf(closure);
    dead = get(closure + COUNTED_COUNT);
    for (let index: u32 = 0; index < get(shape + SHAPE_COUNT); index++) {
      const field = closure + get(shape + SHAPE_OFFSETS + (index << 2));
      dead = releaseChain(get(GLOBAL_COMPILED) ? get(field) : pointerIn(load<u64>(field)), dead);
    }
    free(closure, get(shape + SHAPE_SIZE));
  }
}

/** Follows objects that hold one other each. If that ends at a closure that dies, adds it to `dead`. */
function releaseChain(first: u32, dead: u32): u32 {
  let object = first;
  while (object != 0) {
    const kind = kindOf(object);
    let inside: u32 = 0;
    if (kind == KIND_AFFINE || kind == KIND_SERVER) {
      if (kind == KIND_SERVER && !wasLastReference(object)) break;
      set(object + COUNTED_COUNT, dead);
      return object;
    }
    if (kind == KIND_STRING || kind >= KIND_TUPLE) releaseValue(object);
    else if (kind == KIND_BOX) {
      if (wasLastReference(object)) free(object, BOX_SIZE);
    } else if (kind == KIND_CELL) {
      if (!wasLastReference(object)) break;
      inside = pointerIn(load<u64>(object + CELL_CONTENT));
      free(object, CELL_SIZE);
    } else if (kind == KIND_RECORD) {
      inside = hasMessage(object) ? pointerIn(pop(object)) : get(object + RECORD_FAR);
      freeRecord(object);
    } else if (kind == KIND_PORT) {
      // If the provider is still on its way, it finds the mark and frees what it brings.
      inside = exchange(object + PORT_WAITING, PORT_ABANDONED);
      if (inside != 0) freePort(object);
    } else if (CHECKED) fail(ERROR_HEAP);
    object = inside;
  }
  return dead;
}
