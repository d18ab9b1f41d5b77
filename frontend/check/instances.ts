import { formatType } from '../../bytecode-spec/format-type.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import type { Namespace } from '../resolve/namespace.ts';
import { checkBody } from './bodies.ts';
import type { Environment, Instance, Request } from './environment.ts';
import type { Log, Problem } from './log.ts';

// No code is generic over values, so that every number is unboxed. A definition that has a value type for a parameter is
// checked once with an opaque type in its place, for its errors. It is then checked again for each list of types that it
// is called with, for its code. Such an instance can still be refused: `<` needs a type with an order, a map needs a type
// that can be a key, and a type has limits.

/** An instance that is needed, and the one whose code calls it. */
interface Need {
  readonly instance: Instance;
  readonly caller: Need | undefined;
}

/** A definition that needs this many instances of itself in a row before it passes a limit would never stop. */
const ENDLESS = 3;

/** Makes the code of the instances that a call needs, and of all that those need. An error is reported at the call. */
export function checkInstances(environment: Environment, namespace: Namespace, request: Request, log: Log): void {
  const needs: Need[] = [{ instance: request.instance, caller: undefined }];
  const checked: Instance[] = [];
  for (let need = needs.pop(); need; need = needs.pop()) {
    const { instance } = need;
    const { resolution, declaration } = instance.generic;
    if (instance.isChecked || !environment.soundGenerics.has(instance.generic)) continue;
    if (environment.instances.size > SOURCE_LIMITS.instances) {
      environment.work.giveUp();
      const message = `a program calls its generic definitions with at most ${SOURCE_LIMITS.instances} different types`;
      return log.error(request.span, message);
    }
    const body = checkBody({ environment, namespace, resolution, declaration, valueArguments: instance.types });
    if (!body.process) {
      // Those before it call it, so the next call of any of them must find this error too.
      for (const each of checked) each.isChecked = false;
      const problem = body.log.problems.find(({ severity }) => severity === 'error');
      return problem && reportAtCall(environment, request, need, problem, log);
    }
    environment.processes[instance.index] = { ...body.process, name: nameOf(environment, instance) };
    instance.isChecked = true;
    checked.push(instance);
    for (const next of body.requests) needs.push({ instance: next.instance, caller: need });
  }
}

function nameOf({ types }: Environment, instance: Instance): string {
  const shown = instance.types.map((type) => (type === undefined ? '_' : formatType(types, type, [], 8)));
  return `${instance.generic.declaration.name.text}<${shown.join(', ')}>`;
}

function reportAtCall(
  environment: Environment,
  { instance, span }: Request,
  need: Need,
  problem: Problem,
  log: Log,
): void {
  const { generic } = need.instance;
  const { source, declaration } = generic;
  let repeats = 0;
  for (let link: Need | undefined = need; link; link = link.caller) if (link.instance.generic === generic) repeats++;
  if (problem.isLimit && repeats >= ENDLESS) {
    const message = `\`${declaration.name.text}\` calls itself with ever larger types, so its code would have no end`;
    const related = { source, span: declaration.name, label: 'it is defined here' };
    log.error(span, message, {
      related,
      hint: 'a generic definition is compiled once for each value type that it is used with',
    });
  } else {
    const related = { source, span: problem.span, label: `in \`${declaration.name.text}\`, here` };
    log.error(span, `\`${nameOf(environment, instance)}\` cannot be made: ${problem.message}`, {
      related,
      hint: problem.hint,
    });
  }
}
