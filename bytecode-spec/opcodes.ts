import type { Coded } from './codes.ts';

/**
 * What may follow an opcode, in order:
 *
 * - `dst`: the register that the instruction writes
 * - `reg`, `regs`: one register that it reads, or a counted list of them
 * - `int`, `long`, `float`: a constant of that sort; `index`: an unsigned number
 * - `string`, `process`: an index into that section
 * - `type`, `types`: one type, or a counted list of them
 * - `closure`: the registers that move to a new frame, then the code of that frame
 * - `branch`, `branches`: code that goes on in this frame, or a counted list of such code
 */
export type Operand =
  | 'dst'
  | 'reg'
  | 'regs'
  | 'int'
  | 'long'
  | 'float'
  | 'index'
  | 'string'
  | 'process'
  | 'type'
  | 'types'
  | 'closure'
  | 'branch'
  | 'branches';

export interface Opcode extends Coded {
  readonly operands: readonly Operand[];
  /** Whether the instruction is the last of its block. */
  readonly ends: boolean;
}

const v1 = (code: number, ...operands: Operand[]): Opcode => ({ code, since: 1, operands, ends: false });
const v2 = (code: number, ...operands: Operand[]): Opcode => ({ code, since: 2, operands, ends: false });
const ending = (opcode: Opcode): Opcode => ({ ...opcode, ends: true });

/**
 * Every instruction of the format, with the version that brought it. instructions.md and values.md give the typing rules.
 *
 * In the comments, `d` is the `dst`, `x` and `y` are registers with endpoints, `a`, `b` and `c` are the other registers
 * in order, `n` is a number, `A` a type, and `P` a closure or a branch. A name in brackets is the paper's for the rule.
 */
export const OPCODES = {
  end: ending(v1(0x00)), // End this process.
  jump: ending(v1(0x01, 'process', 'types', 'regs')), // Become the named process, with these arguments.
  cut: v1(0x02, 'dst', 'type', 'closure'), // d := one end of a new session; P gets the other, of type A. [SCut]
  ccut: v1(0x03, 'dst', 'type', 'closure'), // As `cut`, with P and the rest in two threads. [SCutp]
  mix: v1(0x04, 'closure'), // Run P, then the rest. [SMix]
  fork: v1(0x05, 'closure'), // Run P, with the rest in a new thread. [SMixp]
  fwd: ending(v1(0x06, 'reg', 'reg')), // Join the far sides of x and y. [Sfwd]
  if: v1(0x07, 'reg', 'branch'), // Go on with P if a is true, and with the rest if not.
  unreachable: ending(v1(0x08)), // End the run with an error.
  fail: ending(v2(0x09, 'reg')), // End the run with an error whose message is a.

  close: ending(v1(0x10, 'reg')), // End the session x. [S1]
  wait: v1(0x11, 'reg'), // Wait for the end of x. [S⊥]
  send: v1(0x12, 'reg', 'closure'), // Write on x a new session, which P provides. [S⊗]
  pass: v1(0x13, 'reg', 'reg'), // Write on x the value, server or endpoint in a. [S⊗]
  recv: v1(0x14, 'dst', 'reg'), // d := the session that is read from x. [S⅋]
  select: v1(0x15, 'reg', 'index'), // Write label n on x. [S⊕]
  case: ending(v1(0x16, 'reg', 'branches')), // Read a label from x, and go on with its branch. [S&]
  sendty: v1(0x17, 'reg', 'type'), // Write the type A on x. [S∃]
  recvty: v1(0x18, 'reg'), // Read a type from x into the next type variable. [S∀]
  yield: v1(0x19, 'reg'), // Let the reader of x catch up, though there is more to write. [Sμ]
  force: v1(0x1a, 'reg'), // If x is to be read next, let its far side see what was written. [S-]
  let: ending(v1(0x1b, 'reg', 'reg')), // End the session x with the value or server in a.
  read: v1(0x1c, 'dst', 'reg'), // d := the value that ends x.

  serve: v1(0x20, 'dst', 'reg'), // End x with a server. The rest is its body, where d is a client's session. [S!]
  why: v1(0x21, 'dst', 'reg'), // d := the server that ends x. [S?]
  call: v1(0x22, 'dst', 'reg'), // d := a new session with the server in a. [Scall]
  affine: v1(0x23, 'reg'), // Offer the rest of the block on x, to be used or discarded.
  use: v1(0x24, 'reg'), // Start the affine session that x is offered.
  discard: v1(0x25, 'reg'), // Free the affine session that x is offered, without running it.
  lift: v1(0x26, 'reg'), // Regard x, a usage of a cell, as an affine session.

  cell: ending(v1(0x28, 'reg', 'reg')), // End x with a cell that holds a.
  empty: ending(v1(0x29, 'reg')), // End x with an empty cell.
  take: v1(0x2a, 'dst', 'reg'), // Lock the cell x. d := its content.
  put: v1(0x2b, 'reg', 'reg'), // Fill the cell x with a, and unlock it.
  release: v1(0x2c, 'reg'), // Give up x, a usage of a cell.
  share: v1(0x2d, 'reg', 'index', 'closure'), // As `fork`, with a usage of x on both sides. n says who has its lock.
  sshare: v1(0x2e, 'reg', 'index', 'closure'), // As `mix`, with a usage of x on both sides.

  int: v1(0x30, 'dst', 'int'), // d := n
  bool: v1(0x31, 'dst', 'index'), // d := n == 1
  string: v1(0x32, 'dst', 'string'), // d := string n of the file
  add: v1(0x33, 'dst', 'reg', 'reg'), // d := a + b
  sub: v1(0x34, 'dst', 'reg', 'reg'), // d := a - b
  mul: v1(0x35, 'dst', 'reg', 'reg'), // d := a * b
  div: v1(0x36, 'dst', 'reg', 'reg'), // d := a / b, rounded towards 0 for integers
  rem: v1(0x37, 'dst', 'reg', 'reg'), // d := a % b, with the sign of a
  eq: v1(0x38, 'dst', 'reg', 'reg'), // d := a == b
  ne: v1(0x39, 'dst', 'reg', 'reg'), // d := a != b
  lt: v1(0x3a, 'dst', 'reg', 'reg'), // d := a < b
  le: v1(0x3b, 'dst', 'reg', 'reg'), // d := a <= b
  and: v1(0x3c, 'dst', 'reg', 'reg'), // d := whether a and b are both true
  or: v1(0x3d, 'dst', 'reg', 'reg'), // d := whether a or b is true
  not: v1(0x3e, 'dst', 'reg'), // d := whether a is false
  concat: v1(0x3f, 'dst', 'reg', 'reg'), // d := the string or array a, then b
  show: v1(0x40, 'dst', 'reg'), // d := a as text, where a is no string
  ord: v1(0x41, 'dst', 'reg'), // d := the first code point of a, or 0

  print: v1(0x48, 'reg'), // Write a to the output.
  println: v1(0x49, 'reg'), // Write a and a line feed to the output.
  scan: v1(0x4a, 'dst', 'index'), // d := the next thing in the input. n is a code of SCANS.
  sleep: v1(0x4b, 'index'), // Pause this thread for n milliseconds.
  pause: v2(0x4c, 'reg'), // Pause this thread for a milliseconds, or for 0 if a is negative.
  eprint: v2(0x4d, 'reg'), // Write a to the error output.
  eprintln: v2(0x4e, 'reg'), // Write a and a line feed to the error output.
  eof: v2(0x4f, 'dst'), // d := whether the input is at its end
  args: v2(0x50, 'dst'), // d := the arguments of the run

  long: v2(0x58, 'dst', 'long'), // d := n
  float: v2(0x59, 'dst', 'float'), // d := n
  neg: v2(0x5a, 'dst', 'reg'), // d := -a
  abs: v2(0x5b, 'dst', 'reg'), // d := a without its sign
  min: v2(0x5c, 'dst', 'reg', 'reg'), // d := the lesser of a and b
  max: v2(0x5d, 'dst', 'reg', 'reg'), // d := the greater of a and b
  toInt: v2(0x5e, 'dst', 'reg'), // d := a as an int: a long wraps, a float truncates and saturates
  toLong: v2(0x5f, 'dst', 'reg'), // d := a as a long: a float truncates and saturates
  toFloat: v2(0x60, 'dst', 'reg'), // d := the float nearest to a
  sqrt: v2(0x61, 'dst', 'reg'), // d := the square root of a
  floor: v2(0x62, 'dst', 'reg'), // d := a rounded down
  ceil: v2(0x63, 'dst', 'reg'), // d := a rounded up
  exp: v2(0x64, 'dst', 'reg'), // d := e to the power a
  log: v2(0x65, 'dst', 'reg'), // d := the natural logarithm of a
  pow: v2(0x66, 'dst', 'reg', 'reg'), // d := a to the power b
  sin: v2(0x67, 'dst', 'reg'), // d := the sine of a
  cos: v2(0x68, 'dst', 'reg'), // d := the cosine of a
  atan2: v2(0x69, 'dst', 'reg', 'reg'), // d := the angle of the point whose y is a and whose x is b
  fixed: v2(0x6a, 'dst', 'reg', 'reg'), // d := a as text, with b digits after the point
  bitand: v2(0x6b, 'dst', 'reg', 'reg'), // d := the bits that are set in both a and b
  bitor: v2(0x6c, 'dst', 'reg', 'reg'), // d := the bits that are set in a or b
  bitxor: v2(0x6d, 'dst', 'reg', 'reg'), // d := the bits in which a and b differ
  shl: v2(0x6e, 'dst', 'reg', 'reg'), // d := a shifted left by b, modulo the width of a
  shr: v2(0x6f, 'dst', 'reg', 'reg'), // d := a shifted right by b, with copies of its sign coming in
  ushr: v2(0x70, 'dst', 'reg', 'reg'), // d := a shifted right by b, with zeros coming in
  chr: v2(0x71, 'dst', 'reg'), // d := the string of the one code point a

  tuple: v2(0x78, 'dst', 'regs'), // d := (a, b, ...)
  part: v2(0x79, 'dst', 'reg', 'index'), // d := part n of the tuple a
  array: v2(0x7a, 'dst', 'type', 'regs'), // d := [a, b, ...], which has type A
  map: v2(0x7b, 'dst', 'type', 'regs'), // d := [a: b, ...], which has type A
  length: v2(0x7c, 'dst', 'reg'), // d := how many code points, elements or entries a has
  index: v2(0x7d, 'dst', 'reg', 'reg'), // d := a[b]
  slice: v2(0x7e, 'dst', 'reg', 'reg', 'reg'), // d := the string or array a, from b up to but without c
  find: v2(0x7f, 'dst', 'reg', 'reg'), // d := where b first is in the string or array a, or -1
  filled: v2(0x80, 'dst', 'reg', 'reg'), // d := an array of a elements, each of them b
  set: v2(0x81, 'dst', 'reg', 'reg', 'reg'), // d := the array or map a, but with c at b
  push: v2(0x82, 'dst', 'reg', 'reg'), // d := the array a, then the element b
  has: v2(0x83, 'dst', 'reg', 'reg'), // d := whether the map a has the key b
  get: v2(0x84, 'dst', 'reg', 'reg', 'reg'), // d := a[b] if the map a has the key b, and c if not
  remove: v2(0x85, 'dst', 'reg', 'reg'), // d := the map a without the key b
  keys: v2(0x86, 'dst', 'reg'), // d := the keys of the map a, in order
  values: v2(0x87, 'dst', 'reg'), // d := the values of the map a, in order
} as const satisfies Record<string, Opcode>;

/**
 * `ask dst key posted` posts an int and any value or endpoint to the host, and blocks until it answers. The answer is
 * an int if the instruction has no type. Otherwise it has the type `types[0]`, and is a value if `imm` is 0 and an
 * endpoint if it is 1. The host adds `ask` to a program for sessions with JavaScript, and no file can hold it.
 */
export type Op = keyof typeof OPCODES | 'ask';

/** Whether the instruction's closure starts with an endpoint of its own, after the registers that it captures. */
export function bindsEndpoint(op: Op): boolean {
  return op === 'cut' || op === 'ccut' || op === 'send' || op === 'share' || op === 'sshare';
}

/** Whether the instruction's blocks run in the frame of the instruction itself. */
export function branches(op: string): boolean {
  return op === 'if' || op === 'case';
}

/** Whether the instruction writes a message on its endpoint, and the session goes on. */
export function isWrite(op: string): boolean {
  return op === 'send' || op === 'pass' || op === 'select' || op === 'sendty';
}

export function startsThread(op: string): boolean {
  return op === 'ccut' || op === 'fork' || op === 'share';
}
