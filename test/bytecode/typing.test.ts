import { describe, expect, test } from 'vitest';
import { OPCODES } from '../../bytecode-spec/opcodes.ts';
import { dual } from '../../bytecode-spec/types.ts';
import {
  affine,
  BOOL,
  bang,
  bound,
  CLOSE,
  choice,
  define,
  INT,
  moduleOf,
  op,
  proc,
  STRING,
  send,
  sendty,
  state,
  statel,
  types,
  verdict,
  WAIT,
} from './assemble.ts';

const END = op.end();
const [A, B] = [types.variable(0), types.variable(1)];
const [USAGE, LOCKED] = [dual(state(INT)), dual(statel(INT))];
const AB = choice({ a: CLOSE, b: WAIT });
const closes = (register = 0) => [op.close(register)];
const waits = (register = 0) => [op.wait(register), END];
const releases = [op.release(0), END];
const fills = [op.int(1, 0), op.put(0, 1), ...releases];

/** Processes @1 and @2 of every module here. */
const CALLEES = [proc([A, dual(A), 'int'], [op.fwd(0, 1)], 1), proc([{ server: dual(INT) }], [END])];

/** Code that is well typed only if register 9 has that sort. */
const HAS_SORT = { int: op.add(9, 9, 9), bool: op.not(9, 9), string: op.ord(9, 9) };

const value = (name, result, ...sorts) => {
  const code = [op[name](9, ...sorts.keys()), HAS_SORT[result], END];
  return [
    [sorts, code],
    ...sorts.map((sort, at) => [
      sorts.with(at, sort === 'bool' ? 'string' : 'bool'),
      code,
      `at \`${name}\`: r. holds a value`,
    ]),
    [sorts.with(0, CLOSE), code, 'r0 holds an endpoint'],
  ];
};

const constant = (name, index, result) => [
  [[], [op[name](9, index), HAS_SORT[result], END]],
  [[CLOSE], [op[name](0, index), END], 'r0 still holds an endpoint'],
];

const comparison = (name) => [
  ...value(name, 'bool', 'int', 'int'),
  ...value(name, 'bool', 'string', 'string'),
  ...value(name, 'bool', 'bool', 'bool'),
];

const cuts = (cut) => [
  [[WAIT], [cut(0, CLOSE, [[0], [op.wait(0), op.close(1)]]), ...waits()]],
  [[], [cut(0, CLOSE, [[], closes()]), ...closes()], 'type wait, which does not fit'],
  [[WAIT], [cut(1, CLOSE, [[0], [op.wait(0), op.close(1)]]), op.wait(1), ...waits()], 'r0 is empty'],
  [[WAIT], [cut(1, CLOSE, [[0, 0], closes(2)]), ...waits(1)], 'r0 is empty'],
  [[], [cut(0, A, [[], [op.unreachable()]]), op.unreachable()], 'unbound variable'],
  [[], [cut(0, bound(0), [[], [op.unreachable()]]), op.unreachable()], 'unbound variable'],
];

const mixes = (mix) => [
  [
    [CLOSE, CLOSE, 'int'],
    [
      mix([
        [1, 2],
        [op.print(1), op.close(0)],
      ]),
      op.print(2),
      op.close(0),
    ],
  ],
  [[CLOSE], [mix([[0], closes()]), op.close(0)], 'r0 is empty'],
  [['int'], [mix([[], [op.print(0), END]]), END], 'r0 is empty'],
];

const shares = (share) => [
  [[USAGE], [share(0, 0, [[], releases]), ...releases]],
  [[LOCKED], [share(0, 1, [[], fills]), ...releases]],
  [[LOCKED], [share(0, 2, [[], releases]), ...fills]],
  [[LOCKED], [share(0, 1, [[], fills]), ...fills], 'usage colint, which does not fit'],
  [[LOCKED], [share(0, 0, [[], releases]), ...releases], 'does not fit'],
  [[USAGE], [share(0, 3, [[], releases]), ...releases], 'no way of sharing 3'],
  // Two cells shared by the same two processes could deadlock.
  [[USAGE, USAGE], [share(0, 0, [[1], [op.release(1), ...releases]]), op.release(1), ...releases], 'r1 is empty'],
];

const prints = (print) => [
  [
    ['int', 'bool', 'string'],
    [print(0), print(1), print(2), print(2), END],
  ],
  [[{ server: WAIT }], [print(0), END], 'and no value'],
];

/** For each opcode: the parameters, the code, and the reason if it is refused. */
const RULES = {
  end: [
    [['string', { server: WAIT }], [END]],
    [[WAIT], [END], 'the endpoint in r0 is left unused'],
  ],
  jump: [
    [[CLOSE, WAIT, 'int'], [op.jump(1, [WAIT], [1, 0, 2])]],
    [[INT, 'int'], [op.jump(1, [INT], [0, 1, 1])]],
    [['int'], [op.jump(2, [], [0])]],
    [[{ server: dual(INT) }], [op.jump(2, [], [0])]],
    [[CLOSE, WAIT, 'int'], [op.jump(1, [WAIT], [0, 1, 2])], 'does not fit'],
    [[CLOSE, WAIT, 'int'], [op.jump(1, [], [0, 1, 2])], 'takes 1 types and 3 arguments'],
    [[CLOSE, WAIT, 'int'], [op.jump(1, [B], [0, 1, 2])], 'unbound variable'],
    [['int', WAIT], [op.jump(2, [], [0])], 'left unused'],
    [[{ server: WAIT }], [op.jump(2, [], [0])], 'does not fit'],
    [[dual(bang(INT))], [op.jump(2, [], [0])], 'does not fit'],
  ],
  cut: cuts(op.cut),
  ccut: cuts(op.ccut),
  mix: mixes(op.mix),
  fork: mixes(op.fork),
  fwd: [
    [[AB, dual(AB)], [op.fwd(0, 1)]],
    [[AB, AB], [op.fwd(0, 1)], 'does not fit'],
    [[AB, dual(choice({ a: CLOSE, c: WAIT }))], [op.fwd(0, 1)], 'does not fit'],
    [[CLOSE], [op.fwd(0, 0)], 'r0 is empty'],
  ],
  if: [
    [
      [CLOSE, 'bool'],
      [op.if(1, closes()), ...closes()],
    ],
    [[CLOSE, 'bool'], [op.if(1, [END]), ...closes()], 'left unused'],
    [[CLOSE, 'bool'], [op.if(1, closes()), END], 'left unused'],
    [['bool'], [op.if(0, [op.int(1, 0), END]), op.print(1), END], 'r1 is empty'],
    [['int'], [op.if(0, [END]), END], 'and no bool'],
  ],
  unreachable: [
    [[CLOSE, LOCKED], [op.unreachable()]],
    [[A], [op.unreachable()], 'unbound variable'],
  ],
  close: [
    [[CLOSE], closes()],
    [[WAIT], closes(), 'does not fit'],
    [[CLOSE, CLOSE], closes(), 'r1 is left unused'],
  ],
  wait: [
    [[WAIT], waits()],
    [[CLOSE], waits(), 'does not fit'],
    [[WAIT], [op.wait(0), ...waits()], 'r0 is empty'],
  ],
  send: [
    [[send(WAIT, CLOSE)], [op.send(0, [[], waits()]), ...closes()]],
    [[send(WAIT, CLOSE)], [op.send(0, [[], closes()]), ...closes()], 'does not fit'],
    [[send(WAIT, CLOSE)], [op.send(0, [[0], [op.wait(1), op.close(0)]]), END], 'r0 is empty'],
    [[dual(send(WAIT, CLOSE))], [op.send(0, [[], waits()]), ...waits()], 'does not fit'],
  ],
  pass: [
    [
      [send(CLOSE, CLOSE), WAIT],
      [op.pass(0, 1), ...closes()],
    ],
    [
      [send(affine(bang(STRING)), CLOSE), 'string'],
      [op.pass(0, 1), op.print(1), ...closes()],
    ],
    [
      [send(affine(bang(CLOSE)), CLOSE), { server: WAIT }],
      [op.pass(0, 1), ...closes()],
    ],
    [[send(CLOSE, CLOSE), CLOSE], [op.pass(0, 1), ...closes()], 'does not fit'],
    [[send(STRING, CLOSE), 'int'], [op.pass(0, 1), ...closes()], 'does not fit'],
    [[send(dual(INT), CLOSE), 'int'], [op.pass(0, 1), ...closes()], 'does not fit'],
    [[send(CLOSE, CLOSE), WAIT], [op.pass(0, 1), op.wait(1), ...closes()], 'r1 is empty'],
  ],
  recv: [
    [[dual(send(WAIT, CLOSE))], [op.recv(1, 0), op.wait(0), op.close(1)]],
    [[dual(send(WAIT, CLOSE))], [op.recv(0, 0), op.close(0)], 'r0 still holds an endpoint'],
    [[send(CLOSE, WAIT)], [op.recv(1, 0), op.wait(0), op.close(1)], 'does not fit'],
  ],
  select: [
    [[AB], [op.select(0, 1), ...waits()]],
    [[AB], [op.select(0, 2), ...waits()], 'no label 2'],
    [[dual(AB)], [op.select(0, 0), ...waits()], 'does not fit'],
  ],
  case: [
    [[dual(AB)], [op.case(0, [waits(), closes()])]],
    [[dual(AB)], [op.case(0, [closes(), waits()])], 'does not fit'],
    [[dual(AB)], [op.case(0, [waits()])], '1 branches for 2 labels'],
    [[dual(AB), WAIT], [op.case(0, [[op.wait(1), ...waits()], closes()])], 'r1 is left unused'],
  ],
  sendty: [
    [[sendty(dual(bound(0)))], [op.sendty(0, WAIT), ...closes()]],
    [[sendty(bound(0))], [op.sendty(0, WAIT), ...closes()], 'does not fit'],
    [[sendty(CLOSE)], [op.sendty(0, A), ...closes()], 'unbound variable'],
  ],
  recvty: [
    [
      [dual(sendty(send(bound(0), dual(bound(0)))))],
      [op.recvty(0), op.recv(1, 0), op.int(2, 0), op.jump(1, [A], [0, 1, 2])],
    ],
    [[dual(sendty(bound(0)))], [op.recvty(0), ...waits()], 'type ~T0, which does not fit'],
    [
      [dual(sendty(bound(0))), dual(sendty(dual(bound(0))))],
      [op.recvty(0), op.recvty(1), op.fwd(0, 1)],
      'does not fit',
    ],
  ],
  yield: [
    [[AB], [op.yield(0), op.select(0, 0), ...closes()]],
    [[CLOSE], [op.yield(0), ...closes()], 'does not fit'],
    [[dual(AB)], [op.yield(0), op.unreachable()], 'does not fit'],
  ],
  force: [
    [
      [WAIT, CLOSE],
      [op.force(0), op.force(1), op.fwd(0, 1)],
    ],
    [['int'], [op.force(0), END], 'and no endpoint'],
  ],
  let: [
    [[BOOL, 'bool'], [op.let(0, 1)]],
    [[bang(CLOSE), { server: WAIT }], [op.let(0, 1)]],
    [[STRING, 'int'], [op.let(0, 1)], 'does not fit'],
    [[CLOSE, WAIT], [op.let(0, 1)], 'does not fit'],
    [[define(0, (self) => bang(self()))(), 'int'], [op.let(0, 1)], 'does not fit'],
  ],
  read: [
    [[dual(STRING)], [op.read(9, 0), HAS_SORT.string, END]],
    [[INT], [op.read(0, 0), END], 'does not fit'],
    [[WAIT], [op.read(0, 0), END], 'does not fit'],
  ],
  serve: [
    [
      [bang(INT), 'int'],
      [op.serve(0, 0), op.let(0, 1)],
    ],
    [[bang(CLOSE), WAIT], [op.serve(0, 0), op.wait(1), ...closes()], 'at `serve`: the endpoint in r1 is left unused'],
  ],
  why: [
    [[dual(bang(CLOSE))], [op.why(0, 0), op.call(1, 0), ...waits(1)]],
    [[bang(CLOSE)], [op.why(0, 0), END], 'does not fit'],
  ],
  call: [
    [[{ server: WAIT }], [op.call(1, 0), op.call(2, 0), op.wait(1), ...waits(2)]],
    [[{ server: WAIT }], [op.call(1, 0), END], 'r1 is left unused'],
    [[dual(bang(CLOSE))], [op.call(1, 0), ...waits(1)], 'and no server'],
  ],
  affine: [
    [
      [affine(CLOSE), USAGE, dual(affine(CLOSE))],
      [op.affine(0), op.release(1), op.discard(2), ...closes()],
    ],
    [[affine(CLOSE), WAIT], [op.affine(0), op.wait(1), ...closes()], 'at `affine`: r1 holds'],
    [[affine(CLOSE), LOCKED], [op.affine(0), op.unreachable()], 'at `affine`: r1 holds'],
  ],
  use: [
    [[dual(affine(CLOSE))], [op.use(0), ...waits()]],
    [[affine(WAIT)], [op.use(0), ...waits()], 'does not fit'],
  ],
  discard: [
    [[dual(affine(CLOSE))], [op.discard(0), END]],
    [[WAIT], [op.discard(0), END], 'does not fit'],
  ],
  lift: [
    [[USAGE], [op.lift(0), op.use(0), ...releases]],
    [[LOCKED], [op.lift(0), op.discard(0), END], 'does not fit'],
  ],
  cell: [
    [[state(INT), 'int'], [op.cell(0, 1)]],
    [[state(CLOSE), dual(affine(CLOSE))], [op.cell(0, 1)]],
    [[state(CLOSE), WAIT], [op.cell(0, 1)], 'does not fit'],
    [[statel(INT), 'int'], [op.cell(0, 1)], 'does not fit'],
  ],
  empty: [
    [[statel(INT)], [op.empty(0)]],
    [[state(INT)], [op.empty(0)], 'does not fit'],
  ],
  take: [
    [[USAGE], [op.take(1, 0), op.put(0, 1), ...releases]],
    [[USAGE], [op.take(1, 0), op.take(2, 0), END], 'usagel colint, which does not fit'],
  ],
  put: [
    [[LOCKED], fills],
    [[USAGE], fills, 'does not fit'],
    [[LOCKED, 'bool'], [op.put(0, 1), ...releases], 'does not fit'],
  ],
  release: [
    [[USAGE], releases],
    [[LOCKED], releases, 'does not fit'],
  ],
  share: shares(op.share),
  sshare: shares(op.sshare),
  int: constant('int', -(2 ** 31), 'int'),
  bool: [...constant('bool', 1, 'bool'), [[], [op.bool(0, 2), END], '0 or 1']],
  string: constant('string', 0, 'string'),
  ...Object.fromEntries(['add', 'sub', 'mul', 'div', 'rem'].map((name) => [name, value(name, 'int', 'int', 'int')])),
  ...Object.fromEntries(['eq', 'ne', 'lt', 'le'].map((name) => [name, comparison(name)])),
  and: value('and', 'bool', 'bool', 'bool'),
  or: value('or', 'bool', 'bool', 'bool'),
  not: value('not', 'bool', 'bool'),
  concat: value('concat', 'string', 'string', 'string'),
  show: [...value('show', 'string', 'bool'), [['int'], [op.show(0, 0), END]]],
  ord: value('ord', 'int', 'string'),
  print: prints(op.print),
  println: prints(op.println),
  scan: [
    ...['int', 'bool', 'string', 'string'].flatMap((sort, index) => constant('scan', index, sort)),
    [[], [op.scan(0, 6), END], 'no kind of input 6'],
  ],
  sleep: [
    [[CLOSE], [op.sleep(5), ...closes()]],
    [[CLOSE], [op.sleep(5), END], 'left unused'],
  ],
};

// value-typing.test.ts has the instructions of version 2.
describe.each(Object.keys(OPCODES).filter((name) => OPCODES[name].since === 1))('%s', (name) => {
  const judge = ([given, code]) => verdict(moduleOf([proc(given, code), ...CALLEES]));

  test('is accepted', () => {
    const cases = RULES[name].filter(([, , reason]) => !reason);
    expect(new Set(cases.map(judge))).toEqual(new Set(['accepted']));
  });

  test('is refused', () => {
    const cases = RULES[name].filter(([, , reason]) => reason);
    expect(cases.map(judge)).toEqual(cases.map(([, , reason]) => expect.stringMatching(`^invalid: .*${reason}`)));
    expect(cases).not.toHaveLength(0);
  });
});

describe('equality of types', () => {
  const forwards = (left, right) => verdict(moduleOf([proc([left, dual(right)], [op.fwd(0, 1)])]));
  const Ones = define(0, (self) => send(INT, self()));

  test('holds up to unfolding', () => {
    expect(forwards(Ones(), define(0, (self) => send(INT, send(INT, self())))())).toBe('accepted');
    expect(forwards(Ones(), define(0, (self) => send(INT, send(BOOL, self())))())).toMatch('does not fit');
  });

  test('ignores an argument that never shows', () => {
    const Phantom = define(1, (self) => send(INT, self(bang(A))));
    const Growing = define(1, (self) => send(A, self(bang(A))));
    expect(forwards(Phantom(CLOSE), Phantom(WAIT))).toBe('accepted');
    expect(forwards(Growing(CLOSE), Growing(WAIT))).toMatch('does not fit');
  });

  test('keeps bound variables apart', () => {
    expect(forwards(sendty(sendty(bound(0))), sendty(sendty(bound(1))))).toMatch('does not fit');
  });

  test('refuses a name that unfolds to itself or to its dual', () => {
    expect(forwards(define(0, (self) => self())(), CLOSE)).toMatch(/^invalid: .*unfolds to itself/);
    const Rotating = define(3, (self) => self(B, types.variable(2), A));
    expect(forwards(define(0, () => Rotating(INT, BOOL, STRING))(), CLOSE)).toMatch(/^invalid: .*unfolds to itself/);
    expect(forwards(define(0, (self) => dual(self()))(), CLOSE)).toMatch(/^invalid: .*unfolds to itself/);
  });
});

test('a command runs only a process without parameters', () => {
  const commands = [{ process: 0, repeat: 1, report: 'none' }];
  expect(verdict(moduleOf([proc([], [END])], { commands }))).toBe('accepted');
  expect(verdict(moduleOf([proc(['int'], [END])], { commands }))).toMatch('which has parameters');
  expect(verdict(moduleOf([proc([], [END], 1)], { commands }))).toMatch('which has parameters');
});
