import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { Payload, Statement, StatementOf } from '../syntax.ts';
import { type Binding, below, type Descent } from './bindings.ts';
import { closure, split } from './closures.ts';
import { UNSHARED } from './environment.ts';
import { end } from './implicit.ts';
import { bind, lookup, subject } from './names.ts';
import { bindsOf, providePayload } from './payloads.ts';
import { linkingClosure, provides, started } from './provide.ts';
import type { Scope } from './scope.ts';
import { cannot } from './wording.ts';

// A cell of type `state A` always holds `affine A`, so that the rule is the same when `A` is a type variable. Where `A`
// is `affine` or `state` already, the source may leave that outer `affine` unwritten, and it is added or removed here.

/** Whether a payload provides the cell's `held` type itself, with no outer `affine`. */
function omitsAffine(scope: Scope, payload: Payload, held: Type): boolean {
  const { environment, types } = scope;
  if (!environment.isDisposable(dual(held))) return false;
  if (payload.kind === 'name') return !provides(scope, lookup(scope, payload.name), types.make('affine', [held]));
  const annotation = payload.kind === 'process' && payload.binder.annotation;
  return annotation
    ? environment.equality.equal(scope.written(annotation), held)
    : !environment.named.startsUnfolding(held);
}

/** The affine session that goes into a cell. */
function content(scope: Scope, statement: StatementOf<'cell' | 'put'>, cell: Binding, type: Type): number {
  const { types } = scope;
  const { payload } = statement;
  const [held] = types.node(type).parts;
  const affine = types.make('affine', [held]);
  const written = omitsAffine(scope, payload, held) ? held : affine;
  const provider = providePayload(scope, statement, cell, written);
  const variable = started(scope, provider, written, bindsOf(payload));
  if (written === affine) return variable;
  if (types.is(held, 'state', true)) {
    scope.code.emit('lift', { args: [variable] });
    return variable;
  }
  if ('variable' in provider && provider.copyable) return variable;
  const source = scope.unnamed(variable, dual(held));
  return started(scope, { closure: linkingClosure(scope, source, ['affine']) }, affine);
}

/** The usage of the same cell as `type`, when it is full (`state`) or taken (`statel`). */
function usage({ types }: Scope, type: Type, kind: 'state' | 'statel'): Type {
  return dual(types.make(kind, types.node(type).parts, types.node(type).index));
}

/** To take and to put leaves a cell as large as it was. */
const refilled = ({ descent }: Binding): Descent => (descent === 'same' ? 'refilled' : descent);

export function checkCellStatement(scope: Scope, statement: Statement): void {
  const { types } = scope;
  switch (statement.kind) {
    case 'cell': {
      const [c, type] = subject(scope, statement.subject, 'state', true, 'offer a cell on');
      return end(scope, 'cell', { args: [c.variable, content(scope, statement, c, type)] });
    }
    case 'empty': {
      const [c] = subject(scope, statement.subject, 'statel', true, 'offer an empty cell on');
      return end(scope, 'empty', { args: [scope.spend(c)] });
    }
    case 'take': {
      const [c, type] = subject(scope, statement.subject, 'state', false, 'take from');
      const [held] = types.node(type).parts;
      const taken = scope.code.compute('take', { args: [c.variable] }, statement, statement.binder.name.text);
      scope.bindings.advance(c, usage(scope, type, 'statel'), refilled(c));
      const { annotation } = statement.binder;
      const direct =
        scope.environment.isDisposable(dual(held)) &&
        (annotation
          ? scope.environment.equality.equal(scope.written(annotation), dual(held))
          : types.node(held).kind !== 'named');
      if (direct) scope.code.emit('use', { args: [taken] });
      return bind(scope, statement.binder, taken, dual(direct ? held : types.make('affine', [held])), below(c));
    }
    case 'put': {
      const [c, type] = subject(scope, statement.subject, 'statel', false, 'put into');
      scope.code.emit('put', { args: [c.variable, content(scope, statement, c, type)] });
      scope.bindings.advance(scope.bindings.add(c), usage(scope, type, 'state'), refilled(c));
      return;
    }
    case 'share':
    case 'sshare':
    case 'shareL':
    case 'shareR':
      return checkShare(scope, statement);
  }
}

/** Who has the cell locked, as the instruction says it: 0 is nobody, 1 the left side and 2 the right. */
const LOCKERS = { share: 0, sshare: 0, shareL: 1, shareR: 2 };

function checkShare(scope: Scope, statement: StatementOf<'share' | 'sshare' | 'shareL' | 'shareR'>): void {
  const { kind, subject: name, body } = statement;
  const locker = LOCKERS[kind];
  const [c, type] = subject(scope, name, locker === 0 ? 'state' : 'statel', false, `apply \`${kind}\` to`);
  if (scope.types.node(type).index === UNSHARED && kind !== 'sshare') cannot(scope, 'share the linear usage', name, c);
  const side = (which: number): Type =>
    locker === 0 ? c.type : usage(scope, type, locker === which ? 'statel' : 'state');
  const left = closure(split(scope, body, c), body, (inner, variable) => {
    const { symbol, descent } = c;
    inner.bindings.add({ symbol, name, variable, sort: 'endpoint', type: side(1), descent, shared: true });
  });
  scope.code.emit(kind === 'sshare' ? 'sshare' : 'share', { args: [c.variable], imm: locker, blocks: [left] });
  scope.bindings.update(c, { type: side(2), shared: true });
}
