import { isPatternVariable, type Pattern, SIGNATURES, type Signature } from '../../../bytecode-spec/operations.ts';
import type { Type } from '../../../bytecode-spec/types.ts';
import type { ValueKind } from '../../../bytecode-spec/value-types.ts';
import { oneOf } from '../../diagnostics.ts';
import type { Span } from '../../source.ts';
import type { Name } from '../../syntax.ts';
import type { Scope } from '../scope.ts';
import {
  broken,
  fit,
  fitElement,
  isLongLiteral,
  kindOf,
  need,
  stuck,
  tryFit,
  withLongLiteralsLast,
  wrong,
} from './fit.ts';
import type { Term } from './terms.ts';
import { aValueOf, conversionHint, groupingHint, KIND_WORDS, operandHint } from './value-wording.ts';
import { warnIfNeverEqual } from './words.ts';

// The types of operators and built-in functions. They come from the bytecode's own table, with widening on top.

export type Operation = keyof typeof SIGNATURES;

/** One use of an operation. */
export interface Use {
  /** What the source calls it, in backticks. */
  readonly user: string;
  readonly span: Span;
  /** The operator or the name of the function, which no other use has. */
  readonly at: Span;
}

/** The kind of value that a pattern asks for, unless it takes any. */
function kindWanted(pattern: Pattern): ValueKind | undefined {
  if (typeof pattern === 'object') return pattern.kind;
  return isPatternVariable(pattern) ? undefined : pattern;
}

const isNumber = (kind: string | undefined): boolean => kind === 'int' || kind === 'long' || kind === 'float';

function admits(pattern: Pattern, operand: Term, kind: string): boolean {
  const wanted = kindWanted(pattern);
  if (wanted === undefined || wanted === kind || kind === 'unknown' || kind === 'broken') return true;
  return (kind === 'int' && isNumber(wanted)) || (wanted === 'float' && isLongLiteral(operand));
}

/** Types an operation by the first of its signatures that admits the operands, which is the narrowest. */
export function apply(scope: Scope, op: Operation, operands: readonly Term[], use: Use): Term {
  const kinds = operands.map(({ type }) => kindOf(scope, type));
  let candidates: readonly Signature[] = SIGNATURES[op];
  for (let at = 0; at < operands.length; at++) {
    const left = candidates.filter((signature) => admits(signature.operands[at], operands[at], kinds[at]));
    if (left.length === 0) return misfit(scope, operands, at, candidates, use);
    candidates = left;
  }
  // An operand whose type is not known may be what decides between the signatures that are left.
  for (let at = 0; at < kinds.length; at++) {
    if (kinds[at] !== 'broken' && kinds[at] !== 'unknown') continue;
    const wanted = new Set(candidates.map((signature) => kindWanted(signature.operands[at])));
    if (wanted.size === 1) continue;
    if (kinds[at] === 'broken') return broken(scope, use.span, operands);
    return stuck(scope, operands[at], operands, wanted.has('int'));
  }
  const [signature] = candidates;
  const fitted = operands.map((operand, at) => {
    // An `int` that is only read here may still be widened by what is stored in it later.
    if (kinds[at] === 'int' && signature.operands[at] === 'int') return operand;
    const what = signature.operands[at] === 'key' ? 'the key' : `this operand of ${use.user}`;
    const fitOperand = signature.operands[at] === 'any' ? fitElement : fit;
    return fitOperand(scope, operand, instantiate(scope, signature.operands[at], use), what);
  });
  const type = instantiate(scope, signature.result, use);
  return { kind: 'operation', op, operands: fitted, type, span: use.span, at: use.at };
}

function instantiate(scope: Scope, pattern: Pattern, use: Use): Type {
  if (isPatternVariable(pattern)) return scope.definition.unknowns.at(use.at, pattern === 'key' ? 1 : 0);
  if (typeof pattern === 'string') return scope.environment.values.scalars[pattern];
  const parts = pattern.parts.map((part) => instantiate(scope, part, use));
  return scope.types.make(pattern.kind, parts);
}

/** Reports the operand that none of the signatures that are left admits. */
function misfit(scope: Scope, operands: readonly Term[], at: number, left: readonly Signature[], use: Use): Term {
  const operand = operands[at];
  const wanted = new Set(left.flatMap((signature) => kindWanted(signature.operands[at]) ?? []));
  const { scalars } = scope.environment.values;
  const [first, given] = [operands[0], operand].map(({ type }) => kindOf(scope, type));
  const isMixed = (first === 'long' && given === 'float') || (first === 'float' && given === 'long');
  if (isMixed && wanted.has(first)) {
    const hint = conversionHint(scope, first === 'long' ? operands[0] : operand, scalars.float);
    return wrong(scope, use.at, operands, `${use.user} cannot mix a long with a float`, { hint });
  }
  if (wanted.has('int')) wanted.delete('long');
  const [nearest] = wanted;
  const converted = isNumber(nearest) ? conversionHint(scope, operand, scalars[nearest as 'int']) : undefined;
  const grouping =
    at === 0 && operands.length === 2 && use.user === '`-`' ? groupingHint(scope, operand, use.at) : undefined;
  const hint = grouping ?? operandHint(scope, use.user, operands, operand) ?? converted;
  if (use.user === '`+`' && at === 0) wanted.add('string').add('array');
  const words = oneOf([...wanted].map((kind) => KIND_WORDS[kind]));
  const message = `${use.user} needs ${words}, but this is ${aValueOf(scope, operand.type)}`;
  return wrong(scope, operand.span, operands, message, { hint });
}

/** Any value as it prints. */
export function asText(scope: Scope, term: Term, at: Span = term.span): Term {
  const type = scope.environment.values.scalars.string;
  return term.type === type ? term : { kind: 'operation', op: 'show', operands: [term], type, span: term.span, at };
}

const ARITHMETIC: Record<string, Operation> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '%': 'rem' };
const COMPARISONS: Record<string, Operation> = { '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'lt', '>=': 'le' };

export function binary(scope: Scope, operator: Name, left: Term, right: Term): Term {
  const { text } = operator;
  const use = { user: `\`${text}\``, span: { start: left.span.start, end: right.span.end }, at: operator };
  if (Object.hasOwn(COMPARISONS, text)) return compare(scope, operator, left, right, use);
  const kinds = text === '+' ? [kindOf(scope, left.type), kindOf(scope, right.type)] : [];
  if (kinds.includes('string')) {
    return apply(scope, 'concat', [asText(scope, left, operator), asText(scope, right, operator)], use);
  }
  // The side whose type is not known may be a string, and then the other may be anything.
  if (kinds.includes('broken')) return broken(scope, use.span, [left, right]);
  if (!kinds.includes('array')) return apply(scope, ARITHMETIC[text], [left, right], use);
  const other = kinds[0] === 'array' ? 1 : 0;
  if (kinds[other] === 'array' || kinds[other] === 'unknown') return apply(scope, 'concat', [left, right], use);
  const message = `\`+\` cannot join ${aValueOf(scope, left.type)} with ${aValueOf(scope, right.type)}`;
  const hint = other === 1 ? 'to add one element, write `push(xs, v)`' : 'to put an element first, write `[v] + xs`';
  return wrong(scope, operator, [left, right], message, { hint });
}

function compare(scope: Scope, operator: Name, left: Term, right: Term, { span, at }: Use): Term {
  const common = left.type === right.type ? left.type : scope.definition.unknowns.at(operator);
  const operands = withLongLiteralsLast([left, right], (side) => tryFit(scope, side, common));
  if (!operands.every((side) => !!side)) {
    const message = `cannot compare ${aValueOf(scope, left.type)} with ${aValueOf(scope, right.type)}`;
    const [narrow, wide] = ['long', 'string'].includes(kindOf(scope, left.type)) ? [left, right] : [right, left];
    const hint = groupingHint(scope, left, operator) ?? conversionHint(scope, narrow, wide.type);
    return wrong(scope, operator, [left, right], message, { hint });
  }
  const { text } = operator;
  if (text === '==' || text === '!=') warnIfNeverEqual(scope, left, right);
  const type = scope.environment.values.scalars.bool;
  return { kind: 'operation', op: COMPARISONS[text], operands, type, span, at, isSwapped: text.startsWith('>') };
}

export function unary(scope: Scope, operator: Name, operand: Term): Term {
  const span = { start: operator.start, end: operand.span.end };
  const use = { user: `\`${operator.text}\``, span, at: span };
  if (operator.text === '!') return apply(scope, 'not', [need(scope, operand, 'bool', use.user)], use);
  return apply(scope, 'neg', [operand], use);
}

/** `set(container, key, ..., value)`, with a key for each level. */
export function update(scope: Scope, operands: readonly Term[], { span, at }: Use): Term {
  const { types, definition } = scope;
  const [container] = operands;
  const keys: Term[] = [];
  let level = container.type;
  for (const key of operands.slice(1, -1)) {
    const kind = kindOf(scope, level);
    if (kind === 'broken') return broken(scope, span, operands);
    if (kind === 'unknown') return stuck(scope, { span: container.span, type: level }, operands);
    if (kind !== 'array' && kind !== 'map') return cannotUpdate(scope, operands, keys.length, level);
    const { parts } = types.node(definition.unknowns.follow(level));
    keys.push(kind === 'array' ? need(scope, key, 'int', 'an index') : fit(scope, key, parts[0], 'the key'));
    level = parts[parts.length - 1];
  }
  const value = fitElement(scope, operands[operands.length - 1], level, 'what `set` stores here');
  return { kind: 'operation', op: 'set', operands: [container, ...keys, value], type: container.type, span, at };
}

function cannotUpdate(scope: Scope, operands: readonly Term[], depth: number, type: Type): Term {
  if (depth > 0) {
    const message = `\`set\` has one key too many: what the keys before this one lead to is ${aValueOf(scope, type)}`;
    return wrong(scope, operands[depth + 1].span, operands, message);
  }
  const hint = kindOf(scope, type) === 'string' ? 'make a new string with `slice` and `+`' : undefined;
  const message = `\`set\` needs an array or a map, but this is ${aValueOf(scope, type)}`;
  return wrong(scope, operands[0].span, operands, message, { hint });
}
