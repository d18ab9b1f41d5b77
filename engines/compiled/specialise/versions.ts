import type { Step } from '../../lower/steps.ts';
import { type Block, block, type Expression, type Width } from '../ir/ir.ts';
import { apply, BUDGET } from '../ir/operators.ts';
import { type OpenProcedure, variantsAt } from './compilation.ts';
import { type Environment, inflate, type Process, type Word } from './known.ts';
import { flatten, pushWaiting } from './materialise.ts';
import type { Path } from './path.ts';
import { addVariant, chooseShape } from './shapes.ts';

// A version is a block with the code from one step on, for one shape of what is known there. The words that are left
// are its parameters. When two known processes take turns in a loop, the same shapes come round again, so the versions
// form one loop with the state of both in its parameters. That is fusion.

/** A block for the code at `step`, with a parameter for each word. */
export function blockFor(path: Path, step: Step, words: readonly Word[]): Block {
  const title = path.compilation.analysis.graph.startingAt(step)?.name || step.op;
  const widths = words.map(({ width }) => width as Width);
  return block(title, step.site, widths);
}

/** A path at the start of such a block. */
export function startVersion(from: Path, version: Block, step: Step, template: Environment): Path {
  const path = from.startOf(version);
  path.environment = inflate(template, version.parameters);
  path.trail = [step];
  path.versionOf = step;
  nameParameters(path.environment, from.compilation.analysis.program.names);
  return path;
}

function nameParameters(environment: Environment, names: readonly string[]): void {
  for (const [name, held] of environment) {
    const known = held.kind === 'pending' ? held.far : held;
    if (known.kind === 'variable') known.name = names[name] ?? '';
    if (known.kind === 'suspended' || known.kind === 'offer') nameParameters(known.environment, names);
  }
}

/** The version of the code at `step` that knows what this path does, and the words to enter it with. */
function versionFor(path: Path, step: Step, procedure: OpenProcedure | undefined): [Block, Expression[]] {
  const { compilation } = path;
  const variants = variantsAt((procedure ?? compilation).versions, step);
  // A process that waits for a call stays known until the jump that makes the call.
  const awaitsCall = !compilation.analysis.graph.startingAt(step);
  const mayKeep = (process: Process): boolean => {
    if (process.kind === 'caller') return procedure !== undefined;
    const fate = compilation.fateOf(process.origin);
    return fate === 'fused' || (fate === 'called' && awaitsCall);
  };
  // A procedure cannot put its processes on the heap, and has a limit of its own.
  const mayGrow = compilation.allowance > 0 || (!!procedure && !compilation.failedProcedures.has(procedure.first));
  const shape = chooseShape(compilation, path.environment, variants, mayKeep, { mayGrow });
  const [template, words] = flatten(path, path.environment, shape);
  if (!variants.has(shape.key)) {
    const version = blockFor(path, step, words);
    addVariant(variants, shape, version);
    compilation.later(() => {
      const inner = startVersion(path, version, step, template);
      inner.procedure = procedure;
      checkBudgetAtLoopHead(inner, step);
      inner.specialiser.run(inner, step);
    });
  }
  pushWaiting(path);
  return [variants.get(shape.key) as Block, words.map((word) => path.fetch(word))];
}

/** Ends the path with a `goto` to a version of the code at `step`. */
export function goToVersion(path: Path, step: Step): void {
  const [version, operands] = versionFor(path, step, path.procedure);
  path.leave({ kind: 'goto', block: version, operands, steps: 0 });
}

/**
 * In a procedure: if the budget is spent, unwinds, and goes on with the version of `step` that is outside procedures.
 * Only that can be paused. Each call takes a deposit off the budget, so this also bounds the depth of the stack.
 */
export function checkBudget(path: Path, step: Step): void {
  path.hasCheckedBudget = true;
  const spent = path.rareBranch(apply('le', BUDGET, 0));
  spent.isUnwinding = true;
  const [version, operands] = versionFor(spent, step, undefined);
  spent.leave({ kind: 'bail', block: version, operands, steps: 0 });
}

/** Every loop of a procedure passes a loop head, so one check in each block that has one is enough. */
export function checkBudgetAtLoopHead(path: Path, step: Step): void {
  const needsCheck = path.procedure && !path.hasCheckedBudget;
  if (needsCheck && path.compilation.analysis.graph.startingAt(step)?.isLoopHead) checkBudget(path, step);
}
