import type { Type } from '../../../bytecode-spec/types.ts';
import { plural } from '../../diagnostics.ts';
import { BUILT_IN_FUNCTIONS, type BuiltInFunction } from '../../resolve/built-ins.ts';
import type { Span } from '../../source.ts';
import type { Name, TypeSyntax } from '../../syntax.ts';
import type { FunctionSignature } from '../environment.ts';
import { expectCount, Refusal, refuse, refuseUnknown } from '../log.ts';
import { recordTypeArguments } from '../recording.ts';
import type { Scope } from '../scope.ts';
import { broken, fit, kindOf, withLongLiteralsLast } from './fit.ts';
import { apply, asText, update } from './operations.ts';
import type { Term } from './terms.ts';

export interface Call {
  readonly callee: Name;
  readonly types: readonly TypeSyntax[] | null;
  readonly operands: readonly Term[];
  readonly span: Span;
}

/** A call of a function, the program's own or a built-in one. */
export function typeCall(scope: Scope, call: Call): Term {
  const { resolution, log } = scope.definition;
  const check = (): Term => {
    const symbol = resolution.symbolOf(call.callee);
    if (symbol.kind === 'unknown') refuseUnknown(call.callee, symbol);
    if (symbol.kind === 'built-in function') return builtIn(scope, symbol.word, call);
    const signature = symbol.kind === 'function' && scope.environment.functions.get(symbol);
    if (!signature) throw new Refusal();
    return defined(scope, signature, call);
  };
  return log.attempt(check) ?? broken(scope, call.span, call.operands);
}

function defined(scope: Scope, signature: FunctionSignature, { callee, types, operands, span }: Call): Term {
  const { unknowns, written } = scope.definition;
  const { name, typeParameters, parameters } = signature.declaration;
  const related = { source: signature.source, span: name, label: 'it is defined here' };
  if (types) expectCount(callee, 'type argument', typeParameters.length, types.length, { related });
  expectCount(callee, 'argument', parameters.length, operands.length, { related });
  const typeArguments =
    types?.map((type) => written.value(type)) ?? typeParameters.map((_, at) => unknowns.at(callee, at));
  if (!types) recordTypeArguments(scope, callee, typeArguments, (type) => unknowns.format(type));
  const atThisCall = (type: Type): Type => scope.types.substitute(type, typeArguments);
  const fitted = withLongLiteralsLast(operands, (operand, at) => {
    const what = `the argument for \`${parameters[at].name.text}\` of \`${callee.text}\``;
    return fit(scope, operand, atThisCall(signature.parameters[at]), what);
  });
  return { kind: 'call', signature, typeArguments, operands: fitted, type: atThisCall(signature.result), span };
}

const CONVERSIONS = { int: 'toInt', long: 'toLong', float: 'toFloat' } as const;

const FOR_AN_ARRAY: Partial<Record<BuiltInFunction, string>> = {
  min: '`array::least(xs)` of `std/array` gives the least element',
  max: '`array::greatest(xs)` of `std/array` gives the greatest element',
};

function builtIn(scope: Scope, word: BuiltInFunction, { callee, types, operands, span }: Call): Term {
  const parameters = BUILT_IN_FUNCTIONS[word];
  const count = parameters === '' ? 0 : parameters.split(',').length;
  if (types) refuse(callee, `\`${word}\` takes no type arguments`);
  if (word === 'set' ? operands.length < count : operands.length !== count) {
    const message = `\`${word}\` takes ${plural(count, 'argument')}, but is given ${operands.length}`;
    const isOfArray = operands.length === 1 && kindOf(scope, operands[0].type) === 'array';
    refuse(callee, message, { hint: (isOfArray && FOR_AN_ARRAY[word]) || `write \`${word}(${parameters})\`` });
  }
  const use = { user: `\`${word}\``, span, at: span };
  const { scalars } = scope.environment.values;
  switch (word) {
    case 'int':
    case 'long':
    case 'float':
      return apply(scope, CONVERSIONS[word], operands, use);
    case 'string':
      return { ...asText(scope, operands[0]), span };
    case 'set':
      return update(scope, operands, use);
    case 'fail':
      return { kind: 'fail', operands: [asText(scope, operands[0])], type: scope.definition.unknowns.at(callee), span };
    case 'eof':
    case 'args': {
      const hint = 'call it in a process, and pass its value as an argument';
      if (scope.definition.isFunction)
        refuse(callee, `a function has no effects, so it cannot call \`${word}\``, { hint });
      const type = word === 'eof' ? scalars.bool : scope.types.make('array', [scalars.string]);
      return { kind: 'operation', op: word, operands, type, span, at: span };
    }
    case 'shr':
    case 'ushr': {
      const shift = apply(scope, word, operands, use);
      scope.definition.origins.rightShifts.push(shift);
      return shift;
    }
    default:
      return apply(scope, word, operands, use);
  }
}
