import { SCANS } from '../../bytecode-spec/codes.ts';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { type Block, isValueSort, NONE } from '../../bytecode-spec/program.ts';
import { dual, isDual, type Type } from '../../bytecode-spec/types.ts';
import { countUpTo } from '../source.ts';
import { suggest } from '../suggest.ts';
import type { Name, Process, Statement, StatementOf } from '../syntax.ts';
import { annotated, bind, bindsOf, branch, closure, providePayload } from './blocks.ts';
import { checkCellStatement } from './cells.ts';
import { evaluate, expectSort, literalNumber } from './expressions.ts';
import { cutType } from './infer-cut.ts';
import { checkInvocation } from './invocation.ts';
import { link, plan, provideValue } from './provide.ts';
import { type Binding, below, type Scope } from './scope.ts';

/** Checks a process against the names in `scope`, and leaves its core terms there. */
export function checkProcess(scope: Scope, process: Process): void {
  scope.definition.free.of(process);
  const finishing = startOfFinishingRun(process);
  for (const [at, statement] of process.entries()) {
    scope.statement = statement;
    if (leavesTheCalculus(statement)) scope.handOver();
    if (isWrite(statement) && at < finishing) scope.yieldBeforeUnfolding(scope.useAll(scope.lookup(statement.subject)));
    const written = checkStatement(scope, statement, process);
    if (written && !scope.types.isPositive(written.type) && !scope.environment.startsUnfolding(written.type)) {
      scope.flip(written);
    }
  }
}

function isWrite(statement: Statement): statement is StatementOf<'send' | 'select' | 'sendty'> {
  return statement.kind === 'send' || statement.kind === 'select' || statement.kind === 'sendty';
}

/**
 * In the paper, a writer whose type has turned negative goes on until it reads [S-]. That holds here among the paper's
 * own actions. Before input, output, a sleep or a named process, the reader has its turn, as in the original machine.
 */
function leavesTheCalculus(statement: Statement): boolean {
  if ('body' in statement) return statement.kind !== 'if' && statement.body.some(leavesTheCalculus);
  return ['print', 'println', 'scan', 'scanc', 'sleep', 'invoke'].includes(statement.kind);
}

/** Where the process starts to do nothing but write on one endpoint and end it. Such a run needs no handing over. */
function startOfFinishingRun(process: Process): number {
  const last = process[process.length - 1];
  const writer = process[process.length - 2];
  if (!writer || !('subject' in writer) || !('subject' in last) || last.kind === 'case') return process.length;
  const name = writer.subject?.text;
  if (last.subject.text !== name && !(last.kind === 'fwd' && last.other.text === name)) return process.length;
  const continues = (statement: Statement): boolean => isWrite(statement) && statement.subject.text === name;
  let start = process.length - 1;
  while (start > 0 && continues(process[start - 1])) start--;
  return start;
}

/** Gives the endpoint that the statement wrote on, if it was a write. */
function checkStatement(scope: Scope, statement: Statement, process: Process): Binding | undefined {
  const { types } = scope;
  switch (statement.kind) {
    case 'send': {
      const [x, type] = scope.subject(statement.subject, 'send', true, 'send on');
      const provider = providePayload(scope, statement.payload, x, types.part(type, 0), false);
      if ('variable' in provider) scope.emit('pass', { args: [x.variable, provider.variable] });
      else
        scope.emit('send', { args: [x.variable], blocks: [provider.closure] }, statement, bindsOf(statement.payload));
      return scope.advance(scope.bind(x), types.part(type, 1));
    }
    case 'select': {
      const [x, type] = scope.subject(statement.subject, 'choice', true, 'select a label on');
      const imm = labelIndex(scope, statement.label, x, type);
      scope.emit('select', { args: [x.variable], imm });
      return scope.advance(x, types.part(type, imm));
    }
    case 'sendty': {
      const [x, type] = scope.subject(statement.subject, 'sendty', true, 'send a type on');
      const sent = scope.resolve(statement.type);
      scope.emit('sendty', { args: [x.variable], types: [sent] });
      return scope.advance(x, types.open(type, sent));
    }
    case 'cut':
    case 'ccut':
      checkCut(scope, statement, process);
      return undefined;
    default:
      checkOtherStatement(scope, statement);
      return undefined;
  }
}

function checkOtherStatement(scope: Scope, statement: Statement): void {
  const { types } = scope;
  switch (statement.kind) {
    case 'end':
      return scope.end('end');
    case 'invoke':
      return checkInvocation(scope, statement);
    case 'print':
    case 'println':
      return scope.emit(statement.kind, { args: [evaluate(scope, statement.value).variable] });
    case 'sleep':
      return scope.emit('sleep', { imm: literalNumber(scope, statement.duration) });
    case 'par':
    case 'cpar': {
      const inner = scope.split(scope.definition.free.of(statement.body));
      checkProcess(inner, statement.body);
      return scope.emit(statement.kind === 'par' ? 'mix' : 'fork', { blocks: [inner.block(NONE)] });
    }
    case 'if': {
      const condition = expectSort(scope, evaluate(scope, statement.condition), 'bool', '`if`');
      return scope.emit('if', { args: [condition], blocks: [branch(scope, statement.body)] });
    }
    case 'close':
      return scope.end('close', { args: [scope.spend(scope.subject(statement.subject, 'close', true, 'close')[0])] });
    case 'wait':
      return scope.emit('wait', {
        args: [scope.spend(scope.subject(statement.subject, 'close', false, 'wait on')[0])],
      });
    case 'recv': {
      const [x, type] = scope.subject(statement.subject, 'send', false, 'receive on');
      const received = scope.compute('recv', { args: [x.variable] }, statement, statement.binder.name.text);
      scope.advance(x, types.part(type, 1));
      return bind(scope, statement.binder, received, types.part(type, 0), below(x));
    }
    case 'case':
      return checkCase(scope, statement);
    case 'recvty': {
      const [x, type] = scope.subject(statement.subject, 'sendty', false, 'receive a type on');
      const count = scope.typeVariables.length;
      if (count >= LIMITS.registers) scope.fail(statement, `a process has at most ${LIMITS.registers} type variables`);
      scope.emit('recvty', { args: [x.variable] });
      scope.advance(x, types.open(type, types.variable(count)));
      scope.environment.spend(count >> 4);
      scope.typeVariables = [...scope.typeVariables, statement.variable.text];
      return;
    }
    case 'fwd':
    case 'fwd!':
      return checkForward(scope, statement);
    case 'let':
    case 'let!':
    case 'scan':
    case 'scanc':
      return checkValueProvider(scope, statement);
    case 'unfold': {
      const x = scope.lookup(statement.subject);
      if (x.sort !== 'endpoint' || !scope.environment.startsUnfolding(x.type)) return;
      scope.yieldBeforeUnfolding(x);
      if (types.isPositive(x.type) === false) scope.emit('force', { args: [x.variable] });
      scope.update(x, { type: types.head(x.type) });
      return;
    }
    case 'clltype':
      return scope.remark(
        'note',
        statement,
        `\`${statement.subject.text}\` ${scope.describe(scope.lookup(statement.subject))}`,
      );
    case 'unreachable': {
      const x = scope.lookup(statement.subject);
      return scope.end('unreachable', { args: x.sort === 'endpoint' ? [scope.spend(x)] : [] });
    }
    case 'why':
    case 'call':
    case 'serve':
      return checkExponential(scope, statement);
    case 'affine':
      return checkAffine(scope, statement.subject);
    case 'use':
      scope.use(scope.subject(statement.subject, 'affine', false, 'use')[0]);
      return;
    case 'discard':
    case 'release': {
      const [x] = scope.subject(
        statement.subject,
        statement.kind === 'discard' ? 'affine' : 'state',
        false,
        statement.kind,
      );
      scope.emit(statement.kind, { args: [scope.spend(x)] });
      return scope.end('end');
    }
    default:
      return checkCellStatement(scope, statement);
  }
}

function checkCut(scope: Scope, statement: StatementOf<'cut' | 'ccut'>, process: Process): void {
  const { binder, body, kind } = statement;
  const { name } = binder;
  const type = cutType(scope, statement, process);
  const left = { ...name };
  if (statement.flipped) scope.definition.notes.set(left, 'this is the type on the right side; the left has its dual');
  else if (binder.annotation)
    scope.definition.notes.set(name, 'this is the type in the braces; what follows has its dual');
  const blocks = [closure(scope, body, { name: left, annotation: null }, type, 'none')];
  const variable = scope.compute(kind, { types: [type], blocks }, statement, name.text);
  // A thread's `int` is read when it is first needed, so that the two sides do run side by side.
  if (kind === 'ccut') scope.bind({ name, variable, sort: 'endpoint', type: dual(type), descent: 'none' });
  else scope.bindEndpoint(name, variable, dual(type), 'none');
}

function labelIndex(scope: Scope, label: Name, x: Binding, type: Type): number {
  const { labels } = scope.types.node(type);
  const index = countUpTo(labels, label.text) - 1;
  if (labels[index] === label.text) return index;
  const hint = suggest(label.text, labels, '#') ?? `its labels are ${listLabels(labels)}`;
  const message = `\`${x.name.text}\` has no label \`#${label.text}\``;
  return scope.fail(label, message, { label: `\`${x.name.text}\` ${scope.describe(x)}`, hint });
}

function listLabels(labels: readonly string[]): string {
  const shown = labels.slice(0, 8).map((label) => `\`#${label}\``);
  return shown.join(', ') + (labels.length > shown.length ? ` and ${labels.length - shown.length} more` : '');
}

function checkCase(scope: Scope, statement: StatementOf<'case'>): void {
  const [x, type] = scope.subject(statement.subject, 'choice', false, 'branch on');
  const written = statement.arms.map(({ label }) => label);
  scope.definition.resolver.expectDistinct(written, 'branch', '#');
  const indexes = written.map((label) => labelIndex(scope, label, x, type));
  const covered = new Set(indexes);
  const missing = scope.types.node(type).labels.filter((_, index) => !covered.has(index));
  if (missing.length > 0) scope.fail(statement, `this \`case\` has no branch for ${listLabels(missing)}`);
  const blocks = new Array<Block>(indexes.length);
  for (const [at, index] of indexes.entries()) {
    blocks[index] = branch(scope, statement.arms[at].body, (inner) => inner.advance(x, scope.types.part(type, index)));
  }
  scope.emit('case', { args: [x.variable], blocks });
}

function checkForward(scope: Scope, statement: StatementOf<'fwd' | 'fwd!'>): void {
  const { kind, subject, other } = statement;
  if (subject.text === other.text) scope.fail(other, `cannot forward \`${other.text}\` to itself`);
  const x = kind === 'fwd' ? scope.lookup(subject) : scope.subject(subject, 'bang', true, 'offer a server on')[0];
  const y = kind === 'fwd' ? scope.lookup(other) : scope.promote(scope.lookup(other));
  const linked = (target: Binding, source: Binding): boolean => {
    const moves = target.sort === 'endpoint' && plan(scope, source.sort, source.type, target.type, false);
    if (moves) link(scope, scope.spend(target), source, moves);
    return !!moves;
  };
  if (linked(x, y) || linked(y, x)) return;
  scope.fail(subject, `cannot forward \`${subject.text}\` and \`${other.text}\`, whose types are not duals`, {
    label: `\`${subject.text}\` ${scope.describe(x)}`,
    related: { span: other, label: `\`${other.text}\` ${scope.describe(y)}` },
  });
}

function checkValueProvider(scope: Scope, statement: StatementOf<'let' | 'let!' | 'scan' | 'scanc'>): void {
  const { types } = scope;
  const { kind, subject } = statement;
  const x = scope.useAll(scope.lookup(subject));
  const replicated = types.is(x.type, 'bang', true);
  const head = types.head(replicated ? types.part(types.head(x.type), 0) : x.type);
  const sort = types.node(head).kind;
  const suits = kind === 'let' ? !replicated : kind === 'let!' ? replicated : kind === 'scan' || sort === 'string';
  if (x.sort !== 'endpoint' || !isValueSort(sort) || isDual(head) || !suits) {
    scope.cannot(`give a value with \`${kind}\` to`, subject, x);
  }
  scope.spend(x);
  scope.reveal(subject.text);
  let value: number;
  if ('value' in statement) value = provideValue(scope, statement.value, x.type, x.type, `\`${subject.text}\``);
  else {
    annotated(scope, subject, statement.annotation, x.type);
    value = scope.compute('scan', {
      imm: SCANS[kind === 'scanc' ? 'character' : sort === 'string' ? 'line' : sort].code,
    });
  }
  scope.end('let', { args: [x.variable, value] });
}

function cannotHold(scope: Scope, what: string, held: Binding, hint: string): never {
  const { name } = held;
  return scope.fail(scope.statement, `${what} cannot hold the linear name \`${name.text}\``, {
    related: { span: name, label: `\`${name.text}\` is bound here, and still has type ${scope.show(held.type)}` },
    hint,
  });
}

function checkExponential(scope: Scope, statement: StatementOf<'why' | 'call' | 'serve'>): void {
  const { subject } = statement;
  if (statement.kind === 'serve') {
    const [x, type] = scope.subject(subject, 'bang', true, 'offer a server on');
    scope.spend(x);
    for (const held of scope.endpoints()) {
      if (scope.environment.isPromotable(held.type)) scope.promote(held);
      else if (scope.types.is(held.type, 'affine', false)) {
        scope.emit('discard', { args: [scope.spend(held, statement, 'cannot go into this server')] });
      } else cannotHold(scope, 'a replicated server', held, 'its body runs once for each call, which may be never');
    }
    const own = scope.compute('serve', { args: [x.variable] }, statement, statement.binder.name.text);
    bind(scope, statement.binder, own, scope.types.part(type, 0), below(x));
    return;
  }
  const x = scope.promote(scope.lookup(subject));
  if (x.sort === 'endpoint' || (statement.kind === 'call' && x.sort !== 'server')) {
    scope.cannot(statement.kind === 'call' ? 'call' : 'apply `?` to', subject, x);
  }
  if (statement.kind === 'call') {
    const called = scope.compute('call', { args: [x.variable] }, statement, statement.binder.name.text);
    bind(scope, statement.binder, called, x.type, below(x));
  }
}

function checkAffine(scope: Scope, subject: Name): void {
  const { environment, types } = scope;
  const [x, type] = scope.subject(subject, 'affine', true, 'offer an affine session on');
  for (const held of scope.endpoints()) {
    if (held === x) continue;
    // Every provider catches up now, so that a later discard runs none of the program's code.
    if (environment.isDisposable(held.type)) scope.emit('force', { args: [held.variable] });
    else if (environment.isPromotable(held.type)) scope.promote(held);
    else
      cannotHold(
        scope,
        'an affine session',
        held,
        'it may be discarded, so it may hold only `coaffine`, `usage`, `?` and `int` names',
      );
  }
  scope.emit('affine', { args: [x.variable] });
  scope.advance(x, types.part(type, 0));
}
