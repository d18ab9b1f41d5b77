import {
  ERROR_HEAP,
  ERROR_MEMORY,
  GLOBAL_HEAP_LOCK,
  GLOBAL_MEMORY_LIMIT,
  GLOBAL_PINNED,
  GLOBAL_SPANS,
  GLOBAL_TOP,
} from '../generated/layout';
import { expectInHeap, isPoisoned, POISON, poison } from './poison';
import { count, fail, get, lock, set, unlock } from './state';

// Where the heap gets its memory: from the top, above which nothing has been used, or from a SPAN, a free stretch that
// large blocks have left below it. Spans are on one list in the order of their addresses, so that neighbours merge, and
// what a growing array leaves behind serves blocks of any size. A LINK is the word that points to a span.

/** A span starts with the link to the next. */
const SPAN_SIZE: u32 = 4;
const SPAN_HEADER: u32 = 8;
const PAGE_BITS: u32 = 16;

/** The memory doubles up to this many pages, and then grows by at least as many, or by a quarter. */
const GROWTH_PAGES: u32 = 128;

function endOf(span: u32): u32 {
  return span + get(span + SPAN_SIZE);
}

function alignUp(address: u32, alignment: u32): u32 {
  return (address + alignment - 1) & ~(alignment - 1);
}

/** Whether a block that starts in the span can go on to `end`. The last span may run over the top. */
function reaches(span: u32, end: u32): bool {
  return end <= endOf(span) || endOf(span) == get(GLOBAL_TOP);
}

/** The link to the first span that can hold a block, or else the link that ends the list. */
function firstFit(size: u32, alignment: u32): u32 {
  let link = GLOBAL_SPANS;
  while (get(link) != 0 && !reaches(get(link), alignUp(get(link), alignment) + size)) link = get(link);
  return link;
}

/** The link to the first span that starts at or after an address. */
function linkFrom(address: u32): u32 {
  let link = GLOBAL_SPANS;
  while (get(link) != 0 && get(link) < address) link = get(link);
  return link;
}

/** Where the free memory behind a link starts. */
function startOf(link: u32): u32 {
  return get(link) != 0 ? get(link) : get(GLOBAL_TOP);
}

function raiseTop(top: u32): void {
  const limit = get(GLOBAL_MEMORY_LIMIT);
  if (top > limit) fail(ERROR_MEMORY);
  const pages = memory.size() as u32;
  const needed = (top >> PAGE_BITS) + 1;
  // A shared memory has its full size from the start, since workers would not all see it grow at the same moment.
  if (!SHARED && needed > pages) {
    const step = min(pages, max(pages >> 2, GROWTH_PAGES));
    const generous = min(max(needed, pages + step), (limit >> PAGE_BITS) + 1);
    if (memory.grow(generous - pages) < 0 && memory.grow(needed - pages) < 0) fail(ERROR_MEMORY);
  }
  set(GLOBAL_TOP, top);
}

function insertSpan(link: u32, span: u32, end: u32): void {
  set(span, get(link));
  set(span + SPAN_SIZE, end - span);
  set(link, span);
}

/** Takes from the start of the free memory behind a link, up to `end`. */
function takeUpTo(link: u32, end: u32): void {
  const span = get(link);
  if (span != 0) {
    const spanEnd = endOf(span);
    set(link, get(span));
    if (CHECKED) {
      if (!isPoisoned(span + SPAN_HEADER, min(end, spanEnd))) fail(ERROR_HEAP);
      memory.fill(span, ~POISON as u8, min(end, spanEnd) - span);
    }
    if (end < spanEnd) insertSpan(link, end, spanEnd);
  }
  if (end > get(GLOBAL_TOP)) raiseTop(end);
}

export function carve(size: u32, alignment: u32): u32 {
  lock(GLOBAL_HEAP_LOCK);
  const link = firstFit(size, alignment);
  const start = startOf(link);
  const block = alignUp(start, alignment);
  const isFresh = get(link) == 0;
  takeUpTo(link, block + size);
  if (SHARED && block > start) {
    // The gaps at the top would be many and small, and only slow the search.
    if (isFresh) count(GLOBAL_PINNED, block - start);
    else addSpan(start, block - start);
  }
  unlock(GLOBAL_HEAP_LOCK);
  return block;
}

export function canCarve(size: u32): bool {
  lock(GLOBAL_HEAP_LOCK);
  const fits = startOf(firstFit(size, 8)) + size <= get(GLOBAL_MEMORY_LIMIT);
  unlock(GLOBAL_HEAP_LOCK);
  return fits;
}

/** Moves the end of a block up, if the memory there is free. */
export function extend(end: u32, newEnd: u32): bool {
  lock(GLOBAL_HEAP_LOCK);
  const link = linkFrom(end);
  const isFree = startOf(link) == end && (get(link) == 0 || reaches(end, newEnd));
  const fits = isFree && newEnd <= get(GLOBAL_MEMORY_LIMIT);
  if (fits) takeUpTo(link, newEnd);
  unlock(GLOBAL_HEAP_LOCK);
  return fits;
}

export function freeSpan(block: u32, size: u32): void {
  lock(GLOBAL_HEAP_LOCK);
  addSpan(block, size);
  unlock(GLOBAL_HEAP_LOCK);
}

function addSpan(block: u32, size: u32): void {
  const link = linkFrom(block);
  const followsSpan = link != GLOBAL_SPANS;
  if (CHECKED) {
    expectInHeap(block, size);
    if ((followsSpan && endOf(link) > block) || startOf(link) < block + size) fail(ERROR_HEAP);
    poison(block, size);
  }
  insertSpan(link, block, block + size);
  mergeWithNext(block);
  if (followsSpan) mergeWithNext(link);
}

function mergeWithNext(span: u32): void {
  const next = get(span);
  if (next != endOf(span)) return;
  set(span + SPAN_SIZE, endOf(next) - span);
  set(span, get(next));
  if (CHECKED) poison(next, SPAN_HEADER);
}

export function bytesInSpans(): u32 {
  let bytes: u32 = 0;
  for (let span = get(GLOBAL_SPANS); span != 0; span = get(span)) {
    if (CHECKED && !isPoisoned(span + SPAN_HEADER, endOf(span))) fail(ERROR_HEAP);
    bytes += get(span + SPAN_SIZE);
  }
  return bytes;
}
