import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RELEASE } from '../../host/run/builds.ts';
import { AT, bareMachine, failureOf } from './bare-machine.ts';
import { characters, compare, string, texts } from './model.ts';

const codesOf = (text) => Array.from(text, (character) => character.codePointAt(0));

test('a string that grows between reads, shared or not, has the right code points everywhere', async () => {
  const { vm, ...m } = await bareMachine();
  const steps = fc.array(fc.tuple(fc.oneof(texts, characters.map(codesOf)), fc.boolean(), fc.nat(), fc.nat()), {
    size: 'medium',
  });
  fc.assert(
    fc.property(steps, (steps) => {
      let [address, model] = [m.string(''), []];
      for (const [piece, isShared, a, b] of steps) {
        const [old, before] = [isShared && m.retain(address), model.join('')];
        const isText = typeof piece === 'string';
        address = isText ? vm.concat(address, m.string(piece)) : vm.appendCodePoint(address, piece[0], AT);
        model = [...model, ...(isText ? piece : String.fromCodePoint(piece[0]))];
        if (old) expect(m.take(string, old)).toBe(before);
        const [from, to] = [a, b].map((n) => n % (model.length + 1)).sort((x, y) => x - y);
        expect(m.take(string, vm.stringSlice(address, from, to, AT))).toBe(model.slice(from, to).join(''));
        if (from < model.length)
          expect(m.take(string, vm.chr(vm.codePointAt(address, from, AT), AT))).toBe(model[from]);
      }
      expect(model.map((_, at) => vm.codePointAt(address, at, AT))).toEqual(codesOf(model.join('')));
      expect(vm.firstCodePoint(address)).toBe(model[0]?.codePointAt(0) ?? 0);
      expect(m.take(string, address)).toBe(model.join(''));
    }),
  );
  expect(vm.liveBytes()).toBe(0);
});

test('literals can be read by position, and never change', async () => {
  const literals = [1, 15, 16, 17, 32, 33, 100].flatMap((length) =>
    ['é', 'a', '🌍'].map((last) => 'b'.repeat(length - 1) + last),
  );
  const { vm, ...m } = await bareMachine({ literals });
  for (const text of literals) {
    const codes = codesOf(text);
    expect(codes.map((_, at) => vm.codePointAt(m.literal(text), at, AT))).toEqual(codes);
    expect(m.take(string, vm.appendCodePoint(m.literal(text), 33, AT))).toBe(`${text}!`);
  }
  expect(literals.map((text) => m.take(string, m.literal(text)))).toEqual(literals);
  expect(vm.liveBytes()).toBe(0);
});

test('strings compare by code point, and `find` gives the first position', async () => {
  const { vm, ...m } = await bareMachine();
  const repetitive = fc
    .tuple(fc.constantFrom('a', 'ab', 'aéa'), fc.nat(50), characters)
    .map(([unit, n, last]) => unit.repeat(n) + last);
  const pieces = fc.oneof(texts, repetitive);
  fc.assert(
    fc.property(pieces, pieces, pieces, fc.boolean(), (before, part, after, isThere) => {
      const whole = before + (isThere ? part : '') + after;
      const [a, b] = [m.string(whole), m.string(part)];
      const found = whole.indexOf(part);
      expect(vm.stringFind(a, b)).toBe(found < 0 ? -1 : [...whole.slice(0, found)].length);
      expect([vm.compareValues(a, b), vm.equalValues(a, b)]).toEqual([
        compare(string, whole, part),
        Number(whole === part),
      ]);
      for (const address of [a, b]) vm.releaseValue(address);
    }),
    { numRuns: 1500 },
  );
  expect(vm.liveBytes()).toBe(0);
});

// Each of these would take many minutes if it were quadratic.
test('long strings: appending, reading from both ends, and a part that nearly matches everywhere', async () => {
  const { vm, ...m } = await bareMachine({ build: RELEASE });
  const length = 2_000_000;
  let [address, sum] = [m.string(''), 0];
  for (let at = 0; at < length; at++) {
    address = vm.appendCodePoint(address, 0xe9, AT);
    sum += vm.codePointAt(address, at, AT) + vm.codePointAt(address, at >> 1, AT);
  }
  for (let at = 0; at < length; at++)
    sum += vm.codePointAt(address, at, AT) + vm.codePointAt(address, length - 1 - at, AT);
  expect(sum).toBe(4 * length * 0xe9);
  expect(vm.stringFind(address, m.string(`${'é'.repeat(length / 2)}!`))).toBe(-1);
});

test('an ASCII character takes no memory, and appending to one leaves it as it is', async () => {
  const { vm, ...m } = await bareMachine();
  const text = m.string('aé');
  const live = vm.liveBytes();
  const [first, second] = [vm.chr(vm.codePointAt(text, 0, AT), AT), vm.chr(97, AT)];
  expect(vm.liveBytes()).toBe(live);
  expect([m.text(vm.concat(first, text)), m.text(second)]).toEqual(['aaé', 'a']);
  expect(vm.liveBytes()).toBe(0);
});

test.each([
  ['codePointAt', [3], 'index 3 is out of range: the length is 3'],
  ['codePointAt', [-1], 'index -1 is out of range: the length is 3'],
  ['stringSlice', [2, 1], 'the slice from 2 to 1 is out of range: the length is 3'],
  ['stringSlice', [-1, 2], 'the slice from -1 to 2 is out of range: the length is 3'],
  ['stringSlice', [0, 4], 'the slice from 0 to 4 is out of range: the length is 3'],
  ...[-1, 0xd800, 0xdfff, 0x110000].map((code) => [
    'appendCodePoint',
    [code],
    `no character has the code point ${code}:`,
  ]),
])('%s refuses %j', async (name, operands, words) => {
  const { vm, ...m } = await bareMachine();
  const failure = failureOf(() => vm[name](m.string('olá'), ...operands, AT));
  expect(failure).toEqual({ kind: 'range', reason: expect.stringContaining(words), at: AT });
});
