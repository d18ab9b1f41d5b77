import { type Block, NONE } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import type { Binder, Name, Payload, Process, TypeSyntax } from '../syntax.ts';
import { type Provider, provide } from './provide.ts';
import { type Binding, below, type Descent, type Scope } from './scope.ts';

// The binders of a statement, and the processes inside it.

/** The type of a bound name: the inferred one, or an annotation that agrees with it. */
export function annotated(scope: Scope, name: Name, annotation: TypeSyntax | null, inferred: Type): Type {
  if (!annotation) return inferred;
  const written = scope.resolve(annotation);
  if (scope.environment.equality.equal(written, inferred)) return written;
  return scope.fail(annotation, `\`${name.text}\` has type ${scope.show(inferred)}, not ${scope.show(written)}`);
}

export function bind(scope: Scope, { name, annotation }: Binder, variable: number, type: Type, descent: Descent): void {
  scope.bindEndpoint(name, variable, annotated(scope, name, annotation, type), descent);
}

export function closure(
  scope: Scope,
  body: Process,
  binder: Binder,
  type: Type,
  descent: Descent,
  shared = false,
): Block {
  const inner = scope.split(scope.definition.free.of(body), binder.name.text);
  const own = scope.definition.variables++;
  if (shared) inner.bind({ name: binder.name, variable: own, sort: 'endpoint', type, descent, shared });
  else bind(inner, binder, own, type, descent);
  scope.definition.check(inner, body);
  return inner.block(own);
}

export function branch(scope: Scope, body: Process, prepare?: (inner: Scope) => void): Block {
  const inner = scope.branch(scope.definition.free.of(body));
  prepare?.(inner);
  scope.definition.check(inner, body);
  return inner.block(NONE);
}

/** `subject` has left the scope while this runs, so that the payload cannot mention it. */
export function providePayload(
  scope: Scope,
  payload: Payload,
  subject: Binding,
  type: Type,
  stored: boolean,
): Provider {
  scope.spend(subject, scope.statement, 'is in the middle of this action');
  if (payload.kind === 'process')
    return { closure: closure(scope, payload.body, payload.binder, type, below(subject)) };
  return provide(scope, payload, type, `what is ${stored ? 'stored in' : 'sent on'} \`${subject.name.text}\``, stored);
}

export const bindsOf = (payload: Payload): string => (payload.kind === 'process' ? payload.binder.name.text : '');
