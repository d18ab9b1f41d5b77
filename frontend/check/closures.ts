import { NONE } from '../../bytecode-spec/program.ts';
import type { StepBlock } from '../elaborate/code.ts';
import type { Process } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import { keepIfNeeded } from './implicit.ts';
import type { Scope } from './scope.ts';

// The processes inside a statement.

/** The scope of a closure, which takes with it the linear names that it mentions. A `shared` cell stays too. */
export function split(scope: Scope, body: Process, shared?: Binding): Scope {
  const inner = scope.closure();
  for (const symbol of scope.definition.resolution.usage.freeIn(body)) {
    scope.environment.work.charge(1);
    const found = symbol === shared?.symbol ? undefined : scope.bindings.find(symbol);
    const binding = found && keepIfNeeded(scope, found);
    if (binding?.sort !== 'endpoint') continue;
    inner.bindings.add(binding);
    scope.spend(binding, scope.place, shared ? 'moved by share' : 'moved');
  }
  inner.flips = scope.flips.filter((variable) => inner.bindings.endpoint(variable));
  return inner;
}

/** Checks a closure in the scope that `split` gave. If it has an endpoint of its own, `bindOwn` binds that. */
export function closure(inner: Scope, body: Process, bindOwn?: (inner: Scope, variable: number) => void): StepBlock {
  const own = bindOwn ? inner.code.fresh() : NONE;
  bindOwn?.(inner, own);
  inner.definition.check(inner, body);
  return inner.code.block(own);
}

export function branch(scope: Scope, body: Process, prepare?: (inner: Scope) => void): StepBlock {
  const inner = scope.branch();
  prepare?.(inner);
  scope.definition.check(inner, body);
  return inner.code.block();
}
