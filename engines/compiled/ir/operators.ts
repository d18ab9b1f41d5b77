import { mayLeaveHole, PARAMETERS, RESULTS, VALUE_FUNCTIONS, type ValueFunctionName } from '../../value-functions.ts';
import { choose, type Expression, type Operand, type Operation, type Operator, operation, type Width } from './ir.ts';

// The operators of the IR, and the functions that apply them.

const WIDTHS: Record<string, Width> = { i: 'i32', l: 'i64', f: 'f64' };

/** A signature is its operands, a colon and its result, if any: `i` is `i32`, `l` is `i64`, `f` is `f64` and `_` an effect. */
export function operator(
  kind: Operator['kind'],
  name: string,
  signature: string,
  hasEffect: boolean,
  code: readonly number[] = [],
): Operator {
  const [operands, result] = signature.split(':');
  return {
    kind,
    name,
    operands: [...operands].map((letter) => WIDTHS[letter]),
    result: WIDTHS[result],
    hasEffect,
    mindsCounts: false,
    code,
  };
}

const mindingCounts = (plain: Operator): Operator => ({ ...plain, mindsCounts: true });

/** The opcodes for `i32`, `i64` and `f64`, where there is one. `above` and `ushr` are unsigned. */
const INSTRUCTIONS = {
  isZero: ['x:i', 0x45, 0x50],
  eq: ['xx:i', 0x46, 0x51, 0x61],
  ne: ['xx:i', 0x47, 0x52, 0x62],
  lt: ['xx:i', 0x48, 0x53, 0x63],
  gt: ['xx:i', 0x4a, 0x55, 0x64],
  above: ['xx:i', 0x4b, 0x56],
  le: ['xx:i', 0x4c, 0x57, 0x65],
  ge: ['xx:i', 0x4e, 0x59, 0x66],
  atLeast: ['xx:i', 0x4f, 0x5a],
  add: ['xx:x', 0x6a, 0x7c, 0xa0],
  sub: ['xx:x', 0x6b, 0x7d, 0xa1],
  mul: ['xx:x', 0x6c, 0x7e, 0xa2],
  div: ['xx:x', 0x6d, 0x7f, 0xa3],
  rem: ['xx:x', 0x6f, 0x81],
  and: ['xx:x', 0x71, 0x83],
  or: ['xx:x', 0x72, 0x84],
  xor: ['xx:x', 0x73, 0x85],
  shl: ['xx:x', 0x74, 0x86],
  shr: ['xx:x', 0x75, 0x87],
  ushr: ['xx:x', 0x76, 0x88],
  abs: ['x:x', undefined, undefined, 0x99],
  neg: ['x:x', undefined, undefined, 0x9a],
  ceil: ['x:x', undefined, undefined, 0x9b],
  floor: ['x:x', undefined, undefined, 0x9c],
  sqrt: ['x:x', undefined, undefined, 0x9f],
  min: ['xx:x', undefined, undefined, 0xa4],
  max: ['xx:x', undefined, undefined, 0xa5],
  /** Evaluates both sides, and needs no branch. */
  select: ['xxi:x', 0x1b, 0x1b, 0x1b],
} as const;
export type InstructionName = keyof typeof INSTRUCTIONS;

const LETTERS = { i32: 'i', i64: 'l', f64: 'f' } as const;
const COLUMNS = { i32: 1, i64: 2, f64: 3 } as const;
const instructions: Record<Width, Partial<Record<InstructionName, Operator>>> = { i32: {}, i64: {}, f64: {} };

/** Applies the instruction for the width of its operands. */
export function apply(name: InstructionName, ...operands: Operand[]): Operation {
  const word = typeof operands[0] === 'number' ? operands[1] : operands[0];
  const width = (typeof word === 'object' && word.width) || 'i32';
  let known = instructions[width][name];
  if (!known) {
    const row: readonly [string, ...(number | undefined)[]] = INSTRUCTIONS[name];
    const code = row[COLUMNS[width]];
    if (code === undefined) throw new Error(`the IR has no \`${name}\` for ${width}`);
    known = operator('instruction', name, row[0].replaceAll('x', LETTERS[width]), false, [code]);
    instructions[width][name] = known;
  }
  return operation(known, operands);
}

export const isZero = (word: Operand): Operation => apply('isZero', word);

export function isApplicationOf<Name extends string>(
  expression: Expression | undefined,
  name: Name,
): expression is Operation & { operator: { name: Name } } {
  return expression?.kind === 'operation' && expression.operator.name === name;
}

const conversion = (name: string, signature: string, ...code: number[]): Operator =>
  operator('instruction', name, signature, false, code);

/** A float becomes an integer by truncating, and saturates. The last two keep the bits as they are. */
export const CONVERSIONS = {
  wrap: conversion('wrap', 'l:i', 0xa7),
  widen: conversion('widen', 'i:l', 0xac),
  widenUnsigned: conversion('widenUnsigned', 'i:l', 0xad),
  intToFloat: conversion('toFloat', 'i:f', 0xb7),
  longToFloat: conversion('toFloat', 'l:f', 0xb9),
  floatToInt: conversion('toInt', 'f:i', 0xfc, 0x02),
  floatToLong: conversion('toLong', 'f:l', 0xfc, 0x06),
  bitsOfFloat: conversion('bitsOf', 'f:l', 0xbd),
  floatOfBits: conversion('floatOfBits', 'l:f', 0xbf),
} as const;

export const convert = (name: keyof typeof CONVERSIONS, word: Expression): Operation =>
  operation(CONVERSIONS[name], [word]);

/** The same bits in a word of another width. It loses nothing on the way to a wider word and back. */
export function recast(word: Expression, width: Width): Expression {
  if (word.width === width) return word;
  if (word.width === 'i64') return convert(width === 'i32' ? 'wrap' : 'floatOfBits', word);
  return recast(convert(word.width === 'i32' ? 'widenUnsigned' : 'bitsOfFloat', word), width);
}

// The byte after the opcode of a memory access is its alignment. The immediate is its offset.
const LOADS = {
  i32: operator('immediate', 'load', 'i:i', false, [0x28, 2]),
  i64: operator('immediate', 'load', 'i:l', false, [0x29, 2]),
  f64: operator('immediate', 'load', 'i:f', false, [0x2b, 2]),
};
const VALUE_LOADS = { i32: { ...LOADS.i32 }, i64: { ...LOADS.i64 }, f64: { ...LOADS.f64 } };
const STORES = {
  i32: operator('immediate', 'store', 'ii:', true, [0x36, 2]),
  i64: operator('immediate', 'store', 'il:', true, [0x37, 2]),
  f64: operator('immediate', 'store', 'if:', true, [0x39, 2]),
};
const LOAD_BYTE = operator('immediate', 'loadByte', 'i:i', false, [0x2d, 0]);
const STORE_BYTE = operator('immediate', 'storeByte', 'ii:', true, [0x3a, 0]);

export const load = (base: Operand, offset = 0, width: Width = 'i32'): Operation =>
  operation(LOADS[width], [base], offset);
/** A load from a string, a tuple or an array, which gives the same word for as long as that value is alive. */
export const loadFromValue = (base: Operand, offset: number, width: Width = 'i32'): Operation =>
  operation(VALUE_LOADS[width], [base], offset);
export const isLoadFromValue = ({ operator, width }: Operation): boolean => !!width && operator === VALUE_LOADS[width];
export const loadByte = (base: Operand, offset = 0): Operation => operation(LOAD_BYTE, [base], offset);
export const store = (base: Operand, offset: number, value: Operand): Operation =>
  operation(STORES[(typeof value === 'object' && value.width) || 'i32'], [base, value], offset);

export const storeByte = (base: Operand, offset: number, value: Operand): Operation =>
  operation(STORE_BYTE, [base, value], offset);

const AFTER = operator('instruction', 'after', '_i:i', true);

/** Has the effect, and then gives the word. */
export const after = (effect: Expression, word: Expression): Operation => operation(AFTER, [effect, word]);

/** `quick` if all the tests hold. Each has a `slow` of its own, since V8 would compute `a and b` and then test that. */
export function whenAll(tests: readonly Expression[], quick: Expression, slow: () => Expression): Expression {
  return tests.reduceRight((inner, test) => choose(test, inner, slow()), quick);
}

/** Whether the object at an address is of that kind, which is the low byte of its header. */
export const kindIs = (address: Expression, kind: number): Operation => apply('eq', loadByte(address), kind);

/** emit/macros.ts has their code, which may use an operand twice: so each is a variable or a constant. */
export const MACROS = {
  /** The address of this worker's state. */
  worker: operator('macro', 'worker', ':i', false),
  budget: operator('macro', 'budget', ':i', false),
  setBudget: operator('macro', 'setBudget', 'i:', true),
  /** The immediate is the size of the block. */
  allocate: operator('macro', 'allocate', ':i', true),
  free: operator('macro', 'free', 'i:', true),
  /** For an object that counts its references. `releaseValue` may have the size of a value that holds no others. */
  retain: operator('macro', 'retain', 'i:', true),
  release: mindingCounts(operator('macro', 'release', 'i:', true)),
  releaseValue: mindingCounts(operator('macro', 'releaseValue', 'i:', true)),
  isUnique: mindingCounts(operator('macro', 'isUnique', 'i:i', false)),
  /** Loads a word that another worker may write. */
  peek: operator('macro', 'peek', 'i:i', false),
  /** Changes a word from the second operand to the third. Gives 1, and changes nothing, if it held something else. */
  cannotChange: mindingCounts(operator('macro', 'cannotChange', 'iii:i', true)),
  /** Of integers, by a divisor that is not 0. */
  quotient: operator('macro', 'quotient', 'ii:i', false),
  remainder: operator('macro', 'remainder', 'ii:i', false),
  longQuotient: operator('macro', 'longQuotient', 'll:l', false),
  longRemainder: operator('macro', 'longRemainder', 'll:l', false),
} as const;
export type MacroName = keyof typeof MACROS;

export const macro = (name: MacroName, operands: Operand[] = [], immediate = 0): Operation =>
  operation(MACROS[name], operands, immediate);

export const THIS_WORKER = macro('worker');
export const BUDGET = macro('budget');

/** The machine's exports for the heap, sessions and threads. assembly/ documents each. */
const MACHINE_FUNCTIONS = {
  refill: 'i:i',
  allocateBlock: 'i:i',
  freeBlock: 'ii:',
  release: 'i:',
  nextProcess: ':i',
  spawn: 'il:',
  sleep: 'ii:',
  newPort: 'i:i',
  nextPort: 'i:i',
  freePort: 'i:',
  deliver: 'ii:',
  awaitPort: 'ii:',
  throttle: 'ii:',
  awaitCell: 'ii:',
  passOn: 'ii:i',
  awaitInput: 'i:',
  ask: 'iiii:',
  failAt: 'iii:',
} as const;
export type MachineFunction = keyof typeof MACHINE_FUNCTIONS;

const machineOperators = new Map<string, Operator>();

function call(name: string, describe: () => Operator, operands: Operand[]): Operation {
  const known = machineOperators.get(name) ?? describe();
  machineOperators.set(name, known);
  return operation(known, operands);
}

export const machine = (name: MachineFunction, ...operands: Operand[]): Operation =>
  call(name, () => mindingCounts(operator('machine', name, MACHINE_FUNCTIONS[name], true)), operands);

function describeValueFunction(name: ValueFunctionName): Operator {
  const { parameters, result } = VALUE_FUNCTIONS[name];
  const mindsCounts = mayLeaveHole(name) || parameters.some((parameter) => parameter.startsWith('taken'));
  const operands = parameters.map((parameter) => PARAMETERS[parameter]);
  return { kind: 'machine', name, operands, result: RESULTS[result], hasEffect: true, mindsCounts, code: [] };
}

export const valueFunction = (name: ValueFunctionName, operands: Operand[]): Operation =>
  call(name, () => describeValueFunction(name), operands);
