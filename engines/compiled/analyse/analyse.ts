import { type Lowered, reachable, type Step, startsThread } from '../../lower/steps.ts';
import { TUNING } from '../tuning.ts';
import { CallGraph } from './call-graph.ts';
import { Fates } from './fates.ts';
import { Flow } from './flow.ts';
import { QuietReaders } from './quiet-readers.ts';
import { type Moves, planStowing } from './stowing.ts';

/** What is known of a whole program before any of it is specialised. */
export interface Analysis {
  readonly program: Lowered;
  readonly flow: Flow;
  readonly graph: CallGraph;
  readonly fates: Fates;
  readonly quietReaders: QuietReaders;
  readonly stowing: ReadonlyMap<Step, Moves>;
  /** The steps in the middle of straight code at which paths may join. */
  readonly landmarks: ReadonlySet<Step>;
  /** The steps that a run can reach. */
  readonly size: number;
  /** Whether a thread may give up its budget to a waiter, in the middle of a block. */
  readonly sharesCells: boolean;
  /** How many of the machine's slices one slice of this program is. */
  readonly sliceScale: number;
}

/** The steps that go on in the usual case, and suspend the process in another, so that two paths leave them. */
const MAY_SUSPEND = new Set<string>('scan eof take force yield flush recv'.split(' '));

export function analyse(program: Lowered, entries: readonly number[]): Analysis {
  const routines = reachable(program, entries);
  const flow = new Flow(program, routines);
  const graph = new CallGraph(program, flow, routines);
  const landmarks = new Set<Step>();
  let [size, sharesCells, hasThreads] = [0, false, false];
  for (const { steps } of graph.groups.flat()) {
    size += steps.length;
    for (let at = 0; at < steps.length; at++) {
      const { op } = steps[at];
      if (MAY_SUSPEND.has(op) || (at + 1) % TUNING.landmarkDistance === 0) landmarks.add(steps[at]);
      sharesCells ||= op === 'share';
      hasThreads ||= startsThread(op);
    }
  }
  const fates = new Fates(program, flow, graph);
  const quietReaders = new QuietReaders(program, flow);
  const stowing = planStowing(program, routines);
  const sliceScale = hasThreads ? 1 : TUNING.sequentialSlices;
  return { program, flow, graph, fates, quietReaders, stowing, landmarks, size, sharesCells, sliceScale };
}
