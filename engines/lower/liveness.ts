import { branches } from '../../bytecode-spec/opcodes.ts';
import { fitted, NONE, type Sort } from '../../bytecode-spec/program.ts';
import { type Body, isCounted, makeStep, type Step } from './steps.ts';

const increasing = (variables: Iterable<number>): number[] => [...variables].sort((a, b) => a - b);

/** Puts a `drop` of `variables` before a step, if there are any. */
function dropBefore(next: Step, variables: number[]): Step {
  const args = fitted(variables);
  return args.length === 0 ? next : makeStep('drop', next.site, { args, dying: args, next });
}

/**
 * Chains the steps of one block, working backwards to find where each variable dies. Every read of a counted variable
 * takes a reference, so a read that is not the last gets a `retain`, and a variable that is never read gets a `drop`.
 * The bodies inside the steps are linked already.
 */
export function linkBody(steps: Step[], own: number, arriving: readonly number[], sorts: readonly Sort[]): Body {
  let live = new Set<number>();
  let next: Step | undefined;
  for (let at = steps.length - 1; at >= 0; at--) {
    const step = steps[at];
    const unused = [step.dst, step.rest].filter((variable) => variable !== NONE && !live.delete(variable));
    if (next) next = dropBefore(next, unused);
    if (step.op === 'affine' || step.op === 'serve') {
      step.bodies = [{ own: step.dst, first: next as Step, captures: increasing(live) }];
      live = new Set();
      next = undefined;
    }
    const reads = step.sign >= 0 ? [step.sign, ...step.args] : [...step.args];
    if (branches(step.op as 'if')) {
      const inRest = new Set(live);
      for (const body of step.bodies) for (const variable of body.captures) live.add(variable);
      for (const body of step.bodies) {
        const needed = new Set(body.captures);
        body.first = dropBefore(
          body.first,
          [...live].filter((variable) => !needed.has(variable)),
        );
      }
      next &&= dropBefore(
        next,
        [...live].filter((variable) => !inRest.has(variable)),
      );
    } else {
      for (const body of step.bodies) reads.push(...body.captures);
    }
    step.next = next;
    next = step;
    const dying: number[] = [];
    for (const variable of reads) {
      if (!live.has(variable)) dying.push(variable);
      else if (isCounted(sorts[variable])) next = makeStep('retain', step.site, { args: [variable], next });
      live.add(variable);
    }
    step.dying = fitted(dying);
  }
  const first = dropBefore(
    next as Step,
    arriving.filter((variable) => !live.has(variable)),
  );
  for (const variable of arriving) live.add(variable);
  live.delete(own);
  return { own, first, captures: increasing(live) };
}
