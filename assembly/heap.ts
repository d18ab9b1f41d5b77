import {
  ERROR_HEAP,
  ERROR_MEMORY,
  GLOBAL_HEAP_START,
  GLOBAL_PINNED,
  GLOBAL_SPARE,
  GLOBAL_TOP,
  GLOBAL_WANTED,
  GLOBAL_WORKERS,
  HEAP_CHUNK,
  HEAP_CLASSES,
  HEAP_MEDIUM,
  HEAP_SMALL,
  WORKER_BUMP,
  WORKER_BUMP_END,
  WORKER_FIRST,
  WORKER_FREE_LISTS,
  WORKER_RETURNED,
  WORKER_SIZE,
} from '../generated/layout';
import { expectInHeap, isPoisoned, POISON, poison, scribble } from './poison';
import { bytesInSpans, canCarve, carve, extend, freeSpan } from './spans';
import { count, exchange, fail, get, peek, replaceIf, set, worker } from './state';

// Each worker has a free list for every size of small and medium block. Large blocks come from spans.ts, and go back
// there. Nothing is counted as blocks come and go: the bytes in use are what lies below the top of the heap, less what
// is on the lists and in spans.

const CACHE_LINE: u32 = 64;
const SMALL_CLASSES: u32 = HEAP_SMALL >> 3;
const LARGEST_BLOCK: u32 = 1 << 31;

/** The small blocks of each size that a worker keeps when it gives up the rest. */
const KEPT_BLOCKS = 32;

/** The size of the block that holds `bytes`. */
// @inline
export function blockSize(bytes: u32): u32 {
  return bytes <= HEAP_SMALL ? (bytes + 7) & ~7 : largerBlockSize(bytes);
}

function largerBlockSize(bytes: u32): u32 {
  if (bytes > LARGEST_BLOCK) fail(ERROR_MEMORY);
  return bytes <= HEAP_MEDIUM ? 1 << (32 - clz<u32>(bytes - 1)) : (bytes + HEAP_CHUNK - 1) & ~(HEAP_CHUNK - 1);
}

/** The size of the block that replaces one that has to hold `bytes`. It grows by a factor, so the copying adds up to little. */
export function grownSize(size: u32, bytes: u32): u32 {
  return blockSize(max(bytes, size + (size >> 1)));
}

function classOf(size: u32): u32 {
  return size <= HEAP_SMALL ? size >> 3 : SMALL_CLASSES + ctz<u32>(size / HEAP_SMALL);
}

function sizeOfClass(index: u32): u32 {
  return index <= SMALL_CLASSES ? index << 3 : HEAP_SMALL << (index - SMALL_CLASSES);
}

/** `size` is the size of a block. */
// @inline
export function allocate(size: u32): u32 {
  return size <= HEAP_SMALL ? takeBlock(size >> 3, size) : allocateLarger(size);
}

function allocateLarger(size: u32): u32 {
  return size <= HEAP_MEDIUM ? takeBlock(classOf(size), size) : carve(size, 8);
}

// @inline
function takeBlock(index: u32, size: u32): u32 {
  const list = worker() + WORKER_FREE_LISTS + (index << 2);
  const block = get(list);
  if (block == 0) return refill(size);
  if (CHECKED) unpoison(block, size);
  set(list, get(block));
  return block;
}

// @inline
export function free(block: u32, size: u32): void {
  if (size <= HEAP_SMALL) keepBlock(size >> 3, block, size);
  else freeLarger(block, size);
}

function freeLarger(block: u32, size: u32): void {
  if (size <= HEAP_MEDIUM) keepBlock(classOf(size), block, size);
  else freeSpan(block, size);
}

// @inline
function keepBlock(index: u32, block: u32, size: u32): void {
  if (CHECKED) poisonBlock(block, size);
  const list = worker() + WORKER_FREE_LISTS + (index << 2);
  set(block, get(list));
  set(list, block);
}

/** Whether the limit of memory leaves room for a large block that holds `bytes`. */
export function canAllocate(bytes: u32): bool {
  return bytes <= LARGEST_BLOCK && canCarve(blockSize(bytes));
}

/** `allocate` and `free` as calls, for code that need not be as quick as it can. */
export function allocateBlock(size: u32): u32 {
  return allocate(size);
}

export function freeBlock(block: u32, size: u32): void {
  free(block, size);
}

/** Gives a block of `newSize` that starts with the same `used` bytes. A large one stays where it is if it can. */
export function enlarge(block: u32, size: u32, used: u32, newSize: u32): u32 {
  if (size > HEAP_MEDIUM && extend(block + size, block + newSize)) return block;
  const larger = allocateBlock(newSize);
  // Engines call out for `memory.copy`, which costs more than a few words do.
  if (used > HEAP_SMALL) memory.copy(larger, block, used);
  else for (let at: u32 = 0; at < used; at += 8) store<u64>(larger + at, load<u64>(block + at));
  if (size > 0) freeBlock(block, size);
  return larger;
}

/** Allocates when this worker's list is empty: from a list that another worker gave up, or from fresh memory. */
export function refill(size: u32): u32 {
  if (SHARED) {
    const at = classOf(size) << 2;
    let spare = size <= HEAP_SMALL ? takeList(worker() + WORKER_RETURNED + at) : 0;
    if (spare == 0) spare = takeList(GLOBAL_SPARE + at);
    if (spare != 0) {
      if (CHECKED) unpoison(spare, size);
      set(worker() + WORKER_FREE_LISTS + at, get(spare));
      // A worker that needs back what it gave has none to spare.
      if (get(GLOBAL_WANTED + at) != worker()) set(GLOBAL_WANTED + at, 0);
      return spare;
    }
    if (get(GLOBAL_WANTED + at) != worker()) set(GLOBAL_WANTED + at, worker());
  }
  if (size > HEAP_SMALL) return carve(size, 8);
  let block = get(worker() + WORKER_BUMP);
  const left = get(worker() + WORKER_BUMP_END) - block;
  if (left < size) {
    if (left > 0) freeBlock(block, left);
    block = carve(HEAP_CHUNK, SHARED ? HEAP_CHUNK : 8);
    set(worker() + WORKER_BUMP_END, block + HEAP_CHUNK);
    if (SHARED) {
      set(block, worker());
      count(GLOBAL_PINNED, CACHE_LINE);
      block += CACHE_LINE;
    }
  }
  set(worker() + WORKER_BUMP, block + size);
  if (CHECKED) scribble(block, size);
  return block;
}

function takeList(list: u32): u32 {
  return peek(list) == 0 ? 0 : exchange(list, 0);
}

/** Such a list is only ever taken whole, so a head that has come back in the meantime does no harm. */
function giveTo(list: u32, first: u32, last: u32): void {
  do set(last, peek(list));
  while (!replaceIf(list, get(last), first));
}

/** With several workers, small blocks come from aligned chunks that start with the worker whose they are. */
function ownerOf(block: u32): u32 {
  return get(block & ~(HEAP_CHUNK - 1));
}

/**
 * Sends other workers' blocks at the front of a list back to them. Used here, they would share cache lines with what
 * those workers are using, and that costs all that a second core gains.
 */
function returnForeignBlocks(index: u32): void {
  let link = worker() + WORKER_FREE_LISTS + (index << 2);
  for (let own = 0; own < KEPT_BLOCKS && get(link) != 0; ) {
    const first = get(link);
    const owner = ownerOf(first);
    if (owner == worker()) {
      link = first;
      own++;
      continue;
    }
    let last = first;
    while (get(last) != 0 && ownerOf(get(last)) == owner) last = get(last);
    set(link, get(last));
    giveTo(owner + WORKER_RETURNED + (index << 2), first, last);
  }
}

/**
 * Gives up most of each free list that another worker has run out of, so that memory freed here is used again there.
 * It goes on giving until it runs short itself: if it waited to be asked each time, the other would take fresh memory
 * during every wait, and the heap would never stop growing.
 */
export function shareFreeLists(): void {
  for (let index: u32 = 1; index < HEAP_CLASSES; index++) {
    if (index <= SMALL_CLASSES) returnForeignBlocks(index);
    const wanter = get(GLOBAL_WANTED + (index << 2));
    if (wanter == 0 || wanter == worker()) continue;
    let link = worker() + WORKER_FREE_LISTS + (index << 2);
    for (let kept = index <= SMALL_CLASSES ? KEPT_BLOCKS : 0; kept > 0 && get(link) != 0; kept--) link = get(link);
    const first = get(link);
    if (first == 0) continue;
    set(link, 0);
    let last = first;
    while (get(last) != 0) last = get(last);
    giveTo(GLOBAL_SPARE + (index << 2), first, last);
  }
}

/** Moves one of the machine's own buffers to a larger block. These do not count as the program's memory. */
export function growPinned(buffer: u32, size: u32, used: u32, newSize: u32): u32 {
  const larger = enlarge(buffer, size, used, newSize);
  count(GLOBAL_PINNED, newSize - size);
  return larger;
}

/** A buffer of the machine's own that lasts as long as the run. */
export function allocatePinned(bytes: u32): u32 {
  return growPinned(0, 0, 0, blockSize(bytes));
}

/** The most that the heap has held, free lists included. */
export function peakBytes(): u32 {
  let bytes = get(GLOBAL_TOP) - get(GLOBAL_HEAP_START) - get(GLOBAL_PINNED);
  for (let index: u32 = 0; index < get(GLOBAL_WORKERS); index++) {
    const state = WORKER_FIRST + index * WORKER_SIZE;
    bytes -= get(state + WORKER_BUMP_END) - get(state + WORKER_BUMP);
  }
  return bytes;
}

/** Walks the free lists, so no other worker may be running. */
export function liveBytes(): u32 {
  let bytes = peakBytes() - bytesInSpans() - bytesOnLists(GLOBAL_SPARE, HEAP_CLASSES);
  for (let index: u32 = 0; index < get(GLOBAL_WORKERS); index++) {
    const state = WORKER_FIRST + index * WORKER_SIZE;
    bytes -= bytesOnLists(state + WORKER_FREE_LISTS, HEAP_CLASSES);
    bytes -= bytesOnLists(state + WORKER_RETURNED, SMALL_CLASSES + 1);
  }
  return bytes;
}

function bytesOnLists(lists: u32, classes: u32): u32 {
  let bytes: u32 = 0;
  for (let index: u32 = 1; index < classes; index++) {
    for (let block = get(lists + (index << 2)); block != 0; block = get(block)) {
      if (CHECKED) expectPoison(block, sizeOfClass(index));
      bytes += sizeOfClass(index);
    }
  }
  return bytes;
}

/** A free block that has lost its poison was written to after it was freed. */
function expectPoison(block: u32, size: u32): void {
  expectInHeap(block, size);
  if (!isPoisoned(block + 4, block + size)) fail(ERROR_HEAP);
}

/** Leaves a mark, so that freeing a block whose fields were never written does not look like freeing it twice. */
function unpoison(block: u32, size: u32): void {
  expectPoison(block, size);
  set(block + 4, ~POISON);
}

function poisonBlock(block: u32, size: u32): void {
  expectInHeap(block, size);
  if (size != blockSize(size) || isPoisoned(block + 4, block + size)) fail(ERROR_HEAP);
  poison(block, size);
}
