import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SCANS } from '../../bytecode-spec/codes.ts';
import { PRINT } from '../../engines/value-layout.ts';
import { AT, bareMachine, failureOf } from './bare-machine.ts';
import { array, string, texts } from './model.ts';

const NEEDS_INPUT = -1n;

/** Does the reads, and supplies a piece of that many bytes whenever one of them asks. */
async function readInPieces(input: string, reads: string[], piece: number) {
  const { vm, ...m } = await bareMachine();
  const bytes = [...Buffer.from(input)];
  const results = reads.map((kind) => {
    const attempt = () => (kind === 'eof' ? vm.atEnd() : vm.scan(SCANS[kind].code, AT));
    let result = attempt();
    for (; result === NEEDS_INPUT; result = attempt()) m.supply(Uint8Array.from(bytes.splice(0, piece)));
    if (kind === 'line' || kind === 'character') return m.take(string, result);
    if (kind === 'long') return vm.scannedBits();
    return kind === 'int' ? Number(result) | 0 : result === 1n;
  });
  expect(vm.liveBytes()).toBe(0);
  return results;
}

test.each([
  ['', 'eof', [true]],
  ['\ufeff', 'eof', [true]],
  ['\n', 'eof line eof', [false, '', true]],
  ['a\r\n\r\né', 'line eof line eof line eof', ['a', false, '', false, 'é', true]],
  ['1 -2 \t\r\n', 'int eof int eof eof line', [1, false, -2, true, true, ' \t']],
  ['1\n\n', 'int eof', [1, false]],
  ['1\n ', 'int eof', [1, false]],
  ['true ', 'bool eof', [true, true]],
  ['1 \n', 'int character eof', [1, ' ', false]],
  [
    '-1 9223372036854775807 -9223372036854775808 +007',
    'long long long long eof',
    [-1n, 2n ** 63n - 1n, -(2n ** 63n), 7n, true],
  ],
])('%j read as %s', async (input, reads, expected) => {
  for (const piece of [1, 100]) expect(await readInPieces(input, reads.split(' '), piece)).toEqual(expected);
});

test.each([
  ...['9223372036854775808', '-9223372036854775809', '18446744073709551617', '1.0', '-'].map((text) => [
    'long',
    text,
    `a 64-bit integer in the input, but found "${text}"`,
  ]),
  ['int', '2147483648', 'a 32-bit integer in the input, but found "2147483648"'],
  ['float', `${'1'.repeat(39)}x`, `a float in the input, but found "${'1'.repeat(39)}x"`],
  ['float', `${'1'.repeat(40)}x`, `a float in the input, but found "${'1'.repeat(40)}..."`],
  ['int', `${'1'.repeat(38)}€`, `a 32-bit integer in the input, but found "${'1'.repeat(38)}..."`],
  ['long', ' ', 'a 64-bit integer in the input, but the input has ended'],
  ['float', '', 'a float in the input, but the input has ended'],
])('a %s is not %j', async (kind, input, words) => {
  await expect(readInPieces(input, [kind], 100)).rejects.toMatchObject({
    kind: 'input',
    reason: `expected ${words}`,
    at: AT,
  });
});

test('a line is read exactly if it is UTF-8', async () => {
  const bytes = fc.constantFrom(
    0x61,
    0x61,
    0x80,
    0x8f,
    0x90,
    0xa0,
    0xbf,
    0xc0,
    0xc2,
    0xe0,
    0xed,
    0xf0,
    0xf4,
    0xf5,
    0xff,
  );
  const lines = fc
    .tuple(fc.nat(9), fc.array(bytes, { maxLength: 4 }))
    .map(([n, odd]) => Buffer.from([...Array(n).fill(0x62), ...odd]));
  await fc.assert(
    fc.asyncProperty(lines, async (line) => {
      const { vm, ...m } = await bareMachine();
      m.supply(Buffer.concat([line, Buffer.from('\n')]));
      const scan = () => m.take(string, vm.scan(SCANS.line.code, AT));
      if (Buffer.from(String(line)).equals(line)) expect(scan()).toBe(String(line));
      else expect(failureOf(scan).reason).toContain('not UTF-8');
    }),
    { numRuns: 200 },
  );
});

test('whole numbers show in decimal', async () => {
  const { vm, text } = await bareMachine();
  const edges = Array.from({ length: 19 }, (_, power) => 10n ** BigInt(power)).flatMap((n) => [n - 1n, n, -n, 1n - n]);
  for (const n of [...edges, 2n ** 32n - 1n, 2n ** 32n, 2n ** 63n - 1n, -(2n ** 63n)])
    expect(text(vm.showLong(n))).toBe(String(n));
  expect([-(2 ** 31), 2 ** 31 - 1].map((n) => text(vm.showInt(n)))).toEqual(['-2147483648', '2147483647']);
});

test('the two streams keep their order', async () => {
  const { vm, written, ...m } = await bareMachine();
  const marked = (descriptor, text) => Array.from(text, (character) => `${descriptor}${character}`);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.oneof(texts, fc.integer()), fc.nat(3))), (prints) => {
      for (const [value, mode] of prints) {
        if (typeof value === 'string') vm.printString(m.string(value), mode, 1);
        else vm.printInt(value, mode, 1);
      }
      vm.flush(1);
      expect(written.splice(0).flatMap((write) => marked(...write))).toEqual(
        prints.flatMap(([value, mode]) =>
          marked(mode & PRINT.error ? 2 : 1, `${value}${mode & PRINT.newline ? '\n' : ''}`),
        ),
      );
    }),
  );
  expect(vm.liveBytes()).toBe(0);
});

test.each([[[]], [['', 'a b', 'é\0🌍'.repeat(20)]]])('the arguments are %j', async (args) => {
  const type = array(string);
  const { vm, ...m } = await bareMachine({ types: [type], args });
  expect(m.take(type, vm.args(m.typeWord(type), AT))).toEqual(args);
  expect(vm.liveBytes()).toBe(0);
});
