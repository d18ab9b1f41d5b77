import {
  type Expression,
  eachExpression,
  type FunctionDefinition,
  type Iteration,
  type Local,
  type Pattern,
  variablesOf,
} from '../expression-terms.ts';
import { type Bound, type Scope, type Style, spell } from './style.ts';
import { valueType } from './types.ts';

/** How tightly each form binds. `and` and `or` are never mixed without parentheses, and comparisons do not chain. */
const [OPEN, LOGIC, COMPARISON, SUM, PRODUCT, PREFIX, ATOM] = [0, 1, 2, 3, 4, 5, 6];

const INFIX: Record<string, number> = {
  and: LOGIC,
  or: LOGIC,
  '+': SUM,
  '-': SUM,
  '*': PRODUCT,
  '/': PRODUCT,
  '%': PRODUCT,
};
for (const operator of ['==', '!=', '<', '<=', '>', '>=']) INFIX[operator] = COMPARISON;

type Printed = [text: string, tightness: number];

export const boundBy = (...patterns: (Pattern | undefined)[]): Bound[] =>
  patterns.flatMap(variablesOf).map(({ name }) => ({ name, isValue: true }));

export function namesIn(value: Expression): Set<string> {
  const names = new Set<string>();
  eachExpression(value, (part) => 'name' in part && names.add(part.name));
  return names;
}

/** An expression, in parentheses if it binds less tightly than `least`. Those of a `let` are never left out. */
export function expression(style: Style, scope: Scope, value: Expression, least = OPEN): string {
  const [text, tightness] = printed(style, scope, value);
  const isNeedless = tightness !== ATOM && style.uses('needless parentheses', 0.05);
  return tightness < least || value.kind === 'let' || isNeedless ? `(${text})` : text;
}

/** The body of a function or a fold, which may start with `let`. */
const body = (style: Style, scope: Scope, value: Expression) => `{ ${printed(style, scope, value)[0]} }`;

function printed(style: Style, scope: Scope, value: Expression): Printed {
  const part = (inner: Expression, least = OPEN) => expression(style, scope, inner, least);
  switch (value.kind) {
    case 'literal': {
      const text = constant(style, value);
      return [text, text.startsWith('-') ? PREFIX : ATOM];
    }
    case 'apply':
      return operation(style, scope, value);
    case 'call': {
      const isInferred = value.types.length === 0 || style.uses('a function without type arguments', 0.7);
      const types = isInferred ? '' : `<${value.types.map((type) => valueType(style, type)).join(', ')}>`;
      return [`${value.callee}${types}(${value.operands.map((each) => part(each)).join(', ')})`, ATOM];
    }
    case 'conditional': {
      style.note('a conditional expression');
      const [condition, first, second] = value.operands;
      return [`if ${part(condition, LOGIC)} then ${part(first, LOGIC)} else ${part(second)}`, OPEN];
    }
    case 'let': {
      style.note('a local value in an expression');
      const inner = style.bind(scope, boundBy(value.local.pattern), () => namesIn(value.result));
      return [`let ${local(style, scope, inner, value.local)}; ${printed(style, inner, value.result)[0]}`, OPEN];
    }
    case 'fold': {
      style.note('a fold');
      const { item, carried } = value.iteration;
      const inner = style.bind(scope, boundBy(carried?.pattern, item), () => namesIn(value.result));
      return [`${iteration(style, scope, inner, value.iteration)} ${body(style, inner, value.result)}`, OPEN];
    }
    default:
      if (value.kind === 'served') style.note('a server read as a value');
      return [spell(scope, value.name), ATOM];
  }
}

function constant(style: Style, { value, isFloat }: Expression & { kind: 'literal' }): string {
  if (typeof value === 'string' || typeof value === 'boolean') return JSON.stringify(value);
  if (isFloat) return Object.is(value, -0) ? '-0.0' : /[.e]/.test(`${value}`) ? `${value}` : `${value}.0`;
  if (typeof value === 'bigint') style.note('a long literal');
  return style.extended && value > 9 && style.uses('a hexadecimal literal', 0.1)
    ? `0x${value.toString(16)}`
    : `${value}`;
}

function operation(style: Style, scope: Scope, { operator, operands }: Expression & { kind: 'apply' }): Printed {
  const part = (at: number, least = OPEN) => expression(style, scope, operands[at], least);
  const parts = () => operands.map((_, at) => part(at));
  style.note(`(${operator})`);
  if (operator in INFIX) {
    const tightness = INFIX[operator];
    const [, right] = operands;
    const goesOn = tightness === LOGIC && right.kind === 'apply' && right.operator === operator;
    const least = [tightness + Number(tightness <= COMPARISON), tightness + Number(!goesOn)];
    return [`${part(0, least[0])} ${operator} ${part(1, least[1])}`, tightness];
  }
  if (operands.length === 0 && (operator === 'array' || operator === 'map')) style.note('an empty collection');
  if (operator === 'set' && operands.length > 3) style.note('a nested set');
  switch (operator) {
    case 'widen':
      return operands[0].kind === 'let' ? [part(0), ATOM] : printed(style, scope, operands[0]);
    case 'negate':
    case '!':
      return [`${operator === '!' ? '!' : '-'}${part(0, ATOM)}`, PREFIX];
    case 'index':
      return [`${part(0, ATOM)}[${part(1)}]`, ATOM];
    case 'tuple':
      return [`(${parts().join(', ')})`, ATOM];
    case 'array':
      return [`[${parts().join(', ')}]`, ATOM];
    case 'map': {
      const entries = parts().map((text, at) => (at === 0 ? '' : at % 2 === 0 ? ', ' : ': ') + text);
      return [`[${entries.join('') || ':'}]`, ATOM];
    }
    default:
      return [`${operator}(${parts().join(', ')})`, ATOM];
  }
}

function pattern(style: Style, scope: Scope, taken: Pattern): string {
  if (taken.kind === 'name') return spell(scope, taken.name);
  style.note(taken.kind === 'tuple' ? 'a tuple pattern' : 'a part that is ignored');
  return taken.kind === 'tuple' ? `(${taken.parts.map((part) => pattern(style, scope, part)).join(', ')})` : '_';
}

/** The value is written in the `outer` scope, and the pattern in the `inner` one. */
export function local(style: Style, outer: Scope, inner: Scope, bound: Local): string {
  if (bound.annotation) style.note('a local with a type');
  const annotation = bound.annotation ? `: ${valueType(style, bound.annotation)}` : '';
  return `${pattern(style, inner, bound.pattern)}${annotation} = ${expression(style, outer, bound.value)}`;
}

export function iteration(style: Style, outer: Scope, inner: Scope, { item, over, upTo, carried }: Iteration): string {
  style.note(upTo ? 'a range' : 'the items of a collection');
  if (carried) style.note('a carried value');
  const items = [over, ...(upTo ? [upTo] : [])].map((each) => expression(style, outer, each, SUM)).join('..');
  return `for ${pattern(style, inner, item)} in ${items}${carried ? ` with ${local(style, outer, inner, carried)}` : ''}`;
}

export function functionGroup(style: Style, group: readonly FunctionDefinition[]): string {
  const members = group.map(({ name, variables, parameters, type, recurs, result }) => {
    style.note(variables.length > 0 ? 'a generic function' : 'a function');
    if (recurs) style.note(group.length > 1 ? 'mutual functions' : 'a recursive function');
    const scope = style.declare(
      undefined,
      parameters.map((each) => ({ name: each.name, isValue: true })),
    );
    const generic = variables.length > 0 ? `<${variables.join(', ')}>` : '';
    const typed = parameters.map((each) => `${each.name}: ${valueType(style, each.type)}`);
    return `${name}${generic}(${typed.join(', ')}): ${valueType(style, type)} ${body(style, scope, result)}`;
  });
  return `fun ${members.join('\nand ')};;\n`;
}
