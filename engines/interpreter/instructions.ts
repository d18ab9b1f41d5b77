/**
 * What the interpreter dispatches on, with the operands of each instruction. This is no part of the file format: the
 * linker widens, fuses and places bytecode at load. The build turns this table into AssemblyScript constants.
 *
 * Everything is a 32-bit word. A register is its offset in the frame. A `sign` is 0 for negative, 1 for positive, or a
 * register that says which. Where the last operand is `closure`, there follow the size of a new frame, its code, its
 * own register, a count, and that many pairs of a register here and a register there. Where it is `list`, there
 * follow a count and that many words.
 */
export const INSTRUCTIONS = {
  move: 'to from',
  moveTwo: 'to from to from',
  int: 'to value',
  literal: 'to address',
  add: 'to a b',
  sub: 'to a b',
  mul: 'to a b',
  div: 'to a b',
  rem: 'to a b',
  addK: 'to a k',
  mulK: 'to a k',
  divK: 'to a k',
  remK: 'to a k',
  mulKAdd: 'to a k b',
  addRemK: 'to a b k',
  eq: 'to a b',
  ne: 'to a b',
  lt: 'to a b',
  le: 'to a b',
  and: 'to a b',
  or: 'to a b',
  not: 'to a',
  // These go on if the condition holds, and to `otherwise` if not.
  ifEq: 'a b otherwise',
  ifNe: 'a b otherwise',
  ifLt: 'a b otherwise',
  ifLe: 'a b otherwise',
  ifEqK: 'a k otherwise',
  ifNeK: 'a k otherwise',
  ifLtK: 'a k otherwise',
  ifGtK: 'a k otherwise',
  // The instructions on other values. `tag` is that of the result, and 0 for a long or a float.
  wide: 'to low high',
  calculate: 'to a b calculation',
  box: 'to a type', // The type word goes in the header, for the trace.
  unbox: 'x',
  tuple: 'to type list',
  part: 'to a index tag',
  length: 'to a',
  // The list has the arguments of one of `VALUE_FUNCTIONS`: a register for each value, or the word itself for a type.
  apply: 'to tag function list',
  retain: 'a',
  release: 'a',
  printInt: 'a mode',
  printString: 'a mode',
  scan: 'to kind',
  eof: 'to',
  sleep: 'milliseconds',
  pause: 'a',
  ask: 'to key value',
  unreachable: '',
  end: '',
  jump: 'code',
  moveJump: 'to from code',
  cut: 'to sign closure',
  ccut: 'to closure',
  mix: 'rule closure',
  fork: 'rule closure',
  fwd: 'x y sign',
  close: 'x',
  let: 'x value',
  send: 'x closure',
  pass: 'x value rule',
  select: 'x label tag',
  // The reads that can follow a `yield` stay together, from `recv` to `case`.
  recv: 'x to sign',
  // A `recv` that skips the `settle` after it if what came is a value already.
  recvValue: 'x to sign',
  recvty: 'x to',
  case: 'x targets',
  // Reads the item that ends a session into the endpoint's own register.
  settle: 'x rule',
  yield: 'x',
  flush: 'x',
  force: 'x sign',
  serve: 'x header closure',
  call: 'server to sign',
  use: 'x sign',
  discard: 'x',
  cell: 'x content',
  empty: 'x',
  // Skips the `content` after it, unless it has to wait for the cell.
  take: 'x to',
  content: 'x to',
  put: 'x content',
} as const;

export type InstructionName = keyof typeof INSTRUCTIONS;

/** What `calculate` can do. Each is named after its step and the sort of its first operand, and some have no second. */
export const CALCULATIONS = `
  negInt absInt minInt maxInt bitandInt bitorInt bitxorInt shlInt shrInt ushrInt toLongInt toFloatInt
  addLong subLong mulLong divLong remLong negLong absLong minLong maxLong eqLong neLong ltLong leLong
  bitandLong bitorLong bitxorLong shlLong shrLong ushrLong toIntLong toFloatLong
  addFloat subFloat mulFloat divFloat negFloat absFloat minFloat maxFloat eqFloat neFloat ltFloat leFloat
  sqrtFloat floorFloat ceilFloat toIntFloat toLongFloat`
  .trim()
  .split(/\s+/);
