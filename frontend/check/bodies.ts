import type { Process as CoreProcess, Parameter } from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import { Code, type Output } from '../elaborate/code.ts';
import { withEarlyLengths } from '../elaborate/early-lengths.ts';
import { withJoins } from '../elaborate/joins.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import type { Namespace } from '../resolve/namespace.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { FunctionDeclaration, ProcessDeclaration } from '../syntax.ts';
import { Bindings } from './bindings.ts';
import type { Environment, Request } from './environment.ts';
import type { Findings, Notes } from './findings.ts';
import { HiddenReads } from './hidden-reads.ts';
import { withinLimits } from './limit-errors.ts';
import { Log, unlessRefused } from './log.ts';
import { mendFromCalls } from './mend.ts';
import { declare } from './names.ts';
import { checkProcess } from './processes.ts';
import { recordScope } from './recording.ts';
import type { RecursiveGroup } from './recursive-group.ts';
import { type Definition, Scope } from './scope.ts';
import {
  type Declaration,
  isFunction,
  isGenericInValues,
  opaqueArguments,
  parametersOf,
  sortOfParameter,
} from './signatures.ts';
import { endpointsNow } from './values/builder.ts';
import { emitting } from './values/evaluate.ts';
import { fit } from './values/fit.ts';
import { infer } from './values/infer.ts';
import { Origins } from './values/origins.ts';
import { Unknowns } from './values/unknowns.ts';
import { warnIfWordWidens } from './values/words.ts';
import { WrittenTypes } from './written-types.ts';

/** The body of a process or a function, and all that it is checked against. */
export interface Body {
  readonly environment: Environment;
  readonly namespace: Namespace;
  readonly resolution: Resolution;
  readonly declaration: Declaration;
  /** For an instance, what each type parameter that ranges over values stands for. */
  readonly valueArguments?: readonly (Type | undefined)[];
  readonly group?: RecursiveGroup;
  readonly findings?: Findings;
}

export interface CheckedBody {
  readonly log: Log;
  readonly notes: Notes | undefined;
  /** The instances that its code calls. */
  readonly requests: readonly Request[];
  /** Undefined if there was an error, or if only its instances have code. */
  readonly process: CoreProcess | undefined;
}

/** One check of a body, which may be thrown away for another. */
interface Check {
  readonly scope: Scope;
  /** Those that range over sessions, since the code has no others. */
  readonly typeParameters: number;
  readonly parameters: readonly Parameter[];
}

/** What one check of a body passes on to the next. */
type Learnt = Pick<Definition, 'unknowns' | 'hiddenReads'>;

export function checkBody(body: Body): CheckedBody {
  const { environment, declaration } = body;
  const { instructions } = environment.work;
  const valueArguments = body.valueArguments ?? opaqueArguments(environment, declaration);
  const newUnknowns = (): Unknowns => new Unknowns(environment.types, environment.values, environment.work);
  const checkUntilSettled = (mendsCuts: boolean, unknowns = newUnknowns()): Check => {
    const hiddenReads = new HiddenReads();
    for (let checksForTypes = 0; ; ) {
      environment.work.instructions = instructions;
      const check = checkOnce(body, valueArguments, { unknowns, hiddenReads }, mendsCuts);
      const reason = reasonForAnother(check);
      if (!reason) return check;
      // Hidden reads need no limit: each such check rules out a name for good.
      if (reason === 'types' && ++checksForTypes === SOURCE_LIMITS.checks) return withTooManyChecks(check);
    }
  };
  const withLaterUses = (guessed: Check): Check => {
    const unknowns = newUnknowns();
    const probe = (): unknown => checkOnce(body, valueArguments, { unknowns, hiddenReads: new HiddenReads() }, false);
    if (!withinLimits(environment, new Log(), declaration.name, () => unknowns.probe(probe))) return guessed;
    const informed = checkUntilSettled(false, unknowns);
    return informed.scope.definition.log.errors <= guessed.scope.definition.log.errors ? informed : guessed;
  };
  const first = checkUntilSettled(false);
  const { log, unknowns } = first.scope.definition;
  const plain = log.failed && unknowns.hasGuessedForSession && !environment.exhausted ? withLaterUses(first) : first;
  // A process with an error gets a second try, in case the fault is only in a cut's annotation.
  const mayBeMended = plain.scope.definition.log.failed && !isFunction(declaration) && !environment.exhausted;
  const mended = mayBeMended ? checkUntilSettled(true) : plain;
  return conclude(body, mended.scope.definition.log.failed && !environment.exhausted ? plain : mended);
}

/** What a check has learnt that calls for another, if anything. */
function reasonForAnother({ scope }: Check): 'types' | 'hidden reads' | undefined {
  const { environment, unknowns, hiddenReads, log, name } = scope.definition;
  if (environment.exhausted) return undefined;
  const keptInVain = hiddenReads.revise();
  if (unknowns.mayBeWrong && withinLimits(environment, log, name, () => unknowns.revise())) return 'types';
  return keptInVain ? 'hidden reads' : undefined;
}

function withTooManyChecks(check: Check): Check {
  const { log, name } = check.scope.definition;
  const hint = 'write some of them, as in `with total: float = 0` or `let xs: array(int) = []`';
  log.error(name, 'too many types here follow only from later uses, each from the next', { hint });
  return check;
}

function conclude({ environment, declaration }: Body, { scope, typeParameters, parameters }: Check): CheckedBody {
  const { log, notes, requests, keepsCode } = scope.definition;
  const { name } = declaration;
  const { output, steps } = scope.code;
  const join = (): CoreProcess => ({
    name: name.text,
    typeParameters,
    parameters,
    code: withJoins(environment, output, name.text, output.hasLengths ? withEarlyLengths(steps) : steps),
  });
  const process = log.failed || !keepsCode ? undefined : withinLimits(environment, log, name, join);
  return { log, notes, requests: process ? requests : [], process };
}

function checkOnce(
  body: Body,
  valueArguments: readonly (Type | undefined)[],
  { unknowns, hiddenReads }: Learnt,
  mendsCuts: boolean,
): Check {
  const { environment, namespace, resolution, declaration } = body;
  const { work } = environment;
  const isGeneric = isGenericInValues(declaration) && !body.valueArguments;
  const definition: Definition = {
    environment,
    namespace,
    resolution,
    written: new WrittenTypes(environment, resolution, valueArguments),
    name: declaration.name,
    isFunction: isFunction(declaration),
    keepsCode: !isGeneric && !unknowns.isProbing,
    group: body.group,
    log: new Log(),
    notes: body.findings?.newNotes(),
    mend: mendsCuts && !isFunction(declaration) ? mendFromCalls(declaration.body) : undefined,
    check: checkProcess,
    spellings: new Map(),
    doubted: new Set(),
    excused: new Set(),
    copyableUnder: new Map(),
    hiddenReads,
    unknowns,
    localValues: new Map(),
    origins: new Origins(),
    requests: [],
  };
  const output: Output = {
    source: resolution.source,
    variables: parametersOf(declaration).length + Number(isFunction(declaration)),
    copyables: new Map(),
    hasLabels: false,
    hasLengths: false,
    work,
  };
  const code = new Code(output, isFunction(declaration) ? declaration.body : declaration.body[0]);
  const sessionParameters = declaration.typeParameters.filter((_, at) => valueArguments[at] === undefined);
  const scope = new Scope(definition, new Bindings(work), code, sessionParameters);
  const parameters: Parameter[] = [];
  // The errors in a heading are reported once, when it is first seen. An instance may have others.
  const typeInHeading = (resolve: () => Type): Type | undefined => {
    const type = body.valueArguments ? definition.log.attempt(resolve) : unlessRefused(resolve);
    definition.log.failed ||= type === undefined;
    return type;
  };
  const check = (): void => {
    if (isFunction(declaration)) checkFunction(scope, declaration, parameters, typeInHeading);
    else checkProcessBody(scope, declaration, parameters, typeInHeading);
    warnIfWordWidens(scope);
  };
  withinLimits(environment, definition.log, () => scope.place, check);
  return { scope, typeParameters: sessionParameters.length, parameters };
}

type TypeInHeading = (resolve: () => Type) => Type | undefined;

function checkProcessBody(
  scope: Scope,
  declaration: ProcessDeclaration,
  parameters: Parameter[],
  typeOf: TypeInHeading,
): void {
  const { environment, definition } = scope;
  const { values } = environment;
  for (const [variable, { name, type: syntax }] of parametersOf(declaration).entries()) {
    const type = typeOf(() => definition.written.of(syntax));
    if (type === undefined) continue;
    const sort = sortOfParameter(environment, declaration, variable, type);
    const parameter = { name: name.text, sort, type: sort === 'compound' ? (values.of(dual(type)) as Type) : type };
    parameters.push(parameter);
    if (sort !== 'endpoint') scope.code.holds(variable, parameter);
    definition.spellings.set(type, syntax);
    declare(scope, name, { variable, sort, type, descent: variable === 0 ? 'same' : 'none' });
  }
  checkProcess(scope, declaration.body);
}

/** A function is a process whose first parameter is the endpoint that provides its result. */
function checkFunction(
  scope: Scope,
  declaration: FunctionDeclaration,
  parameters: Parameter[],
  typeOf: TypeInHeading,
): void {
  const { written, unknowns } = scope.definition;
  const result = typeOf(() => written.value(declaration.result)) ?? unknowns.broken;
  const isTaken = declaration.parameters.some(({ name }) => name.text === 'result');
  parameters.push({ name: isTaken ? 'the_result' : 'result', sort: 'endpoint', type: result });
  scope.bindings.add(scope.unnamed(0, result));
  for (const [at, { name, type: syntax }] of declaration.parameters.entries()) {
    const type = typeOf(() => written.value(syntax));
    if (type === undefined) continue;
    const parameter = scope.environment.values.parameter(name.text, type);
    parameters.push(parameter);
    const variable = scope.code.holds(at + 1, parameter);
    declare(scope, name, { variable, sort: parameter.sort, type: dual(type), valueType: type, descent: 'none' });
  }
  recordScope(scope);
  const term = fit(scope, infer(scope, declaration.body), result, `the result of \`${declaration.name.text}\``);
  emitting(scope, [term], (emitter) => emitter.into(term, emitter.resultOf(0, endpointsNow(scope))));
}
