import { KIND } from './layout.ts';

/**
 * How values lie in the machine's memory. Like layout.ts, this is written once: the build turns these tables into
 * AssemblyScript constants (`ARRAY.length` becomes `ARRAY_LENGTH`), and the engines and the host read them directly.
 * A field is given by its offset in bytes, and is a 32-bit word unless its comment says otherwise.
 *
 * ## Values carry no tags
 *
 * The type of every register is known before a program runs, so a value is just its bits:
 *
 * - An `int` or a `bool` is 32 bits. A `bool` is 0 or 1.
 * - A `long` or a `float` is 64 bits. These two are called WIDE.
 * - A string, a tuple, an array or a map is the 32-bit address of an object. These are called COUNTED, and the last
 *   three COMPOUND.
 *
 * Where code serves values of any type, it passes 64 bits, with a float as its bit pattern. A value that is not wide is
 * in the lower half. The machine ignores the upper half of such a value, and gives it back as zero.
 *
 * ## Counts
 *
 * An object starts with a header and a count of its references. Values never change as far as a program can tell, so
 * they cannot form a cycle, and counting frees them all. An object whose count is 1 is UNIQUE: nobody but its one owner
 * could see it change, so an update may overwrite it. That holds between workers too, since the only way to a second
 * reference is through the first. A literal starts with a reference that is never given up, so it is never unique.
 *
 * ## Holes
 *
 * In `set(xs, i, push(xs[i], v))` the element would have two references, that of `xs` and the one just read, and `push`
 * would copy it. So where a `set` of the same place is sure to follow, the element is TAKEN OUT of a unique container,
 * which keeps a HOLE, the address 0, until then. Only that `set`, a `remove` in its place and the freeing of the
 * container ever meet a hole.
 */

/**
 * A TYPE WORD names a value type in 32 bits. Its low byte is one of these. For a compound type, the upper 24 bits say
 * where its descriptor is. A counted object has the type word of its own type as its header, so it describes itself, and
 * one function can free, compare, hash or show any value. The codes from `string` up are those of `KIND`, so a type is
 * counted exactly if its word is at least `TYPE.string`, and compound exactly if it is greater. The two wide types
 * have neighbouring codes.
 */
export const TYPE = {
  int: 1,
  bool: 2,
  long: 3,
  float: 4,
  string: KIND.string,
  tuple: KIND.tuple,
  array: KIND.array,
  map: KIND.map,
} as const;

/**
 * A descriptor lists the type words of a compound type's parts: those of a tuple, the element of an array, or the key
 * and the value of a map. It is at `GLOBAL.types` plus four times the upper bits of the type word. An address would not
 * fit in those bits, and a second word of header would make a pair a third larger.
 */
export const DESCRIPTOR = { count: 0, parts: 4 } as const;

/** The `length` of a string, an array or a map is one load, at the same place for all three. */
export const SIZED = { length: 8 } as const;

/**
 * A string is well-formed UTF-8, so it goes to and from the outside as it is, and its bytes compare as its code points
 * do. `points` counts the code points, `length` the bytes, and `size` those of the whole block, which may have room to
 * append. The string is ASCII exactly if `points` equals `length`, and then a position is an offset.
 *
 * Any other string finds a position through its MARKS: the offset of every 16th code point. A cursor at the last
 * position would be smaller, but two readers, or one that works from both ends, would drag it to and fro. The marks lie
 * at the end of the block and grow down towards the bytes:
 *
 *     header count points length size | bytes ...      ... mark 2 | mark 1 | known
 *
 * They have their room from the start, so a literal can have them and reading never allocates, but they are filled in
 * only when a position is first asked for. `known` says how many are. Appending leaves those right. Workers that fill
 * them in at the same time write the same words, so they need no lock. A string of up to 16 code points has none.
 */
export const STRING = { points: SIZED.length, length: 12, size: 16, bytes: 20, pointsPerMark: 16 } as const;

/** Each part of a tuple has a slot of 8 bytes, so that its place does not depend on the types of the others. */
export const TUPLE = { parts: 8, slot: 8 } as const;

/**
 * An array has its elements inline, 8 bytes each if they are wide and otherwise 4, so an element is one load from the
 * array's address. The price is that an array moves when it outgrows its block, which only its one owner can make it do.
 * `capacity` is exactly the number of elements that the block has room for.
 */
export const ARRAY = { length: SIZED.length, capacity: 12, elements: 16 } as const;

/** A slice of a unique array stays in its block while it fills one part in `sparsest`, or the block is only for a few. */
export const SLICE = { sparsest: 4, fewElements: 16 } as const;

/**
 * A map is one block: its entries in the order of their first insertion, then a hash table over them.
 *
 *     header count length used capacity size | entry 0 ... entry capacity - 1 | bucket 0 ... bucket 2 * capacity - 1
 *
 * Going through a map reads only the entries, so the hash never decides an order. A bucket starts a chain of the entries
 * whose hashes fall in it. The links are offsets from the start of the map, with 0 for none. The hash is keyed with a
 * secret of the run, so no input can aim at one bucket. Nothing else depends on it: not even the size of the block.
 *
 * `used` counts the entries that have been written, and `length` those of them that have not been removed since. A map
 * is rebuilt without its removed entries when `used` reaches `capacity`, or `length` falls below an eighth of it.
 */
export const MAP = { length: SIZED.length, used: 12, capacity: 16, size: 20, entries: 32, bucketsPerEntry: 2 } as const;

/**
 * `key` and `value` are slots of 8 bytes. `next` is the link of the entry's chain, or else `removed`.
 *
 * A SHORT string, of up to `shortKey` bytes, is also spelt out in its entry, so that to find it takes one cache miss less.
 * `head` has its first eight bytes. `tail`, the upper half of the key's slot, has the others and then one more than its
 * length. For a longer string, `tail` is 0.
 */
export const ENTRY = {
  key: 0,
  tail: 4,
  value: 8,
  hash: 16,
  next: 20,
  head: 24,
  size: 32,
  removed: 1,
  shortKey: 11,
} as const;

/** The `mode` of a print is a sum of these. Without `error` it goes to standard output. */
export const PRINT = { newline: 1, error: 2 } as const;
