import { dual, isDual, type Type } from '../../bytecode-spec/types.ts';
import type { Process, Statement, StatementOf } from '../syntax.ts';
import { boundBy } from './free-names.ts';
import { signatureOf, typeArguments } from './invocation.ts';
import type { Scope } from './scope.ts';

/** The type of a cut's name in its body. `process[at]` is the cut. */
export function cutType(scope: Scope, cut: StatementOf<'cut' | 'ccut'>, process: Process, at: number): Type {
  const { name, annotation } = cut.binder;
  const inferred = (): Type | undefined => {
    const inBody = inferType(scope, name.text, cut.body);
    const inRest = inBody === undefined ? inferType(scope, name.text, process, at + 1) : undefined;
    return inRest === undefined ? inBody : dual(inRest);
  };
  if (!annotation) {
    const hint = `write it: \`letc ${name.text}: TYPE { ... }\``;
    return inferred() ?? scope.fail(name, `the type of \`${name.text}\` does not follow from any call`, { hint });
  }
  const written = scope.resolve(annotation) ^ Number(cut.flipped);
  const called = scope.definition.mendsCuts ? inferred() : undefined;
  if (called === undefined || scope.environment.equality.equal(written, called) || !alike(scope, written, called)) {
    return written;
  }
  const message = `the arguments of this type are not those that \`${name.text}\` is used with`;
  scope.remark('warning', annotation, message, {
    hint: `it is taken to be ${scope.show(called ^ Number(cut.flipped))}`,
  });
  return called;
}

/**
 * Whether two types differ only in the arguments of recursive types. The original checker does not compare those, so
 * programs written for it can have annotations that are wrong there.
 */
function alike(scope: Scope, left: Type, right: Type, room = { left: 200 }): boolean {
  const { types, environment } = scope;
  const [a, b] = [types.node(left), types.node(right)];
  if (left === right || room.left-- <= 0) return left === right;
  if (a.kind === 'named' && !environment.recursiveTypes.has(a.index))
    return alike(scope, types.unfold(left), right, room);
  if (b.kind === 'named' && !environment.recursiveTypes.has(b.index))
    return alike(scope, left, types.unfold(right), room);
  if (a.kind !== b.kind || a.index !== b.index || isDual(left ^ right) || `${a.labels}` !== `${b.labels}`) return false;
  return a.kind === 'named' || a.parts.every((part, at) => alike(scope, part, b.parts[at], room));
}

/** The type of `name` in a process, where its first mention settles that: a call, a forward or an annotated `scan`. */
function inferType(scope: Scope, name: string, process: Process, from = 0): Type | undefined {
  for (let at = from; at < process.length; at++) {
    const statement = process[at];
    if (scope.definition.free.mentions(statement).includes(name)) {
      const type = inferFrom(scope, name, statement);
      // The other branch of an `if` gets the name at the same type.
      if (type !== undefined || statement.kind !== 'if') return type;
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
