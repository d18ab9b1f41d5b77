import type { Type } from '../../../bytecode-spec/types.ts';
import type { Span } from '../../source.ts';
import type { Expression, Iteration, Local, Name } from '../../syntax.ts';
import { recordScope } from '../recording.ts';
import type { Scope } from '../scope.ts';
import { typeCall } from './calls.ts';
import { fit, need, withLongLiteralsLast } from './fit.ts';
import { typeNumber } from './literals.ts';
import { apply, binary, unary } from './operations.ts';
import { fitNextRound, typeIteration, typeLocal } from './patterns.ts';
import { typeName } from './reads.ts';
import type { Term, TypedIteration, TypedLocal, TypedPattern } from './terms.ts';

// The typing rules of expressions.

type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

/** Works out the types in an expression. This emits nothing, and spends no name. */
export function infer(scope: Scope, expression: Expression): Term {
  const { types, environment, definition } = scope;
  const span = expression;
  switch (expression.kind) {
    case 'int':
    case 'float':
      return typeNumber(scope, expression);
    case 'bool':
    case 'string':
      return { kind: 'constant', value: expression.value, type: environment.values.scalars[expression.kind], span };
    case 'name':
      return typeName(scope, expression.name);
    case 'unary':
      return inferUnary(scope, expression);
    case 'chain':
      return inferChain(scope, expression);
    case 'tuple': {
      const slots = expression.parts.map((_, at) => definition.unknowns.at(expression, at));
      const operands = expression.parts.map((part, at) => fit(scope, infer(scope, part), slots[at], 'this part'));
      return { kind: 'tuple', operands, type: types.make('tuple', slots), span };
    }
    case 'array': {
      const [element, operands] = alike(scope, expression, 0, expression.parts, 'like the others, this element');
      return { kind: 'array', operands, type: types.make('array', [element]), span };
    }
    case 'map':
      return inferMap(scope, expression);
    case 'index':
      return expression.keys.reduce((target, key) => index(scope, target, key), infer(scope, expression.target));
    case 'call': {
      const operands = expression.args.map((argument) => infer(scope, argument));
      return typeCall(scope, { callee: expression.callee, types: expression.types, operands, span });
    }
    case 'conditional':
      return inferConditional(scope, expression);
    case 'locals':
      return inferLocals(scope, expression);
    case 'fold':
      return inferFold(scope, expression);
  }
}

/** Types expressions that must have one type, and gives that type too. */
function alike(
  scope: Scope,
  whole: Expression,
  role: number,
  parts: readonly Expression[],
  what: string,
): [Type, Term[]] {
  const common = scope.definition.unknowns.at(whole, role);
  const terms = parts.map((part) => infer(scope, part));
  return [common, withLongLiteralsLast(terms, (term) => fit(scope, term, common, what))];
}

function inferUnary(scope: Scope, { operators, operand }: ExpressionOf<'unary'>): Term {
  const minus = operators.at(-1);
  const isNegative = minus?.text === '-' && (operand.kind === 'int' || operand.kind === 'float');
  const inner = isNegative ? typeNumber(scope, operand, minus) : infer(scope, operand);
  const applied = isNegative ? operators.slice(0, -1) : operators;
  return applied.reduceRight((term, operator) => unary(scope, operator, term), inner);
}

function inferChain(scope: Scope, chain: ExpressionOf<'chain'>): Term {
  const { operators } = chain;
  if (operators[0].text !== 'and' && operators[0].text !== 'or') {
    const next = (left: Term, operator: Name, at: number): Term =>
      binary(scope, operator, left, infer(scope, chain.operands[at + 1]));
    return operators.reduce(next, infer(scope, chain.operands[0]));
  }
  const operands = chain.operands.map((operand, at) => {
    const { text } = operators[Math.min(at, operators.length - 1)];
    return need(scope, infer(scope, operand), 'bool', `\`${text}\``);
  });
  return { kind: 'logic', operators, operands, type: scope.environment.values.scalars.bool, span: chain };
}

function inferMap(scope: Scope, map: ExpressionOf<'map'>): Term {
  const [keyParts, valueParts] = [map.entries.map(({ key }) => key), map.entries.map(({ value }) => value)];
  const [key, keys] = alike(scope, map, 0, keyParts, 'like the others, this key');
  const [value, values] = alike(scope, map, 1, valueParts, 'like the others, this value');
  const operands = keys.flatMap((term, at) => [term, values[at]]);
  return { kind: 'map', operands, type: scope.types.make('map', [key, value]), span: map };
}

function index(scope: Scope, target: Term, key: Expression): Term {
  const { text } = scope.definition.resolution.source;
  const span = { start: target.span.start, end: text[key.end] === ']' ? key.end + 1 : key.end };
  return apply(scope, 'index', [target, infer(scope, key)], { user: '`[...]`', span, at: span });
}

function inferConditional(scope: Scope, conditional: ExpressionOf<'conditional'>): Term {
  const conditions = conditional.arms.map(({ condition }) => need(scope, infer(scope, condition), 'bool', '`if`'));
  const branches = [...conditional.arms.map(({ value }) => value), conditional.otherwise];
  const [type, values] = alike(scope, conditional, 0, branches, 'like the others, this branch');
  const arms = conditions.map((condition, at) => ({ condition, value: values[at] }));
  return { kind: 'conditional', arms, otherwise: values[arms.length], type, span: conditional };
}

/** `let pattern = value`. Its type is settled here, but for what an empty array or map leaves unknown. */
export function inferLocal(scope: Scope, { pattern, value }: Local): TypedLocal {
  const { unknowns } = scope.definition;
  const since = unknowns.clock;
  const local = typeLocal(scope, pattern, infer(scope, value));
  unknowns.freeze(local.pattern.type, since);
  return local;
}

/** Tells an editor that the names of these patterns can be used from here to the end of `place`. */
function enter(scope: Scope, patterns: readonly TypedPattern[], place: Span): void {
  if (!scope.definition.notes) return;
  scope.patterns = [...scope.patterns, ...patterns];
  recordScope(scope, place);
}

function inferLocals(scope: Scope, expression: ExpressionOf<'locals'>): Term {
  const outer = scope.patterns;
  const locals = expression.locals.map((written) => {
    const local = inferLocal(scope, written);
    enter(scope, [local.pattern], { start: written.value.end, end: expression.end });
    return local;
  });
  const body = infer(scope, expression.body);
  scope.patterns = outer;
  return { kind: 'locals', locals, body, type: body.type, span: expression };
}

export function inferIteration(scope: Scope, syntax: Iteration): TypedIteration {
  const { over, upTo, carried } = syntax;
  const optional = (expression: Expression | null | undefined): Term | undefined =>
    expression ? infer(scope, expression) : undefined;
  return typeIteration(scope, syntax, [infer(scope, over), optional(upTo), optional(carried?.value)]);
}

/** What is carried starts with the type of its first value, and an `int` in it is widened if a round needs that. */
function inferFold(scope: Scope, fold: ExpressionOf<'fold'>): Term {
  const outer = scope.patterns;
  const iteration = inferIteration(scope, fold);
  const carried = iteration.carried as TypedLocal;
  enter(scope, [carried.pattern, iteration.item], fold.body);
  const body = fitNextRound(scope, infer(scope, fold.body), carried);
  scope.patterns = outer;
  return { kind: 'fold', iteration, body, type: carried.pattern.type, span: fold };
}
