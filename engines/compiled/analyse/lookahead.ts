import { isRead, isSafeComputation, isWrite, type Lowered, type Step } from '../../lower/steps.ts';
import { TUNING } from '../tuning.ts';

// Short looks at the code that follows a step, for the specialiser's decisions.

/** Whether nobody can tell when the step ran. `constants` are those seen on the way to it. */
export function isSilent(step: Step, constants: Map<number, number>): boolean {
  const { op, args, dst, imm } = step;
  if (op === 'int') constants.set(dst, imm);
  if (op === 'div' || op === 'rem') return !!constants.get(args[1]);
  return isSafeComputation(step) || op === 'ready' || op === 'retain' || op === 'drop';
}

/** Whether every path from `first` is silent, but for writes on `subject`, up to a step on it that `accepts`. */
function silentUntil(
  program: Lowered,
  first: Step,
  subject: number,
  accepts: (step: Step, written: boolean) => boolean,
): boolean {
  let left: number = TUNING.lookahead;
  const constants = new Map<number, number>();
  const search = (from: Step, name: number, wrote: boolean): boolean => {
    let [endpoint, written] = [name, wrote];
    for (let step: Step | undefined = from; step && left-- > 0; step = step.next) {
      const { op, args } = step;
      if (op === 'jump') {
        const { first, parameters } = program.routines[step.imm];
        return search(first, parameters[args.indexOf(endpoint)], written);
      }
      if (op === 'if') {
        if (!search(step.bodies[0].first, endpoint, written)) return false;
      } else if (args[0] === endpoint && (op === 'rename' || isWrite(op))) {
        written ||= isWrite(op);
        endpoint = step.rest;
      } else if (!isSilent(step, constants)) return args[0] === endpoint && accepts(step, written);
    }
    return false;
  };
  return search(first, subject, false);
}

/** Whether a process that has not started is as good as blocked in a read on `own`. */
export function startsByReading(program: Lowered, first: Step, own: number): boolean {
  return silentUntil(program, first, own, ({ op }, written) => isRead(op) && !written);
}

/** The steps before a process first reads on `own`, if they are silent and do not branch. Otherwise none. */
export function stepsBeforeRead(program: Lowered, first: Step, own: number): Step[] {
  const steps: Step[] = [];
  const constants = new Map<number, number>();
  for (let [step, endpoint] = [first, own]; steps.length < TUNING.lookahead; ) {
    if (isRead(step.op) && step.args[0] === endpoint) return steps;
    // An update that ran early might find its array still shared with the other side.
    if (step.op !== 'jump' && (step.applies || !isSilent(step, constants))) break;
    steps.push(step);
    const callee = step.op === 'jump' ? program.routines[step.imm] : undefined;
    if (callee) endpoint = callee.parameters[step.args.indexOf(endpoint)];
    step = callee?.first ?? (step.next as Step);
  }
  return [];
}

/** Whether a process that has not started is as good as one that has yielded on `own`. */
export function startsByYielding(program: Lowered, first: Step, own: number): boolean {
  return silentUntil(program, first, own, ({ op }, written) =>
    written ? op === 'close' || op === 'let' : op === 'yield',
  );
}

/** Whether the next thing that anybody could tell is an action on `own`. */
export function comesBackTo(program: Lowered, first: Step, own: number): boolean {
  return silentUntil(program, first, own, () => true);
}

/** The number of steps from `first` to the ends of its block, branches included, or `most` if there are more. */
export function weight(first: Step, most: number): number {
  let count = 0;
  for (let step: Step | undefined = first; step && count < most; step = step.next) {
    if (step.op !== 'int' && step.op !== 'drop' && step.op !== 'ready') count++;
    if (step.op === 'send' || step.op === 'serve' || step.op === 'affine') continue;
    for (const body of step.bodies) if (count < most) count += weight(body.first, most - count);
  }
  return count;
}
