import type { Type } from '../../bytecode-spec/types.ts';
import { processesIn } from '../resolve/parts.ts';
import type { Process, StatementOf } from '../syntax.ts';
import { signatureOf, typeArguments } from './invocation.ts';
import { unlessRefused } from './log.ts';
import type { Scope } from './scope.ts';
import { show } from './wording.ts';
import type { Mend } from './written-types.ts';

// The Java checker of the CLASS repository does not look at the arguments of a recursive type, so programs written for
// it have cuts that are annotated with wrong ones, and those programs must load here. Where the calls of a definition
// use that type in just one way, such a cut gets that type and a warning. The definition is then checked in full, so
// nothing ill-typed gets through.

function* invocations(process: Process): Iterable<StatementOf<'invoke'>> {
  for (const statement of process) {
    if (statement.kind === 'invoke') yield statement;
    for (const inner of processesIn(statement)) yield* invocations(inner);
  }
}

/** For each recursive definition, the instances of it in the parameters of the processes that `body` calls. */
function instancesIn(scope: Scope, body: Process): Map<number, Type[]> {
  const { types, environment } = scope;
  const isInScope = (type: Type): boolean => types.node(type).variables <= scope.typeVariables.length;
  const found = new Set<Type>();
  for (const call of invocations(body)) {
    unlessRefused(() => {
      const signature = signatureOf(scope, call.callee);
      if (!call.types && signature.declaration.typeParameters.length > 0) return;
      const given = typeArguments(scope, call, signature) as Type[];
      if (!given.every(isInScope)) return;
      for (const { type } of signature.parameters) found.add(types.substitute(type, given) & ~1);
    });
  }
  const instances = new Map<number, Type[]>();
  for (const type of found) {
    const { kind, index, parts, binders } = types.node(type);
    for (const part of parts) found.add(part & ~1);
    if (kind !== 'named' || binders > 0 || !environment.named.isRecursive(index)) continue;
    if (!instances.get(index)?.push(type)) instances.set(index, [type]);
  }
  return instances;
}

export function mendFromCalls(body: Process): (scope: Scope) => Mend {
  let instances: Map<number, Type[]> | undefined;
  return (scope) => {
    instances ??= instancesIn(scope, body);
    return (name, definition, written) => {
      const [only, other] = instances?.get(definition) ?? [];
      if (only === undefined || other !== undefined) return written();
      if (scope.types.node(only).variables > scope.typeVariables.length) return written();
      if (unlessRefused(written) !== only) {
        const message = `these are not the arguments that the calls here give to \`${name.text}\``;
        scope.definition.log.warn(name, message, { hint: `the type is taken to be ${show(scope, only)}` });
      }
      return only;
    };
  };
}
