import type { Process as CoreProcess, Parameter } from '../../bytecode-spec/program.ts';
import { Code } from '../elaborate/code.ts';
import type { Namespace } from '../resolve/namespace.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { ProcessDeclaration } from '../syntax.ts';
import { Bindings } from './bindings.ts';
import type { Environment, Signature } from './environment.ts';
import { Notes } from './findings.ts';
import { withinLimits } from './limit-errors.ts';
import { Log } from './log.ts';
import { mendFromCalls } from './mend.ts';
import { declare } from './names.ts';
import { checkProcess } from './processes.ts';
import { type Definition, Scope } from './scope.ts';
import { WrittenTypes } from './written-types.ts';

/** The body of a definition, and all that it is checked against. */
export interface Body {
  readonly environment: Environment;
  readonly namespace: Namespace;
  readonly resolution: Resolution;
  readonly declaration: ProcessDeclaration;
  /** A parameter whose type has an error is undefined. */
  readonly parameters: readonly (Parameter | undefined)[];
  readonly descending: ReadonlySet<Signature>;
  readonly takesNotes: boolean;
}

export interface CheckedBody {
  readonly log: Log;
  readonly notes: Notes | undefined;
  /** Undefined if there was an error. */
  readonly process: CoreProcess | undefined;
}

/** A body with an error gets a second try, in case the fault is only in a cut's annotation. */
export function checkBody(body: Body): CheckedBody {
  const { environment } = body;
  const { instructions } = environment.work;
  const plain = checkOnce(body, false);
  if (plain.process || environment.exhausted) return plain;
  environment.work.instructions = instructions;
  const mended = checkOnce(body, true);
  return mended.process || environment.exhausted ? mended : plain;
}

function checkOnce(body: Body, mendsCuts: boolean): CheckedBody {
  const { environment, namespace, resolution, declaration, descending } = body;
  const { name, typeParameters, linear, unrestricted } = declaration;
  const { work } = environment;
  const definition: Definition = {
    environment,
    namespace,
    resolution,
    written: new WrittenTypes(environment, resolution),
    name,
    descending,
    log: new Log(),
    notes: body.takesNotes ? new Notes() : undefined,
    mend: mendsCuts ? mendFromCalls(declaration.body) : undefined,
    check: checkProcess,
    spellings: new Map(),
    doubted: new Set(),
    excused: new Set(),
    copyableUnder: new Map(),
  };
  const { log, notes } = definition;
  const { source } = resolution;
  const output = { source, variables: body.parameters.length, countInstruction: () => work.countInstruction() };
  const scope = new Scope(definition, new Bindings(work), new Code(output, declaration.body[0]), typeParameters);
  const parameters: Parameter[] = [];
  const check = (): void => {
    for (const [variable, written] of [...linear, ...unrestricted].entries()) {
      const parameter = body.parameters[variable];
      log.failed ||= !parameter;
      if (!parameter) continue;
      const { sort, type } = parameter;
      parameters.push(parameter);
      definition.spellings.set(type, written.type);
      declare(scope, written.name, { variable, sort, type, descent: variable === 0 ? 'same' : 'none' });
    }
    checkProcess(scope, declaration.body);
  };
  withinLimits(environment, log, () => scope.place, check);
  const process = { name: name.text, typeParameters: typeParameters.length, parameters, code: scope.code.instructions };
  return { log, notes, process: log.failed ? undefined : process };
}
