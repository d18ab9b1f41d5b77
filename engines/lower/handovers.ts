import {
  eachStep,
  isComputation,
  isRead,
  isWrite,
  makeStep,
  mayFail,
  type Routine,
  type Step,
  type StepOp,
} from './steps.ts';

/** How many steps to look ahead. It also ends the search in a loop that does nothing. */
const LOOKAHEAD = 64;

const ENDS_SESSION = new Set<StepOp>(['close', 'let', 'serve', 'affine', 'cell', 'empty']);

/** Whether the operation hands an endpoint's writes over or adds to them. */
const isAction = (op: StepOp): boolean => isRead(op) || isWrite(op) || ENDS_SESSION.has(op);

/** Whether the very next thing that a process does, on every path, is a `wanted` operation on `subject`. */
function actsNext(
  routines: readonly Routine[],
  first: Step | undefined,
  subject: number,
  wanted: (op: StepOp) => boolean,
): boolean {
  let left = LOOKAHEAD;
  const search = (from: Step | undefined, endpoint: number): boolean => {
    for (let step = from; step && left-- > 0; step = step.next) {
      const { op, args } = step;
      // A jump with many arguments is slow to search, and every write may lead to the same one.
      left -= args.length >> 6;
      if (op === 'jump') return search(routines[step.imm].first, routines[step.imm].parameters[args.indexOf(endpoint)]);
      if (op === 'if') {
        if (!search(step.bodies[0].first, endpoint)) return false;
      } else if (mayFail(step)) {
        // The far side must have had its turn by the time of a failure.
        if (wanted === isRead) return false;
      } else if (op === 'rename' && args[0] === endpoint) return search(step.next, step.rest);
      else if (!isComputation(op) && op !== 'ready' && op !== 'retain' && op !== 'drop') {
        return wanted(op) && args[0] === endpoint;
      }
    }
    return false;
  };
  return search(first, subject);
}

/**
 * Settles where the writes on an endpoint are handed over, in the routines that start at `firsts`. A `force` is not
 * needed just before a read. The reader of a concurrent session must see a write even if the writer then turns to
 * something else for a long time. So in a program that has such sessions a write gets a `flush`, unless the very next
 * action is on the same endpoint.
 */
export function placeHandovers(routines: readonly Routine[], firsts: readonly Step[], concurrent: boolean): void {
  const [forces, writes]: Step[][] = [[], []];
  for (const first of firsts) {
    eachStep(first, (step) => {
      if (step.op === 'force') forces.push(step);
      if (concurrent && isWrite(step.op)) writes.push(step);
    });
  }
  for (const force of forces) if (actsNext(routines, force.next, force.rest, isRead)) force.op = 'rename';
  for (const write of writes) {
    if (actsNext(routines, write.next, write.rest, isAction)) continue;
    write.next = makeStep('flush', write.site, [write.rest], write.next);
  }
}
