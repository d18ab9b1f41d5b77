import { type Lowered, POSITIVE, type Step, type StepOp } from '../../lower/steps.ts';
import { TUNING } from '../tuning.ts';
import type { CallGraph, Unit } from './call-graph.ts';
import type { Flow } from './flow.ts';

// The origin of a session is the step that starts it. Its fate says where the suspended side of such a session lives
// once control leaves the block in which it was suspended.

export type Fate =
  /** In the parameters of the blocks that follow, so that the two sides become one piece of code. */
  | 'fused'
  /** On WebAssembly's stack: it only waits for an answer, from code that becomes a procedure. */
  | 'called'
  /** In a frame on the heap. */
  | 'heap';

/** The steps after which other code than the process's own may run, which no procedure can wait for. */
const SCHEDULING = new Set<string>('ccut fork mix share sshare take sleep pause scan eof ask'.split(' '));

const ORIGINS = new Set<StepOp>(['cut', 'send', 'serve', 'call', 'use']);

/** What the code from some step on leads to. */
interface Outlook {
  /** Whether it comes back to its own group of units. */
  readonly recurs: boolean;
  /** The steps of other groups that fusing would copy. Infinite if it meets a procedure. */
  readonly copied: number;
  /** Whether it could be part of a procedure, as far as other groups decide that. */
  readonly isPlain: boolean;
}

const NOTHING: Outlook = { recurs: false, copied: 0, isPlain: true };

const both = (a: Outlook, b: Outlook): Outlook =>
  b === NOTHING ? a : { recurs: a.recurs || b.recurs, copied: a.copied + b.copied, isPlain: a.isPlain && b.isPlain };

class Judge {
  readonly fates = new Map<Step, Fate>();
  private readonly outlooks = new Map<Step | undefined, Outlook>();
  /** What calling a group that has been judged leads to, and its own size. */
  private readonly summaries = new Map<readonly Unit[], Outlook & { size: number }>();

  constructor(
    private readonly program: Lowered,
    private readonly flow: Flow,
    private readonly graph: CallGraph,
  ) {}

  group(group: readonly Unit[]): void {
    let [whole, size] = [NOTHING, 0];
    const origins: [Step, Unit][] = [];
    for (const unit of group) {
      for (let at = unit.steps.length - 1; at >= 0; at--) {
        const step = unit.steps[at];
        this.outlooks.set(step, this.outlookOf(step, group));
        if (ORIGINS.has(step.op)) origins.push([step, unit]);
      }
      const parts =
        unit.steps.length > 0 ? [this.from(unit.steps[0])] : unit.callees.map((each) => this.into(each, group));
      whole = parts.reduce(both, whole);
      size += unit.steps.length;
    }
    const fates = origins.map(([step, unit]) => this.fateOf(step, unit));
    const isPlain = whole.isPlain && !fates.includes('heap');
    for (const [at, [step]] of origins.entries()) {
      const isStranded =
        fates[at] === 'called' && this.from(step).recurs && !isPlain && this.accumulates(step, origins[at][1]);
      this.fates.set(step, isStranded ? 'heap' : fates[at]);
    }
    const copied = fates.includes('called') ? Infinity : whole.copied;
    this.summaries.set(group, { recurs: false, copied, isPlain, size });
  }

  private from(step: Step | undefined): Outlook {
    return this.outlooks.get(step) ?? NOTHING;
  }

  private into(callee: Unit, group: readonly Unit[]): Outlook {
    const summary = this.summaries.get(callee.group);
    if (!summary || callee.group === group) return { ...NOTHING, recurs: true };
    // A loop is one of its own callers.
    const isShared = callee.callers > 1 + Number(callee.isRecursive);
    return { ...summary, copied: summary.copied + (isShared ? summary.size : 0) };
  }

  private outlookOf(step: Step, group: readonly Unit[]): Outlook {
    let outlook = this.from(step.next);
    if (step.op !== 'serve') for (const { first } of step.bodies) outlook = both(outlook, this.from(first));
    const callee = this.graph.calleeOf(step);
    if (callee) outlook = both(outlook, this.into(callee, group));
    return SCHEDULING.has(step.op) ? { ...outlook, isPlain: false } : outlook;
  }

  /** Whether a closure holds an older session of its own family, as each link of a chain does. */
  private extendsChain({ op, args, bodies: [{ own, captures }] }: Step): boolean {
    const { flow, program } = this;
    const { family } = flow.of(op === 'serve' ? args[0] : own);
    const isSession = (name: number): boolean => program.sorts[name] === 'endpoint' || program.sorts[name] === 'server';
    return captures.some((name) => isSession(name) && !flow.of(name).isValue && flow.of(name).family === family);
  }

  /** Whether any number of sessions from this origin may be open at once, each waiting on the next. */
  private accumulates(step: Step, unit: Unit): boolean {
    if (step.op === 'use') return false;
    if (step.op === 'call') return this.graph.calleeOf(step)?.group === unit.group;
    if (step.op !== 'cut') return unit.isRecursive && this.extendsChain(step);
    if (this.from(step.bodies[0].first).recurs) return true;
    const closureWaits = step.sign === POSITIVE && this.flow.of(step.dst).isAnswer;
    return this.from(step.next).recurs && (closureWaits || this.extendsChain(step));
  }

  private fateOf(step: Step, unit: Unit): Fate {
    const accumulates = this.accumulates(step, unit);
    if (step.op === 'serve') {
      return accumulates || step.bodies[0].captures.length > TUNING.knownServerCaptures ? 'heap' : 'fused';
    }
    const protocol = this.flow.of(step.op === 'use' ? step.rest : (step.bodies[0]?.own ?? step.dst));
    // What runs once, and switches only a few times, gains nothing for the code that it would cost.
    if (!unit.isHot && !protocol.family?.isRecursive) return 'heap';
    if (step.op !== 'cut' || !protocol.isAnswer) return accumulates ? 'heap' : 'fused';
    const { copied, isPlain } = this.from(step.sign === POSITIVE ? step.next : step.bodies[0].first);
    if (!accumulates && copied <= TUNING.largestFusedFunction) return 'fused';
    return isPlain ? 'called' : 'heap';
  }
}

/** The fate of every origin. A `serve` has one too: a fused server is known wherever it is passed. */
export function judgeFates(program: Lowered, flow: Flow, graph: CallGraph): ReadonlyMap<Step, Fate> {
  const judge = new Judge(program, flow, graph);
  for (const group of graph.groups) judge.group(group);
  return judge.fates;
}
