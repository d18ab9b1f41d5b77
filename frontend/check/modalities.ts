import type { Name, StatementOf } from '../syntax.ts';
import { type Binding, below } from './bindings.ts';
import { inferDrop, isFirstComplaint, promote } from './implicit.ts';
import { refuse } from './log.ts';
import { bind, lookup, subject } from './names.ts';
import type { Scope } from './scope.ts';
import { cannot, show } from './wording.ts';

// Servers and affine sessions. The rest of the process is their body, so each limits the linear names that it may hold.

function cannotHold(scope: Scope, what: string, held: Binding, hint: string): void {
  const { name } = held;
  if (!isFirstComplaint(scope, held)) return;
  scope.definition.log.error(scope.place, `${what} cannot hold the linear name \`${name.text}\``, {
    related: { span: name, label: `\`${name.text}\` is bound here, and still has type ${show(scope, held.type)}` },
    hint,
  });
}

/** [T!] */
export function checkServe(scope: Scope, statement: StatementOf<'serve'>): void {
  const { environment, types } = scope;
  if (scope.block || scope.loop) {
    const hint = 'offer it in a process of its own, as in `letc s: !T { !s(x); ... }`';
    refuse(statement, 'a server cannot start inside a block or a loop, since all that follows is its body', { hint });
  }
  const [x, type] = subject(scope, statement.subject, 'bang', true, 'offer a server on');
  scope.spend(x);
  for (const held of scope.bindings.endpoints()) {
    if (environment.isPromotable(held.type)) promote(scope, held);
    else if (types.is(held.type, 'affine', false)) inferDrop(scope, 'discard', held, 'kept from server');
    else cannotHold(scope, 'a replicated server', held, 'its body runs once for each call, which may be never');
  }
  const own = scope.code.compute('serve', { args: [x.variable] }, statement, statement.binder.name.text);
  bind(scope, statement.binder, own, types.part(type, 0), below(x));
}

/** [T?] */
export function checkWhy(scope: Scope, name: Name): void {
  const x = promote(scope, lookup(scope, name), true);
  if (x.sort === 'endpoint') cannot(scope, 'apply `?` to', name, x);
}

/** [Tcall] */
export function checkCall(scope: Scope, statement: StatementOf<'call'>): void {
  const x = promote(scope, lookup(scope, statement.subject));
  if (x.sort !== 'server') cannot(scope, 'call', statement.subject, x);
  const called = scope.code.compute('call', { args: [x.variable] }, statement, statement.binder.name.text);
  bind(scope, statement.binder, called, x.type, below(x));
}

const AFFINE_HOLDS = 'it may be discarded, so it may hold only `coaffine`, `usage` and `?` names, and copyable values';

export function checkAffine(scope: Scope, name: Name): void {
  const { environment, types, code } = scope;
  const [x, type] = subject(scope, name, 'affine', true, 'offer an affine session on');
  for (const held of scope.bindings.endpoints()) {
    if (held === x) continue;
    // Every provider catches up now, so that a later discard runs none of the program's code.
    if (environment.isDisposable(held.type)) code.emit('force', { args: [held.variable] });
    else if (environment.isPromotable(held.type)) promote(scope, held);
    else cannotHold(scope, 'an affine session', held, AFFINE_HOLDS);
  }
  code.emit('affine', { args: [x.variable] });
  scope.bindings.advance(x, types.part(type, 0));
}
