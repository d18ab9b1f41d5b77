import { isValueSort, type Parameter } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import { plural } from '../diagnostics.ts';
import type { Expression, Name, StatementOf } from '../syntax.ts';
import type { Signature } from './environment.ts';
import { evaluate, expectSort } from './expressions.ts';
import { yieldIfUnfolded } from './hand-overs.ts';
import { end, promote } from './implicit.ts';
import { Refusal, refuse, refuseUnknown } from './log.ts';
import { lookup } from './names.ts';
import { placedCopy } from './predefined.ts';
import { plan, provide, provideValue, started } from './provide.ts';
import { operand } from './recovery.ts';
import type { Scope } from './scope.ts';
import { describe, mismatch } from './wording.ts';

type Invocation = StatementOf<'invoke'>;

export function signatureOf(scope: Scope, callee: Name): Signature {
  const symbol = scope.definition.resolution.symbolOf(callee);
  if (symbol.kind === 'unknown') refuseUnknown(callee, symbol);
  const signature = symbol.kind === 'process' && scope.environment.signatures.get(symbol);
  if (!signature) throw new Refusal();
  return signature;
}

/** How a process is declared, up to its body. */
function headingOf({ source, declaration: { name, linear, unrestricted } }: Signature): string {
  return `${source.text.slice(name.start, ([...linear, ...unrestricted].at(-1)?.type ?? name).end)})`;
}

function expectCount(
  callee: Name,
  signature: Signature,
  noun: string,
  wanted: number,
  given: number,
  hint?: string,
): void {
  if (given === wanted) return;
  const message = `\`${callee.text}\` takes ${plural(wanted, noun)}, but is given ${given}`;
  // The user has no file with the source of a predefined process.
  if (signature.isPredefined) refuse(callee, message, { hint: `it is predefined as \`${headingOf(signature)}\`` });
  const related = { source: signature.source, span: signature.declaration.name, label: 'it is defined here' };
  refuse(callee, message, { related, hint });
}

/** The type arguments that a call writes. Checks the number of all its arguments on the way. */
export function typeArguments(scope: Scope, call: Invocation, signature: Signature): Type[] {
  const { typeParameters, linear, unrestricted } = signature.declaration;
  const { callee } = call;
  const given = call.types ?? [];
  const inferred = call.types ? undefined : `type arguments are never inferred: write \`${callee.text}<...>(...)\``;
  expectCount(callee, signature, 'type argument', typeParameters.length, given.length, inferred);
  const misplaced = call.linear.length + call.unrestricted.length === linear.length + unrestricted.length;
  const order = misplaced ? 'linear arguments go before a `;`, and unrestricted ones after it' : undefined;
  expectCount(callee, signature, 'linear argument', linear.length, call.linear.length, order);
  expectCount(callee, signature, 'unrestricted argument', unrestricted.length, call.unrestricted.length);
  return given.map((type) => scope.written(type));
}

function checkDescent(scope: Scope, call: Invocation, first: Expression | undefined): void {
  const { log, name } = scope.definition;
  const descent = first?.kind === 'name' ? log.attempt(() => lookup(scope, first.name).descent) : 'none';
  const direct = call.callee.text === name.text;
  const place = first ?? call.callee;
  const hint = 'if the recursion ends for another reason, write `proc unsafe_rec`';
  if (descent === 'none' && direct) {
    log.error(place, 'the first argument of a recursive call must descend from the first parameter', { hint });
  } else if (descent === 'none') {
    // The Java checker of the CLASS repository looks only at the calls that a process makes to itself. Programs that it
    // accepts must load here, so this is no error.
    log.warn(place, 'this does not descend from the first parameter, so the recursion may not end', { hint });
  } else if (descent === 'same' && direct) {
    log.warn(call, 'this recursive call makes no progress on its first parameter, so it may loop for ever');
  } else if (descent === 'refilled' && direct) {
    log.warn(call, 'taking from a cell and putting into it is no progress, so this call may loop for ever', { hint });
  }
}

function unrestrictedArgument(scope: Scope, argument: Expression, type: Type, what: string): number {
  const { types, environment } = scope;
  const wanted = types.make('bang', [dual(type)]);
  if (argument.kind === 'name') {
    const source = promote(scope, lookup(scope, argument.name));
    if (source.sort === 'endpoint') {
      refuse(argument, `${what} must be unrestricted, but \`${argument.name.text}\` is linear`, {
        label: `\`${argument.name.text}\` ${describe(scope, source)}`,
      });
    }
    if (environment.equality.provides(source.sort, source.type, wanted)) return source.variable;
    const isValue = (['int', 'bool', 'string'] as const).some((sort) => plan(scope, sort, 0, wanted, false));
    if (!isValue && source.sort === 'server') mismatch(scope, argument.name, source, type, what);
  }
  return provideValue(scope, argument, wanted, type, what);
}

function passArgument(scope: Scope, argument: Expression, { sort }: Parameter, type: Type, what: string): number {
  if (isValueSort(sort)) return expectSort(evaluate(scope, argument), sort, what);
  if (sort === 'server') return unrestrictedArgument(scope, argument, type, what);
  if (argument.kind === 'name') yieldIfUnfolded(scope, lookup(scope, argument.name), type);
  return started(scope, provide(scope, argument, dual(type), what, true), dual(type));
}

export function checkInvocation(scope: Scope, call: Invocation): void {
  const { descending, resolution } = scope.definition;
  const signature = signatureOf(scope, call.callee);
  const types = typeArguments(scope, call, signature);
  const given = [...call.linear, ...call.unrestricted];
  if (descending.has(signature)) checkDescent(scope, call, given[0]);
  const args = signature.parameters.map((parameter, at) => {
    const what = `the argument for \`${parameter.name}\` of \`${call.callee.text}\``;
    const type = scope.types.substitute(parameter.type, types);
    return operand(scope, call, () => passArgument(scope, given[at], parameter, type, what));
  });
  // The name that was meant in place of a wrong argument would seem to be left over.
  if (!args.every((variable) => variable !== undefined)) return;
  const isCopied = signature.isPredefined && signature.source !== resolution.source;
  const imm = isCopied ? placedCopy(scope.environment, signature.index, resolution.source.site(call)) : signature.index;
  end(scope, 'jump', { imm, types, args });
}
