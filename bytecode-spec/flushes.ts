import { eachStep, isComputation, isWrite, makeStep, type Routine, type Step, type StepOp } from './steps.ts';

/** How many steps to look ahead. It also ends the search in a loop that does nothing. */
const LOOKAHEAD = 64;

/** The operations that hand an endpoint's writes to its reader, or that leave them to a later write. */
const CARRIES_ON: ReadonlySet<StepOp> = new Set<StepOp>([
  ...(['send', 'pass', 'select', 'sendty', 'yield', 'close', 'let', 'serve', 'affine', 'cell', 'empty'] as const),
  ...(['recv', 'case', 'recvty', 'wait', 'read', 'why', 'use', 'take', 'put', 'lift', 'share', 'sshare'] as const),
]);

/**
 * The reader of a concurrent session must see a write even if the writer then turns to something else for a long time.
 * So a write gets a `flush`, unless the very next action is on the same endpoint.
 */
export function insertFlushes(routines: readonly Routine[]): void {
  const writes: Step[] = [];
  let concurrent = false;
  for (const { first } of routines) {
    eachStep(first, (step) => {
      if (isWrite(step.op)) writes.push(step);
      concurrent ||= step.op === 'ccut';
    });
  }
  if (!concurrent) return;
  let left = 0;
  const actsNext = (from: Step | undefined, endpoint: number): boolean => {
    for (let step = from; step && left-- > 0; step = step.next) {
      const { op, args } = step;
      if (op === 'jump') {
        const { first, parameters } = routines[step.imm];
        return actsNext(first, parameters[args.indexOf(endpoint)]);
      }
      if (op === 'if') {
        if (!actsNext(step.bodies[0].first, endpoint)) return false;
      } else if (!isComputation(op) && op !== 'ready' && op !== 'retain' && op !== 'drop') {
        return CARRIES_ON.has(op) && args[0] === endpoint;
      }
    }
    return false;
  };
  for (const write of writes) {
    left = LOOKAHEAD;
    if (actsNext(write.next, write.rest)) continue;
    write.next = makeStep('flush', write.site, { args: [write.rest], next: write.next });
  }
}
