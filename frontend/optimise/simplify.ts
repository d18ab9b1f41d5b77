import { type Block, type Instruction, type Module, NONE, type Process } from '../../bytecode-spec/program.ts';
import { Facts } from './facts.ts';
import { type Instance, Instances } from './instances.ts';
import { rewrite } from './rewrites.ts';
import { type Copier, type Remainder, Step, type Target } from './step.ts';
import { tidy } from './tidy.ts';

/** Copies what the commands and the exports can reach, and tries the rewrites on each instruction on the way. */
export function simplify(core: Module): Module {
  const instances = new Instances(core);
  const commands = core.commands.map((command) => ({ ...command, process: instances.indexOf(command.process) }));
  const exports = new Map([...core.exports].map(([name, index]) => [name, instances.indexOf(index)]));
  const processes: Process[] = [];
  // Simplifying one process adds those that it calls to the list.
  for (const instance of instances.list) processes.push(new Simplifier(core, instances).process(instance));
  return { ...core, processes, commands, exports };
}

/** Copies one process, with its generics fixed where they can be. */
class Simplifier implements Copier {
  readonly facts = new Facts();

  constructor(
    readonly module: Module,
    readonly instances: Instances,
  ) {}

  process({ source, types: given }: Instance): Process {
    const { types } = this.module;
    const typeParameters = given ? 0 : source.typeParameters;
    const values = given ?? types.variables(typeParameters);
    const parameters = source.parameters.map((parameter) => {
      const isGeneric = parameter.sort === 'endpoint' || parameter.sort === 'server';
      return isGeneric ? { ...parameter, type: types.substitute(parameter.type, values) } : parameter;
    });
    const variables = new Map(parameters.map(({ sort }, at) => [at, this.facts.fresh(sort)]));
    const target = { code: [], depth: 0, isAwaited: false, typeVariables: typeParameters };
    const code = this.copy({ code: source.code, renaming: { variables, types: values } }, target);
    return { name: source.name, typeParameters, parameters, code };
  }

  block({ own, code }: Block, { op, next, renaming, target }: Step): Block {
    const inner = own === NONE ? NONE : this.facts.fresh('endpoint');
    renaming.variables.set(own, inner);
    const isAwaited = op === 'if' ? target.isAwaited : op === 'cut' && next?.op === 'read';
    const { depth, typeVariables } = target;
    const copied = this.copy({ code, renaming }, { code: [], depth: depth + 1, isAwaited, typeVariables });
    return { captures: [], own: inner, code: copied };
  }

  private copy(first: Remainder, target: Target): Instruction[] {
    for (let left: Remainder | undefined = first; left; ) left = this.copyUntilReplaced(left, target);
    return tidy(target.code, this.facts);
  }

  /** Copies instructions to the end, or until other code takes the place of the rest, which it then gives. */
  private copyUntilReplaced({ code, renaming: outer }: Remainder, target: Target): Remainder | undefined {
    let renaming = outer;
    for (let at = 0; at < code.length; at++) {
      const step = new Step(this, code[at], code[at + 1], renaming, target);
      if (!rewrite(step)) step.keep();
      if (step.replacement) return step.replacement;
      if (step.op === 'recvty') {
        renaming = { ...renaming, types: [...renaming.types, this.module.types.variable(target.typeVariables++)] };
      }
    }
    return undefined;
  }
}
