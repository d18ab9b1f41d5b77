import { LIMITS } from '../../bytecode-spec/limits.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import { argumentsOf, processesIn, subjectOf } from '../resolve/parts.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Process, Statement, StatementOf } from '../syntax.ts';
import { signatureOf, typeArguments } from './invocation.ts';
import { Refusal, refuse } from './log.ts';
import type { Scope } from './scope.ts';

/** The type of a cut's name in its body. The cut is a statement of `process`. */
export function cutType(scope: Scope, cut: StatementOf<'cut' | 'ccut'>, process: Process): Type {
  const { name, annotation } = cut.binder;
  if (annotation) {
    const written = scope.written(annotation, scope.definition.mend?.(scope));
    return cut.flipped ? dual(written) : written;
  }
  const { bound, firstUse } = scope.definition.resolution.usage.of(cut);
  const inBody = inferType(scope, bound[0], cut.body);
  if (inBody !== undefined) return inBody;
  const inRest = inferType(scope, bound[0], process, firstUse);
  if (inRest !== undefined) return dual(inRest);
  const hint = `write it: \`letc ${name.text}: TYPE { ... }\``;
  return refuse(name, `the type of \`${name.text}\` does not follow from any call`, { hint });
}

/** After these statements, what follows has the name at the same type. */
const KEEPS_TYPES = ['if', 'share', 'sshare'];

/** The type of a name in a process, where its first mention settles that: a call, a forward or an annotated `scan`. */
function inferType(scope: Scope, symbol: LocalSymbol, process: Process, from = 0): Type | undefined {
  for (let at = from; at < process.length; at++) {
    const statement = process[at];
    const mentioned = scope.definition.resolution.usage.mentions(statement);
    scope.environment.work.charge(4 + mentioned.length);
    if (!mentioned.includes(symbol)) continue;
    const type = inferFrom(scope, symbol, statement);
    // A type variable that is bound after the cut is of no use to it.
    if (type !== undefined && scope.types.node(type).variables <= scope.typeVariables.length) return type;
    if (!KEEPS_TYPES.includes(statement.kind)) break;
  }
  return undefined;
}

function inferFrom(scope: Scope, symbol: LocalSymbol, statement: Statement): Type | undefined {
  const { resolution } = scope.definition;
  if (statement.kind === 'invoke') return inferFromCall(scope, symbol, statement);
  if (statement.kind === 'fwd') {
    const { subject, other } = statement;
    return inferFromForward(scope, resolution.localOf(resolution.localOf(subject) === symbol ? other : subject));
  }
  if ('annotation' in statement) return statement.annotation ? scope.written(statement.annotation) : undefined;
  const subject = subjectOf(statement);
  const isSubject = subject && resolution.localOf(subject) === symbol;
  if (isSubject && !KEEPS_TYPES.includes(statement.kind)) return undefined;
  for (const body of processesIn(statement)) {
    const type = inferType(scope, symbol, body);
    if (type !== undefined) return type;
  }
  return undefined;
}

function inferFromCall(scope: Scope, symbol: LocalSymbol, call: StatementOf<'invoke'>): Type | undefined {
  const { resolution } = scope.definition;
  if (resolution.builtInAction(call.callee)) return undefined;
  const signature = signatureOf(scope, call.callee);
  // A type that is not settled becomes a variable that is not in scope, so that no type with it is taken.
  const types = typeArguments(scope, call, signature).map((type) => type ?? scope.types.variable(LIMITS.registers));
  const given = argumentsOf(call);
  const at = given.findIndex((argument) => argument.kind === 'name' && resolution.localOf(argument.name) === symbol);
  if (at < 0) return undefined;
  const type = scope.types.substitute(signature.parameters[at].type, types);
  return at < call.linear.length ? type : dual(scope.types.make('bang', [dual(type)]));
}

/** If the other name is bound only after the cut, the name that it hides is a guess, which the forward will check. */
function inferFromForward(scope: Scope, other: LocalSymbol | undefined): Type | undefined {
  let symbol = other;
  for (; symbol && !scope.bindings.entry(symbol); symbol = symbol.hides) scope.environment.work.charge(1);
  if (symbol && scope.definition.doubted.has(symbol)) throw new Refusal();
  const binding = scope.bindings.find(symbol);
  return binding && binding.sort !== 'server' ? dual(binding.type) : undefined;
}
