import { BytecodeError } from '../../bytecode-spec/errors.ts';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { isValueSort, NONE } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { BuiltInAction } from '../resolve/built-ins.ts';
import type { Process, Statement, StatementOf } from '../syntax.ts';
import { type Binding, below } from './bindings.ts';
import { checkBlock, checkResume } from './blocks.ts';
import { checkCellStatement } from './cells.ts';
import { checkCase, checkSelect } from './choices.ts';
import { branch, closure, split } from './closures.ts';
import {
  afterWrite,
  handOver,
  isWrite,
  leavesTheCalculus,
  startOfFinishingRun,
  yieldBeforeUnfolding,
} from './hand-overs.ts';
import { end, promote, use, useAll } from './implicit.ts';
import { cutType } from './infer-cut.ts';
import { checkInvocation } from './invocation.ts';
import { learnFromSession } from './later-uses.ts';
import { refuse } from './log.ts';
import { checkContinue, checkLoop } from './loops.ts';
import { checkAffine, checkCall, checkServe, checkWhy } from './modalities.ts';
import { annotated, bind, declare, declareEndpoint, lookup, subject } from './names.ts';
import { bindsOf, providePayload } from './payloads.ts';
import { link, plan, provideValue } from './provide.ts';
import { recordAnnotation, recordName, recordScope } from './recording.ts';
import { operand, recover } from './recovery.ts';
import type { Scope } from './scope.ts';
import { checkBuiltInAction, checkLocal, checkOutput, checkPause, scanCode } from './values/actions.ts';
import { make } from './values/builder.ts';
import { evaluateAs, wantedValue } from './values/evaluate.ts';
import { literalNumber } from './values/literals.ts';
import { cannot, describe, valueParameterHint } from './wording.ts';

// The typing rules of processes. The names in brackets are those of the paper's rules.

/** Checks a process against the names in `scope`, and leaves its core terms there. */
export function checkProcess(scope: Scope, process: Process): void {
  const { resolution, log } = scope.definition;
  const finishing = startOfFinishingRun(scope, process);
  for (let at = 0; at < process.length; at++) {
    const statement = process[at];
    scope.code.place = statement;
    scope.bindings.inFlight = [];
    recordScope(scope);
    if (leavesTheCalculus(resolution, statement)) handOver(scope);
    if (statement.kind === 'block') {
      if (!checkBlock(scope, statement)) return expectNothingAfter(scope, process, at);
      continue;
    }
    const builtIn = builtInBeforeRest(scope, statement, endsPath(process, at + 1));
    const check = (): void => {
      if (builtIn) return checkBuiltInAction(scope, builtIn.action, builtIn.call);
      if (!isWrite(statement)) return checkStatement(scope, statement, process);
      if (at < finishing) yieldBeforeUnfolding(scope, useAll(scope, lookup(scope, statement.subject)));
      afterWrite(scope, checkWrite(scope, statement));
    };
    if (!log.passes(check)) recover(scope, builtIn?.call ?? statement);
    if (builtIn?.action === 'fail') return;
  }
}

/** Whether there is nothing at `at` but the end of a block or a round, which the source need not have written. */
function endsPath(process: Process, at: number): boolean {
  const statement = process[at];
  return statement?.kind === 'resume' || (statement?.kind === 'continue' && !statement.next);
}

function expectNothingAfter({ definition }: Scope, process: Process, at: number): void {
  if (endsPath(process, at + 1)) return;
  const related = { span: process[at], label: 'every path through this continues or fails' };
  definition.log.error(process[at + 1], 'this is never reached', { related });
}

/**
 * `assert(e); P` is parsed like `p(e); P`, since a program may have a process of that name. The built-in action needs no
 * closure. A `fail` is taken so only where its path ends: anything else after it must be checked, and needs its names.
 */
function builtInBeforeRest(
  scope: Scope,
  statement: Statement,
  isLast: boolean,
): { action: BuiltInAction; call: StatementOf<'invoke'> } | undefined {
  const call = statement.kind === 'par' && statement.implied ? statement.body[0] : undefined;
  if (call?.kind !== 'invoke') return undefined;
  const action = scope.definition.resolution.builtInAction(call.callee);
  return action && (action !== 'fail' || isLast) ? { action, call } : undefined;
}

/** Gives the endpoint as it is afterwards. */
function checkWrite(scope: Scope, statement: StatementOf<'send' | 'select' | 'sendty'>): Binding {
  const { types, code, bindings } = scope;
  switch (statement.kind) {
    case 'send': {
      const [x, type] = subject(scope, statement.subject, 'send', true, 'send on');
      const provider = providePayload(scope, statement, x, types.part(type, 0));
      if ('variable' in provider) code.emit('pass', { args: [x.variable, provider.variable] });
      else code.emit('send', { args: [x.variable], blocks: [provider.closure] }, statement, bindsOf(statement.payload));
      return bindings.advance(x, types.part(type, 1));
    }
    case 'select':
      return checkSelect(scope, statement);
    case 'sendty': {
      const [x, type] = subject(scope, statement.subject, 'sendty', true, 'send a type on');
      const sent = scope.written(statement.type);
      code.emit('sendty', { args: [x.variable], types: [sent] });
      return bindings.advance(x, types.open(type, sent));
    }
  }
}

function checkStatement(scope: Scope, statement: Statement, process: Process): void {
  const { types, code } = scope;
  switch (statement.kind) {
    case 'end':
      return end(scope, 'end');
    case 'invoke': {
      const action = scope.definition.resolution.builtInAction(statement.callee);
      if (!action) return checkInvocation(scope, statement);
      checkBuiltInAction(scope, action, statement);
      return action === 'fail' ? undefined : end(scope, 'end');
    }
    case 'print':
    case 'println':
      return checkOutput(scope, statement, statement.kind, statement.value);
    case 'sleep':
      return code.emit('sleep', { imm: literalNumber(statement.duration) });
    case 'cut':
    case 'ccut':
      return checkCut(scope, statement, process);
    case 'par':
    case 'cpar': {
      const left = closure(split(scope, statement.body), statement.body);
      return code.emit(statement.kind === 'par' ? 'mix' : 'fork', { blocks: [left] });
    }
    case 'if': {
      const test = (): number => evaluateAs(scope, statement.condition, 'bool', '`if`');
      const condition = operand(scope, statement, test) ?? NONE;
      return code.emit('if', { args: [condition], blocks: [branch(scope, statement.body)] });
    }
    case 'close': {
      const [x] = subject(scope, statement.subject, 'close', true, 'close');
      return end(scope, 'close', { args: [scope.spend(x)] });
    }
    case 'wait': {
      const [x] = subject(scope, statement.subject, 'close', false, 'wait on');
      return code.emit('wait', { args: [scope.spend(x)] });
    }
    case 'recv': {
      const [x, type] = subject(scope, statement.subject, 'send', false, 'receive on');
      const received = code.compute('recv', { args: [x.variable] }, statement, statement.binder.name.text);
      scope.bindings.advance(x, types.part(type, 1));
      return bind(scope, statement.binder, received, types.part(type, 0), below(x));
    }
    case 'case':
      return checkCase(scope, statement);
    case 'recvty':
      return checkReceiveType(scope, statement);
    case 'fwd':
    case 'fwd!':
      return checkForward(scope, statement);
    case 'let':
    case 'let!':
    case 'scan':
    case 'scanc':
      return checkValueProvider(scope, statement);
    case 'unfold':
      return checkUnfold(scope, lookup(scope, statement.subject));
    case 'clltype': {
      const message = `\`${statement.subject.text}\` ${describe(scope, lookup(scope, statement.subject))}`;
      return scope.definition.log.add({ severity: 'note', span: statement, message });
    }
    case 'unreachable': {
      const x = lookup(scope, statement.subject);
      return end(scope, 'unreachable', { args: x.sort === 'endpoint' ? [scope.spend(x)] : [] });
    }
    case 'serve':
      return checkServe(scope, statement);
    case 'why':
      return checkWhy(scope, statement.subject);
    case 'call':
      return checkCall(scope, statement);
    case 'affine':
      return checkAffine(scope, statement.subject);
    case 'use':
      return void use(scope, subject(scope, statement.subject, 'affine', false, 'use')[0]);
    case 'discard':
    case 'release': {
      const { kind } = statement;
      const [x] = subject(scope, statement.subject, kind === 'discard' ? 'affine' : 'state', false, kind);
      code.emit(kind, { args: [scope.spend(x)] });
      return end(scope, 'end');
    }
    case 'pause':
      return checkPause(scope, statement, statement.value);
    case 'local':
      return checkLocal(scope, statement);
    case 'resume':
      return checkResume(scope);
    case 'loop':
      return checkLoop(scope, statement);
    case 'continue':
      return checkContinue(scope, statement);
    default:
      return checkCellStatement(scope, statement);
  }
}

/** [Tcut] */
function checkCut(scope: Scope, statement: StatementOf<'cut' | 'ccut'>, process: Process): void {
  const { binder, body, kind, flipped } = statement;
  const { name, annotation } = binder;
  const type = cutType(scope, statement, process);
  const asWritten = { sort: 'endpoint', type: flipped ? dual(type) : type } as const;
  recordName(scope, name, asWritten);
  if (!annotation) recordAnnotation(scope, name, asWritten);
  const leftNote = flipped ? 'this is the type on the right side; the left has its dual' : undefined;
  const rightNote = annotation && !flipped ? 'this is the type in the braces; what follows has its dual' : undefined;
  const left = closure(split(scope, body), body, (inner, variable) =>
    declareEndpoint(inner, name, { variable, type, descent: 'none', note: leftNote }),
  );
  const variable = scope.code.compute(kind, { types: [type], blocks: [left] }, statement, name.text);
  const right = { variable, type: dual(type), descent: 'none', note: rightNote } as const;
  // A thread's value is read when it is first needed, so that the two sides do run side by side.
  if (kind === 'ccut') declare(scope, name, { ...right, sort: 'endpoint' });
  else declareEndpoint(scope, name, right);
}

function checkReceiveType(scope: Scope, statement: StatementOf<'recvty'>): void {
  const { types, typeVariables } = scope;
  const count = typeVariables.length;
  if (count >= LIMITS.registers) throw new BytecodeError('limit', `a process has at most ${count} type variables`);
  scope.environment.work.charge(count >> 4);
  scope.typeVariables = [...typeVariables, statement.variable];
  const [x, type] = subject(scope, statement.subject, 'sendty', false, 'receive a type on');
  scope.code.emit('recvty', { args: [x.variable] });
  scope.bindings.advance(x, types.open(type, types.variable(count)));
}

function checkUnfold(scope: Scope, x: Binding): void {
  const { types } = scope;
  if (x.sort !== 'endpoint' || !scope.environment.named.startsUnfolding(x.type)) return;
  yieldBeforeUnfolding(scope, x);
  if (types.isPositive(x.type) === false) scope.code.emit('force', { args: [x.variable] });
  scope.bindings.update(x, { type: types.head(x.type) });
}

/** [Tfwd] */
function checkForward(scope: Scope, { kind, subject: name, other }: StatementOf<'fwd' | 'fwd!'>): void {
  if (name.text === other.text) refuse(other, `cannot forward \`${other.text}\` to itself`);
  const x = kind === 'fwd' ? lookup(scope, name) : subject(scope, name, 'bang', true, 'offer a server on')[0];
  const y = kind === 'fwd' ? lookup(scope, other) : promote(scope, lookup(scope, other));
  learnFromSession(scope, x.type, dual(y.type));
  const linked = (target: Binding, source: Binding): boolean => {
    // A forward is a use, which may settle the type of an empty array or map.
    const value = source.valueType === undefined ? undefined : wantedValue(scope, target.type);
    if (value) scope.definition.unknowns.unify(source.valueType as Type, value.type);
    const moves = target.sort === 'endpoint' && plan(scope, source.sort, source.type, target.type, false);
    if (moves) link(scope, scope.spend(target), source, moves);
    return !!moves;
  };
  if (linked(x, y) || linked(y, x)) return;
  refuse(name, `cannot forward \`${name.text}\` and \`${other.text}\`, whose types are not duals`, {
    label: `\`${name.text}\` ${describe(scope, x)}`,
    related: { span: other, label: `\`${other.text}\` ${describe(scope, y)}` },
  });
}

function checkValueProvider(scope: Scope, statement: StatementOf<'let' | 'let!' | 'scan' | 'scanc'>): void {
  const { types, environment } = scope;
  const { kind, subject: name } = statement;
  const x = useAll(scope, lookup(scope, name));
  const replicated = types.is(x.type, 'bang', true);
  const type = environment.values.of(replicated ? types.inside(x.type) : x.type);
  const refuseAction = (advice?: string): never => cannot(scope, `give a value with \`${kind}\` to`, name, x, advice);
  if (isValueSort(x.sort) && kind === 'let')
    refuseAction(`to give the name to a new value, write \`let ${name.text} = ...\``);
  if (x.sort !== 'endpoint' || type === undefined || kind === (replicated ? 'let' : 'let!')) {
    return refuseAction(valueParameterHint(scope, x.type));
  }
  const imm =
    'value' in statement ? 0 : (scanCode(scope, statement.kind, type) ?? refuseAction(SCANNED[statement.kind]));
  scope.spend(x);
  const value = operand(scope, statement, () => {
    if ('value' in statement) return provideValue(scope, statement.value, x.type, x.type, `\`${name.text}\``);
    annotated(scope, name, statement.annotation, x.type);
    return make(scope, 'scan', { imm }, type);
  });
  end(scope, 'let', { args: [x.variable, value ?? NONE] });
}

const SCANNED = {
  scan: '`scan` reads a number, a boolean or a line',
  scanc: '`scanc` reads one character, as a string',
};
