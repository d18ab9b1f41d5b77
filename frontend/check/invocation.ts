import { isValueSort, type Parameter } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { Details } from '../diagnostics.ts';
import { PRELUDE_FILE } from '../prelude.ts';
import { argumentsOf } from '../resolve/parts.ts';
import type { Expression, Name, StatementOf } from '../syntax.ts';
import type { Signature } from './environment.ts';
import { yieldIfUnfolded } from './hand-overs.ts';
import { end, promote } from './implicit.ts';
import { expectCount, Refusal, refuse, refuseUnknown } from './log.ts';
import { lookup } from './names.ts';
import { provide, provides, provideValue, started } from './provide.ts';
import { recordTypeArguments } from './recording.ts';
import { operand } from './recovery.ts';
import type { Scope } from './scope.ts';
import { parametersOf } from './signatures.ts';
import { inferTypeArguments } from './type-arguments.ts';
import type { Pending } from './values/emitter.ts';
import { emitPending, wantedValue } from './values/evaluate.ts';
import { fit } from './values/fit.ts';
import { infer } from './values/infer.ts';
import { KEY_RULE } from './values/value-table.ts';
import { describe, mismatch, show, spell } from './wording.ts';

type Invocation = StatementOf<'invoke'>;

export function signatureOf(scope: Scope, callee: Name): Signature {
  const symbol = scope.definition.resolution.symbolOf(callee);
  if (symbol.kind === 'unknown') refuseUnknown(callee, symbol);
  const signature = symbol.kind === 'process' && scope.environment.signatures.get(symbol);
  if (!signature) throw new Refusal();
  return signature;
}

/** How a process is declared, up to its body. */
function headingOf({ source, declaration }: Signature): string {
  const { name } = declaration;
  return `${source.text.slice(name.start, (parametersOf(declaration).at(-1)?.type ?? name).end)})`;
}

/** Where to read about a process. The user has no file with the source of a predefined one. */
function pointingAt(signature: Signature, hint?: string): Details {
  if (signature.source.file === PRELUDE_FILE) return { hint: `it is predefined as \`${headingOf(signature)}\`` };
  return { related: { source: signature.source, span: signature.declaration.name, label: 'it is defined here' }, hint };
}

/**
 * The type arguments of a call, as they are written or as far as its arguments settle them. Checks the number of all
 * its arguments on the way.
 */
export function typeArguments(scope: Scope, call: Invocation, signature: Signature): (Type | undefined)[] {
  const { typeParameters, linear, unrestricted } = signature.declaration;
  const { callee, types } = call;
  const expect = (noun: string, wanted: readonly unknown[], given: readonly unknown[], hint?: string): void => {
    if (wanted.length !== given.length)
      expectCount(callee, noun, wanted.length, given.length, pointingAt(signature, hint));
  };
  if (types) expect('type argument', typeParameters, types);
  const misplaced = call.linear.length + call.unrestricted.length === linear.length + unrestricted.length;
  const order = misplaced ? 'linear arguments go before a `;`, and unrestricted ones after it' : undefined;
  expect('linear argument', linear, call.linear, order);
  expect('unrestricted argument', unrestricted, call.unrestricted);
  if (typeParameters.length === 0) return [];
  if (types)
    return types.map((type, at) =>
      typeParameters[at].isValue ? scope.definition.written.value(type) : scope.written(type),
    );
  return inferTypeArguments(scope, call, signature).map((type, at) => {
    if (type === undefined || !typeParameters[at].isValue) return type;
    const message = `\`${typeParameters[at].text}\` of \`${callee.text}\` must be the type of a value, but the arguments make it ${show(scope, type)}`;
    return scope.environment.values.of(type) ?? refuse(callee, message, pointingAt(signature));
  });
}

function allTypeArguments(scope: Scope, call: Invocation, signature: Signature): Type[] {
  const { callee } = call;
  const types = typeArguments(scope, call, signature);
  if (types.every((type) => type !== undefined)) {
    if (!call.types) recordTypeArguments(scope, callee, types, (type) => spell(scope, type));
    return types;
  }
  // An argument that has an error settles nothing, and that error says more.
  const { problems } = scope.definition.log;
  const before = problems.length;
  for (const argument of argumentsOf(call)) {
    if (argument.kind === 'name') lookup(scope, argument.name);
    else if (infer(scope, argument).kind === 'broken' || problems.length > before) throw new Refusal();
  }
  const { text } = signature.declaration.typeParameters[types.indexOf(undefined)];
  const details = pointingAt(signature, `write the type arguments: \`${callee.text}<...>(...)\``);
  return refuse(callee, `the arguments of \`${callee.text}\` do not settle its type parameter \`${text}\``, details);
}

function checkDescent(scope: Scope, call: Invocation, callee: Name, first: Expression | undefined): void {
  const { log, name, group } = scope.definition;
  if (!group?.has(callee)) return;
  const descent = first?.kind === 'name' ? log.attempt(() => lookup(scope, first.name).descent) : 'none';
  const direct = callee === name;
  const mayLoop = (descent === 'same' || descent === 'refilled') && group.noteStall(name, callee);
  const place = first ?? call.callee;
  const hint = 'if the recursion ends for another reason, write `proc unsafe_rec`';
  if (descent === 'none' && direct) {
    log.error(place, 'the first argument of a recursive call must descend from the first parameter', { hint });
  } else if (descent === 'none') {
    // The Java checker of the CLASS repository looks only at the calls that a process makes to itself. Programs that it
    // accepts must load here, so this is no error.
    log.warn(place, 'this does not descend from the first parameter, so the recursion may not end', { hint });
  } else if (descent === 'same' && mayLoop) {
    log.warn(call, 'this recursive call makes no progress on its first parameter, so it may loop for ever');
  } else if (descent === 'refilled' && mayLoop) {
    log.warn(call, 'taking from a cell and putting into it is no progress, so this call may loop for ever', { hint });
  }
}

function unrestrictedArgument(scope: Scope, argument: Expression, type: Type, what: string): number {
  const wanted = scope.types.make('bang', [dual(type)]);
  const source = argument.kind === 'name' ? promote(scope, lookup(scope, argument.name)) : undefined;
  if (argument.kind === 'name' && source?.sort === 'endpoint') {
    refuse(argument, `${what} must be unrestricted, but \`${argument.name.text}\` is linear`, {
      label: `\`${argument.name.text}\` ${describe(scope, source)}`,
    });
  }
  if (argument.kind === 'name' && source?.sort === 'server') {
    if (provides(scope, source, wanted)) return source.variable;
    if (!wantedValue(scope, wanted)) mismatch(scope, argument.name, source, type, what);
  }
  return provideValue(scope, argument, wanted, type, what);
}

function linearArgument(scope: Scope, argument: Expression, type: Type, what: string): number {
  if (argument.kind === 'name') yieldIfUnfolded(scope, lookup(scope, argument.name), type);
  return started(scope, provide(scope, argument, dual(type), what, true), dual(type));
}

function passArgument(scope: Scope, argument: Expression, { sort }: Parameter, type: Type, what: string): Pending {
  if (isValueSort(sort)) {
    const wanted = scope.environment.values.of(dual(type));
    if (wanted === undefined)
      refuse(argument, `${what} would be a map with keys that a map cannot have`, { hint: KEY_RULE });
    return emitPending(scope, fit(scope, infer(scope, argument), wanted, what));
  }
  const variable = (sort === 'server' ? unrestrictedArgument : linearArgument)(scope, argument, type, what);
  return () => variable;
}

export function checkInvocation(scope: Scope, call: Invocation): void {
  const signature = signatureOf(scope, call.callee);
  const types = allTypeArguments(scope, call, signature);
  const given = argumentsOf(call);
  checkDescent(scope, call, signature.declaration.name, given[0]);
  const pending = signature.parameters.map((parameter, at) => {
    const what = `the argument for \`${parameter.name}\` of \`${call.callee.text}\``;
    const type = scope.types.substitute(parameter.type, types);
    return operand(scope, call, () => passArgument(scope, given[at], parameter, type, what));
  });
  // The name that was meant in place of a wrong argument would seem to be left over.
  if (!pending.every((argument) => !!argument)) return;
  const args = pending.map((argument) => argument());

  const isValue = (at: number): boolean => !!signature.declaration.typeParameters[at].isValue;
  const valueTypes = types.map((type, at) => (isValue(at) ? type : undefined));
  const imm = scope.codeOf(signature, valueTypes, call);
  end(scope, 'jump', { imm, types: types.filter((_, at) => !isValue(at)), args });
}
