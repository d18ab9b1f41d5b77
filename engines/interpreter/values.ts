import { ByteWriter } from '../../bytecode-spec/byte-writer.ts';
import { NONE } from '../../bytecode-spec/program.ts';
import type { ValueType } from '../../bytecode-spec/value-types.ts';
import { TAG } from '../layout.ts';
import { isCounted, isWide, type Step } from '../lower/steps.ts';
import { VALUE_FUNCTIONS, type ValueFunctionName } from '../value-functions.ts';
import { type Assembler, codesOf } from './assembler.ts';
import { CALCULATIONS } from './instructions.ts';

// The instructions for steps on values, other than the arithmetic of ints.

const CALCULATION_CODES = codesOf(CALCULATIONS);
const FUNCTION_CODES = codesOf(Object.keys(VALUE_FUNCTIONS));

function tagOf(out: Assembler, variable: number): number {
  return variable !== NONE && isCounted(out.program.sorts[variable]) ? TAG.object : TAG.value;
}

function typeWordOf(out: Assembler, variable: number): number {
  return out.image.type(out.program.valueTypes[variable] as ValueType);
}

function emitCall(out: Assembler, name: ValueFunctionName, to: number, tag: number, operands: number[]): void {
  out.emit('apply', to, tag, FUNCTION_CODES[name]);
  out.list(operands);
}

function emitApply(out: Assembler, step: Step, name: ValueFunctionName): void {
  const operands = step.args.map((variable) => out.read(variable));
  if (VALUE_FUNCTIONS[name].parameters[0] === 'type') operands.unshift(typeWordOf(out, step.dst));
  emitCall(out, name, out.result(step), tagOf(out, step.dst), operands);
}

/** Emits a step that makes a value, or reads one from the outside. */
export function emitValue(out: Assembler, step: Step): void {
  const { op, args, imm, dst } = step;
  const { sorts } = out.program;
  switch (op) {
    case 'apply':
      return emitApply(out, step, step.applies as ValueFunctionName);
    case 'string':
    case 'array':
      return out.emit('literal', out.result(step), out.literal(step));
    case 'long':
    case 'float': {
      const bytes = op === 'long' ? new ByteWriter().long(step.bits) : new ByteWriter().float(imm);
      return out.emit('wide', out.result(step), ...new Int32Array(bytes.finish().buffer));
    }
    case 'tuple':
      return emitTuple(out, step);
    case 'scan': {
      const to = out.result(step);
      out.emit(op, to, imm);
      if (isWide(sorts[dst])) emitCall(out, 'scannedBits', to, TAG.value, []);
      return;
    }
  }
  const operands = args.map((variable) => out.read(variable));
  const to = out.result(step);
  switch (op) {
    case 'part':
      return out.emit(op, to, operands[0], imm, tagOf(out, dst));
    case 'and':
    case 'or':
    case 'not':
    case 'length':
    case 'eof':
    case 'ask':
      return out.emit(op, to, ...operands);
    default: {
      const sort = sorts[args[0]];
      const calculation = CALCULATION_CODES[op + sort[0].toUpperCase() + sort.slice(1)];
      return out.emit('calculate', to, operands[0], operands[operands.length - 1], calculation);
    }
  }
}

/** Each constant among the parts gets a register of its own for the time of the instruction. */
function emitTuple(out: Assembler, step: Step): void {
  const { registers } = out;
  const constants = new Set(step.args.filter((variable) => out.constant(variable) !== undefined));
  for (const variable of constants) out.emit('int', registers.assign(variable), out.constant(variable) as number);
  const parts = step.args.map((variable) => registers.offset(variable));
  for (const variable of constants) registers.forget(variable);
  out.emit('tuple', out.result(step), typeWordOf(out, step.dst));
  out.list(parts);
}

/** The call never returns, so the register of the message may stand for its result. */
export function emitFail(out: Assembler, { args: [message] }: Step): void {
  emitCall(out, 'failWith', out.read(message), TAG.value, [out.read(message)]);
}
