import { fold, identityOperand } from '../../../bytecode-spec/fold.ts';
import type { Op } from '../../../bytecode-spec/opcodes.ts';
import { ERROR } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { constant, type Expression, isSameWord } from '../ir/ir.ts';
import { apply, convert, type InstructionName, isApplicationOf, isZero, machine, macro } from '../ir/operators.ts';
import type { Path } from './path.ts';

// The steps on numbers and booleans. The width of the first operand says which kind of number.

const CONVERSIONS = {
  toInt: { i64: 'wrap', f64: 'floatToInt' },
  toLong: { i32: 'widen', f64: 'floatToLong' },
  toFloat: { i32: 'intToFloat', i64: 'longToFloat' },
} as const;

const REMEMBERED_DIVISIONS = 4;

const BITS = { bitand: 'and', bitor: 'or', bitxor: 'xor' } as const;

/** A division is several instructions with a branch, so V8 would not see that two are the same. */
function divide(path: Path, op: 'div' | 'rem', dividend: Expression, divisor: Expression): Expression {
  const earlier = (wanted: typeof op): Expression | undefined =>
    path.divisions.find(
      (each) => each.op === wanted && isSameWord(each.dividend, dividend) && isSameWord(each.divisor, divisor),
    )?.result;
  const [same, quotient] = [earlier(op), earlier('div')];
  if (same) return same;
  if (quotient) return apply('sub', dividend, apply('mul', quotient, divisor));
  if (divisor.kind !== 'constant' || Number(divisor.value) === 0) {
    path.branch(isZero(divisor)).fail(machine('failAt', ERROR.division, path.position, 0));
  }
  const [narrow, wide] =
    op === 'div' ? (['quotient', 'longQuotient'] as const) : (['remainder', 'longRemainder'] as const);
  const result = path.let(macro(dividend.width === 'i32' ? narrow : wide, [dividend, divisor]));
  path.divisions = [...path.divisions.slice(1 - REMEMBERED_DIVISIONS), { op, dividend, divisor, result }];
  return result;
}

/** What WebAssembly has for floats alone. */
function onIntegers(op: 'neg' | 'abs' | 'min' | 'max', a: Expression, b: Expression): Expression {
  if (op === 'neg') return apply('sub', 0, a);
  if (op === 'abs') return apply('select', apply('sub', 0, a), a, apply('lt', a, 0));
  return apply('select', a, b, apply(op === 'min' ? 'lt' : 'gt', a, b));
}

/** A word that is 0 exactly when this one is. For `x % 8` that is `x & 7`, which needs no correction for the sign. */
function withSameZeros(word: Expression): Expression {
  const definition = word.kind === 'variable' ? word.definition : undefined;
  if (!isApplicationOf(definition, 'remainder') && !isApplicationOf(definition, 'longRemainder')) return word;
  const [dividend, divisor] = definition.operands;
  const size = divisor.kind === 'constant' ? Number(divisor.value) : 0;
  return size > 0 && size <= 2 ** 30 && (size & (size - 1)) === 0 ? apply('and', dividend, size - 1) : word;
}

const numberIn = (word: Expression): number | undefined => (word.kind === 'constant' ? Number(word.value) : undefined);

function folded({ op }: Step, operands: readonly Expression[]): Expression | undefined {
  if (operands.length === 0 || !operands.every(({ kind, width }) => kind === 'constant' && width === 'i32'))
    return undefined;
  if (op === 'toLong' || op === 'toFloat') return undefined;
  const result = fold(op as Op, operands.map(numberIn));
  return result === undefined ? undefined : constant(Number(result));
}

export function calculate(path: Path, step: Step): Expression {
  const { op, imm } = step;
  const operands = step.args.map((name) => path.word(name));
  const [a, b] = operands;
  const known = folded(step, operands);
  if (known) return known;
  const same = a?.width === 'i32' ? identityOperand(op as Op, operands.map(numberIn)) : undefined;
  if (same !== undefined) return operands[same];
  switch (op) {
    case 'int':
    case 'bool':
      return constant(imm);
    case 'long':
      return constant(step.bits, 'i64');
    case 'float':
      return constant(imm, 'f64');
    case 'eq':
    case 'ne':
      return apply(op, b.kind === 'constant' && Number(b.value) === 0 ? withSameZeros(a) : a, b);
    case 'not':
      return isZero(a);
    case 'div':
    case 'rem':
      return a.width === 'f64' ? apply(op, a, b) : divide(path, op, a, b);
    case 'neg':
    case 'abs':
    case 'min':
    case 'max':
      return a.width === 'f64' ? apply(op, ...operands) : onIntegers(op, a, b);
    case 'bitand':
    case 'bitor':
    case 'bitxor':
      return apply(BITS[op], a, b);
    case 'shl':
    case 'shr':
    case 'ushr':
      return apply(op, a, a.width === 'i64' ? convert('widen', b) : b);
    case 'toInt':
    case 'toLong':
    case 'toFloat': {
      const byWidth: Partial<Record<string, Parameters<typeof convert>[0]>> = CONVERSIONS[op];
      const conversion = byWidth[a.width as string];
      return conversion ? convert(conversion, a) : a;
    }
    default:
      return apply(op as InstructionName, ...operands);
  }
}
