import { isValueSort, type Parameter } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import { Refusal } from '../diagnostics.ts';
import { PRELUDE_NAMES } from '../prelude.ts';
import { suggest } from '../suggest.ts';
import type { Expression, Name, StatementOf } from '../syntax.ts';
import { BROKEN, type Signature } from './environment.ts';
import { evaluate, expectSort } from './expressions.ts';
import { mismatch, plan, provide, provideValue, started } from './provide.ts';
import { plural } from './resolve-type.ts';
import type { Scope } from './scope.ts';

type Invocation = StatementOf<'invoke'>;

const BARE_ACTIONS = 'close wait affine use discard release drop empty unfold unreachable clltype'.split(' ');

export function signatureOf(scope: Scope, callee: Name): Signature {
  const { signatures, predefined } = scope.environment;
  const signature = signatures.get(callee.text) ?? predefined(callee.text);
  if (signature === BROKEN) throw new Refusal();
  if (signature) return signature;
  scope.environment.spend(scope.definition.group.size);
  if ([...scope.definition.group].some(({ declaration }) => declaration.name.text === callee.text)) {
    const hint = 'write `proc rec`, or `proc unsafe_rec` if the recursion does not follow the first parameter';
    scope.fail(callee, `\`${callee.text}\` is called in its own definition, which is not recursive`, { hint });
  }
  if (BARE_ACTIONS.includes(callee.text)) {
    const hint = `the action takes no parentheses: \`${callee.text} x\``;
    scope.fail(callee, `there is no process \`${callee.text}\``, { hint });
  }
  const hint = (): string =>
    suggest(callee.text, [...signatures.keys(), ...PRELUDE_NAMES]) ?? 'define a process before its use';
  return scope.fail(callee, `there is no process \`${callee.text}\``, { hint });
}

function expectCount(
  scope: Scope,
  callee: Name,
  signature: Signature,
  noun: string,
  wanted: number,
  given: number,
  hint?: string,
): void {
  if (given === wanted) return;
  const related = { source: signature.source, span: signature.declaration.name, label: 'it is defined here' };
  scope.fail(callee, `\`${callee.text}\` takes ${plural(wanted, noun)}, but is given ${given}`, { related, hint });
}

/** The type arguments that a call writes. Checks the number of all its arguments on the way. */
export function typeArguments(scope: Scope, call: Invocation, signature: Signature): Type[] {
  const { typeParameters, linear, unrestricted } = signature.declaration;
  const given = call.types ?? [];
  const misplaced = call.linear.length + call.unrestricted.length === linear.length + unrestricted.length;
  expectCount(
    scope,
    call.callee,
    signature,
    'type argument',
    typeParameters.length,
    given.length,
    call.types ? undefined : `type arguments are never inferred: write \`${call.callee.text}<...>(...)\``,
  );
  expectCount(
    scope,
    call.callee,
    signature,
    'linear argument',
    linear.length,
    call.linear.length,
    misplaced ? 'linear arguments go before a `;`, and unrestricted ones after it' : undefined,
  );
  expectCount(scope, call.callee, signature, 'unrestricted argument', unrestricted.length, call.unrestricted.length);
  return given.map((type) => scope.resolve(type));
}

function checkDescent(scope: Scope, call: Invocation, first: Expression | undefined): void {
  const descent = first?.kind === 'name' ? scope.lookup(first.name).descent : 'none';
  const direct = call.callee.text === scope.definition.name;
  if (descent === 'none') {
    const hint = 'if the recursion ends for another reason, write `proc unsafe_rec`';
    const place = first ?? call.callee;
    if (direct)
      scope.fail(place, 'the first argument of a recursive call must descend from the first parameter', { hint });
    // The original checker looks only at the calls that a process makes to itself.
    scope.remark('warning', place, 'this does not descend from the first parameter, so the recursion may not end', {
      hint,
    });
  }
  if (descent === 'same' && direct) {
    const message = 'this recursive call makes no progress on its first parameter, so it may loop for ever';
    scope.remark('warning', call, message);
  }
}

function unrestrictedArgument(scope: Scope, argument: Expression, type: Type, what: string): number {
  const { types, environment } = scope;
  const wanted = types.make('bang', [dual(type)]);
  if (argument.kind === 'name') {
    const source = scope.promote(scope.lookup(argument.name));
    if (source.sort === 'endpoint') {
      scope.fail(argument, `${what} must be unrestricted, but \`${argument.name.text}\` is linear`, {
        label: `\`${argument.name.text}\` ${scope.describe(source)}`,
      });
    }
    if (environment.equality.provides(source.sort, source.type, wanted)) return source.variable;
    const isValue = (['int', 'bool', 'string'] as const).some((sort) => plan(scope, sort, 0, wanted, false));
    if (!isValue) mismatch(scope, argument.name, source, type, what);
  }
  return provideValue(scope, argument, wanted, type, what);
}

function passArgument(scope: Scope, argument: Expression, { sort }: Parameter, type: Type, what: string): number {
  if (isValueSort(sort)) return expectSort(scope, evaluate(scope, argument), sort, what);
  if (sort === 'server') return unrestrictedArgument(scope, argument, type, what);
  if (argument.kind === 'name' && !scope.environment.startsUnfolding(type)) {
    // The callee sees the type unfolded already, so this is where it unfolds.
    const given = scope.lookup(argument.name);
    scope.yieldBeforeUnfolding({ ...given, type: scope.types.isWritable(type) ? given.type : type });
  }
  return started(scope, provide(scope, argument, dual(type), what, true), dual(type));
}

export function checkInvocation(scope: Scope, call: Invocation): void {
  const signature = signatureOf(scope, call.callee);
  const types = typeArguments(scope, call, signature);
  const given = [...call.linear, ...call.unrestricted];
  const { recursion, group } = scope.definition;
  if (recursion === 'rec' && group.has(signature)) checkDescent(scope, call, given[0]);
  const args = signature.parameters.map((parameter, at) => {
    const what = `the argument for \`${parameter.name}\` of \`${call.callee.text}\``;
    return passArgument(scope, given[at], parameter, scope.types.substitute(parameter.type, types), what);
  });
  scope.end('jump', { imm: signature.index, types, args });
}
