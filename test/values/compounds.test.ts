import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatValueType } from '../../bytecode-spec/value-types.ts';
import { AT, bareMachine, failureOf } from './bare-machine.ts';
import { array, bool, compare, float, int, long, map, show, string, tuple, valuesOf } from './model.ts';

const KEYS = [int, bool, long, string, tuple(int, string), array(array(int)), array(tuple(long, bool))];
const ELEMENTS = [...KEYS, float, tuple(float, bool, long), map(string, array(float))];
const named = (types) => types.map((type) => [formatValueType(type), type]);

/** Runs random updates. Before some, an alias is kept, which must still hold the old value at the end. */
function checkUpdates(m, type, operands, updates) {
  const steps = fc.tuple(fc.constantFrom(...Object.keys(updates)), fc.nat(3), operands);
  fc.assert(
    fc.property(fc.array(steps, { maxLength: 60, size: 'max' }), (steps) => {
      let [address, model] = [m.make(type, []), []];
      const aliases = [];
      for (const [name, dice, operand] of steps) {
        if (dice === 0) aliases.push([m.retain(address), model]);
        [address, model] = updates[name](address, model, ...operand) ?? [address, model];
      }
      for (const [alias, value] of [...aliases, [address, model]]) expect(m.take(type, alias)).toEqual(value);
    }),
    { numRuns: 25 },
  );
  expect(m.vm.liveBytes()).toBe(0);
}

test.each(named(ELEMENTS))('an array of %s behaves as a value', async (_, element) => {
  const type = array(element);
  const m = await bareMachine({ types: [type] });
  const { vm } = m;
  checkUpdates(m, type, fc.tuple(valuesOf(element), fc.nat(), fc.nat()), {
    push: (xs, model, x) => [vm.arrayPush(xs, m.any(element, x)), [...model, x]],
    appendFilled(xs, model, x, n) {
      const filled = vm.arrayFilled(m.typeWord(type), n % 40, m.any(element, x), AT);
      return [vm.arrayConcat(xs, filled), [...model, ...Array(n % 40).fill(x)]];
    },
    double: (xs, model) => (model.length < 50 ? [vm.arrayConcat(xs, m.retain(xs)), [...model, ...model]] : undefined),
    slice(xs, model, _, a, b) {
      const [from, to] = [a, b].map((n) => n % (model.length + 1)).sort((x, y) => x - y);
      return [vm.arraySlice(xs, from, to, AT), model.slice(from, to)];
    },
    replace(xs, model, x, n, how) {
      if (model.length === 0) return undefined;
      const at = n % model.length;
      expect(m.take(element, (how % 2 ? vm.arrayIndex : vm.arrayTakeOut)(xs, at, AT))).toEqual(model[at]);
      return [vm.arraySet(xs, at, m.any(element, x), AT), model.with(at, x)];
    },
    find(xs, model, x) {
      const wanted = m.any(element, x);
      expect(vm.arrayFind(xs, wanted)).toBe(model.findIndex((other) => compare(element, other, x) === 0));
      m.drop(element, wanted);
    },
  });
});

test.each(named(KEYS.map((key, at) => map(key, ELEMENTS.at(-1 - at)))))('a %s behaves as a value', async (_, type) => {
  const [key, value] = type.parts;
  const m = await bareMachine({ types: [type, array(key), array(value)] });
  const { vm } = m;
  const find = (model, k) => model.findIndex(([other]) => compare(key, other, k) === 0);
  const borrowing = (k, use) => {
    const bits = m.any(key, k);
    const result = use(bits);
    m.drop(key, bits);
    return result;
  };
  const set = (address, model, k, v) => [
    vm.mapSet(address, m.any(key, k), m.any(value, v)),
    find(model, k) < 0 ? [...model, [k, v]] : model.with(find(model, k), [k, v]),
  ];
  const remove = (address, model, k) => [
    borrowing(k, (bits) => vm.mapRemove(address, bits)),
    model.filter((_, at) => at !== find(model, k)),
  ];
  checkUpdates(m, type, fc.tuple(valuesOf(key), valuesOf(value), fc.boolean()), {
    set,
    remove,
    getAndSet(address, model, k, v, takesOut) {
      const got = borrowing(k, (bits) => (takesOut ? vm.mapTakeOutOr : vm.mapGet)(address, bits, m.any(value, v)));
      expect(m.take(value, got)).toEqual(model[find(model, k)]?.[1] ?? v);
      return set(address, model, k, v);
    },
    indexAndSet(address, model, k, v, takesOut) {
      const entry = model[find(model, k)];
      expect(borrowing(k, (bits) => vm.mapHas(address, bits))).toBe(entry ? 1 : 0);
      const index = (bits) => (takesOut ? vm.mapTakeOut : vm.mapIndex)(address, bits, AT);
      if (entry) expect(m.take(value, borrowing(k, index))).toEqual(entry[1]);
      return set(address, model, k, v);
    },
    columns(address, model) {
      expect(m.take(array(key), vm.mapKeys(m.typeWord(array(key)), address))).toEqual(model.map(([k]) => k));
      expect(m.take(array(value), vm.mapValues(m.typeWord(array(value)), address))).toEqual(model.map(([, v]) => v));
    },
  });
});

const COMPOUNDS = [
  ...ELEMENTS.map(array),
  tuple(int, bool, long, float, string),
  map(int, float),
  map(array(bool), map(bool, int)),
];

test.each(named(COMPOUNDS))('%s compares and shows', async (_, type) => {
  const { vm, ...m } = await bareMachine({ types: [type] });
  const alike = valuesOf(type).map((value) => [value, type.kind === 'map' ? value.toReversed() : value]);
  fc.assert(
    fc.property(fc.oneof(alike, fc.tuple(valuesOf(type), valuesOf(type))), ([x, y]) => {
      const [a, b] = [m.make(type, x), m.make(type, y)];
      const order = compare(type, x, y);
      expect([vm.compareValues(a, b), vm.equalValues(a, b)]).toEqual([
        Number.isNaN(order) ? 1 : order,
        Number(order === 0),
      ]);
      expect(vm.equalValues(a, a)).toBe(Number(compare(type, x, x) === 0));
      if (type.kind === 'tuple') expect(type.parts.map((part, at) => m.take(part, vm.tuplePart(a, at)))).toEqual(x);
      expect([a, b].map((address) => m.take(string, vm.showCompound(address)))).toEqual([show(type, x), show(type, y)]);
    }),
  );
  expect(vm.liveBytes()).toBe(0);
});

test('an element that is taken out of a unique container is updated in place, and a hole can be freed', async () => {
  const row = array(int);
  const { vm, ...m } = await bareMachine({ types: [array(row), map(int, row)] });
  for (const [container, takeOut] of [
    [m.make(array(row), [[1]]), (xs) => vm.arrayTakeOut(xs, 0, AT)],
    [m.make(map(int, row), [[0, [1]]]), (entries) => vm.mapTakeOut(entries, 0n, AT)],
  ]) {
    const inner = Number(takeOut(container));
    expect(vm.arraySet(inner, 0, 2n, AT)).toBe(inner);
    for (const address of [inner, container]) vm.release(address);
  }
  expect(vm.liveBytes()).toBe(0);
});

const ints = array(int);
const byKey = map(tuple(string, long), int);
const missing = (text) => (vm, m) => vm.mapIndex(m.make(byKey, []), m.any(byKey.parts[0], [text, -5n]), AT);

test.each([
  ['range', 'index 2 is out of range: the length is 2', (vm, m) => vm.arrayIndex(m.make(ints, [1, 2]), 2, AT)],
  [
    'range',
    'index -2147483648 is out of range: the length is 0',
    (vm, m) => vm.arraySet(m.make(ints, []), -(2 ** 31), 0n, AT),
  ],
  [
    'range',
    'the slice from 0 to -1 is out of range: the length is 1',
    (vm, m) => vm.arraySlice(m.make(ints, [1]), 0, -1, AT),
  ],
  ['range', 'the map has no key ("é\\"\\u{1b}", -5)', missing('é"\x1b')],
  ['range', `the map has no key ("${'é'.repeat(198)}...`, missing('é'.repeat(1000))],
  [
    'range',
    'the size of an array cannot be negative, but it is -3',
    (vm, m) => vm.arrayFilled(m.typeWord(ints), -3, 0n, AT),
  ],
  ...[2 ** 26, 2 ** 30 + 1, 2 ** 31 - 1].map((size) => [
    'memory',
    `out of memory for an array of ${size} elements: the limit is 268435456 bytes`,
    (vm, m) => vm.arrayFilled(m.typeWord(ints), size, 0n, AT),
  ]),
  ['failure', 'it is\n"negative"', (vm, m) => vm.failWith(m.string('it is\n"negative"'), AT)],
  ['failure', '`fail` was reached', (vm, m) => vm.failWith(m.string(''), AT)],
])('%s: %s', async (kind, reason, call) => {
  const { vm, ...m } = await bareMachine({ types: [ints, byKey] });
  expect(failureOf(() => call(vm, m))).toEqual({ kind, reason, at: AT });
});
