import type { Expression, FunctionDefinition, Local, Pattern } from '../generate/expression-terms.ts';
import type { Term } from '../generate/terms.ts';
import { Input } from './input.ts';
import { APPROXIMATE, fixedApproximately, operate } from './operations.ts';
import { Failure, itemsOf, sizeOf, Undecided, type Value } from './values.ts';

/** Gives the value of a name. `place` tells apart two readings of one server. */
export type Lookup = (name: string, place: Expression) => Value;

/** The transitions that a program may make, and the scalars in all the values that it may compute. */
const MOST_WORK = 60_000;

/** The operations that may wait for the operands beside them, so that they can be done in place. */
const PUT_OFF = ['set', 'push', 'remove', 'tuple'];

const isPutOff = (operand: Expression): boolean =>
  operand.kind === 'apply' &&
  (PUT_OFF.includes(operand.operator) || (operand.operator === 'slice' && operand.type.kind === 'array'));

/** The names that a pattern gives to a value or its parts. */
export function match(pattern: Pattern, value: Value): [string, Value][] {
  if (pattern.kind !== 'tuple') return pattern.kind === 'name' ? [[pattern.name, value]] : [];
  return pattern.parts.flatMap((part, at) => match(part, itemsOf(value)[at]));
}

function binding(lookup: Lookup, bound: [string, Value][]): Lookup {
  const values = new Map(bound);
  return (name, place) => values.get(name) ?? lookup(name, place);
}

function fails(operand: Expression, compute: (operand: Expression) => Value): boolean {
  try {
    compute(operand);
    return false;
  } catch (error) {
    if (error instanceof Failure) return true;
    throw error;
  }
}

/** From left to right. An update may be made after the operands beside it, so if both fail, either error may be reported. */
function computeAll(operands: readonly Expression[], compute: (operand: Expression) => Value): Value[] {
  return operands.map((operand, at) => {
    try {
      return compute(operand);
    } catch (error) {
      const mayWait = error instanceof Failure && isPutOff(operand);
      throw mayWait && operands.slice(at + 1).some((later) => fails(later, compute)) ? new Undecided() : error;
    }
  });
}

/** The meaning of expressions, once the endpoints and servers in them have been read. */
export class Evaluator {
  readonly input: Input;
  private readonly functions: ReadonlyMap<string, FunctionDefinition>;
  private work = 0;

  constructor(private readonly term: Term) {
    this.input = new Input(term.input);
    this.functions = new Map(term.functions.flat().map((each) => [each.name, each]));
  }

  charge(work: number) {
    this.work += work;
    if (this.work > MOST_WORK) throw new Undecided();
  }

  evaluate(expression: Expression, lookup: Lookup): Value {
    const part = (inner: Expression) => this.evaluate(inner, lookup);
    switch (expression.kind) {
      case 'literal':
        return expression.value;
      case 'apply':
        return this.apply(expression, part);
      case 'conditional':
        return part(expression.operands[part(expression.operands[0]) ? 1 : 2]);
      case 'let': {
        const { local, result } = expression;
        return this.evaluate(result, binding(lookup, match(local.pattern, part(local.value))));
      }
      case 'call': {
        const { parameters, result } = this.functions.get(expression.callee) as FunctionDefinition;
        const given = new Map(computeAll(expression.operands, part).map((value, at) => [parameters[at].name, value]));
        return this.evaluate(result, (name) => given.get(name) as Value);
      }
      case 'fold': {
        const { item, over, upTo, carried } = expression.iteration;
        const { pattern, value: start } = carried as Local;
        const round = (state: Value, each: Value) =>
          this.evaluate(expression.result, binding(lookup, [...match(item, each), ...match(pattern, state)]));
        return this.items(part(over), upTo && part(upTo)).reduce(round, part(start));
      }
      default:
        return lookup(expression.name, expression);
    }
  }

  /** What a fold or a loop goes over. */
  items(over: Value, upTo: Value | undefined): readonly Value[] {
    if (upTo === undefined) return itemsOf(over);
    const length = Math.max(0, Number(upTo) - Number(over));
    this.charge(length);
    return Array.from({ length }, (_, at) => Number(over) + at);
  }

  private apply(
    { operator, type, operands }: Expression & { kind: 'apply' },
    part: (inner: Expression) => Value,
  ): Value {
    const [first, second] = operands;
    if (operator === 'and') return part(first) && part(second);
    if (operator === 'or') return part(first) || part(second);
    if (operator === 'eof') return this.input.hasEnded;
    if (operator === 'args') return [...this.term.args];
    if (operator === 'fixed' && first.kind === 'apply' && APPROXIMATE.includes(first.operator)) {
      return fixedApproximately(part(first) as number, part(second) as number);
    }
    const result = operate(operator, type.kind, computeAll(operands, part));
    this.charge(sizeOf(result));
    return result;
  }
}
