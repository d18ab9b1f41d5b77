import { FRAME, PAUSED, WORKER } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import type { Analysis } from '../analyse/analyse.ts';
import { type Block, type Code, choose, type Expression } from '../ir/ir.ts';
import { apply, isZero, load, machine, THIS_WORKER } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import { Compilation, Tangle } from './compilation.ts';
import { Path } from './path.ts';
import { SPECIALISER } from './steps.ts';

export interface Specialised {
  readonly code: Code;
  readonly compilation: Compilation;
  /** The code at which each routine that was asked for starts. */
  readonly starts: ReadonlyMap<number, number>;
  /** The work of every attempt. */
  readonly work: number;
}

/** The two blocks through which compiled code asks the machine's scheduler what runs next. */
function generateScheduling(choosing: Path): void {
  const { scheduler, ended } = choosing.compilation;
  const resume = (path: Path, ...operands: Expression[]): void =>
    path.leave({ kind: 'resume', entry: 0, targets: undefined, operands, steps: 0 });
  const exit = (path: Path): void => path.leave({ kind: 'exit', operands: [], steps: 0 });

  const ending = choosing.startOf(ended);
  const rightSide = ending.let(load(THIS_WORKER, WORKER.stack));
  const popping = ending.branch(rightSide);
  popping.store(THIS_WORKER, WORKER.stack, load(rightSide, FRAME.link));
  resume(popping, rightSide);
  ending.leave({ kind: 'goto', block: scheduler, operands: [], steps: 0 });

  const scratch = load(THIS_WORKER, WORKER.scratch);
  // A port or a cell that was ready at once has chosen already.
  const idle = choosing.branch(choose(isZero(load(THIS_WORKER, WORKER.frame)), isZero(machine('nextProcess')), 0));
  idle.store(scratch, PAUSED.code, scheduler.code as number);
  exit(idle);
  const frame = choosing.let(load(THIS_WORKER, WORKER.frame));
  exit(choosing.branch(apply('eq', frame, scratch)));
  choosing.store(THIS_WORKER, WORKER.frame, 0);
  resume(choosing, frame, load(THIS_WORKER, WORKER.argument));
}

function attempt(compilation: Compilation, routines: readonly number[]): Map<number, number> | Tangle {
  const root = new Path(compilation, SPECIALISER, compilation.scheduler.body);
  generateScheduling(root);
  const starts = new Map<number, number>();
  for (const index of routines) {
    const { first, name } = compilation.analysis.program.routines[index];
    const code = compilation.reserveCodes(1);
    const path = root.startOf(compilation.entryBlock(name || 'command', first.site, [], code));
    path.cold = true;
    compilation.later(() => SPECIALISER.run(path, first));
    starts.set(index, code);
  }
  try {
    compilation.finish();
    return starts;
  } catch (error) {
    if (error instanceof Tangle) return error;
    throw error;
  }
}

/**
 * Turns the steps that these routines reach into IR. Two things show for certain only once they have been tried, and then
 * cost another attempt: that fused sessions are a tangle, and that a routine cannot be a procedure. After one attempt
 * without those routines, the next goes without any procedure.
 */
export function specialise(analysis: Analysis, routines: readonly number[], mostWork: number): Specialised {
  const tangled = new Set<Step>();
  let mayCall = (_first: Step): boolean => true;
  let [work, untanglings, hasFailedBefore] = [0, 0, false];
  for (;;) {
    const lessons = { mayCall, tangled, mayUntangle: untanglings < TUNING.untanglings };
    const compilation = new Compilation(analysis, lessons, mostWork - work);
    const outcome = attempt(compilation, routines);
    const { failedProcedures, dispatch, scheduler, ended } = compilation;
    work += compilation.work;
    if (outcome instanceof Tangle) {
      for (const origin of outcome.origins) tangled.add(origin);
      untanglings++;
    } else if (failedProcedures.size > 0) {
      mayCall = hasFailedBefore ? () => false : (first) => !failedProcedures.has(first);
      hasFailedBefore = true;
    } else {
      const entries = dispatch.filter((block): block is Block => block !== undefined && block !== scheduler);
      return { code: { entries, common: [ended, scheduler] }, compilation, starts: outcome, work };
    }
  }
}
