import { KIND } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { weight } from '../analyse/lookahead.ts';
import { FINAL } from '../analyse/protocol.ts';
import { apply, isZero, kindIs, load } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import { arriveAt, bySign } from './arrival.ts';
import { advance, startingPoint, suspend, suspended } from './control.ts';
import { open } from './entries.ts';
import { type Environment, isWord, type Known, type Role, type Word } from './known.ts';
import { offerLayout } from './materialise.ts';
import type { Path } from './path.ts';
import { retain } from './references.ts';
import { deliver, endedWith } from './sessions.ts';

// [Scall] and `use`. An offer is a server or an affine closure: code that starts when a client asks for it.

/** A `call` or a `use`, and what it is applied to. */
interface Client {
  readonly step: Step;
  readonly offered: Known;
  /** Whether the server stays with the client, which then gives up no reference. */
  readonly isBorrowed: boolean;
}

const isCall = ({ step }: Client): boolean => step.op === 'call';

/** The client's end of the new session. */
const ownOf = (client: Client): number => (isCall(client) ? client.step.dst : client.step.rest);

const startsOffer = (client: Client, { op }: Step): boolean => (op === 'serve') === isCall(client);

function goOnWith(path: Path, client: Client, endpoint: Known): Step {
  return isCall(client) ? advance(path, client.step, undefined, endpoint) : advance(path, client.step, endpoint);
}

/** What was offered, with a reference of its own. */
function owned(path: Path, { step, offered, isBorrowed }: Client): Known {
  if (isBorrowed) retain(path, step.args[0], offered);
  return offered;
}

/** A value stands for its own server and its own affine session, and so does a server or a cell for the latter. */
function takeAsItIs(path: Path, client: Client): Step | undefined {
  const own = ownOf(client);
  if (path.protocolOf(own) !== path.protocolOf(client.step.args[0])) return path.impossible();
  return goOnWith(path, client, endedWith(path, own, FINAL, owned(path, client)));
}

/** Starts the session. The side with the positive endpoint runs. */
function begin(path: Path, client: Client, farSide: (path: Path, role: Role) => Known): Step | undefined {
  const own = ownOf(client);
  return bySign(path, client.step, (signed, positive) => {
    const far = farSide(signed, positive ? 'reader' : 'writer');
    const next = goOnWith(signed, client, far);
    if (positive) return next;
    const reader = suspend(signed, startingPoint(signed, next, own, 'reader'), client.step);
    return deliver(signed, far, signed.protocolOf(own), reader, 'demand');
  });
}

function beginKnown(path: Path, client: Client, { bodies: [body] }: Step, environment: Environment): Step | undefined {
  return begin(path, client, (signed, role) =>
    suspended(startingPoint(signed, body.first, body.own, role), environment, client.step),
  );
}

/** The offers whose code is worth having inline, behind a test of their header. */
function worthInlining(path: Path, offers: readonly Step[]): Step[] {
  if (path.cold || path.compilation.allowance <= 0 || offers.length > TUNING.inlinedOffers) return [];
  const most = TUNING.largestInlinedOffer;
  return offers.filter((offer) => weight(offer.bodies[0].first, most + 1) <= most && !path.trail.includes(offer));
}

function beginUnknown(path: Path, client: Client, offered: Word): Step | undefined {
  const source = path.protocolOf(client.step.args[0]);
  const offers = source.offersOf(isCall(client) ? 'serve' : 'affine');
  if (offers.length === 0) return takeAsItIs(path, client);
  const address = path.address(offered);
  const mayBeValue = source.numbers.size > 0 || source.objects || offers.length < source.offers.length;
  if (mayBeValue) {
    const value = path.branch(isZero(kindIs(address, isCall(client) ? KIND.server : KIND.affine)));
    arriveAt(value, takeAsItIs(value, client));
  }
  // A recursive server would leave processes behind that its procedure cannot hold.
  const { fates, graph } = path.compilation.analysis;
  const isCalled = graph.calleeOf(client.step)?.isRecursive && fates.isCallable(path.protocolOf(ownOf(client)));
  const inlined = isCalled ? [] : worthInlining(path, offers);
  for (const [at, offer] of inlined.entries()) {
    const layout = offerLayout(path, offer);
    const matched = at === offers.length - 1 ? path : path.branch(apply('eq', load(address), layout.header));
    matched.trail = [...matched.trail, offer];
    const next = beginKnown(matched, client, offer, open(matched, layout, address, client.isBorrowed));
    if (offers.length === 1 && !mayBeValue) return next;
    arriveAt(matched, next);
  }
  if (inlined.length === offers.length) return undefined;
  const next = begin(path, client, (signed) => owned(signed, client));
  return inlined.length > 0 || mayBeValue ? arriveAt(path, next) : next;
}

export function startOffer(path: Path, step: Step, offered: Known, isBorrowed = false): Step | undefined {
  const client: Client = { step, offered, isBorrowed };
  if (isWord(offered)) return beginUnknown(path, client, offered);
  if (offered.kind !== 'offer' || !startsOffer(client, offered.step)) return takeAsItIs(path, client);
  owned(path, client);
  return beginKnown(path, client, offered.step, offered.environment);
}
