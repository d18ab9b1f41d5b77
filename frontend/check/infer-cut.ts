import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { Process, Statement, StatementOf } from '../syntax.ts';
import { boundBy } from './free-names.ts';
import { signatureOf, typeArguments } from './invocation.ts';
import type { Scope } from './scope.ts';

/** The type of a cut's name in its body. The cut is a statement of `process`. */
export function cutType(scope: Scope, cut: StatementOf<'cut' | 'ccut'>, process: Process): Type {
  const { name, annotation } = cut.binder;
  if (annotation) return scope.resolve(annotation, scope.definition.mend?.(scope)) ^ Number(cut.flipped);
  const inBody = inferType(scope, name.text, cut.body);
  if (inBody !== undefined) return inBody;
  const hint = `write it: \`letc ${name.text}: TYPE { ... }\``;
  const inRest = inferType(scope, name.text, process, scope.definition.free.firstUse(cut));
  return dual(inRest ?? scope.fail(name, `the type of \`${name.text}\` does not follow from any call`, { hint }));
}

/** The type of `name` in a process, where its first mention settles that: a call, a forward or an annotated `scan`. */
function inferType(scope: Scope, name: string, process: Process, from = 0): Type | undefined {
  for (let at = from; at < process.length; at++) {
    const statement = process[at];
    const mentioned = scope.definition.free.mentions(statement);
    scope.environment.spend(4 + mentioned.length);
    if (mentioned.includes(name)) {
      const type = inferFrom(scope, name, statement);
      // After these, what follows has the name at the same type.
      if (type !== undefined || !['if', 'share', 'sshare'].includes(statement.kind)) return type;
    }
    if (boundBy(statement) === name) break;
  }
  return undefined;
}

function inferFrom(scope: Scope, name: string, statement: Statement): Type | undefined {
  if (statement.kind === 'invoke') {
    const signature = signatureOf(scope, statement.callee);
    const types = typeArguments(scope, statement, signature);
    const given = [...statement.linear, ...statement.unrestricted];
    const at = given.findIndex((argument) => argument.kind === 'name' && argument.name.text === name);
    if (at < 0) return undefined;
    const type = scope.types.substitute(signature.parameters[at].type, types);
    return at < statement.linear.length ? type : dual(scope.types.make('bang', [dual(type)]));
  }
  if (statement.kind === 'fwd') {
    const other = scope.find((statement.subject.text === name ? statement.other : statement.subject).text);
    return other && other.sort !== 'server' ? dual(other.type) : undefined;
  }
  if ('annotation' in statement) return statement.annotation ? scope.resolve(statement.annotation) : undefined;
  if (statement.kind === 'share' || statement.kind === 'sshare') return inferType(scope, name, statement.body);
  if ('subject' in statement && statement.subject?.text === name) return undefined;
  if ('body' in statement) return inferType(scope, name, statement.body);
  if ('payload' in statement && statement.payload.kind === 'process') {
    return inferType(scope, name, statement.payload.body);
  }
  for (const { body } of statement.kind === 'case' ? statement.arms : []) {
    const type = inferType(scope, name, body);
    if (type !== undefined) return type;
  }
  return undefined;
}
