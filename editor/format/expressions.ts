import { builders } from 'prettier/doc';
import type { Braced, Expression, ExpressionOf, Iteration, Local, Pattern } from '../../frontend/written.ts';
import type { Doc } from './comments.ts';
import type { Cursor } from './cursor.ts';
import { argumentList, braced, bracketed, chain, commas, narrow, unbroken, WIDTHS } from './layout.ts';
import { printAnnotation, printType } from './types.ts';

const { group, indent } = builders;

export function printExpression(at: Cursor, expression: Expression): Doc {
  switch (expression.kind) {
    case 'int':
    case 'float':
    case 'string':
    case 'bool':
      return at.token(expression.text);
    case 'name':
      return at.token(expression.name.text);
    case 'group':
      return printArguments(at, [expression.value]);
    case 'tuple':
      return printArguments(at, expression.parts);
    case 'unary':
      return [expression.operators.map(({ text }) => at.token(text)), printExpression(at, expression.operand)];
    case 'chain':
      return chain(at, expression, printExpression);
    case 'array':
      return printArray(at, expression);
    case 'map':
      return printMap(at, expression);
    case 'index':
      return [
        printExpression(at, expression.target),
        expression.keys.map((key) => unbroken(at, '[]', [key], printExpression)),
      ];
    case 'call':
      return [
        at.token(expression.callee.text),
        unbroken(at, '<>', expression.types, printType),
        printArguments(at, expression.args),
      ];
    case 'conditional':
      return group(narrow(at, WIDTHS.branches, () => printConditional(at, expression)));
    case 'locals':
      return group(printLocals(at, expression));
    case 'fold':
      return [at.word('for'), printIteration(at, expression.iteration), at.space(), printBraced(at, expression.body)];
  }
}

/** Alone in parentheses these stay next to them, since they break at brackets of their own, or cannot break. */
const HUGGED = new Set<Expression['kind']>(['array', 'map', 'tuple', 'fold', 'string', 'name', 'int', 'float', 'bool']);

export function printArguments(
  at: Cursor,
  linear: readonly Expression[],
  unrestricted: readonly Expression[] = [],
): Doc {
  const isHugged = linear.length === 1 && unrestricted.length === 0 && HUGGED.has(linear[0].kind);
  return isHugged
    ? unbroken(at, '()', linear, printExpression)
    : argumentList(at, linear, unrestricted, printExpression);
}

/** A space and a value, as after `=`. One whose lines must stand under each other starts on the next line. */
export function printValue(at: Cursor, value: Expression): Doc {
  const isTall = value.kind === 'conditional' || value.kind === 'locals';
  return isTall ? printHanging(at, value) : [at.space(), printExpression(at, value)];
}

function printHanging(at: Cursor, value: Expression): Doc {
  return group(indent([at.line(), printExpression(at, value)]));
}

/** The body of a function or a fold. */
export function printBraced(at: Cursor, { value }: Braced): Doc {
  const doc = braced(at, () => (value.kind === 'locals' ? printLocals(at, value) : printExpression(at, value)));
  return group(doc, { shouldBreak: value.kind === 'fold' });
}

export function printLocal(at: Cursor, { pattern, value }: Local): Doc {
  return [printPattern(at, pattern), at.space(), at.token('='), printValue(at, value)];
}

export function printIteration(at: Cursor, { item, over, upTo, carried }: Iteration): Doc {
  return [
    printPattern(at, item),
    at.infix('in'),
    printExpression(at, over),
    upTo ? [at.token('..'), printExpression(at, upTo)] : '',
    carried ? [at.infix('with'), printLocal(at, carried)] : '',
  ];
}

function printPattern(at: Cursor, pattern: Pattern): Doc {
  const shape =
    pattern.kind === 'tuple'
      ? unbroken(at, '()', pattern.parts, printPattern)
      : at.token(pattern.kind === 'name' ? pattern.name.text : '_');
  return [shape, printAnnotation(at, pattern.annotation)];
}

function printConditional(at: Cursor, { arms, otherwise }: ExpressionOf<'conditional'>): Doc {
  const tests = arms.map(({ condition, value }, index) => [
    index > 0 ? at.space() : '',
    [at.word('if'), printExpression(at, condition), at.space(), at.token('then'), printOutcome(at, value)],
    [isBlock(value) ? at.space() : at.line(), at.token('else')],
  ]);
  return [tests, printOutcome(at, otherwise)];
}

/** Local values in parentheses, which are laid out as the braces of a process are. */
const isBlock = (value: Expression): boolean => value.kind === 'group' && value.value.kind === 'locals';

/** What follows `then` or `else`. Unless it is a block, it goes to the next line rather than break. */
function printOutcome(at: Cursor, value: Expression): Doc {
  return isBlock(value) ? [at.space(), printExpression(at, value)] : printHanging(at, value);
}

function printLocals(at: Cursor, { locals, body }: ExpressionOf<'locals'>): Doc {
  return narrow(at, WIDTHS.steps, () => [
    locals.map((local) => [at.word('let'), printLocal(at, local), at.token(';'), at.step()]),
    printExpression(at, body),
  ]);
}

function isNumber(expression: Expression): boolean {
  const { kind } = expression.kind === 'unary' ? expression.operand : expression;
  return kind === 'int' || kind === 'float';
}

function printArray(at: Cursor, { parts, hasLastComma }: ExpressionOf<'array'>): Doc {
  if (parts.length === 0) return [at.token('['), at.token(']')];
  return bracketed(at, '[]', () => [
    parts.every(isNumber) ? printNumbers(at, parts) : commas(at, parts, printExpression),
    hasLastComma ? at.token(',') : '',
  ]);
}

/** As many on a line as fit. */
function printNumbers(at: Cursor, numbers: readonly Expression[]): Doc {
  return numbers.map((number, index) =>
    index > 0 ? [at.token(','), group([at.step(), printExpression(at, number)])] : printExpression(at, number),
  );
}

function printMap(at: Cursor, { entries, hasLastComma }: ExpressionOf<'map'>): Doc {
  if (entries.length === 0) return [at.token('['), at.token(':'), at.token(']')];
  const printEntry = (_: Cursor, { key, value }: (typeof entries)[number]): Doc => [
    printExpression(at, key),
    at.token(':'),
    printValue(at, value),
  ];
  return bracketed(at, '[]', () => [commas(at, entries, printEntry), hasLastComma ? at.token(',') : '']);
}
