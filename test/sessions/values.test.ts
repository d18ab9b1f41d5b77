import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build } from '../machine.ts';
import { collectGarbage, finish, inEveryWay } from './ways.ts';

const text = fc.string({ unit: 'binary' });
const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const mapOf = (key, value) =>
  fc.uniqueArray(fc.tuple(key, value), { selector: ([key]) => String(key) }).map((entries) => new Map(entries));

const TYPES = {
  long,
  float: fc.double(),
  string: text,
  'array(int)': fc.array(fc.integer()),
  'array(bool)': fc.array(fc.boolean()),
  'array(array(float))': fc.array(fc.array(fc.double())),
  'tuple(long, string, float, bool, array(long))': fc.tuple(long, text, fc.double(), fc.boolean(), fc.array(long)),
  'map(string, tuple(int, float))': mapOf(text, fc.tuple(fc.integer(), fc.double())),
  'map(tuple(long, bool), map(int, float))': mapOf(fc.tuple(long, fc.boolean()), mapOf(fc.integer(), fc.double())),
};

/** Each gives back its argument, a payload, the content of a cell and a last value. */
const echoes = Object.keys(TYPES).map(
  (type, at) => `
  proc echo${at}(c: recv ~${type}; send ${type}; send state ${type}; ${type}, first: ~${type}) {
    recv c(second); send c(second); send c(k. cell k(first)); let c first
  };;`,
);

const SOURCE = `${echoes.join('')}
  proc show(out: string, value: ~map(string, tuple(long, array(float)))) { let out string(value) + value["é"] };;
  proc trimmed(out: map(int, string)) { let out set(remove([1: "a", 2: "b", 3: "c"], 1), 1, "d") };;
  proc total(c: recv ~array(int); long) { recv c(xs); let c (for x in xs with sum: long = 0 { sum + x }) };;
  proc wire<A>(from: recv ~array(tuple(A, int)); wait, to: send array(tuple(A, int)); close) { fwd from to };;`;

inEveryWay(SOURCE, (start) => {
  test.each(Object.entries(TYPES).map(([type, values], at) => [type, values, at]))(
    '%s crosses both ways',
    async (_, values, at) => {
      const property = fc.asyncProperty(values, values, async (first, second) => {
        const run = await start(`echo${at}`, [first], { maxMemory: 2 ** 24 });
        const [payload, next] = await run.endpoints[0].send(second).receive();
        const [usage, last] = await next.receive();
        const [content, locked] = await usage.take();
        const [again, done] = await locked.put(second).take();
        done.put(first).release();
        expect([payload, content, again, await last.read()]).toEqual([second, first, second, first]);
        await finish(run);
      });
      await fc.assert(property, { seed: at, numRuns: 6 });
    },
  );

  test('the program sees what JavaScript gave, and JavaScript sees the order of a map', async () => {
    const show = await start('show', [
      new Map([
        ['z', [-1n, []]],
        ['é', [2n ** 40n, Float32Array.of(0.5, 2)]],
      ]),
    ]);
    expect(await show.endpoints[0].read()).toBe(
      '["z": (-1, []), "é": (1099511627776, [0.5, 2])](1099511627776, [0.5, 2])',
    );
    const trimmed = await start('trimmed');
    expect([...(await trimmed.endpoints[0].read())]).toEqual([
      [2, 'b'],
      [3, 'c'],
      [1, 'd'],
    ]);
    for (const run of [show, trimmed]) await finish(run);
  });

  test('a typed array is copied when it is given, and may make the heap grow', async () => {
    const run = await start('total');
    const numbers = new Int32Array(300_000).fill(2 ** 30);
    const answer = run.endpoints[0].send(numbers);
    numbers.fill(0);
    expect(await answer.read()).toBe(300_000n * 2n ** 30n);
    await finish(run);
  });

  test('a value that does not fit the heap ends the run', async () => {
    const run = await start('total', [], { maxMemory: 2 ** 20 });
    await expect(run.endpoints[0].send(new Int32Array(300_000)).read()).rejects.toMatchObject({ kind: 'memory' });
  });

  test('values of a type variable ride inside others, and are let go', async () => {
    const run = await start('wire');
    const reference = await (async () => {
      const item = {};
      run.endpoints[0].send([[item, 1]]).close();
      const [[[back]], last] = await run.endpoints[1].receive();
      expect(back).toBe(item);
      await last.wait();
      return new WeakRef(item);
    })();
    await finish(run);
    await collectGarbage();
    expect(reference.deref()).toBeUndefined();
  });
});

const program = await build(SOURCE);

test.each([
  [0, 1, 'a bigint of 64 bits, but got 1'],
  [0, 2n ** 63n, 'a bigint of 64 bits, but got 9223372036854775808n'],
  [1, 1n, 'a number, but got 1n'],
  [3, new Set([1]), 'an array, but got a Set'],
  [3, Float64Array.of(1, 1.5), 'a 32-bit integer at [1], but got 1.5'],
  [5, [[], new Array(1)], 'a number at [1][0], but got undefined'],
  [6, [1n, 'a'], 'an array of length 5 for a tuple, but got an array of length 2'],
  [7, { a: [1, 2] }, 'a Map, but got an object'],
  [7, new Map([['a', [1, '2']]]), 'a number at .get("a")[1], but got "2"'],
  [7, new Map([[1, [1, 2]]]), 'a string at .keys()[0], but got 1'],
  [8, new Map([[[1n, true], 2]]), 'a Map at .values()[0], but got 2'],
])('a wrong value is refused with its place: %#', async (at, value, message) => {
  await expect(program.start(`echo${at}`, [value])).rejects.toMatchObject({
    name: 'ProtocolError',
    message: `argument 1 of \`echo${at}\`: expected ${message}`,
  });
});

test('a Map and an array may come from another realm', async () => {
  const run = await program.start('show', [runInNewContext('new Map([["é", [1n, [2]]]])')]);
  expect(await run.endpoints[0].read()).toBe('["é": (1, [2])](1, [2])');
});

test('the first starts of a program copy their arguments at the call, as later ones do', async () => {
  const fresh = await build('proc show(c: string, a: ~array(int); m: ~map(int, array(int))) { let c "" + a + m };;');
  const [buffer, row] = [new Int32Array(1), [0]];
  const args = [buffer, new Map([[0, row]])];
  const shown = async (n) => {
    buffer[0] = row[0] = n;
    return (await fresh.start('show', args)).endpoints[0].read();
  };
  for (const _ of ['while sessions are loading', 'afterwards']) {
    const all = [shown(1), shown(2), shown(0.5).catch(String), shown(3)];
    expect(await Promise.all(all)).toEqual([
      '[1][0: [1]]',
      '[2][0: [2]]',
      expect.stringContaining('argument 2 of `show`: expected a 32-bit integer at .get(0)[0], but got 0.5'),
      '[3][0: [3]]',
    ]);
  }
});

test('the first start of a program does not copy what stands for a type variable', async () => {
  const fresh = await build('proc same<A>(out: A; x: ~A) { call x(y); fwd y out };;');
  const given = [1];
  const run = await fresh.start('same', [given]);
  expect(await run.endpoints[0].read()).toBe(given);
});

test('start says why a definition that is generic in values is not there', async () => {
  const generic = await build('proc twice<value A>(r: array(A), x: ~A) { let r [x, x] };;');
  await expect(generic.start('twice', [5])).rejects.toThrow(/it exports none .*generic in values/);
});
