import { NONE } from '../../../bytecode-spec/program.ts';
import type { Type } from '../../../bytecode-spec/types.ts';
import { patternsIn } from '../../resolve/parts.ts';
import type { Iteration, Pattern } from '../../syntax.ts';
import { expectDistinct } from '../log.ts';
import { recordAnnotation, recordName } from '../recording.ts';
import type { Scope } from '../scope.ts';
import { broken, fit, kindOf, stuck, tryFit, wrong } from './fit.ts';
import { leavesOf, type Term, type TypedIteration, type TypedLocal, type TypedPattern } from './terms.ts';
import { aValueOf, conversionHint, showValueType } from './value-wording.ts';

// The types of what `let`, `with` and `for` bind.

/** A pattern with the types that it writes, and an unknown for each that it does not. */
function typePattern(scope: Scope, pattern: Pattern, isInStated = false): TypedPattern {
  const { unknowns, written, log } = scope.definition;
  const { annotation } = pattern;
  const isStated = isInStated || !!annotation;
  const parts = pattern.kind === 'tuple' ? pattern.parts.map((part) => typePattern(scope, part, isStated)) : [];
  const partTypes = parts.map(({ type }) => type);
  const shape = parts.length > 0 ? scope.types.make('tuple', partTypes) : undefined;
  const stated = annotation ? (log.attempt(() => written.value(annotation)) ?? unknowns.broken) : undefined;
  if (annotation && shape !== undefined && stated !== undefined && !unknowns.unify(shape, stated)) {
    log.error(annotation, `this pattern has type ${showValueType(scope, shape)}, not ${showValueType(scope, stated)}`);
    return spoilt(scope, { span: pattern, type: unknowns.broken, name: undefined, parts, isStated, variable: NONE });
  }
  const name = pattern.kind === 'name' ? pattern.name : undefined;
  return { span: pattern, type: shape ?? stated ?? unknowns.at(pattern), name, parts, isStated, variable: NONE };
}

/** The same pattern for a value that has an error: the names that got no type from it cause no further errors. */
function spoilt(scope: Scope, pattern: TypedPattern): TypedPattern {
  const { unknowns } = scope.definition;
  if (pattern.parts.length > 0) return { ...pattern, parts: pattern.parts.map((part) => spoilt(scope, part)) };
  return kindOf(scope, pattern.type) === 'unknown' ? { ...pattern, type: unknowns.broken } : pattern;
}

/** Makes the names of a pattern known to the expressions that follow. */
function introduce(scope: Scope, written: Pattern, pattern: TypedPattern): TypedPattern {
  const { resolution, localValues, notes } = scope.definition;
  for (const leaf of leavesOf(pattern)) {
    const symbol = leaf.name && resolution.localOf(leaf.name);
    if (!symbol) continue;
    localValues.set(symbol, leaf);
    recordName(scope, symbol.name, { valueType: leaf.type });
  }
  if (notes) recordTypesLeftOut(scope, written, pattern);
  return pattern;
}

/** For an editor, the type of each name that has none written on it or on a tuple around it. */
function recordTypesLeftOut(scope: Scope, written: Pattern, { name, type, parts }: TypedPattern): void {
  if (written.annotation) return;
  if (name) recordAnnotation(scope, name, { valueType: type });
  if (written.kind !== 'tuple') return;
  for (const [at, part] of written.parts.entries()) recordTypesLeftOut(scope, part, parts[at]);
}

function expectDistinctNames(scope: Scope, patterns: readonly Pattern[]): void {
  if (patterns.length === 1 && patterns[0].kind !== 'tuple') return;
  const names = patterns.flatMap(patternsIn).flatMap((each) => (each.kind === 'name' ? each.name : []));
  scope.definition.log.passes(() => expectDistinct(names, 'name'));
}

/** The pattern with `int` for each name that is written wider, where a value of type `given` has an `int`. */
function narrowed(scope: Scope, pattern: TypedPattern, given: Type): TypedPattern {
  const { types, definition, environment } = scope;
  const { int, long, float } = environment.values.scalars;
  if (pattern.parts.length === 0) {
    const isWide = pattern.isStated && [long, float].includes(definition.unknowns.follow(pattern.type));
    return isWide && definition.unknowns.follow(given) === int ? { ...pattern, type: int } : pattern;
  }
  const node = types.node(definition.unknowns.follow(given));
  if (node.kind !== 'tuple' || node.parts.length !== pattern.parts.length) return pattern;
  const parts = pattern.parts.map((part, at) => narrowed(scope, part, node.parts[at]));
  if (parts.every((part, at) => part === pattern.parts[at])) return pattern;
  const partTypes = parts.map(({ type }) => type);
  return { ...pattern, parts, type: types.make('tuple', partTypes) };
}

/** A tuple that has an `int` where a name of the pattern is wider is taken apart, and put together again. */
function widenedParts(scope: Scope, value: Term, pattern: TypedPattern): Term {
  const arriving = pattern.parts.length > 0 ? narrowed(scope, pattern, value.type) : pattern;
  if (arriving === pattern || !scope.definition.unknowns.unify(arriving.type, value.type)) return value;
  const { span } = value;
  const own = (each: TypedPattern): TypedPattern => ({ ...each, parts: each.parts.map(own) });
  const taken = own(arriving);
  const rebuilt = (from: TypedPattern, { type, parts }: TypedPattern): Term =>
    parts.length === 0
      ? fit(scope, { kind: 'local', pattern: from, type: from.type, span }, type, 'this part')
      : { kind: 'tuple', operands: parts.map((part, at) => rebuilt(from.parts[at], part)), type, span };
  const body = rebuilt(taken, pattern);
  return { kind: 'locals', locals: [{ pattern: taken, value }], body, type: pattern.type, span };
}

/** The value at the type of the pattern that it is given to, or an error that calls it `what`. */
function fitToPattern(scope: Scope, given: Term, pattern: TypedPattern, what: string): Term {
  const value = fit(scope, widenedParts(scope, given, pattern), pattern.type, what);
  scope.definition.origins.stores.push({ pattern, value });
  return value;
}

/** The pattern, spoilt where its value, or a part of a tuple that is written out, has an error. */
function spoiltBy(scope: Scope, pattern: TypedPattern, value: Term): TypedPattern {
  if (value.kind === 'locals') return spoiltBy(scope, pattern, value.body);
  if (kindOf(scope, value.type) === 'broken') return spoilt(scope, pattern);
  const isWrittenOut = value.kind === 'tuple' && value.operands.length === pattern.parts.length;
  if (!isWrittenOut || !scope.definition.log.failed) return pattern;
  return { ...pattern, parts: pattern.parts.map((part, at) => spoiltBy(scope, part, value.operands[at])) };
}

/** `written = value`. The caller decides when the numbers in its type stop widening. */
export function typeLocal(scope: Scope, written: Pattern, value: Term): TypedLocal {
  expectDistinctNames(scope, [written]);
  const pattern = typePattern(scope, written);
  const what = pattern.name ? `\`${pattern.name.text}\`` : 'the value for this pattern';
  const fitted = fitToPattern(scope, value, pattern, what);
  return { pattern: introduce(scope, written, spoiltBy(scope, pattern, fitted)), value: fitted };
}

/** The head of a loop or a fold, whose expressions are typed already. */
export function typeIteration(
  scope: Scope,
  syntax: Iteration,
  [over, upTo, start]: readonly [Term, Term | undefined, Term | undefined],
): TypedIteration {
  const { unknowns, log, origins } = scope.definition;
  const carried = syntax.carried && start ? typeLocal(scope, syntax.carried.pattern, start) : undefined;
  expectDistinctNames(scope, syntax.carried ? [syntax.item, syntax.carried.pattern] : [syntax.item]);
  const pattern = typePattern(scope, syntax.item);
  const bounds = upTo && typeRange(scope, [over, upTo], pattern);
  const type = bounds ? bounds.type : itemOf(scope, over);
  const arriving = narrowed(scope, pattern, type);
  const suits = unknowns.unify(arriving.type, type);
  if (!suits) {
    const message = `each item here is ${aValueOf(scope, type)}, which does not suit this pattern`;
    const mayWantPositions = !upTo && pattern.parts.length === 2 && kindOf(scope, type) !== 'tuple';
    const hint = mayWantPositions
      ? 'for the positions too, write `for i in 0..length(xs)` and read `xs[i]`'
      : undefined;
    log.error(syntax.item, message, { label: `this has type ${showValueType(scope, pattern.type)}`, hint });
  }
  const item = introduce(scope, syntax.item, suits && type !== unknowns.broken ? pattern : spoilt(scope, pattern));
  if (carried) origins.carried.push(carried.pattern);
  if (!upTo && kindOf(scope, over.type) === 'map') origins.entries.push(item);
  else if (!upTo) origins.stores.push({ pattern: item, value: over });
  return { item, arriving, over: bounds?.terms[0] ?? over, upTo: bounds?.terms[1], carried };
}

/** A range is of `long`s if either end or its name is one, and otherwise of `int`s. */
function typeRange(scope: Scope, ends: readonly Term[], item: TypedPattern): { type: Type; terms: Term[] } {
  const { int, long } = scope.environment.values.scalars;
  const type = [...ends, item].some((each) => kindOf(scope, each.type) === 'long') ? long : int;
  const terms = ends.map((end) => {
    // An `int` that is only read here may still be widened by what is stored in it later.
    if (type === int && kindOf(scope, end.type) === 'int') return end;
    const fitted = tryFit(scope, end, type);
    if (fitted) return fitted;
    const message = `a range needs integers, but this is ${aValueOf(scope, end.type)}`;
    return wrong(scope, end.span, [end], message, { hint: conversionHint(scope, end, type) });
  });
  return { type, terms };
}

function itemOf(scope: Scope, over: Term): Type {
  const { types, definition } = scope;
  const { parts } = types.node(definition.unknowns.follow(over.type));
  const kind = kindOf(scope, over.type);
  if (kind === 'array') return parts[0];
  if (kind === 'map') return types.make('tuple', parts);
  if (kind === 'string') return scope.environment.values.scalars.string;
  if (kind === 'broken') return broken(scope, over.span).type;
  if (kind === 'unknown') return stuck(scope, over, []).type;
  const message = `\`for\` goes over a range, an array, a map or a string, but this is ${aValueOf(scope, over.type)}`;
  const hint = kind === 'int' || kind === 'long' ? 'to count, write a range: `for i in 0..n`' : undefined;
  return wrong(scope, over.span, [], message, { hint }).type;
}

/** What a round gives to the next. */
export function fitNextRound(scope: Scope, next: Term, { pattern }: TypedLocal): Term {
  const what = pattern.name ? `the next \`${pattern.name.text}\`` : 'the value for the next round';
  return fitToPattern(scope, next, pattern, what);
}
