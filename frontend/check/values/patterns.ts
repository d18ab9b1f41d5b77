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
function typePattern(scope: Scope, pattern: Pattern): TypedPattern {
  const { unknowns, written, log } = scope.definition;
  const { annotation } = pattern;
  const parts = pattern.kind === 'tuple' ? pattern.parts.map((part) => typePattern(scope, part)) : [];
  const partTypes = parts.map(({ type }) => type);
  const shape = parts.length > 0 ? scope.types.make('tuple', partTypes) : undefined;
  const stated = annotation ? (log.attempt(() => written.value(annotation)) ?? unknowns.broken) : undefined;
  if (annotation && shape !== undefined && stated !== undefined && !unknowns.unify(shape, stated)) {
    log.error(annotation, `this pattern has type ${showValueType(scope, shape)}, not ${showValueType(scope, stated)}`);
    return spoilt(scope, { span: pattern, type: unknowns.broken, name: undefined, parts, variable: NONE });
  }
  const name = pattern.kind === 'name' ? pattern.name : undefined;
  return { span: pattern, type: shape ?? stated ?? unknowns.at(pattern), name, parts, variable: NONE };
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

/** `written = value`. The caller decides when the numbers in its type stop widening. */
export function typeLocal(scope: Scope, written: Pattern, value: Term): TypedLocal {
  expectDistinctNames(scope, [written]);
  const pattern = typePattern(scope, written);
  const what = pattern.name ? `\`${pattern.name.text}\`` : 'the value for this pattern';
  const fitted = fit(scope, value, pattern.type, what);
  const last = fitted.kind === 'locals' ? fitted.body : fitted;
  const isBroken = kindOf(scope, last.type) === 'broken';
  return { pattern: introduce(scope, written, isBroken ? spoilt(scope, pattern) : pattern), value: fitted };
}

/** The head of a loop or a fold, whose expressions are typed already. */
export function typeIteration(
  scope: Scope,
  syntax: Iteration,
  [over, upTo, start]: readonly [Term, Term | undefined, Term | undefined],
): TypedIteration {
  const { unknowns, log } = scope.definition;
  const carried = syntax.carried && start ? typeLocal(scope, syntax.carried.pattern, start) : undefined;
  expectDistinctNames(scope, syntax.carried ? [syntax.item, syntax.carried.pattern] : [syntax.item]);
  const pattern = typePattern(scope, syntax.item);
  const bounds = upTo && typeRange(scope, [over, upTo], pattern);
  const type = bounds ? bounds.type : itemOf(scope, over);
  const suits = unknowns.unify(pattern.type, type);
  if (!suits) {
    const message = `each item here is ${aValueOf(scope, type)}, which does not suit this pattern`;
    log.error(syntax.item, message, { label: `this has type ${showValueType(scope, pattern.type)}` });
  }
  const item = introduce(scope, syntax.item, suits && type !== unknowns.broken ? pattern : spoilt(scope, pattern));
  return { item, over: bounds?.terms[0] ?? over, upTo: bounds?.terms[1], carried };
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
  return fit(scope, next, pattern.type, what);
}
