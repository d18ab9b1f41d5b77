import type { Op } from '../../bytecode-spec/opcodes.ts';
import { isValueSort, type ValueSort } from '../../bytecode-spec/program.ts';
import { dual, isDual } from '../../bytecode-spec/types.ts';
import type { Span } from '../source.ts';
import type { Expression, Name } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import { promote, useAll } from './implicit.ts';
import { refuse } from './log.ts';
import { lookup } from './names.ts';
import type { Scope } from './scope.ts';
import { cannot, describe, show } from './wording.ts';

export interface Value extends Span {
  readonly variable: number;
  readonly sort: ValueSort;
}

/** The modality that an expression is lifted through. It bounds the linear names that the expression may read. */
export type Lifting = 'none' | 'affine' | '!';

export const SORT_WORDS: Record<ValueSort, string> = {
  int: 'an integer',
  bool: 'a boolean',
  string: 'a string',
  long: 'a long',
  float: 'a float',
  compound: 'a tuple, an array or a map',
};

const ARITHMETIC: Record<string, Op> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '%': 'rem' };
const COMPARISONS: Record<string, Op> = { '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'lt', '>=': 'le' };
const LARGEST_INT = 2 ** 31 - 1;

/** The layers of `?` and `coaffine` that reading a name may go through. */
const MOST_LAYERS = 64;

export function expectSort(value: Value, sort: ValueSort, user: string): number {
  if (value.sort === sort) return value.variable;
  return refuse(value, `${user} needs ${SORT_WORDS[sort]}, but this is ${SORT_WORDS[value.sort]}`);
}

/** A number where only a literal may stand. */
export function literalNumber(literal: Name): number {
  const value = Number(literal.text);
  return value <= LARGEST_INT ? value : tooLarge(literal);
}

function tooLarge(span: Span): never {
  return refuse(span, 'this integer is too large', {
    hint: `integers have 32 bits: the largest is ${LARGEST_INT}`,
  });
}

/** Emits the code of an expression, from left to right. Both sides of `and` and `or` are evaluated. */
export function evaluate(scope: Scope, expression: Expression, lifting: Lifting = 'none'): Value {
  const { start, end } = expression;
  const constant = (sort: 'int' | 'bool' | 'string', imm: number): Value => ({
    variable: scope.code.compute(sort, { imm }, expression),
    sort,
    start,
    end,
  });
  switch (expression.kind) {
    case 'int':
      return expression.value > LARGEST_INT ? tooLarge(expression) : constant('int', expression.value);
    case 'bool':
      return constant('bool', Number(expression.value));
    case 'string':
      return constant('string', scope.environment.string(expression.value));
    case 'name':
      return readName(scope, expression.name, lifting);
    case 'unary': {
      const { operators, operand } = expression;
      const negated = operand.kind === 'int' && operand.value <= LARGEST_INT + 1 && operators.at(-1)?.text === '-';
      const inner = negated ? constant('int', -operand.value | 0) : evaluate(scope, operand, lifting);
      const remaining = negated ? operators.slice(0, -1) : operators;
      return remaining.reduceRight((value, operator) => unary(scope, operator, value), inner);
    }
    case 'chain': {
      const { operators, operands } = expression;
      if (operators[0].text === 'and' || operators[0].text === 'or') {
        // A run of one operator is associative, so it is folded as it goes and needs just one register.
        const runs: { value: Value; operator: Name }[] = [];
        for (const [at, operator] of operators.entries()) {
          const value = evaluate(scope, operands[at], lifting);
          const run = runs.at(-1)?.operator.text === operator.text ? runs.pop() : undefined;
          runs.push({ value: run ? binary(scope, run.operator, run.value, value) : value, operator });
        }
        const last = evaluate(scope, operands[operators.length], lifting);
        return runs.reduceRight((right, { value, operator }) => binary(scope, operator, value, right), last);
      }
      return operators.reduce(
        (left, operator, at) => binary(scope, operator, left, evaluate(scope, operands[at + 1], lifting)),
        evaluate(scope, operands[0], lifting),
      );
    }
    default:
      return refuse(expression, 'this kind of expression is not supported');
  }
}

function readName(scope: Scope, name: Name, lifting: Lifting): Value {
  const { types, environment } = scope;
  const named = promote(scope, lookup(scope, name));
  const mayBeLifted = lifting === 'none' || (lifting === 'affine' && environment.isDisposable(named.type));
  if (named.sort === 'endpoint' && !mayBeLifted) {
    refuse(name, `the linear name \`${name.text}\` cannot be part of a value of \`${lifting}\` type`, {
      label: `\`${name.text}\` ${describe(scope, named)}`,
      hint: 'such a value may be dropped, and a linear name may not; an `int` or a `!` type can be copied',
    });
  }
  let current: Binding = named;
  for (let layer = 0; layer < MOST_LAYERS; layer++) {
    const { variable, sort, type } = current;
    if (isValueSort(sort)) return { variable, sort, start: name.start, end: name.end };
    if (sort === 'server') {
      const called = scope.code.compute('call', { args: [variable] }, name);
      current = promote(scope, scope.bindings.add(scope.unnamed(called, type)));
      continue;
    }
    const head = types.head(environment.afterUses(type));
    const { kind } = types.node(head);
    if (!isValueSort(kind) || !isDual(head)) break;
    const value = scope.code.compute('read', { args: [scope.spend(useAll(scope, current), name)] }, name, name.text);
    return { variable: value, sort: kind, start: name.start, end: name.end };
  }
  const provides = isValueSort(types.node(types.head(named.type)).kind);
  const advice = `this end provides the value; the end that reads it has type ${show(scope, dual(named.type))}`;
  return cannot(scope, 'read a value from', name, named, provides ? advice : undefined);
}

function unary(scope: Scope, operator: Name, operand: Value): Value {
  const span = { start: operator.start, end: operand.end };
  const result = (sort: ValueSort, op: Op, ...args: number[]): Value => ({
    variable: scope.code.compute(op, { args }, span),
    sort,
    ...span,
  });
  const user = `\`${operator.text}\``;
  if (operator.text === '!') return result('bool', 'not', expectSort(operand, 'bool', user));
  if (operator.text === 'ord') return result('int', 'ord', expectSort(operand, 'string', user));
  return result('int', 'sub', scope.code.compute('int', {}, span), expectSort(operand, 'int', user));
}

function binary(scope: Scope, operator: Name, left: Value, right: Value): Value {
  const { text } = operator;
  const result = (sort: ValueSort, op: Op, args: number[]): Value => ({
    variable: scope.code.compute(op, { args }, operator),
    sort,
    start: left.start,
    end: right.end,
  });
  const both = (sort: ValueSort): number[] => [left, right].map((side) => expectSort(side, sort, `\`${text}\``));
  if (text === 'and' || text === 'or') return result('bool', text, both('bool'));
  if (text === '+' && (left.sort === 'string' || right.sort === 'string')) {
    const asText = ({ sort, variable }: Value): number =>
      sort === 'string' ? variable : scope.code.compute('show', { args: [variable] }, operator);
    return result('string', 'concat', [asText(left), asText(right)]);
  }
  if (text in ARITHMETIC) return result('int', ARITHMETIC[text], both('int'));
  if (left.sort !== right.sort) {
    refuse(operator, `cannot compare ${SORT_WORDS[left.sort]} with ${SORT_WORDS[right.sort]}`);
  }
  const operands = both(left.sort);
  return result('bool', COMPARISONS[text], text.startsWith('>') ? operands.reverse() : operands);
}
