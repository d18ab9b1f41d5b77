import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { Payload, Statement } from '../syntax.ts';
import { bind, bindsOf, closure, providePayload } from './blocks.ts';
import { UNSHARED } from './environment.ts';
import { linkingClosure, started } from './provide.ts';
import { type Binding, below, type Scope } from './scope.ts';

// A cell of type `state A` always holds `affine A`, so that the rule is the same when `A` is a type variable. Where `A`
// is `affine` or `state` already, the source may leave that outer `affine` unwritten, and it is added or removed here.

/** Whether a payload provides the cell's `held` type itself, with no outer `affine`. */
function omitsAffine(scope: Scope, payload: Payload, held: Type): boolean {
  const { environment, types } = scope;
  if (!environment.isDisposable(dual(held))) return false;
  if (payload.kind === 'name') {
    const { sort, type } = scope.lookup(payload.name);
    return !environment.equality.provides(sort, type, types.make('affine', [held]));
  }
  const annotation = payload.kind === 'process' && payload.binder.annotation;
  return annotation ? environment.equality.equal(scope.resolve(annotation), held) : !environment.startsUnfolding(held);
}

/** The affine session that goes into a cell. */
function content(scope: Scope, payload: Payload, cell: Binding, type: Type): number {
  const { types } = scope;
  const [held] = types.node(type).parts;
  const affine = types.make('affine', [held]);
  const written = omitsAffine(scope, payload, held) ? held : affine;
  const provider = providePayload(scope, payload, cell, written, true);
  const variable = started(scope, provider, written, bindsOf(payload));
  if (written === affine) return variable;
  if (types.is(held, 'state', true)) {
    scope.emit('lift', { args: [variable] });
    return variable;
  }
  if ('variable' in provider && provider.copyable) return variable;
  const source: Binding = { name: scope.unnamed(), variable, sort: 'endpoint', type: dual(held), descent: 'none' };
  return started(scope, { closure: linkingClosure(scope, source, ['affine']) }, affine);
}

export function checkCellStatement(scope: Scope, statement: Statement): void {
  const { types } = scope;
  const usage = (type: Type, kind: 'state' | 'statel'): Type =>
    dual(types.make(kind, types.node(type).parts, types.node(type).index));
  switch (statement.kind) {
    case 'cell': {
      const [c, type] = scope.subject(statement.subject, 'state', true, 'offer a cell on');
      return scope.end('cell', { args: [c.variable, content(scope, statement.payload, c, type)] });
    }
    case 'empty': {
      const [c] = scope.subject(statement.subject, 'statel', true, 'offer an empty cell on');
      return scope.end('empty', { args: [scope.spend(c)] });
    }
    case 'take': {
      const [c, type] = scope.subject(statement.subject, 'state', false, 'take from');
      const [held] = types.node(type).parts;
      const taken = scope.compute('take', { args: [c.variable] }, statement, statement.binder.name.text);
      scope.advance(c, usage(type, 'statel'));
      const { annotation } = statement.binder;
      const direct =
        scope.environment.isDisposable(dual(held)) &&
        (annotation
          ? scope.environment.equality.equal(scope.resolve(annotation), dual(held))
          : types.node(held).kind !== 'named');
      if (direct) scope.emit('use', { args: [taken] });
      return bind(scope, statement.binder, taken, dual(direct ? held : types.make('affine', [held])), below(c));
    }
    case 'put': {
      const [c, type] = scope.subject(statement.subject, 'statel', false, 'put into');
      scope.emit('put', { args: [c.variable, content(scope, statement.payload, c, type)] });
      scope.advance(scope.bind(c), usage(type, 'state'));
      return;
    }
    case 'share':
    case 'sshare':
    case 'shareL':
    case 'shareR': {
      const { kind, subject, body } = statement;
      const locker = kind === 'shareL' ? 1 : kind === 'shareR' ? 2 : 0;
      const [c, type] = scope.subject(subject, locker === 0 ? 'state' : 'statel', false, `apply \`${kind}\` to`);
      if (types.node(type).index === UNSHARED && kind !== 'sshare') scope.cannot('share the linear usage', subject, c);
      const side = (which: number): Type =>
        locker === 0 ? c.type : usage(type, locker === which ? 'statel' : 'state');
      const blocks = [closure(scope, body, { name: subject, annotation: null }, side(1), c.descent, true)];
      scope.emit(kind === 'sshare' ? 'sshare' : 'share', { args: [c.variable], imm: locker, blocks });
      scope.update(c, { type: side(2), shared: true });
    }
  }
}
