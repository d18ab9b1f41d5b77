import { describe, expect, test } from 'vitest';
import { foldConstants } from '../../bytecode-spec/fold.ts';
import { SIGNATURES } from '../../bytecode-spec/operations.ts';
import { dual } from '../../bytecode-spec/types.ts';
import { load } from '../../host/index.ts';
import { runChecked } from '../machine.ts';
import {
  affine,
  array,
  bang,
  CLOSE,
  FLOAT,
  INT,
  LONG,
  map,
  op,
  proc,
  runnable,
  STRING,
  send,
  state,
  tuple,
} from './assemble.ts';

// The instructions on values, run from bytecode that is written by hand.

const END = op.end();
const ENGINES = ['interpreter', 'compiled'] as const;

async function run(engine, processes, strings = [], options = {}) {
  const result = await runChecked(await load(runnable(processes, { strings })), { engine, ...options });
  expect(result.liveBytes).toBe(0);
  return result;
}

const SAMPLES = {
  int: [0, 1, -1, 33, -7, 2 ** 31 - 1, -(2 ** 31)],
  long: [0n, -1n, 65n, -7n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  float: [0, -0, -2.5, 0.1, 3e9, 1e300, -Infinity, Number.NaN],
};

describe.each(ENGINES)('on the %s engine', (engine) => {
  const output = async (code, strings = [], options = {}) =>
    (await run(engine, [proc([], code)], strings, options)).output;

  test('every operation on numbers gives what folding it gives', async () => {
    const [processes, calls, expected] = [[], [], []];
    for (const [name, signatures] of Object.entries(SIGNATURES)) {
      const anyNumbers = Object.keys(SAMPLES).map((sort) => [sort, sort]);
      const cases = /^(eq|ne|lt|le)$/.test(name) ? anyNumbers : signatures.map(({ operands }) => operands);
      for (const sorts of cases.filter((each) => each.length > 0 && each.every((sort) => sort in SAMPLES))) {
        const lists = sorts.reduce(
          (all, sort) => all.flatMap((list) => SAMPLES[sort].map((value) => [...list, { sort, value }])),
          [[]],
        );
        const known = lists.filter((operands) => foldConstants(name, operands));
        const result = known.length > 0 && foldConstants(name, known[0]).sort;
        if (!result) continue;
        // The operands arrive as parameters, and the reciprocal tells the two zeros apart.
        const sign = result === 'float' ? [op.float(3, 1), op.div(3, 3, 2), op.println(3)] : [];
        const callee = processes.push(proc(sorts, [op[name](2, ...sorts.keys()), op.println(2), ...sign, END]));
        for (const operands of known) {
          const constants = operands.map(({ sort, value }, at) => op[sort](at, value));
          calls.push(op.mix([[], [...constants, op.jump(callee, [], [...sorts.keys()])]]));
          const { value } = foldConstants(name, operands);
          expected.push(
            String(result === 'bool' ? value === 1 : value),
            ...(result === 'float' ? [String(1 / value)] : []),
          );
        }
      }
    }
    expect(expected.length).toBeGreaterThan(2000);
    expect((await run(engine, [proc([], [...calls, END]), ...processes])).output.split('\n')).toEqual([
      ...expected,
      '',
    ]);
  });

  test.each(['div', 'rem'])('%s of a long by zero fails', async (name) => {
    await expect(output([op.long(0, 1n), op.long(1, 0n), op[name](0, 0, 1), END])).rejects.toThrow('division by zero');
  });

  // The upper half of the first looks like the tag of a reference, and that of the second like the tag of a record.
  describe.each([
    ['a long', LONG, [op.long(1, 2n ** 33n + 8n)], '8589934600'],
    ['another long', LONG, [op.long(1, 2n ** 32n + 8n)], '4294967304'],
    ['a float', FLOAT, [op.float(1, -0.25)], '-0.25'],
    ['a tuple', tuple(FLOAT, INT), [op.float(1, 0.5), op.int(2, 7), op.tuple(1, [1, 2])], '(0.5, 7)'],
  ])('%s', (_, type, make, text) => {
    const print = (register) => [op.read(register, register), op.println(register)];

    test.each(['cut', 'ccut'])('rides on a session made by %s', async (cut) => {
      const provider = [...make, op.pass(0, 1), op.let(0, 1)];
      const code = [op[cut](0, send(type, type), [[], provider]), op.recv(1, 0), ...print(1), ...print(0), END];
      expect(await output(code)).toBe(`${text}\n${text}\n`);
    });

    test('is captured by a server that runs twice, and by one that never runs', async () => {
      const serving = op.cut(0, bang(type), [[], [...make, op.serve(0, 0), op.let(0, 1)]]);
      const calls = [op.call(1, 0), ...print(1), op.call(1, 0), ...print(1)];
      expect(await output([serving, op.why(0, 0), ...calls, serving, op.why(0, 0), END])).toBe(`${text}\n${text}\n`);
    });

    test('is captured by an affine session that is discarded', async () => {
      const offer = [...make, op.println(1), op.affine(0), op.println(1), op.close(0)];
      expect(await output([op.cut(0, affine(CLOSE), [[], offer]), op.discard(0), END])).toBe(`${text}\n`);
    });

    test('stands for its own server', async () => {
      const client = proc([{ server: dual(type) }], [op.call(1, 0), ...print(1), op.call(1, 0), ...print(1), END]);
      expect((await run(engine, [proc([], [...make, op.jump(1, [], [1])]), client])).output).toBe(`${text}\n${text}\n`);
    });

    test('lies in a cell', async () => {
      const cell = op.cut(0, state(type), [[], [...make, op.cell(0, 1)]]);
      const code = [cell, op.take(1, 0), op.use(1), ...print(1), op.put(0, 1), op.release(0), END];
      expect(await output(code)).toBe(`${text}\n`);
    });
  });

  test('arrays and maps are made, read and updated, and an alias does not see it', async () => {
    const code = [
      ...[op.string(0, 0), op.string(1, 1), op.int(2, 1), op.array(3, array(STRING), [0, 1, 0])],
      ...[op.set(4, 3, 2, 0), op.push(4, 4, 1), op.concat(4, 4, 3), op.length(5, 3), op.slice(4, 4, 2, 5)],
      ...[op.find(5, 3, 1), op.index(6, 3, 2), op.lt(7, 4, 3), op.ne(8, 3, 3)],
      ...[op.map(9, map(STRING, array(STRING)), [0, 3, 1, 4]), op.remove(10, 9, 0), op.has(11, 10, 0)],
      ...[op.get(12, 10, 0, 3), op.keys(13, 9), op.values(14, 10), op.filled(15, 2, 10)],
      ...[op.tuple(0, [3, 4, 5, 6, 7, 8, 9]), op.println(0), op.tuple(0, [11, 12, 13, 14, 15]), op.println(0)],
      ...[op.part(0, 0, 2), op.show(0, 0), op.println(0), END],
    ];
    expect((await output(code, ['a', 'b'])).split('\n')).toEqual([
      '(["a", "b", "a"], ["a", "a"], 1, "b", true, false, ["a": ["a", "b", "a"], "b": ["a", "a"]])',
      '(false, ["a", "b", "a"], ["a", "b"], [["a", "a"]], [["b": ["a", "a"]]])',
      '["a", "b"]',
      '',
    ]);
  });

  test('a character is compared, joined and printed', async () => {
    const code = [
      ...[op.string(0, 0), op.int(1, 1), op.index(2, 0, 1), op.string(3, 1), op.string(4, 2)],
      ...[op.eq(5, 2, 3), op.lt(6, 4, 2), op.le(7, 2, 0), op.ord(8, 2), op.concat(9, 0, 2)],
      ...[op.tuple(0, [2, 5, 6, 7, 8, 9]), op.println(0), END],
    ];
    expect(await output(code, ['a😀', '😀', '\uffff'])).toBe('("😀", true, true, false, 128512, "a😀😀")\n');
  });

  test('an index fails though nothing reads its character', async () => {
    await expect(output([op.string(0, 0), op.int(1, 2), op.index(2, 0, 1), END], ['ab'])).rejects.toThrow(/index 2/);
  });

  test('input is scanned to its end', async () => {
    const atEnd = [op.eof(2), op.println(2)];
    const code = [op.scan(0, 4), ...atEnd, op.scan(1, 5), ...atEnd, op.println(0), op.println(1), END];
    expect(await output(code, [], { input: '-9000000000 2.5e3\n' })).toBe('false\ntrue\n-9000000000\n2500\n');
  });

  test('a pause below zero is none, and threads wake in order', async () => {
    const after = (time) => op.fork([[], [op.int(0, time), op.pause(0), op.print(0), END]]);
    expect(await output([after(3), after(-5), after(1), END])).toBe('-513');
  });

  test('`fail` ends the run with its message', async () => {
    const code = [op.cut(1, CLOSE, [[], [op.close(0)]]), op.string(0, 0), op.fail(0)];
    await expect(output(code, ['no luck'])).rejects.toMatchObject({
      kind: 'failure',
      message: expect.stringContaining('no luck'),
    });
  });
});
