import { fold } from '../../bytecode-spec/fold.ts';
import type { Op } from '../../bytecode-spec/opcodes.ts';
import { ERROR } from '../layout.ts';
import type { Step } from '../lower/steps.ts';
import type { Compilation } from './compilation.ts';
import { call, constant, type Expression, operation } from './ir.ts';
import type { Trace } from './trace.ts';
import { type Binary, binary, choose, isBinary, isZero, select, WIDE, wideConstant } from './wasm.ts';

export function fail(compilation: Compilation, trace: Trace, error: number): void {
  trace.do(call('failAt', error, compilation.position(trace.site), 0));
  trace.emit({ kind: 'trap' });
}

/**
 * Division by a positive constant, as a multiplication. Leaving negative dividends to a branch that is rarely taken
 * makes this a third shorter than the engine's own sequence, which corrects for the sign.
 */
function divideByConstant(op: 'div' | 'rem', dividend: Expression, divisor: number): Expression {
  const shift = 31 + Math.ceil(Math.log2(divisor));
  const factor = Number((1n << BigInt(shift)) / BigInt(divisor)) + 1;
  const product = operation([WIDE.mul], operation([WIDE.fromUnsigned], dividend), wideConstant(factor));
  const quotient = operation([WIDE.shr, WIDE.wrap], product, wideConstant(shift));
  const quick = op === 'div' ? quotient : binary('sub', dividend, binary('mul', quotient, divisor));
  const general = choose('i32', binary('ge', dividend, 0), quick, binary(op, dividend, divisor));
  if (op === 'div' || !isPlainSum(dividend) || divisor >= 2 ** 30) return general;
  // A sum of residues is below twice the modulus, and then needs at most one subtraction.
  const reduced = select(dividend, binary('sub', dividend, divisor), binary('lt', dividend, divisor));
  return choose('i32', binary('above', 2 * divisor, dividend), reduced, general);
}

const definitionOf = (word: Expression): Expression | undefined =>
  word.kind === 'variable' ? word.definition : undefined;

function isPlainSum(word: Expression): boolean {
  const sum = definitionOf(word);
  return isBinary(sum, 'add') && !sum.operands.some((term) => isBinary(definitionOf(term), 'mul'));
}

function divide(compilation: Compilation, trace: Trace, op: 'div' | 'rem', a: Expression, b: Expression): Expression {
  if (b.kind === 'constant' && b.value > 0) {
    return (b.value & (b.value - 1)) === 0 ? binary(op, a, b) : divideByConstant(op, a, b.value);
  }
  fail(compilation, trace.branch(isZero(b)), ERROR.division);
  // WebAssembly traps on the one quotient that overflows, where ours wraps.
  return op === 'rem' ? binary(op, a, b) : choose('i32', binary('eq', b, -1), binary('sub', 0, a), binary(op, a, b));
}

/** The result of a step that only makes a value from values. */
export function compute(compilation: Compilation, trace: Trace, { op, args, imm }: Step): Expression {
  const { program, image, heap } = compilation;
  const [a, b] = args.map((name) => trace.word(name));
  const folded = fold(
    op as Op,
    [a, b].slice(0, args.length).map((word) => (word.kind === 'constant' ? word.value : undefined)),
  );
  if (folded !== undefined) return constant(Number(folded));
  switch (op) {
    case 'int':
    case 'bool':
      return constant(imm);
    case 'string': {
      const literal = constant(image.string(program.strings[imm]));
      trace.do(heap.retain(literal));
      return literal;
    }
    case 'not':
      return trace.let(isZero(a));
    case 'div':
    case 'rem':
      return trace.let(divide(compilation, trace, op, a, b));
    case 'concat':
    case 'compare':
      return trace.let(call(op, a, b), true);
    case 'ord':
      return trace.let(call(op, a), true);
    case 'show':
      return trace.let(call(program.sorts[args[0]] === 'int' ? 'showInt' : 'showBool', a), true);
    default:
      return trace.let(binary(op as Binary, a, b));
  }
}
