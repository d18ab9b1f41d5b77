import type { Step } from '../lower/steps.ts';
import type { Assembler } from './assembler.ts';
import type { InstructionName } from './instructions.ts';

// Arithmetic and comparisons on ints and bools. A dispatch costs more than any of these, so a constant becomes an operand
// of the instruction that uses it, and frequent pairs of steps become one instruction.

const BRANCHES = { eq: 'ifEq', ne: 'ifNe', lt: 'ifLt', le: 'ifLe' } as const;

/** How many constants may stand between two steps that are fused. */
const MOST_BETWEEN = 4;

/** The step that is the only reader of what `step` computes, if nothing but constants comes in between. */
function consumer({ next, dst }: Step): Step | undefined {
  let step = next;
  for (let left = MOST_BETWEEN; left > 0 && (step?.op === 'int' || step?.op === 'bool'); left--) step = step.next;
  if (!step || step.args.length > 2 || step.args[0] === step.args[1]) return undefined;
  return step.args.includes(dst) && step.dying.includes(dst) ? step : undefined;
}

/** A constant that can divide with no check. */
function divisor(out: Assembler, variable: number): number | undefined {
  const constant = out.constant(variable);
  return constant === 0 || constant === -1 ? undefined : constant;
}

/** The two operands, with a constant last where their order does not matter. */
function operandsOf(out: Assembler, { op, args }: Step): readonly number[] {
  const commutes = op === 'add' || op === 'mul' || op === 'eq' || op === 'ne';
  return commutes && out.constant(args[0]) !== undefined ? [args[1], args[0]] : args;
}

/** Emits an `add`, `sub`, `mul`, `div` or `rem`, and gives the last step that this took. */
export function emitArithmetic(out: Assembler, step: Step, op: 'add' | 'sub' | 'mul' | 'div' | 'rem'): Step {
  const [a, b] = operandsOf(out, step);
  const k = op === 'div' || op === 'rem' ? divisor(out, b) : out.constant(b);
  const user = consumer(step);
  const emit = (name: InstructionName, operands: number[], final = step): Step => {
    if (final !== step) out.advance(step);
    out.emit(name, out.result(final), ...operands);
    return final;
  };
  if (op === 'mul' && k !== undefined && user?.op === 'add') {
    return emit('mulKAdd', [out.read(a), k, out.read(user.args[user.args[0] === step.dst ? 1 : 0])], user);
  }
  const modulus = op === 'add' && user?.op === 'rem' ? divisor(out, user.args[1]) : undefined;
  if (modulus !== undefined && k === undefined) return emit('addRemK', [out.read(a), out.read(b), modulus], user);
  if (k === undefined) return emit(op, [out.read(a), out.read(b)]);
  return op === 'sub' ? emit('addK', [out.read(a), -k | 0]) : emit(`${op}K`, [out.read(a), k]);
}

/**
 * Emits a comparison. If only an `if` reads its result, this is a conditional instruction that lacks its last operand,
 * and that `if` is given back.
 */
export function emitComparison(out: Assembler, step: Step, op: keyof typeof BRANCHES): Step | undefined {
  const [a, b] = operandsOf(out, step);
  const user = consumer(step);
  if (user?.op !== 'if') {
    const operands = [out.read(a), out.read(b)];
    out.emit(op, out.result(step), ...operands);
    return undefined;
  }
  const [left, right] = [out.constant(a), out.constant(b)];
  const inclusive = Number(op === 'le');
  if (right !== undefined && (op === 'eq' || op === 'ne')) out.emit(`${BRANCHES[op]}K`, out.read(a), right);
  else if (right !== undefined && right < 0x7fffffff) out.emit('ifLtK', out.read(a), right + inclusive);
  else if (left !== undefined && left > -0x80000000) out.emit('ifGtK', out.read(b), left - inclusive);
  else out.emit(BRANCHES[op], out.read(a), out.read(b));
  out.advance(step);
  return user;
}
