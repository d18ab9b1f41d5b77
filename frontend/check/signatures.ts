import { LIMITS } from '../../bytecode-spec/limits.ts';
import type { Parameter } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { FunctionDeclaration, Name, ProcessDeclaration, TypeParameter } from '../syntax.ts';
import type { Environment, FunctionSignature, Signature } from './environment.ts';
import { expectDistinct, type Log, refuse } from './log.ts';
import { WrittenTypes } from './written-types.ts';

// The heading of a process or a function: all that a caller needs to know.

export type Declaration = ProcessDeclaration | FunctionDeclaration;

export const isFunction = (declaration: Declaration): declaration is FunctionDeclaration => 'result' in declaration;

export function parametersOf(declaration: Declaration): FunctionDeclaration['parameters'] {
  return isFunction(declaration) ? declaration.parameters : [...declaration.linear, ...declaration.unrestricted];
}

function rangesOverValues(declaration: Declaration, parameter: TypeParameter): boolean {
  return isFunction(declaration) || !!parameter.isValue;
}

/** Whether it has code only in its instances, one for each choice of the value types. */
export function isGenericInValues(declaration: Declaration): boolean {
  return declaration.typeParameters.some((parameter) => rangesOverValues(declaration, parameter));
}

/** An opaque type for each type parameter that ranges over values. */
export function opaqueArguments({ values }: Environment, declaration: Declaration): (Type | undefined)[] {
  return declaration.typeParameters.map((each) =>
    rangesOverValues(declaration, each) ? values.opaque(each.text) : undefined,
  );
}

export function checkParameterNames(names: readonly Name[], what: string, most: number = LIMITS.registers): void {
  expectDistinct(names, what);
  const extra = names[most];
  if (extra) refuse(extra, `a definition has at most ${most} ${what}s`);
}

export function checkNamesOfHeading(declaration: Declaration): void {
  checkParameterNames(declaration.typeParameters, 'type parameter');
  const names = parametersOf(declaration).map(({ name }) => name);
  // A function needs a register for its result too.
  checkParameterNames(names, 'parameter', LIMITS.registers - Number(isFunction(declaration)));
}

/** The sort that a parameter of a process has in its body. */
export function sortOfParameter(
  environment: Environment,
  { linear }: ProcessDeclaration,
  at: number,
  type: Type,
): Parameter['sort'] {
  const { values } = environment;
  if (at >= linear.length) return 'server';
  return environment.isCopyableValue(type) ? values.sortOf(values.of(dual(type)) as Type) : 'endpoint';
}

/** The parameters of a process, or nothing if one has an error. */
export function processHeading(
  environment: Environment,
  resolution: Resolution,
  declaration: ProcessDeclaration,
  log: Log,
): Pick<Signature, 'parameters'> | undefined {
  const written = new WrittenTypes(environment, resolution);
  const opaque = opaqueArguments(environment, declaration);
  const inBody = isGenericInValues(declaration) ? new WrittenTypes(environment, resolution, opaque) : undefined;
  const parameters = parametersOf(declaration).map(({ name, type: syntax }, at) =>
    log.attempt((): Parameter => {
      const type = written.of(syntax);
      return { name: name.text, sort: sortOfParameter(environment, declaration, at, inBody?.of(syntax) ?? type), type };
    }),
  );
  return parameters.every((parameter) => !!parameter) ? { parameters } : undefined;
}

/** The types of a function, or nothing if one has an error. */
export function functionHeading(
  environment: Environment,
  resolution: Resolution,
  declaration: FunctionDeclaration,
  log: Log,
): Pick<FunctionSignature, 'parameters' | 'result'> | undefined {
  const written = new WrittenTypes(environment, resolution);
  const parameters = declaration.parameters.map(({ type }) => log.attempt(() => written.valueWithVariables(type)));
  const result = log.attempt(() => written.valueWithVariables(declaration.result));
  return result !== undefined && parameters.every((type) => type !== undefined) ? { parameters, result } : undefined;
}
