import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SCANS } from '../../bytecode-spec/codes.ts';
import { PRINT } from '../../engines/value-layout.ts';
import { RELEASE } from '../../host/run/builds.ts';
import { AT, bareMachine, bitsOfFloat, failureOf, floatOfBits } from './bare-machine.ts';

const BATCH = 10_000;

const withNeighbours = (value) => [-1n, 0n, 1n].map((step) => floatOfBits(bitsOfFloat(value) + step));
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);

const EDGES = [
  ...[0, -0, Number.NaN, Infinity, -Infinity, Number.MAX_VALUE, 0.1 + 0.2, 1 / 3, 123456789012345680000, 2 ** 53 - 1],
  ...range(-1074, 1023).flatMap((power) => withNeighbours(2 ** power)),
  ...range(-323, 308).flatMap((power) => [1, 5, -9].flatMap((digit) => withNeighbours(Number(`${digit}e${power}`)))),
  ...range(1, 500).map((count) => count * Number.MIN_VALUE),
];

/** Any bits at all, and for a tenth each, floats of an everyday size and floats with few digits. */
function randomFloats(): number[] {
  const any = new Float64Array(BATCH);
  for (let at = 0; at < BATCH; at += 5000) crypto.getRandomValues(new Uint8Array(any.buffer, 8 * at, 8 * 5000));
  return Array.from(any, (value, at) => {
    if (at % 10 === 0) return Math.random() * 10 ** ((at % 31) - 8);
    return at % 10 === 1 ? Number(value.toPrecision(1 + (at % 17))) : value;
  });
}

function scanFloats({ vm, supply }, texts) {
  supply(`${texts.join('\n')}\n`);
  return texts.map(() => (vm.scan(SCANS.float.code, AT) === 0n ? floatOfBits(vm.scannedBits()) : undefined));
}

function expectRoundTrip(m, values) {
  for (const value of values) m.vm.printString(m.vm.showFloat(value), PRINT.newline, 1);
  m.vm.flush(1);
  const texts = m.written.pop()[1].split('\n').slice(0, -1);
  const back = scanFloats(m, texts);
  // Negative zero prints as 0.
  const isRight = (value, at) => texts[at] === String(value) && Object.is(back[at], value === 0 ? 0 : value);
  expect(values.filter((value, at) => !isRight(value, at))).toEqual([]);
}

test('the edge cases print as JavaScript prints them, and read back the same', async () => {
  const m = await bareMachine();
  expectRoundTrip(m, EDGES);
  expect(m.vm.liveBytes()).toBe(0);
});

test('a million random floats print as JavaScript prints them, and read back the same', async () => {
  const m = await bareMachine({ build: RELEASE });
  for (let done = 0; done < 1_000_000; done += BATCH) expectRoundTrip(m, randomFloats());
  expect(m.vm.liveBytes()).toBe(0);
});

test('a number reads as the closest float, also when it is halfway or a hair off', async () => {
  const m = await bareMachine();
  const halfways = [0, Number.MAX_VALUE, ...EDGES.filter((_, at) => at % 23 === 0), ...randomFloats().slice(0, 500)]
    .filter((value) => value >= 0 && value < Infinity)
    .flatMap((value) => {
      const bits = bitsOfFloat(Math.abs(value));
      const [stored, fraction] = [bits >> 52n, BigInt.asUintN(52, bits)];
      const [significand, shift] = stored === 0n ? [fraction, 0n] : [fraction + 2n ** 52n, stored - 1n];
      const digits = ((2n * significand + 1n) << shift) * 5n ** 1075n;
      return [`${digits}e-1075`, `${digits}${'0'.repeat(99)}1e-1175`, `${digits - 1n}.${'9'.repeat(99)}e-1075`];
    });
  const odd = `+1 -0 .5 5. -.5E+1 007 1e999 -1e-999 0e999999999999999999999 1e-99999999999999999999999 +Infinity
    9007199254740993 1e23 8.5e22 0.${'0'.repeat(5000)}1e5001 1${'0'.repeat(5000)}e-5000`.split(/\s+/);
  const texts = [...halfways, ...odd];
  expect(scanFloats(m, texts)).toEqual(texts.map(Number));
});

test.each('. - e5 1e 1e+ 1.2.3 1,5 0x10 1e5.0 --1 -NaN nan inf Infinit Infinityy 1f'.split(' '))(
  '%s is no float',
  async (text) => {
    const m = await bareMachine();
    const reason = `expected a float in the input, but found "${text}"`;
    expect(failureOf(() => scanFloats(m, [text]))).toEqual({ kind: 'input', reason, at: AT });
  },
);

test('`fixed` is `toFixed`', async () => {
  const { vm, text } = await bareMachine();
  const ties = fc.tuple(fc.integer(), fc.nat(12)).map(([whole, bits]) => whole / 2 ** bits);
  const values = fc.oneof(
    fc.double(),
    fc.double({ min: -1e21, max: 1e21 }),
    ties,
    fc.constantFrom(...EDGES.slice(0, 10), 1e21, 1.005),
  );
  const agrees = (value, digits) => text(vm.fixed(value, digits, AT)) === value.toFixed(digits);
  fc.assert(fc.property(values, fc.oneof(fc.nat(12), fc.nat(100)), agrees), {
    numRuns: 5000,
    examples: [[-999999999999999900000, 100]],
  });
  expect(vm.liveBytes()).toBe(0);
});

test.each([-1, 101])('`fixed` refuses %i digits', async (digits) => {
  const { vm } = await bareMachine();
  const reason = `\`fixed\` takes from 0 to 100 digits, not ${digits}`;
  expect(failureOf(() => vm.fixed(1, digits, AT))).toEqual({ kind: 'range', reason, at: AT });
});

test.each(['exp', 'log', 'pow', 'sin', 'cos', 'atan2', 'floatRem'])(
  'every build gives the same `%s`, within a bit or two of JavaScript',
  async (name) => {
    const machines = await Promise.all(
      [{}, { workers: 2 }, { build: RELEASE }, { build: RELEASE, workers: 2 }].map(bareMachine),
    );
    const operands = fc.oneof(
      fc.double(),
      fc.integer().map((whole) => whole / 2 ** 26),
      fc.constantFrom(0, -0, 1, -1, 2, 0.5, Infinity),
    );
    fc.assert(
      fc.property(operands, operands, (x, y) => {
        const [result, ...others] = machines.map(({ vm }) => vm[name](x, y));
        expect(others).toEqual([result, result, result]);
        const expected = name === 'floatRem' ? x % y : Math[name](x, y);
        if (name === 'floatRem' || Number.isNaN(expected)) expect(result).toBe(expected);
        else expect(Math.abs(Number(bitsOfFloat(result) - bitsOfFloat(expected)))).toBeLessThanOrEqual(2);
      }),
      { numRuns: 1000 },
    );
  },
);

test.each([-2, -1e-8, -0, -Infinity])('`pow` of %d to a power that is almost an integer', async (base) => {
  const { vm } = await bareMachine();
  for (const exponent of [3 + 2 ** -51, 18203.000000000004, -3 - 2 ** -51]) {
    expect(vm.pow(base, exponent)).toBe(base ** exponent);
  }
});
