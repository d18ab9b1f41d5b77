/**
 * What may follow an opcode, in order:
 *
 * - `dst`: the register that the instruction writes
 * - `reg`, `regs`: one register that it reads, or a counted list of them
 * - `int`: a signed constant; `index`: an unsigned one; `string`, `process`: an index into that section
 * - `type`, `types`: one type, or a counted list of them
 * - `closure`: the registers that move to a new frame, then the code of that frame
 * - `branch`, `branches`: code that goes on in this frame, or a counted list of such code
 */
export type Operand =
  | 'dst'
  | 'reg'
  | 'regs'
  | 'int'
  | 'index'
  | 'string'
  | 'process'
  | 'type'
  | 'types'
  | 'closure'
  | 'branch'
  | 'branches';

export interface Opcode {
  readonly code: number;
  readonly operands: readonly Operand[];
  /** Whether the instruction is the last of its block. */
  readonly ends: boolean;
}

const step = (code: number, ...operands: Operand[]): Opcode => ({ code, operands, ends: false });
const last = (code: number, ...operands: Operand[]): Opcode => ({ code, operands, ends: true });

/** Every instruction of the format. instructions.md gives each one's typing rule and transition. */
export const OPCODES = {
  end: last(0x00), // The process `()`.
  jump: last(0x01, 'process', 'types', 'regs'), // Become a named process.
  cut: step(0x02, 'dst', 'type', 'closure'), // [SCut]
  ccut: step(0x03, 'dst', 'type', 'closure'), // [SCutp]
  mix: step(0x04, 'closure'), // Run the closure, then the rest.
  fork: step(0x05, 'closure'), // [SMixp]
  fwd: last(0x06, 'reg', 'reg'), // [Sfwd]
  if: step(0x07, 'reg', 'branch'), // Take the branch if the register is true.
  unreachable: last(0x08), // Fail.

  close: last(0x10, 'reg'), // [S1]
  wait: step(0x11, 'reg'), // [S⊥]
  send: step(0x12, 'reg', 'closure'), // [S⊗]
  pass: step(0x13, 'reg', 'reg'), // [S⊗] of a value, a server or an endpoint, with no closure.
  recv: step(0x14, 'dst', 'reg'), // [S⅋]
  select: step(0x15, 'reg', 'index'), // [S⊕]
  case: last(0x16, 'reg', 'branches'), // [S&]
  sendty: step(0x17, 'reg', 'type'), // Write a type.
  recvty: step(0x18, 'reg'), // Read a type into the next type variable.
  yield: step(0x19, 'reg'), // Hand over to the reader before an unfolding.
  force: step(0x1a, 'reg'), // [S-] without the read that would follow it.
  let: last(0x1b, 'reg', 'reg'), // End a session with a value or a server.
  read: step(0x1c, 'dst', 'reg'), // Read the value that ends a session.

  serve: step(0x20, 'dst', 'reg'), // [S!]; the rest of the block is the server's body.
  why: step(0x21, 'dst', 'reg'), // [S?]
  call: step(0x22, 'dst', 'reg'), // [Scall]
  affine: step(0x23, 'reg'), // Offer the rest of the block, to be used or discarded.
  use: step(0x24, 'reg'), // Start an affine session.
  discard: step(0x25, 'reg'), // Free an affine session without running it.
  lift: step(0x26, 'reg'), // Regard a cell usage as an affine session.

  cell: last(0x28, 'reg', 'reg'), // End a session with a full cell.
  empty: last(0x29, 'reg'), // End a session with an empty cell.
  take: step(0x2a, 'dst', 'reg'), // Lock a cell and take its content.
  put: step(0x2b, 'reg', 'reg'), // Fill a cell and unlock it.
  release: step(0x2c, 'reg'), // Give up a usage.
  share: step(0x2d, 'reg', 'index', 'closure'), // `fork`, with a usage on both sides.
  sshare: step(0x2e, 'reg', 'index', 'closure'), // `mix`, with a usage on both sides.

  int: step(0x30, 'dst', 'int'),
  bool: step(0x31, 'dst', 'index'),
  string: step(0x32, 'dst', 'string'),
  add: step(0x33, 'dst', 'reg', 'reg'),
  sub: step(0x34, 'dst', 'reg', 'reg'),
  mul: step(0x35, 'dst', 'reg', 'reg'),
  div: step(0x36, 'dst', 'reg', 'reg'),
  rem: step(0x37, 'dst', 'reg', 'reg'),
  eq: step(0x38, 'dst', 'reg', 'reg'),
  ne: step(0x39, 'dst', 'reg', 'reg'),
  lt: step(0x3a, 'dst', 'reg', 'reg'),
  le: step(0x3b, 'dst', 'reg', 'reg'),
  and: step(0x3c, 'dst', 'reg', 'reg'),
  or: step(0x3d, 'dst', 'reg', 'reg'),
  not: step(0x3e, 'dst', 'reg'),
  concat: step(0x3f, 'dst', 'reg', 'reg'),
  show: step(0x40, 'dst', 'reg'), // An integer or a boolean as text.
  ord: step(0x41, 'dst', 'reg'), // The first code point of a string.

  print: step(0x48, 'reg'),
  println: step(0x49, 'reg'),
  scan: step(0x4a, 'dst', 'index'), // The index is into SCANS.
  sleep: step(0x4b, 'index'),
} as const satisfies Record<string, Opcode>;

/**
 * `ask dst key value` posts two registers to the host and blocks until it answers with a value of sort
 * `VALUE_SORTS[imm]`. The host adds it to a program for sessions with JavaScript, and no file can hold it.
 */
export type Op = keyof typeof OPCODES | 'ask';

/** What `scan` reads, by its index. */
export const SCANS = ['int', 'bool', 'line', 'character'] as const;

/** Whether the instruction's closure starts with an endpoint of its own, after the registers that it captures. */
export function bindsEndpoint(op: Op): boolean {
  return op === 'cut' || op === 'ccut' || op === 'send' || op === 'share' || op === 'sshare';
}

/** Whether the instruction's blocks run in the frame of the instruction itself. */
export function branches(op: Op): boolean {
  return op === 'if' || op === 'case';
}
