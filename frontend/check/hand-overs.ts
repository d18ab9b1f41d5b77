import type { Type } from '../../bytecode-spec/types.ts';
import { processesIn } from '../resolve/parts.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { Process, Statement, StatementOf } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import type { Scope } from './scope.ts';

// Where a writer lets the far side of a session run, beyond what the paper's rules ask for. A write that leaves its
// endpoint at a negative type flips it: the far side has something to read, and has not had its turn yet.

export function isWrite(statement: Statement): statement is StatementOf<'send' | 'select' | 'sendty'> {
  return statement.kind === 'send' || statement.kind === 'select' || statement.kind === 'sendty';
}

const OUTSIDE_THE_CALCULUS = new Set(['print', 'println', 'scan', 'scanc', 'sleep', 'pause']);

/**
 * In the paper, a writer whose type has turned negative goes on until it reads [S-]. That holds here among the paper's
 * own actions. Before input, output, a sleep or a named process, the reader has its turn. The Java SAM of the CLASS
 * repository does that, and programs that were written for it rely on the order in which they then print.
 */
export function leavesTheCalculus(resolution: Resolution, statement: Statement): boolean {
  const isInPlace = statement.kind === 'block' || statement.kind === 'loop';
  // The statements of a block or a loop hand over for themselves.
  return isInPlace ? resolution.usage.of(statement).asksForInput : mayLeave(resolution, statement, false);
}

/** The branches of an `if` or a `case` count only `inBlock`. */
function mayLeave(resolution: Resolution, statement: Statement, inBlock: boolean): boolean {
  const { kind } = statement;
  if (OUTSIDE_THE_CALCULUS.has(kind) || resolution.usage.of(statement).asksForInput) return true;
  if (kind === 'invoke') return resolution.builtInAction(statement.callee) !== 'assert';
  if ('payload' in statement || (!inBlock && (kind === 'if' || kind === 'case'))) return false;
  const isInside = inBlock || kind === 'block' || kind === 'loop';
  return processesIn(statement).some((body) => body.some((inner) => mayLeave(resolution, inner, isInside)));
}

/** Notes a write, which flips the endpoint if its type is now negative, or may be. */
export function afterWrite(scope: Scope, binding: Binding): void {
  const { types, environment, bindings } = scope;
  if (types.isPositive(binding.type) || environment.named.startsUnfolding(binding.type)) return;
  environment.work.charge(scope.flips.length >> 2);
  const others = scope.flips.filter((each) => each !== binding.variable && bindings.endpoint(each)?.flipped);
  scope.flips = [...others, binding.variable];
  bindings.update(binding, { flipped: true });
}

/** Gives the far side of every flipped endpoint its turn. */
export function handOver(scope: Scope): void {
  for (const variable of scope.flips) {
    const binding = scope.bindings.endpoint(variable);
    if (!binding?.flipped) continue;
    scope.code.emit('force', { args: [variable] });
    scope.bindings.update(binding, { flipped: false });
  }
  scope.flips = [];
}

/**
 * The flips of paths that meet, in an order that agrees with that of each path. Where the paths contradict each other,
 * or leave it open, the oldest endpoint is first.
 */
export function mergedFlips(paths: readonly Scope[]): number[] {
  let orders = paths.map(({ flips, bindings }) => flips.filter((each) => bindings.endpoint(each)?.flipped));
  const [first] = orders;
  if (orders.every((order) => order.join() === first.join())) return first;
  const merged: number[] = [];
  for (;;) {
    orders = orders.filter((order) => order.length > 0);
    if (orders.length === 0) return merged;
    const heads = orders.map(([head]) => head).sort((a, b) => a - b);
    const waiting = orders.flatMap((order) => order.slice(1));
    paths[0].environment.work.charge(heads.length + (waiting.length >> 2));
    const isWaiting = new Set(waiting);
    const next = heads.find((head) => !isWaiting.has(head)) ?? heads[0];
    merged.push(next);
    orders = orders.map((order) => order.filter((each) => each !== next));
  }
}

/** A writer hands over before each unfolding of a recursive type, so an endless one needs constant memory. */
export function yieldBeforeUnfolding(scope: Scope, { sort, type, variable }: Binding): void {
  if (sort === 'endpoint' && scope.types.isWritable(type) && scope.environment.named.startsUnfolding(type)) {
    scope.code.emit('yield', { args: [variable] });
  }
}

/** An endpoint is about to go on at the equal type `next`. If that is unfolded already, this is where it unfolds. */
export function yieldIfUnfolded(scope: Scope, binding: Binding, next: Type): void {
  if (scope.types.isWritable(next) && !scope.environment.named.startsUnfolding(next)) {
    yieldBeforeUnfolding(scope, binding);
  }
}

/** Where the process starts to do nothing but write on one endpoint and end it. Such a run needs no handing over. */
export function startOfFinishingRun({ definition: { resolution } }: Scope, process: Process): number {
  const last = process[process.length - 1];
  const writer = process[process.length - 2];
  if (!writer || !isWrite(writer) || !('subject' in last) || last.kind === 'case') return process.length;
  const endpoint = resolution.symbolOf(writer.subject);
  const ends = last.kind === 'fwd' ? [last.subject, last.other] : [last.subject];
  if (!ends.some((name) => resolution.symbolOf(name) === endpoint)) return process.length;
  const continues = (statement: Statement): boolean =>
    isWrite(statement) && resolution.symbolOf(statement.subject) === endpoint;
  let start = process.length - 1;
  while (start > 0 && continues(process[start - 1])) start--;
  return start;
}
