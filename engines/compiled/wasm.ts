import { type Expression, type Operand, type Operation, operation } from './ir.ts';

// The WebAssembly instructions that the compiled engine uses.

export const WASM = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  const: 0x41,
  wideConst: 0x42,
  void: 0x40,
  i32: 0x7f,
  i64: 0x7e,
} as const;

/** The locals that every function starts with. The arguments of blocks follow them. */
export const LOCALS = { budget: 0, code: 1, spare: 2, wide: 3, arguments: 4 } as const;

const BINARY = {
  eq: 0x46,
  ne: 0x47,
  lt: 0x48,
  gt: 0x4a,
  above: 0x4b,
  le: 0x4c,
  ge: 0x4e,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  div: 0x6d,
  rem: 0x6f,
  and: 0x71,
  or: 0x72,
  shr: 0x76,
} as const;
export type Binary = keyof typeof BINARY;

const BINARY_CODES = Object.fromEntries(Object.entries(BINARY).map(([name, code]) => [name, [code]]));

export const binary = (name: Binary, a: Operand, b: Operand): Operation => operation(BINARY_CODES[name], a, b);

export function isBinary(expression: Expression | undefined, name: Binary): expression is Operation {
  return expression?.kind === 'operation' && expression.code === BINARY_CODES[name];
}

/** Evaluates both sides, and needs no branch. */
export const select = (yes: Operand, no: Operand, condition: Operand): Operation =>
  operation([0x1b], yes, no, condition);
export const isZero = (a: Operand): Operation => operation([0x45], a);

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

/** Gives the bytes of an instruction with one unsigned operand, making each only once. */
function withOperand(...prefix: number[]): (operand: number) => number[] {
  const known: number[][] = [];
  return (operand) => {
    known[operand] ??= prefix.concat(unsigned(operand));
    return known[operand];
  };
}

// The second byte of a memory access is its alignment, and the operand is its offset.
const LOAD = withOperand(0x28, 2);
const LOAD_BYTE = withOperand(0x2d, 0);
const LOAD_HALF = withOperand(0x2f, 1);
const STORE = withOperand(0x36, 2);
const ATOMIC_LOAD = withOperand(0xfe, 0x10, 2);
const ATOMIC_ADD = withOperand(0xfe, 0x1e, 2);
const COMPARE_EXCHANGE = withOperand(0xfe, 0x48, 2);
const GET = withOperand(WASM.localGet);
const SET = withOperand(WASM.localSet);
const TEE = withOperand(WASM.localTee);

export const load = (base: Operand, offset = 0): Operation => operation(LOAD(offset), base);
export const loadByte = (base: Operand): Operation => operation(LOAD_BYTE(0), base);
export const loadHalf = (base: Operand, offset: number): Operation => operation(LOAD_HALF(offset), base);
export const store = (base: Operand, offset: number, value: Operand): Operation =>
  operation(STORE(offset), base, value);
export const atomicLoad = (base: Operand, offset: number): Operation => operation(ATOMIC_LOAD(offset), base);

/** These two give what was there before. */
export const atomicAdd = (base: Operand, offset: number, amount: Operand): Operation =>
  operation(ATOMIC_ADD(offset), base, amount);
export const compareExchange = (base: Operand, offset: number, expected: Operand, value: Operand): Operation =>
  operation(COMPARE_EXCHANGE(offset), base, expected, value);

export const getLocal = (local: number): Operation => operation(GET(local));
export const setLocal = (local: number, value: Operand): Operation => operation(SET(local), value);
export const teeLocal = (local: number, value: Operand): Operation => operation(TEE(local), value);
export const ignore = (value: Operand): Operation => operation([WASM.drop], value);

/** Evaluates only the side that the condition chooses. `type` is that of both sides. */
export function choose(type: 'i32' | 'void', condition: Operand, yes: Operand, no: Operand = operation([])): Operation {
  return operation([WASM.end], operation([WASM.if, WASM[type]], condition), operation([WASM.else], yes), no);
}

/** Effects, then perhaps a value. */
export const sequence = (...parts: Operand[]): Operation => operation([], ...parts);

/** The 64-bit instructions, for input and for division by multiplication. */
export const WIDE = { fromUnsigned: 0xad, fromSigned: 0xac, wrap: 0xa7, mul: 0x7e, shr: 0x88, lessThan: 0x53 } as const;

export function wideConstant(value: number): Operation {
  const bytes: number[] = [WASM.wideConst];
  let rest = value;
  for (; rest >= 0x40; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
  return operation([...bytes, rest]);
}
