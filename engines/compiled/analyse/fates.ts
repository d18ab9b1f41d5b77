import { isCounted, type Lowered, POSITIVE, type Step, type StepOp } from '../../lower/steps.ts';
import { TUNING } from '../tuning.ts';
import type { CallGraph, Unit } from './call-graph.ts';
import type { Flow } from './flow.ts';
import type { Family, Protocol } from './protocol.ts';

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
const SCHEDULING = new Set<StepOp>([
  'ccut',
  'fork',
  'mix',
  'share',
  'sshare',
  'take',
  'sleep',
  'pause',
  'scan',
  'eof',
  'ask',
]);

const ORIGINS = new Set<StepOp>(['cut', 'send', 'serve', 'affine', 'call', 'use']);

/** What the code from some step on leads to. */
interface Outlook {
  /** Whether it comes back to its own group of units. The other fields leave that group's origins out. */
  readonly recurs: boolean;
  /** The steps that fusing it would copy. Infinite if it meets a procedure. */
  readonly copied: number;
  /** Whether it needs neither the scheduler nor a frame on the heap, so that it could be part of a procedure. */
  readonly isPlain: boolean;
  /** The families of which it builds chains at run time. */
  readonly chains: readonly Family[];
}

const NOTHING: Outlook = { recurs: false, copied: 0, isPlain: true, chains: [] };

/** More are forgotten, which only costs code: the first link of such a chain is then fused. */
const MOST_CHAINS = 8;

function both(a: Outlook, b: Outlook): Outlook {
  if (a === NOTHING || b === NOTHING) return a === NOTHING ? b : a;
  const chains = b.chains.length === 0 ? a.chains : [...new Set([...a.chains, ...b.chains])].slice(0, MOST_CHAINS);
  return { recurs: a.recurs || b.recurs, copied: a.copied + b.copied, isPlain: a.isPlain && b.isPlain, chains };
}

/** The fate of every origin. A `serve` has one too: a fused server is known wherever it is passed. */
export class Fates {
  private readonly fates = new Map<Step | undefined, Fate>();
  private readonly accumulating = new Set<Step | undefined>();
  private readonly outlooks = new Map<Step | undefined, Outlook>();
  /** What calling a group that has been judged leads to, and its own size. */
  private readonly summaries = new Map<readonly Unit[], Outlook & { size: number }>();
  /** The steps of the groups that have a frame on the heap or need the scheduler somewhere. */
  private readonly unplain = new Set<Step>();

  constructor(
    private readonly program: Lowered,
    private readonly flow: Flow,
    private readonly graph: CallGraph,
  ) {
    for (const group of graph.groups) this.judge(group);
  }

  of(origin: Step | undefined): Fate {
    return this.fates.get(origin) ?? 'heap';
  }

  /** Whether any number of callers from an origin may be waiting at once. */
  isRecursiveCall(origin: Step | undefined): boolean {
    return this.accumulating.has(origin);
  }

  /** Whether a process that goes on at this step could do so inside a procedure. */
  isPlainFrom(step: Step): boolean {
    const { isPlain, recurs } = this.from(step);
    return isPlain && !(recurs && this.unplain.has(step));
  }

  /** Whether the servers at this state are functions that one procedure could stand for. */
  isCallable(state: Protocol): boolean {
    return (
      this.hasFewFunctions(state) && this.flow.serversAt(state).every(({ bodies }) => this.isPlainFrom(bodies[0].first))
    );
  }

  private hasFewFunctions(state: Protocol): boolean {
    const servers = this.flow.serversAt(state);
    const areFew = servers.length > 0 && servers.length <= TUNING.calledServers;
    return areFew && state.answerState !== undefined && !servers.some((step) => this.mayHoldValues(step));
  }

  /** A call only borrows its server, so even the last one could not update in place what that holds. */
  private mayHoldValues({ bodies }: Step): boolean {
    const { sorts } = this.program;
    return this.flow.serversHoldValues && bodies[0].captures.some((name) => isCounted(sorts[name]));
  }

  private judge(group: readonly Unit[]): void {
    let [whole, size] = [NOTHING, 0];
    const origins: { step: Step; unit: Unit; accumulates: boolean }[] = [];
    for (const unit of group) {
      const { steps, callees } = unit;
      for (let at = steps.length - 1; at >= 0; at--) {
        const step = steps[at];
        this.outlooks.set(step, this.outlookOf(step));
        if (ORIGINS.has(step.op)) origins.push({ step, unit, accumulates: this.accumulates(step, unit) });
      }
      whole = (steps.length > 0 ? [this.from(steps[0])] : callees.map((each) => this.into(each))).reduce(both, whole);
      size += steps.length;
    }
    const families = origins.flatMap(({ step, accumulates }) => (accumulates && this.sessionOf(step).family) || []);
    const chains = families.filter(({ isRecursive }) => isRecursive).slice(0, MOST_CHAINS);
    const fates = origins.map(({ step, unit, accumulates }) => this.fateOf(step, unit, accumulates, chains));
    const isPlain = whole.isPlain && !fates.includes('heap');
    for (const [at, { step, accumulates }] of origins.entries()) {
      if (accumulates) this.accumulating.add(step);
      this.fates.set(step, fates[at] === 'called' && accumulates && !isPlain ? 'heap' : fates[at]);
    }
    if (!isPlain) for (const { steps } of group) for (const step of steps) this.unplain.add(step);
    const own: Outlook = { recurs: false, copied: fates.includes('called') ? Infinity : 0, isPlain, chains };
    this.summaries.set(group, { ...both(whole, own), recurs: false, size });
  }

  private from(step: Step | undefined): Outlook {
    return this.outlooks.get(step) ?? NOTHING;
  }

  private into(callee: Unit): Outlook {
    const summary = this.summaries.get(callee.group);
    if (!summary) return { ...NOTHING, recurs: true };
    // A loop is one of its own callers.
    const isShared = callee.callers > 1 + Number(callee.isRecursive);
    return { ...summary, copied: summary.copied + (isShared ? summary.size : 0) };
  }

  private outlookOf(step: Step): Outlook {
    let outlook = this.from(step.next);
    if (step.op !== 'serve') for (const { first } of step.bodies) outlook = both(outlook, this.from(first));
    const callee = this.graph.calleeOf(step);
    if (callee) outlook = both(outlook, this.into(callee));
    return SCHEDULING.has(step.op) ? { ...outlook, isPlain: false } : outlook;
  }

  /** The state at which an origin's session starts. */
  private sessionOf({ op, args, rest, dst, bodies }: Step): Protocol {
    if (op === 'serve' || op === 'affine') return this.flow.of(args[0]);
    return this.flow.of(op === 'use' ? rest : op === 'call' ? dst : bodies[0].own);
  }

  /** Whether a closure holds an older session of its own family, as each link of a chain does. */
  private extendsChain(step: Step): boolean {
    const { flow, program } = this;
    const { family } = this.sessionOf(step);
    const isSession = (name: number): boolean => program.sorts[name] === 'endpoint' || program.sorts[name] === 'server';
    return step.bodies[0].captures.some(
      (name) => isSession(name) && !flow.of(name).isValue && flow.of(name).family === family,
    );
  }

  /** Whether any number of sessions from this origin may be open at once, each waiting on the next. */
  private accumulates(step: Step, unit: Unit): boolean {
    if (step.op === 'use' || step.op === 'affine') return false;
    if (step.op === 'call') return this.graph.calleeOf(step)?.group === unit.group;
    const session = this.sessionOf(step);
    // A closure that is sent for a short session most often just passes on one that was received.
    if (step.op === 'send' && !session.family?.isRecursive) return false;
    if (step.op !== 'cut') return unit.isRecursive && this.extendsChain(step);
    if (this.from(step.bodies[0].first).recurs) return true;
    const closureWaits = step.sign === POSITIVE && session.isAnswer;
    return this.from(step.next).recurs && (closureWaits || this.extendsChain(step));
  }

  /** `chains` are those that the step's own group builds. */
  private fateOf(step: Step, unit: Unit, accumulates: boolean, chains: readonly Family[]): Fate {
    if (step.op === 'serve') {
      return accumulates || step.bodies[0].captures.length > TUNING.knownServerCaptures ? 'heap' : 'fused';
    }
    const { family, isAnswer } = this.sessionOf(step);
    // What runs once, and switches only a few times, gains nothing for the code that it would cost. Nor does one link.
    const isLink = family && (chains.includes(family) || this.from(step).chains.includes(family));
    // The rest of a lazy stream is known wherever it is passed, so a pipeline of such streams is fused like any other.
    if (step.op === 'affine') return family?.isRecursive && !isLink ? 'fused' : 'heap';
    if (isLink || (!unit.isHot && !family?.isRecursive)) return 'heap';
    if (step.op === 'call' && accumulates && this.hasFewFunctions(this.sessionOf(step))) return 'called';
    if (step.op !== 'cut' || !isAnswer) return accumulates ? 'heap' : 'fused';
    const { copied, isPlain } = this.from(step.sign === POSITIVE ? step.next : step.bodies[0].first);
    if (!accumulates && copied <= TUNING.largestFusedFunction) return 'fused';
    return isPlain ? 'called' : 'heap';
  }
}
