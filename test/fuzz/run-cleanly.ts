import { eachStep } from '../../engines/lower/steps.ts';
import { type Program, RunError } from '../../host/index.ts';
import { partsOf } from '../../host/program.ts';
import { runChecked } from '../machine.ts';
import { PROGRAM_ERRORS } from '../properties/outcome.ts';

const ORDINARY = [...PROGRAM_ERRORS, 'memory', 'steps'];
const LIMITED = { maxSteps: 2000, maxMemory: 2 ** 20, input: '3 2 true\nsome text\n1 1 1 1\n', args: ['a', ''] };

export const ENGINES: readonly ('interpreter' | 'compiled')[] = ['interpreter', 'compiled'];

export interface Ending {
  /** `finished`, or the kind of the error. */
  readonly kind: string;
  readonly output: string;
  readonly threads: boolean;
}

/** Throws unless two runs that must agree do. Limits are counted differently, and threads may interleave differently. */
export function expectAgreement(one: Ending, other: Ending): void {
  if ([one, other].some(({ kind, threads }) => threads || kind === 'steps' || kind === 'memory')) return;
  if (one.kind !== other.kind || one.output !== other.output) {
    throw new Error(`two runs disagree: ${JSON.stringify([one, other])}`);
  }
}

/** Runs on the checked build of each engine, and throws on a leak, a deadlock, a trap or a disagreement. */
export async function runCleanly(program: Program, slice: number, engines = ENGINES): Promise<Ending> {
  let threads = false;
  for (const { first } of partsOf(program).runner.program.routines) {
    eachStep(first, (step) => {
      threads ||= ['ccut', 'fork', 'share'].includes(step.op);
      // A mutated sleep may last for weeks.
      if (step.op === 'sleep' || step.op === 'pause') Object.assign(step, { op: 'sleep', imm: 0 });
    });
  }
  const endings: Ending[] = [];
  for (const engine of engines) {
    const ending = { kind: 'finished', output: '', threads };
    const onOutput = (text: string) => {
      ending.output += text;
    };
    try {
      const { liveBytes } = await runChecked(
        program,
        { ...LIMITED, engine, onOutput, onErrorOutput: onOutput },
        { slice },
      );
      if (liveBytes !== 0) throw new Error(`${liveBytes} bytes leaked`);
    } catch (error) {
      if (!(error instanceof RunError && ORDINARY.includes(error.kind))) {
        throw new Error(`on the ${engine} engine with slices of ${slice}: ${error}`, { cause: error });
      }
      ending.kind = error.kind;
    }
    endings.push(ending);
  }
  for (const ending of endings.slice(1)) expectAgreement(endings[0], ending);
  return endings[0];
}
