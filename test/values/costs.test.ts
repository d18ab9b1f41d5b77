import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GLOBAL, HEAP } from '../../engines/layout.ts';
import { ENTRY, MAP } from '../../engines/value-layout.ts';
import { RELEASE } from '../../host/run/builds.ts';
import { AT, bareMachine, failureOf } from './bare-machine.ts';
import { array, int, long, map, string, tuple } from './model.ts';

const [ints, counts] = [array(int), map(int, int)];

test.each([1, 2, 5])(
  '%i arrays that grow side by side waste little of the heap, and leave it to others',
  async (arrays) => {
    const { vm, ...m } = await bareMachine({ types: [ints], build: RELEASE });
    const length = 300_000;
    let all = Array.from({ length: arrays }, () => m.make(ints, []));
    for (let at = 0; at < length; at++) all = all.map((xs) => vm.arrayPush(xs, 1n));
    const peak = vm.peakBytes();
    expect(peak / (4 * length * arrays)).toBeLessThan(arrays === 1 ? 1.7 : 2.6);
    for (const xs of all) vm.release(xs);
    for (let bytes = 0; bytes < 4 * length * arrays; bytes += 32) vm.showInt(100_000);
    expect(vm.peakBytes()).toBeLessThanOrEqual(peak + HEAP.chunk);
  },
);

test.each([1, 2])('blocks of all sizes never overlap, and are all freed (%i workers)', async (workers) => {
  const sizes = fc.oneof(fc.nat(100), fc.nat(20_000), fc.nat(60_000));
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(5), sizes, fc.boolean()), { minLength: 40, maxLength: 40 }),
      async (steps) => {
        const { vm, ...m } = await bareMachine({ types: [ints], workers, maxMemory: 2 ** 25 });
        const all = Array.from({ length: 6 }, () => m.make(ints, []));
        for (const [at, size, appends] of steps) {
          const filled = vm.arrayFilled(m.typeWord(ints), size, BigInt(at), AT);
          all[at] = vm.arrayConcat(appends ? all[at] : vm.arraySlice(all[at], 0, 0, AT), filled);
        }
        for (const [at, xs] of all.entries()) {
          const others = [-0x22222223, 0x22222222, ...all.keys()].filter((other) => other !== at);
          expect(others.map((other) => vm.arrayFind(xs, BigInt(other)))).toEqual(others.map(() => -1));
          vm.release(xs);
        }
        expect(vm.liveBytes()).toBe(0);
      },
    ),
    { numRuns: 12 },
  );
});

test('an array that is popped stays in place until it is mostly empty, and then gives its memory back', async () => {
  const { vm, ...m } = await bareMachine({ types: [ints] });
  let [xs, moves] = [vm.arrayFilled(m.typeWord(ints), 100_000, 0n, AT), 0];
  for (let length = 100_000; length > 0; length--) {
    const shorter = vm.arraySlice(xs, 0, length - 1, AT);
    moves += Number(shorter !== xs);
    xs = shorter;
  }
  expect(moves).toBeLessThan(12);
  expect(vm.liveBytes()).toBeLessThan(100);
});

test('a map that keys pass through keeps its size, and one that is emptied shrinks', async () => {
  const { vm, ...m } = await bareMachine({ types: [counts] });
  let [entries, moves] = [m.make(counts, []), 0];
  const update = (next) => {
    moves += Number(next !== entries);
    entries = next;
  };
  for (let key = 0n; key < 100_000n; key++) {
    update(vm.mapSet(entries, key, key));
    update(vm.mapRemove(entries, key - 1000n));
  }
  expect(vm.liveBytes()).toBeLessThan(140_000);
  for (let key = 99_000n; key < 99_999n; key++) update(vm.mapRemove(entries, key));
  expect(moves).toBeLessThan(130);
  expect(vm.liveBytes()).toBeLessThan(600);
  expect(m.read(counts, entries)).toEqual([[99_999, 99_999]]);
});

const bitsOf = (n) => Array.from({ length: 12 }, (_, bit) => (n >> bit) & 1);

test.each([
  ['multiples of a power of two', int, (n) => n << 20],
  ['longs that differ only at the top', long, (n) => BigInt.asIntN(64, BigInt(n) << 52n)],
  ['short strings', string, (n) => `k${n}`],
  [
    'strings that collide under simple hashes',
    string,
    (n) =>
      bitsOf(n)
        .map((bit) => (bit ? 'Aa' : 'BB'))
        .join(''),
  ],
  ['tuples with one sum', tuple(int, int), (n) => [n, -n]],
  [
    'arrays that differ only in where they nest',
    array(ints),
    (n) => bitsOf(n).flatMap((bit) => (bit ? [[], [0]] : [[0], []])),
  ],
])('%s are spread over the buckets by a secret that shows nowhere else', async (_, key, keyOf) => {
  const type = map(key, int);
  const entries = Array.from({ length: 4096 }, (_, n) => [keyOf(n), n]);
  const [first, second] = await Promise.all(
    [0, 1].map(async () => {
      const { vm, memory, ...m } = await bareMachine({ types: [type], build: RELEASE });
      const address = m.make(type, entries);
      const chainFrom = (link) => (link === 0 ? 0 : 1 + chainFrom(memory.word(address + link + ENTRY.next)));
      const links = entries.map((_, at) => MAP.entries + at * ENTRY.size);
      expect(Math.max(...links.map(chainFrom))).toBeLessThan(14);
      const hashes = links.map((link) => memory.word(address + link + ENTRY.hash));
      return { hashes, seen: [vm.peakBytes(), m.text(vm.showCompound(address))] };
    }),
  );
  expect(first.hashes).not.toEqual(second.hashes);
  expect(first.seen).toEqual(second.seen);
});

test('string keys that differ only in their length, or in one byte, are told apart at every length', async () => {
  const type = map(string, int);
  const keys = Array.from({ length: 20 }, (_, length) => [
    '\0'.repeat(length),
    ...Array.from({ length }, (_, at) => `${'\0'.repeat(at)}\x01${'\0'.repeat(length - at - 1)}`),
  ]).flat();
  const { vm, ...m } = await bareMachine({ types: [type] });
  const entries = m.make(
    type,
    keys.map((key, at) => [key, at]),
  );
  const found = keys.map((key) => Number(vm.mapIndex(entries, BigInt(m.make(string, key)), 0)));
  expect(found).toEqual([...keys.keys()]);
});

test('the limit of steps ends a comparison of values that hold the same array a trillion times', async () => {
  const types = [array(string), array(array(string)), array(array(array(string)))];
  const { vm, memory, ...m } = await bareMachine({ types, build: RELEASE, maxSteps: 1000 });
  const huge = types.reduce(
    (inner, type) => vm.arrayFilled(m.typeWord(type), 10_000, BigInt(inner), AT),
    m.string('x'.repeat(9999)),
  );
  expect(failureOf(() => vm.equalValues(huge, huge)).kind).toBe('steps');
  expect(memory.word(GLOBAL.steps)).toBe(0);
});
