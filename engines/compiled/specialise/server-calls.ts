import { KIND } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { PAYLOAD, type Protocol } from '../analyse/protocol.ts';
import type { Expression } from '../ir/ir.ts';
import { apply, isZero, kindIs, load } from '../ir/operators.ts';
import { holdsOwnCaller, makeCall, mayHideProcess } from './calls.ts';
import { open } from './entries.ts';
import { CALLER, type Environment, type Known, type Messages, SERVER } from './known.ts';
import { offerLayout } from './materialise.ts';
import type { Path } from './path.ts';
import { checkBudget } from './versions.ts';

// A server that is a function, but is not known at compile time, is called like one all the same. The servers that may
// stand at one state share a procedure, which tells them apart by their headers. It borrows the server.

/** The request is in the variable of the first server's own endpoint. */
function generateServers(path: Path, servers: readonly Step[]): void {
  const [server, request] = [path.word(SERVER), path.get(servers[0].bodies[0].own)];
  for (const step of servers) {
    const [layout, [{ own, first }]] = [offerLayout(path, step), step.bodies];
    const matched = step === servers.at(-1) ? path : path.branch(apply('eq', load(server), layout.header));
    matched.environment = open(matched, layout, server, true).set(own, request);
    if (path.compilation.analysis.graph.startingAt(first)?.isRecursive) checkBudget(matched, first);
    matched.specialiser.run(matched, first);
  }
}

/**
 * Gives a request to the frame `far` by a call, if that is a server and the client does nothing but wait for its answer.
 * `switchTo` generates the way to any other frame. Says whether it has generated anything.
 */
export function tryServerCall(
  path: Path,
  far: Expression,
  protocol: Protocol,
  request: Messages,
  switchTo: (path: Path) => void,
): boolean {
  const { compilation, procedure } = path;
  const { flow, fates } = compilation.analysis;
  if ((path.cold && !procedure) || !fates.isCallable(protocol)) return false;
  const [servers, answer] = [flow.serversAt(protocol), protocol.answerState as Protocol];
  const caller = request.rest as Known;
  const waits = caller?.kind === 'caller' || (caller?.kind === 'suspended' && caller.point.protocol === answer);
  const environment: Environment = new Map([[servers[0].bodies[0].own, { ...request, rest: CALLER }]]);
  if (!waits || !holdsOwnCaller(path, caller) || !compilation.lessons.mayCall(servers[0])) return false;
  if (mayHideProcess(path, environment)) return false;
  const other = path.branch(isZero(kindIs(far, KIND.server)));
  compilation.at(protocol).when('noServer', () => switchTo(other));
  environment.set(SERVER, far);
  const generate = (inner: Path): void => generateServers(inner, servers);
  const onlyBorrows = request.items.every(({ key, at }) => key !== PAYLOAD || at.payload.isNumber);
  return makeCall(path, { first: servers[0], environment, caller, answer, lent: far, onlyBorrows, generate });
}
