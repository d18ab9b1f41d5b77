import type { Op } from '../../../bytecode-spec/opcodes.ts';
import type { Parameter } from '../../../bytecode-spec/program.ts';
import type { Type } from '../../../bytecode-spec/types.ts';
import type { Label, StepFields } from '../../elaborate/code.ts';
import { MOST_CARRIED } from '../../elaborate/joins.ts';
import type { Span } from '../../source.ts';
import { refuse } from '../log.ts';
import type { Scope } from '../scope.ts';
import type { TypedPattern } from './terms.ts';
import { KEY_RULE } from './value-table.ts';
import { showValueType } from './value-wording.ts';

// The small pieces that the code of values is made from. All of them work on variables, and none on terms.

/** The type that something has in the code. All that is still unknown in it is taken for `int`. */
export function settled(scope: Scope, { type, span }: { readonly type: Type; readonly span: Span }): Type {
  const closed = scope.definition.unknowns.assume(type);
  if (scope.environment.values.of(closed) !== undefined) return closed;
  return refuse(span, `this would have type ${showValueType(scope, closed)}, and a map cannot have such keys`, {
    hint: KEY_RULE,
  });
}

/** A new variable for a value. */
export function freshValue({ code, environment }: Scope, type: Type, name = ''): number {
  return code.holds(code.fresh(), environment.values.parameter(name, type));
}

/** Emits an instruction that makes a value of a settled type, and gives its variable. */
export function make({ code, environment }: Scope, op: Op, fields: StepFields, type: Type, span?: Span): number {
  return code.holds(code.compute(op, fields, span), environment.values.parameter('', type));
}

export function constant(scope: Scope, value: number | bigint | boolean | string, type: Type, span?: Span): number {
  const { environment } = scope;
  const op = environment.values.kindOf(type) as Op;
  if (typeof value === 'string') return make(scope, op, { imm: environment.string(value) }, type, span);
  return make(scope, op, op === 'long' ? { bits: BigInt(value) } : { imm: Number(value) }, type, span);
}

/** Reads the parts of a tuple down to the names and `_`s of a pattern, all at once, so that the tuple can die. */
export function takeApart(scope: Scope, variable: number, pattern: TypedPattern): number[] {
  if (pattern.parts.length === 0) return [variable];
  return pattern.parts.flatMap((part, imm) => {
    const value = make(scope, 'part', { args: [variable], imm }, settled(scope, part), part.span);
    return takeApart(scope, value, part);
  });
}

/** The value that a pattern has taken apart. */
export function putTogether(scope: Scope, pattern: TypedPattern): number {
  if (pattern.parts.length === 0) return pattern.variable;
  const args = pattern.parts.map((part) => putTogether(scope, part));
  return make(scope, 'tuple', { args }, settled(scope, pattern), pattern.span);
}

/** What each endpoint is now: those of the scope, and those that the current statement has taken out of it. */
export function endpointsNow({ bindings }: Scope): Map<number, Parameter> {
  const all = [...bindings.inFlight, ...bindings.endpoints()];
  return new Map(all.map(({ variable, name, type }) => [variable, { name: name.text, sort: 'endpoint', type }]));
}

/** The label of a block in an expression, with a parameter for the value. */
export function valueLabel(scope: Scope, type: Type): Label {
  const endpoints = scope.bindings.count > MOST_CARRIED ? undefined : endpointsNow(scope);
  const label = scope.code.label(scope.typeVariables.length, endpoints, type);
  label.parameters.push(freshValue(scope, type));
  return label;
}
