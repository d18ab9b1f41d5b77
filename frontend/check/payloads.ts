import { NONE } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import type { Payload, StatementOf } from '../syntax.ts';
import { type Binding, below } from './bindings.ts';
import { closure, split } from './closures.ts';
import { bind } from './names.ts';
import { type Provider, provide } from './provide.ts';
import { operand } from './recovery.ts';
import type { Scope } from './scope.ts';

/** Stands in for a payload that was refused. */
const NO_PROVIDER: Provider = { variable: NONE, copyable: true };

/** What is sent or stored, as a session of type `type`. `subject` leaves the scope, so that it cannot be mentioned. */
export function providePayload(
  scope: Scope,
  statement: StatementOf<'send' | 'cell' | 'put'>,
  subject: Binding,
  type: Type,
): Provider {
  const { payload, kind } = statement;
  scope.spend(subject, statement, 'busy');
  if (payload.kind === 'process') {
    const { body, binder } = payload;
    return {
      closure: closure(split(scope, body), body, (inner, own) => bind(inner, binder, own, type, below(subject))),
    };
  }
  const what = `what is ${kind === 'send' ? 'sent on' : 'stored in'} \`${subject.name.text}\``;
  return operand(scope, statement, () => provide(scope, payload, type, what, kind !== 'send')) ?? NO_PROVIDER;
}

export const bindsOf = (payload: Payload): string => (payload.kind === 'process' ? payload.binder.name.text : '');
