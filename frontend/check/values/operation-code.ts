import type { Type } from '../../../bytecode-spec/types.ts';
import type { Span } from '../../source.ts';
import { refuse } from '../log.ts';
import type { Scope } from '../scope.ts';
import { constant, make, settled } from './builder.ts';
import { warnIfWrapped } from './literals.ts';
import type { Term, TermOf } from './terms.ts';
import { showValueType } from './value-wording.ts';

// The code of one operation, whose operands are in variables already.

const CONVERSIONS = new Set(['widen', 'toInt', 'toLong', 'toFloat', 'show']);

/** The term without a conversion that has turned out to change nothing. */
export function plain(scope: Scope, term: Term): Term {
  let current = term;
  while (current.kind === 'operation' && CONVERSIONS.has(current.op)) {
    if (settled(scope, current) !== settled(scope, current.operands[0])) break;
    current = current.operands[0];
  }
  return current;
}

export function emitOperation(scope: Scope, term: TermOf<'operation'>, args: readonly number[]): number {
  const { values } = scope.environment;
  const { op, operands, at } = term;
  const type = settled(scope, term);
  if (CONVERSIONS.has(op) && type === settled(scope, operands[0])) return args[0];
  if (op === 'widen') {
    const isLong = type === values.scalars.long;
    warnIfWrapped(scope, operands[0], isLong ? 'long' : 'float');
    return make(scope, isLong ? 'toLong' : 'toFloat', { args }, type, at);
  }
  // Version 1 of the bytecode has no `neg`.
  if (op === 'neg' && type === values.scalars.int) {
    return make(scope, 'sub', { args: [constant(scope, 0, type, at), ...args] }, type, at);
  }
  if (op === 'set') return emitSet(scope, type, args, at);
  if (op === 'lt' || op === 'le') expectOrdered(scope, term);
  return make(scope, op, { args: term.isSwapped ? args.toReversed() : args }, type, at);
}

/** A widened literal is a literal of the wider type. */
export function widenedConstant(scope: Scope, term: Term): number | undefined {
  if (term.kind !== 'operation' || term.op !== 'widen') return undefined;
  const literal = plain(scope, term.operands[0]);
  return literal.kind === 'constant' ? constant(scope, literal.value, settled(scope, term), term.span) : undefined;
}

function expectOrdered(scope: Scope, { operands, at }: TermOf<'operation'>): void {
  const type = settled(scope, operands[0]);
  if (scope.environment.values.isOrdered(type)) return;
  const hint = 'maps have no order, so only `==` and `!=` apply';
  refuse(at, `two values of type ${showValueType(scope, type)} cannot be put in order`, { hint });
}

/** `set(xs, i, j, v)` is `set(xs, i, set(xs[i], j, v))`. */
function emitSet(scope: Scope, type: Type, [container, key, ...inside]: readonly number[], at: Span): number {
  const elementType = scope.types.node(type).parts.at(-1) as Type;
  const nested = (): number => {
    const element = make(scope, 'index', { args: [container, key] }, elementType, at);
    return emitSet(scope, elementType, [element, ...inside], at);
  };
  return make(scope, 'set', { args: [container, key, inside.length === 1 ? inside[0] : nested()] }, type, at);
}
