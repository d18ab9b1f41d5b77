import { type Operand, type Operation, operation, type Width } from '../ir/ir.ts';
import { operator } from '../ir/operators.ts';

// The parts of WebAssembly that the IR has no operators for.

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
  localGet: 0x20,
  localSet: 0x21,
  void: 0x40,
} as const;

export const TYPE_CODES: Record<Width, number> = { i32: 0x7f, i64: 0x7e, f64: 0x7c };
export const CONSTANT_CODES: Record<Width, number> = { i32: 0x41, i64: 0x42, f64: 0x44 };

export interface Signature {
  readonly parameters: readonly Width[];
  readonly results: readonly Width[];
}

export interface WrittenFunction extends Signature {
  readonly body: Uint8Array;
}

const GET = operator('immediate', 'get', ':i', false, [WASM.localGet]);
const SET = operator('immediate', 'set', 'i:', true, [WASM.localSet]);
const TEE = operator('immediate', 'tee', 'i:i', true, [0x22]);

/** These three are for locals of 32 bits. */
export const getLocal = (local: number): Operation => operation(GET, [], local);
export const setLocal = (local: number, value: Operand): Operation => operation(SET, [value], local);
export const teeLocal = (local: number, value: Operand): Operation => operation(TEE, [value], local);

const SEQUENCE = operator('instruction', 'sequence', ':', true);

/** Effects, then perhaps a value. */
export function sequence(...parts: Operand[]): Operation {
  const made = operation(SEQUENCE, parts);
  return { ...made, width: made.operands[parts.length - 1].width };
}

const DROP = operator('instruction', 'drop', 'i:', true, [0x1a]);
export const ignore = (value: Operand): Operation => operation(DROP, [value]);

const ATOMICS = {
  load: operator('immediate', 'atomicLoad', 'i:i', true, [0xfe, 0x10, 2]),
  /** These two give what was there before. */
  add: operator('immediate', 'atomicAdd', 'ii:i', true, [0xfe, 0x1e, 2]),
  compareExchange: operator('immediate', 'compareExchange', 'iii:i', true, [0xfe, 0x48, 2]),
};

export const atomic = (name: keyof typeof ATOMICS, offset: number, ...operands: Operand[]): Operation =>
  operation(ATOMICS[name], operands, offset);
