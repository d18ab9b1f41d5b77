import { KIND, PORT, WORKER } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import type { Protocol } from '../analyse/protocol.ts';
import { choose, type Expression } from '../ir/ir.ts';
import { apply, isZero, kindIs, load, machine, macro, store, THIS_WORKER } from '../ir/operators.ts';
import { arrive } from './arrival.ts';
import { frameAt, resumeFrame, yieldToScheduler } from './control.ts';
import { type Pending, type Point, prepend, type Word } from './known.ts';
import { materialise, type Parcel, pushWaiting, storeParcel, toWord } from './materialise.ts';
import type { Path } from './path.ts';

// Concurrent sessions. A port (assembly/ports.ts) may stand wherever the frame of a far side can. Each function here adds
// the branch for a far side that is a port, and leaves the path to go on for one that is a frame.
//
// Two threads that take turns need no port between them. When one writes and then blocks, and the other is blocked at
// the port, the reader runs in the writer's place. Where every session is concurrent, the port is then even freed: each
// holds the other's frame, as in a sequential session, and a port is made again when both are to run at once.

const isPort = (far: Expression): Expression => kindIs(far, KIND.port);

export const newPort = (path: Path): Expression => path.let(machine('newPort', 0));

/** The port of a far side that is known to be concurrent. */
function portOf(path: Path, protocol: Protocol, far: Expression): Expression {
  if (!protocol.isAlwaysConcurrent) return far;
  return path.let(choose(isPort(far), far, machine('newPort', far)));
}

/** If this process blocks, a right side of `par` behind it must run, and not wait for the other thread. */
function withNothingBehind(path: Path, condition: Expression, otherwise: number): Expression {
  if (!path.compilation.analysis.flow.hasMix) return condition;
  return choose(load(THIS_WORKER, WORKER.stack), otherwise, condition);
}

/** If a reader is blocked at the port, runs it in place of this thread, whose frame is `writer`. */
function handOverDirectly(path: Path, port: Expression, { protocol, run, words }: Parcel, writer: Expression): void {
  const reader = path.let(macro('peek', [port], PORT.waiting));
  const handing = path.branch(withNothingBehind(path, apply('above', reader, PORT.abandoned), 0));
  handing.do(protocol.isAlwaysConcurrent ? machine('freePort', port) : store(port, PORT.waiting, writer));
  const rest = protocol.isAlwaysConcurrent ? writer : port;
  resumeFrame(handing, protocol, protocol.indexOf(run), [reader, rest, ...words]);
}

export function deliverRunToPort(path: Path, far: Expression, parcel: Parcel): void {
  const { protocol, rest, following } = parcel;
  pushWaiting(path);
  const needsPort = protocol.isAlwaysConcurrent && path.compilation.analysis.flow.hasMix;
  const atPort = path.branch(needsPort ? withNothingBehind(path, isPort(far), 1) : isPort(far));
  const port = needsPort ? portOf(atPort, protocol, far) : far;
  const writerBlocks = rest?.kind === 'suspended' && rest.point.kind === KIND.blocked;
  if (writerBlocks && following) handOverDirectly(atPort, port, parcel, following);
  yieldToScheduler(atPort, machine('deliver', port, storeParcel(atPort, parcel)));
}

export function deliverWordToPort(path: Path, far: Expression, endpoint: Expression): void {
  yieldToScheduler(path.branch(isPort(far)), machine('deliver', far, endpoint));
}

/** A reader blocks at the port, to go on at `point` when there are messages. */
export function awaitAtPort(path: Path, far: Expression, point: Point): void {
  const atPort = path.branch(isPort(far));
  yieldToScheduler(atPort, machine('awaitPort', far, frameAt(atPort, point)));
}

/** A writer that is too far ahead of its reader waits for it. Gives the condition that the far side is a port. */
export function throttleAtPort(path: Path, far: Expression, point: Point): Expression {
  const ahead = path.rareBranch(choose(isPort(far), isZero(load(far, PORT.credit)), 0));
  yieldToScheduler(ahead, machine('throttle', far, frameAt(ahead, point)));
  return isPort(far);
}

/** Sends off the pending writes of an endpoint if its session is concurrent, and goes on at `next` either way. */
export function flush(path: Path, own: number, pending: Pending, next: Step): undefined {
  const far = path.address(pending.far as Word);
  const protocol = pending.items[0].at;
  const atPort = protocol.isAlwaysConcurrent ? path : path.branch(isPort(far));
  const port = portOf(atPort, protocol, far);
  const following = atPort.let(machine('nextPort', port));
  atPort.do(machine('deliver', port, materialise(atPort, prepend(pending.items, following))));
  atPort.environment.set(own, following);
  arrive(atPort, next);
  if (atPort === path) return;
  path.environment.set(own, toWord(path, pending));
  path.cold = true;
  arrive(path, next);
}
