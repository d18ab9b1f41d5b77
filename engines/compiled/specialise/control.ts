import { NONE } from '../../../bytecode-spec/program.ts';
import { KIND } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { startsByReading, startsByYielding } from '../analyse/lookahead.ts';
import type { Protocol } from '../analyse/protocol.ts';
import type { Block, Expression } from '../ir/ir.ts';
import type { Delivery } from './compilation.ts';
import { entryOf, targetsOf } from './entries.ts';
import type { Environment, Known, Point, Role, Suspended } from './known.ts';
import { materialise, pushWaiting } from './materialise.ts';
import type { Path } from './path.ts';

// The ways in which control passes from one process to another. Where the other is known, its code follows inline,
// which is how a cut disappears. Otherwise it is a frame on the heap, or the scheduler chooses.

/** Ends a step: forgets what dies there, and gives the rest of its endpoint and its result their values. */
export function advance(path: Path, step: Step, rest?: Known, result?: Known): Step {
  const { environment } = path;
  for (let at = 0; at < step.dying.length; at++) environment.delete(step.dying[at]);
  if (rest) environment.set(step.rest, rest);
  if (result) environment.set(step.dst, result);
  if (result?.kind === 'variable') result.name ||= path.compilation.analysis.program.names[step.dst];
  return step.next as Step;
}

/** Where a process goes on that the scheduler resumes. */
export const taskPoint = (step: Step, own = NONE): Point => ({
  step,
  own,
  kind: KIND.frame,
  role: 'task',
  protocol: undefined,
});

/** Where a process goes on that is not suspended in an action on `own`. It may be as good as suspended in one. */
export function startingPoint(path: Path, step: Step, own: number, role: Role): Point {
  const { program } = path.compilation.analysis;
  const protocol = path.protocolOf(own);
  let kind: number = KIND.frame;
  if (role === 'reader' && startsByReading(program, step, own)) kind = KIND.blocked;
  if (role === 'writer' && protocol.boundary && startsByYielding(program, step, own)) kind = KIND.yielded;
  return { step, own, kind, role, protocol };
}

export const suspended = (point: Point, environment: Environment, origin: Step | undefined): Suspended => ({
  kind: 'suspended',
  point,
  environment,
  origin,
});

/** The running process, as it will be when it goes on at `point`. */
export function suspend(path: Path, point: Point, origin?: Step): Suspended {
  const environment = new Map(path.environment);
  environment.delete(point.own);
  return suspended(point, environment, origin);
}

/** The same as a frame on the heap, for the machine to resume. */
export const frameAt = (path: Path, point: Point): Expression => materialise(path, suspend(path, point));

/** Goes on with a known process, in the same block. */
export function enter(path: Path, { point, environment }: Suspended, given?: Known): void {
  path.environment = new Map(environment);
  path.specialiser.resume(path, point, given);
}

/** Goes to the entry for a delivery of the frame that is the first operand. */
export function resumeFrame(path: Path, protocol: Protocol, delivery: Delivery, operands: Expression[]): void {
  if (path.spoilsProcedure()) return path.impossible();
  pushWaiting(path);
  path.steps = Math.max(path.steps, 1);
  const targets = targetsOf(path, protocol, delivery);
  path.leave({ kind: 'resume', entry: entryOf(delivery), targets, operands, steps: 0 });
}

/** Leaves for one of the two blocks that choose the next process. */
export function leaveFor(path: Path, block: Block): void {
  if (path.spoilsProcedure()) return path.impossible();
  pushWaiting(path);
  path.leave({ kind: 'goto', block, operands: [], steps: 0 });
}

/** Makes a call that blocks the process or ends it, and lets the scheduler choose the next. */
export function yieldToScheduler(path: Path, effect: Expression): undefined {
  pushWaiting(path);
  path.do(effect);
  leaveFor(path, path.compilation.scheduler);
}
