import { describe, expect, test } from 'vitest';
import { ByteWriter } from '../../bytecode-spec/byte-writer.ts';
import { decode } from '../../bytecode-spec/decode.ts';
import { disassemble } from '../../bytecode-spec/disassemble.ts';
import { encode } from '../../bytecode-spec/encode.ts';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { dual, TypeTable } from '../../bytecode-spec/types.ts';
import { load } from '../../host/index.ts';
import { runChecked } from '../machine.ts';
import {
  affine,
  array,
  bang,
  CLOSE,
  choice,
  define,
  fileOf,
  INT,
  moduleOf,
  op,
  proc,
  runnable,
  send,
  sendty,
  tuple,
  types,
  verdict,
  WAIT,
} from './assemble.ts';

const END = op.end();
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const alone = (given, code, typeParameters = 0) => moduleOf([proc(given, code, typeParameters)]);
const nested = (depth, wrap, innermost) => times(depth, () => wrap).reduce((code, each) => each(code), innermost);

function atAndPast(limit, make, message) {
  expect(verdict(make(limit))).toBe('accepted');
  expect(verdict(make(limit + 1))).toMatch(message);
}

describe('at and past the limit of', () => {
  test('bytes in a file', () => {
    const overhead = fileOf({ 65: new Uint8Array(2 ** 21) }).length - 2 ** 21;
    atAndPast(
      LIMITS.fileBytes,
      (size) => fileOf({ 65: new Uint8Array(size - overhead) }),
      /^limit: the file has \d+ bytes/,
    );
    const module = moduleOf([proc([], [op.string(0, 0), END])], { strings: ['a'.repeat(LIMITS.fileBytes)] });
    expect(verdict(() => encode(module))).toMatch(/^limit: the bytecode takes/);
  });

  test('items, over all sections', () => {
    // Besides the empty strings, there is a process and its instruction.
    const strings = (count) => new ByteWriter().unsigned(count).bytes(new Uint8Array(count)).finish();
    atAndPast(LIMITS.items, (count) => fileOf({ 1: strings(count - 2), 3: [1, 0, 0, 0] }), /^limit: .*list items/);
    const wide = alone(['int'], [op.jump(0, [], new Array(LIMITS.items).fill(0))]);
    expect(verdict(() => encode(wide))).toMatch(/^limit: .*list items/);
  });

  test('registers', () => {
    atAndPast(LIMITS.registers, (count) => alone([], [op.int(count - 1, 0), END]), 'register 4096 is out of range');
    atAndPast(
      LIMITS.registers,
      (count) =>
        alone(
          times(count, () => 'int'),
          [END],
        ),
      'at most 4096 registers',
    );
    const captures = (count) => [times(count - 1, () => 0), [op.unreachable()]];
    atAndPast(
      LIMITS.registers,
      (count) => alone(['int'], [op.cut(0, CLOSE, captures(count)), op.unreachable()]),
      'at most 4096 registers',
    );
  });

  test('type variables', () => {
    atAndPast(LIMITS.registers, (count) => alone([], [END], count), 'type parameters 4097 is out of range');
    const receiving = (count) => alone([dual(sendty(WAIT))], [op.recvty(0), op.close(0)], count - 1);
    atAndPast(LIMITS.registers, receiving, 'at most 4096 type variables');
  });

  test('characters in a label', () => {
    const labelled = (length) => alone([choice({ ['a'.repeat(length)]: CLOSE })], [op.select(0, 0), op.close(0)]);
    atAndPast(LIMITS.nameLength, labelled, /^limit: a label/);
  });

  test('nesting', () => {
    atAndPast(
      LIMITS.nesting,
      (depth) =>
        alone(
          [],
          nested(depth, (code) => [op.mix([[], code]), END], [END]),
        ),
      /^limit: blocks/,
    );
  });

  test('the depth of a value type, whether it is written or made by instructions', () => {
    const written = (depth) => alone([{ compound: nested(depth - 1, array, INT) }], [END]);
    atAndPast(LIMITS.valueDepth, written, /^limit: .*nested more than 64 deep/);
    const made = (depth) => alone(['int', 'int'], [...times(depth - 1, () => op.filled(1, 0, 1)), END]);
    atAndPast(LIMITS.valueDepth, made, /^limit: .*nested more than 64 deep/);
  });

  test('the size of a value type, whether it is written or made by instructions', () => {
    const written = (size) => alone([{ compound: tuple(...times(size - 1, () => INT)) }], [END]);
    atAndPast(LIMITS.valueSize, written, /^limit: .*more than 4096 parts/);
    // Eleven doublings make 4,095 nodes, and each array adds one.
    const doublings = times(11, () => op.tuple(1, [1, 1]));
    const made = (size) => alone(['int', 'int'], [...doublings, ...times(size - 4095, () => op.filled(1, 0, 1)), END]);
    atAndPast(LIMITS.valueSize, made, /^limit: .*more than 4096 parts/);
  });

  test('distinct types', () => {
    const table = new TypeTable();
    for (let index = 0; index < LIMITS.types; index++) table.variable(index);
    expect(verdict(() => table.variable(0))).toBe('accepted');
    expect(verdict(() => table.make('close'))).toMatch(/^limit: .*distinct types/);
  });

  test('work on types', () => {
    atAndPast(LIMITS.typeSteps, (steps) => () => new TypeTable().charge(steps), /^limit: .*keep growing/);
  });

  test('work on registers', () => {
    // Filling the frame costs as much as one branch.
    const branching = (count) => alone([], [op.bool(3999, 0), ...times(count - 1, () => op.if(3999, [END])), END]);
    atAndPast(LIMITS.verifierSteps / 4000, branching, /^limit: .*too many registers/);
  });

  test('characters in a listing', () => {
    const strings = ['a'.repeat(2 ** 22)];
    const listing = (count) => () =>
      disassemble(moduleOf([proc([], [...times(count, () => op.string(0, 0)), END])], { strings }));
    atAndPast(LIMITS.listing / 2 ** 22 - 1, listing, /^limit: the disassembly/);
  });
});

describe('a small file cannot ask for much work', () => {
  test('by high registers in many frames', () => {
    const code = [...times(3000, () => op.mix([[], [op.int(4095, 0), END]])), END];
    expect(verdict(alone([], code))).toMatch(/^limit: .*too many registers/);
  });

  test('by long labels in a type that grows as it unfolds', () => {
    const labels = times(500, (at) => `${'a'.repeat(1000)}${1000 + at}`);
    const A = types.variable(0);
    const growing = () =>
      define(1, (self) =>
        types.make(
          'choice',
          labels.map(() => self(bang(A))),
          0,
          labels,
        ),
      );
    expect(verdict(alone([growing()(CLOSE), dual(growing()(CLOSE))], [op.fwd(0, 1)]))).toMatch(
      /^limit: .*keep growing/,
    );
  });

  test('by a value type that never ends', () => {
    const reading = (type) => verdict(alone([dual(type)], [op.read(0, 0), END]));
    expect(reading(define(0, (self) => array(self()))())).toMatch(/^limit: .*nested more than/);
    const growing = define(1, (self) => tuple(self(array(types.variable(0))), self(bang(types.variable(0)))));
    expect(reading(growing(INT))).toMatch(/^limit: .*nested more than/);
  });

  test('by a long name, of which messages show the start', () => {
    const Long = define(1, () => CLOSE, 'n'.repeat(2 ** 20));
    const message = verdict(alone([nested(30, Long, CLOSE)], [op.wait(0), END]));
    expect(message).toMatch('does not fit');
    expect(message.length).toBeLessThan(2 ** 16);
  });
});

test('very wide types are told apart', () => {
  const labels = times(5000, (at) => `l${10000 + at}`);
  const wide = (last) =>
    types.make(
      'choice',
      labels.map((_, at) => (at === 4999 ? last : CLOSE)),
      0,
      labels,
    );
  expect(wide(INT)).toBe(wide(INT));
  expect(wide(INT)).not.toBe(wide(WAIT));
});

describe('no stack overflows on', () => {
  const LONG = 12_000;
  const printing = [op.int(1, 7), op.print(1), END];
  const offering = (wrap, offer, accept) => [
    proc(
      [],
      [
        op.cut(0, nested(LONG, wrap, CLOSE), [[], [...times(LONG, () => offer), op.close(0)]]),
        ...times(LONG, () => accept).flat(),
        op.wait(0),
        ...printing,
      ],
    ),
  ];
  const FILES = {
    'the deepest closures': () => [
      proc(
        [],
        nested(LIMITS.nesting, (code) => [op.mix([[], code]), END], printing),
      ),
    ],
    'the deepest branches': () => [
      proc([], [op.bool(0, 1), ...nested(LIMITS.nesting, (code) => [op.if(0, code), END], printing)]),
    ],
    'a long row of branches': () => [proc([], [op.bool(0, 0), ...times(LONG, () => op.if(0, [END])), ...printing])],
    'a long chain of jumps': () => times(LONG, (at) => proc([], at + 1 < LONG ? [op.jump(at + 1, [], [])] : printing)),
    'affine bodies inside each other': () => offering(affine, op.affine(0), [op.use(0)]),
    'servers inside each other': () => offering(bang, op.serve(0, 0), [op.why(0, 0), op.call(0, 0)]),
    'a long protocol': () => [
      proc(
        [],
        [
          op.cut(
            0,
            nested(LONG, (rest) => send(INT, rest), CLOSE),
            [[], [op.int(1, 0), ...times(LONG, () => op.pass(0, 1)), op.close(0)]],
          ),
          ...times(LONG, () => [op.recv(1, 0), op.read(1, 1)]).flat(),
          op.wait(0),
          ...printing,
        ],
      ),
    ],
    'the widest frame': () => [
      proc(
        [],
        [
          op.string(0, 0),
          op.jump(
            1,
            [],
            times(LIMITS.registers, () => 0),
          ),
        ],
      ),
      proc(
        times(LIMITS.registers, () => 'string'),
        [
          op.mix([times(LIMITS.registers, (at) => at), [...times(LIMITS.registers, (at) => op.ord(at, at)), END]]),
          ...printing,
        ],
      ),
    ],
  };

  test.each(Object.keys(FILES))('%s', async (name) => {
    const file = runnable(FILES[name]());
    expect(disassemble(decode(file))).toContain('print r1');
    const program = await load(file);
    for (const engine of ['interpreter', 'compiled'] as const) {
      expect(await runChecked(program, { engine })).toMatchObject({ output: '7', liveBytes: 0 });
    }
  });
});
