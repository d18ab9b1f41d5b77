import { SCANS } from '../../../bytecode-spec/codes.ts';
import { NONE } from '../../../bytecode-spec/program.ts';
import { dual, type Type } from '../../../bytecode-spec/types.ts';
import type { BuiltInAction } from '../../resolve/built-ins.ts';
import type { Expression, Statement, StatementOf } from '../../syntax.ts';
import { handOver } from '../hand-overs.ts';
import { expectCount, refuse } from '../log.ts';
import { declare } from '../names.ts';
import { operand } from '../recovery.ts';
import type { Scope } from '../scope.ts';
import { constant, make, settled } from './builder.ts';
import { emitting, emitValue, evaluate, evaluateAs } from './evaluate.ts';
import { need } from './fit.ts';
import { infer, inferLocal } from './infer.ts';
import { emitOperation } from './operation-code.ts';
import { asText } from './operations.ts';
import { quote } from './quote.ts';
import { leavesOf, type Term, type TypedPattern } from './terms.ts';

// The statements that are about values, and no session.

/** Gives the names of a pattern to the rest of the process. */
export function declareValues(scope: Scope, pattern: TypedPattern): void {
  const { environment, definition, code } = scope;
  for (const { name, type, variable } of leavesOf(pattern)) {
    if (!name) continue;
    const closed = definition.unknowns.assume(type);
    const held = environment.values.parameter(name.text, closed);
    if (!code.output.copyables.get(variable)?.name) code.holds(variable, held);
    declare(scope, name, { variable, sort: held.sort, type: dual(closed), valueType: type, descent: 'none' });
  }
}

export function checkLocal(scope: Scope, statement: StatementOf<'local'>): void {
  const local = inferLocal(scope, statement);
  operand(scope, statement, () => emitting(scope, [local.value], (emitter) => emitter.bind(local)));
  declareValues(scope, local.pattern);
}

export function checkOutput(
  scope: Scope,
  statement: Statement,
  op: 'print' | 'println' | 'eprint' | 'eprintln',
  value: Expression,
): void {
  scope.code.emit(op, { args: [operand(scope, statement, () => evaluate(scope, value)) ?? NONE] });
}

export function checkPause(scope: Scope, statement: Statement, time: Expression): void {
  scope.code.emit('pause', {
    args: [operand(scope, statement, () => evaluateAs(scope, time, 'int', '`sleep`')) ?? NONE],
  });
}

/** Reads a value of this type from the input, or gives nothing if `scan` or `scanc` cannot. */
export function scanCode({ environment }: Scope, action: 'scan' | 'scanc', type: Type): number | undefined {
  const sort = environment.values.sortOf(type);
  if (sort === 'string') return SCANS[action === 'scanc' ? 'character' : 'line'].code;
  return action === 'scanc' || sort === 'compound' ? undefined : SCANS[sort].code;
}

/** An action that is written like the call of a process. */
export function checkBuiltInAction(scope: Scope, action: BuiltInAction, call: StatementOf<'invoke'>): void {
  const { callee, linear, unrestricted, types, start, end } = call;
  const nothing: Expression = { kind: 'string', value: '', start, end };
  const given = action === 'eprintln' && linear.length === 0 ? [nothing] : linear;
  if (types || unrestricted.length > 0) refuse(callee, `\`${action}\` takes one value, and nothing else`);
  expectCount(callee, 'argument', 1, given.length);
  const [value] = given;
  if (action === 'eprint' || action === 'eprintln') checkOutput(scope, call, action, value);
  else if (action === 'sleep') checkPause(scope, call, value);
  else if (action === 'assert') operand(scope, call, () => checkAssertion(scope, value));
  else fail(scope, operand(scope, call, () => emitValue(scope, asText(scope, infer(scope, value)))) ?? NONE);
}

/** Ends the run, and so finishes every name. */
function fail(scope: Scope, message: number): void {
  handOver(scope);
  const endpoints = scope.bindings.endpoints().map((binding) => scope.spend(binding));
  scope.code.emit('fail', { args: [message, ...endpoints] });
}

const LONGEST_ASSERTION = 200;

/** `assert(e)` is `if !e { fail(...) }`. The message quotes `e`, and for a comparison shows both sides. */
function checkAssertion(scope: Scope, expression: Expression): void {
  const { bool, string } = scope.environment.values.scalars;
  const term = need(scope, infer(scope, expression), 'bool', '`assert`');
  const comparison = term.kind === 'operation' && ['eq', 'ne', 'lt', 'le'].includes(term.op) ? term : undefined;
  const written = scope.definition.resolution.source.text.slice(scope.place.start, scope.place.end);
  const claim = quote(written, LONGEST_ASSERTION).replace(/^assert\(|\)$/g, '');
  emitting(scope, [term], (emitter) => {
    const sides = comparison?.operands.map((side) => emitter.value(side)) ?? [];
    const holds = comparison ? emitOperation(scope, comparison, sides) : emitter.value(term);
    const fails = make(scope, 'not', { args: [holds] }, bool);
    const inner = scope.branch();
    const text = (words: string): number => constant(inner, words, string);
    const shown = (at: number): number => asLiteral(inner, sides[at], comparison?.operands[at] as Term);
    const pieces = [text(`assertion failed: ${claim}`)];
    if (comparison) pieces.push(text(' (left: '), shown(0), text(', right: '), shown(1), text(')'));
    const join = (left: number, right: number): number => make(inner, 'concat', { args: [left, right] }, string);
    fail(inner, pieces.reduce(join));
    scope.code.emit('if', { args: [fails], blocks: [inner.code.block()] });
  });
}

/** A value as the source would write it. A string has its quotes only inside another value, so it is put in an array. */
function asLiteral(scope: Scope, variable: number, term: Term): number {
  const { int, string } = scope.environment.values.scalars;
  if (settled(scope, term) !== string) return make(scope, 'show', { args: [variable] }, string);
  const type = scope.types.make('array', [string]);
  const array = make(scope, 'array', { types: [type], args: [variable] }, type);
  const shown = make(scope, 'show', { args: [array] }, string);
  const [one, length] = [constant(scope, 1, int), make(scope, 'length', { args: [shown] }, int)];
  return make(scope, 'slice', { args: [shown, one, make(scope, 'sub', { args: [length, one] }, int)] }, string);
}
