import { describe, expect, test } from 'vitest';
import { HEADER } from '../../bytecode-spec/container.ts';
import { decode } from '../../bytecode-spec/decode.ts';
import { disassemble } from '../../bytecode-spec/disassemble.ts';
import { encode } from '../../bytecode-spec/encode.ts';
import { OPCODES } from '../../bytecode-spec/opcodes.ts';
import { instruction } from '../../bytecode-spec/program.ts';
import { dual } from '../../bytecode-spec/types.ts';
import {
  affine,
  array,
  BOOL,
  bang,
  CLOSE,
  define,
  FLOAT,
  fileOf,
  INT,
  LONG,
  lowerAll,
  map,
  moduleOf,
  op,
  proc,
  STRING,
  tuple,
  types,
  verdict,
} from './assemble.ts';

const END = op.end();
const judge = (given, code, typeParameters = 0) => verdict(moduleOf([proc(given, code, typeParameters)]));

/** One value type of each kind, and some that differ in what they hold. */
const TYPES = {
  int: INT,
  bool: BOOL,
  string: STRING,
  long: LONG,
  float: FLOAT,
  pair: tuple(INT, FLOAT),
  ints: array(INT),
  strings: array(STRING),
  table: map(STRING, INT),
  tables: array(map(STRING, INT)),
};
const NAMES = Object.keys(TYPES);
const given = (name) => (NAMES.indexOf(name) < 5 ? name : { compound: TYPES[name] });

const NUMBERS = ['int', 'long', 'float'];
const INTEGERS = ['int', 'long'];
const ARRAYS = [
  ['ints', 'int'],
  ['strings', 'string'],
  ['tables', 'table'],
];
const forEach = (names, rule) => names.map((name) => rule.replaceAll('X', name));
const forArrays = (rule) => ARRAYS.map(([name, element]) => rule.replaceAll('X', name).replaceAll('E', element));
const all = (names, rules) => Object.fromEntries(names.split(' ').map((name) => [name, rules]));

/** All the operands from TYPES that each operation takes, and last what it gives, or `_` for a type that is not there. */
const RULES = {
  ...all('add sub mul div rem min max', forEach(NUMBERS, 'X X X')),
  ...all('neg abs', forEach(NUMBERS, 'X X')),
  ...all('eq ne', forEach(NAMES, 'X X bool')),
  ...all('lt le', forEach(NAMES.slice(0, -2), 'X X bool')),
  toInt: forEach(NUMBERS, 'X int'),
  toLong: forEach(NUMBERS, 'X long'),
  toFloat: forEach(NUMBERS, 'X float'),
  ...all('sqrt floor ceil exp log sin cos', ['float float']),
  ...all('pow atan2', ['float float float']),
  fixed: ['float int string'],
  ...all('bitand bitor bitxor', forEach(INTEGERS, 'X X X')),
  ...all('shl shr ushr', forEach(INTEGERS, 'X int X')),
  show: forEach(
    NAMES.filter((name) => name !== 'string'),
    'X string',
  ),
  chr: ['int string'],
  concat: ['string string string', ...forArrays('X X X')],
  length: ['string int', 'table int', ...forArrays('X int')],
  index: ['string int string', 'table string int', ...forArrays('X int E')],
  slice: ['string int int string', ...forArrays('X int int X')],
  find: ['string string int', ...forArrays('X E int')],
  filled: [
    ...forArrays('int E X'),
    ...forEach(['bool', 'long', 'float', 'pair', 'ints', 'strings', 'tables'], 'int X _'),
  ],
  set: ['table string int table', ...forArrays('X int E X')],
  push: forArrays('X E X'),
  has: ['table string bool'],
  get: ['table string int int'],
  remove: ['table string table'],
  keys: ['table strings'],
  values: ['table ints'],
};

/** The name in TYPES of what register 9 holds after some code, or else why the code is refused. */
function resultOf(parameters, code) {
  const refusal = judge(parameters, [...code, END]);
  if (refusal !== 'accepted') return refusal;
  const passing = (name) => moduleOf([proc(parameters, [...code, op.jump(1, [], [9])]), proc([given(name)], [END])]);
  return NAMES.filter((name) => verdict(passing(name)) === 'accepted').join() || '_';
}

test.each(Object.keys(RULES))('%s takes just the types of its rule', (name) => {
  const registers = [...OPCODES[name].operands.slice(1).keys()];
  const lists = registers.reduce((shorter) => shorter.flatMap((list) => NAMES.map((type) => [...list, type])), [[]]);
  const outcomes = lists.map((list) => [list.join(' '), resultOf(list.map(given), [op[name](9, ...registers)])]);
  const accepted = outcomes.filter(([, result]) => !/^invalid: .*does not fit$/.test(result));
  expect(accepted.map((outcome) => outcome.join(' ')).sort()).toEqual(RULES[name].toSorted());
  expect(
    judge(
      registers.map(() => CLOSE),
      [op[name](9, ...registers), END],
    ),
  ).toMatch('r0 holds an endpoint');
});

/** For the other instructions: parameters, an instruction, and what register 9 then holds or why that is refused. */
const CASES = {
  long: [[[], op.long(9, 1n), /^long$/]],
  float: [[[], op.float(9, 1), /^float$/]],
  eof: [[[], op.eof(9), /^bool$/]],
  args: [[[], op.args(9), /^strings$/]],
  scan: [
    [[], op.scan(9, 4), /^long$/],
    [[], op.scan(9, 5), /^float$/],
  ],
  tuple: [
    [['int', 'float'], op.tuple(9, [0, 1]), /^pair$/],
    [['int', 'float'], op.tuple(9, [1, 0]), /^_$/],
    [['int'], op.tuple(9, [0]), 'at least two parts'],
    [['int', CLOSE], op.tuple(9, [0, 1]), 'r1 holds an endpoint'],
    [['int', { server: dual(INT) }], op.tuple(9, [0, 1]), 'r1 holds a server'],
  ],
  part: [
    [[given('pair')], op.part(9, 0, 1), /^float$/],
    [[given('pair')], op.part(9, 0, 2), 'no part 2'],
    [[given('ints')], op.part(9, 0, 0), 'does not fit'],
  ],
  array: [
    [['int'], op.array(9, TYPES.ints, [0, 0]), /^ints$/],
    [[], op.array(9, define(0, () => array(define(0, () => INT)()))(), []), /^ints$/],
    [['int', 'long'], op.array(9, TYPES.ints, [0, 1]), 'r1 holds a value of sort long'],
    [[], op.array(9, TYPES.table, []), 'its type is no array'],
    [[], op.array(9, dual(TYPES.ints), []), 'is not the type of a value'],
    [[], op.array(9, array(dual(INT)), []), 'is not the type of a value'],
    [[], op.array(9, array(CLOSE), []), 'is not the type of a value'],
    [[], op.array(9, array(bang(INT)), []), 'is not the type of a value'],
  ],
  map: [
    [['string', 'int'], op.map(9, TYPES.table, [0, 1, 0, 1]), /^table$/],
    [['string', 'int'], op.map(9, TYPES.table, [1, 0]), 'r1 holds a value of sort int'],
    [['string', 'int'], op.map(9, TYPES.table, [0, 1, 0]), 'the last key has no value'],
    [[], op.map(9, TYPES.pair, []), 'its type is no map'],
    [[], op.map(9, map(array(TYPES.pair), INT), []), 'is not the type of a value'],
    [[], op.map(9, map(TYPES.table, INT), []), 'is not the type of a value'],
  ],
  read: [
    ...NAMES.map((name) => [[dual(TYPES[name])], op.read(9, 0), new RegExp(`^${name}$`)]),
    [[TYPES.ints], op.read(9, 0), 'does not fit'],
    [[dual(array(CLOSE))], op.read(9, 0), 'does not fit'],
  ],
};

test.each(Object.keys(CASES))('%s', (name) => {
  const results = CASES[name].map(([parameters, each]) => resultOf(parameters, [each]));
  expect(results).toEqual(CASES[name].map(([, , expected]) => expect.stringMatching(expected)));
});

test.each(['eprint', 'eprintln'])('%s takes any value', (name) => {
  expect(new Set(NAMES.map((type) => judge([given(type)], [op[name](0), END])))).toEqual(new Set(['accepted']));
  expect(judge([CLOSE], [op[name](0), END])).toMatch('and no value');
});

test('pause takes an int, and fail takes a string and spends all endpoints', () => {
  expect([judge(['int'], [op.pause(0), END]), judge(['string', CLOSE], [op.fail(0)])]).toEqual([
    'accepted',
    'accepted',
  ]);
  expect(judge(['long'], [op.pause(0), END])).toMatch('and no int');
  expect(judge(['int'], [op.fail(0)])).toMatch('and no string');
});

test('every instruction of version 2 is tested here', () => {
  const tested = [...Object.keys({ ...RULES, ...CASES }), 'eprint', 'eprintln', 'pause', 'fail'];
  expect(Object.keys(OPCODES).filter((name) => OPCODES[name].since === 2 && !tested.includes(name))).toEqual([]);
});

test('a value provides its own type and no other, also as an affine session and a server', () => {
  for (const wrap of [(type) => type, affine, bang]) {
    const pairs = NAMES.flatMap((type) => NAMES.map((held) => [type, held]));
    const accepted = pairs.filter(
      ([type, held]) => judge([wrap(TYPES[type]), given(held)], [op.let(0, 1)]) === 'accepted',
    );
    expect(accepted).toEqual(NAMES.map((name) => [name, name]));
  }
});

test('a session of `array(T0)` may be forwarded, but no value has that type', () => {
  const generic = array(types.variable(0));
  expect(judge([generic, dual(generic)], [op.fwd(0, 1)], 1)).toBe('accepted');
  expect(judge([dual(generic)], [op.read(0, 0), END], 1)).toMatch('does not fit');
  expect(judge([generic, given('ints')], [op.let(0, 1)], 1)).toMatch('does not fit');
  expect(judge([{ compound: generic }], [END], 1)).toMatch('is not the type of a value');
  expect(judge([{ compound: INT }], [END])).toMatch('a parameter of sort compound has the type int');
});

test('`ask` carries a value of any type both ways, and a wide one in an array', () => {
  for (const name of NAMES) {
    const ask = instruction('ask', { dst: 2, args: [0, 1], types: [TYPES[name]] });
    const { routines, sorts } = lowerAll(moduleOf([proc(['int', given(name)], [ask, op.eq(2, 1, 2), END])]));
    let step = routines[0].first;
    while (step.op !== 'ask') step = step.next;
    const carried = ['int', 'bool', 'string'].includes(name) ? name : 'compound';
    expect([sorts[step.args[1]], sorts[step.dst]]).toEqual([carried, carried]);
  }
});

describe('a file', () => {
  const NEW = {
    'an opcode': [proc([], [op.eof(0), END]), /^malformed: .*opcode 0x4f is unknown/],
    'a sort': [proc(['long'], [END]), /^malformed: .*sort 5 is out of range/],
    'a kind of type': [
      proc([define(0, () => bang(FLOAT))()], [op.unreachable()]),
      /^malformed: .*kind of type 15 is out/,
    ],
    'a kind of input': [proc([], [op.scan(0, 4), END]), /^invalid: .*no kind of input 4/],
  };

  test('has version 1 if it needs no more, whatever else the compiler has seen', () => {
    expect(encode(moduleOf([proc(['string'], [op.scan(0, 3), op.concat(0, 0, 0), END])]))[HEADER.version]).toBe(1);
  });

  test.each(Object.keys(NEW))('has version 2 for %s, which version 1 refuses', (what) => {
    const file = encode(moduleOf([NEW[what][0]]));
    expect([file[HEADER.version], verdict(file)]).toEqual([2, 'accepted']);
    expect(verdict(file.with(HEADER.version, 1))).toMatch(NEW[what][1]);
  });

  test('has no tuple of one part, and no constant that is cut short', () => {
    expect(verdict(fileOf({ 2: [0, 2, 1, 16, 1, 0] }, 2))).toMatch(/^malformed: .*fewer than two parts/);
    expect(verdict(fileOf({ 3: [1, 0, 0, 0x58, 0, 1, 2, 3] }, 2))).toMatch(/^malformed: .*ends too early/);
  });

  test('keeps its constants and types exactly', () => {
    const code = [
      op.long(0, -(2n ** 63n)),
      op.float(0, -0),
      op.float(0, Number.NaN),
      op.map(0, map(INT, TYPES.pair), []),
      END,
    ];
    expect(disassemble(decode(encode(moduleOf([proc([given('ints')], code)])))).split('\n')).toEqual([
      '; sambc version 2',
      '',
      'proc @0(r0: compound array(int))',
      '  long r0, -9223372036854775808',
      '  float r0, -0',
      '  float r0, NaN',
      '  map r0, <map(int, tuple(int, float))>, ()',
      '  end',
      '',
    ]);
  });
});
