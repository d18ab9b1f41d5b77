import { dual } from '../../bytecode-spec/types.ts';
import { type Endpoint, ProtocolError } from './api.ts';
import { capture, describe } from './data.ts';
import { canProvide } from './duality.ts';
import type { Reply } from './exchange.ts';
import { provideBy, provideWith, supplierOf } from './giving.ts';
import { type Data, isOffer } from './protocol.ts';
import { type Place, placeAt, Session, type Supplier } from './session.ts';
import { closeUnread, directionOf, type Items, StreamWriter } from './streams.ts';

// A GIFT is what the user gives to provide a session: a value, a function, an endpoint or an iterable. To check one has no
// effect, and gives a function that really gives it. So a step or a `start` with a wrong gift changes nothing.

export const isIterable = (given: unknown): given is Items =>
  typeof given === 'object' && given !== null && (Symbol.iterator in given || Symbol.asyncIterator in given);

/** How the user sees sessions. */
export interface Face {
  endpointOf(session: Session): Endpoint;
  /** Gives nothing for what is no endpoint, and throws for one that is spent. */
  sessionOf(given: unknown, context: string): Session | undefined;
}

/** Where a function or an iterable starts. For a server or an affine session, that is its body. */
const bodyOf = (place: Place): Place => (isOffer(place.state) ? placeAt(place, place.state.next[0]) : place);

/** Whether an iterable can provide the session. */
const takesItems = (place: Place): boolean => directionOf(bodyOf(place).state) === 'send';

/** Lets the provider that was made of `given` stand behind a server or an affine session. */
function supplierBy({ exchange, state }: Place, provider: (session: Session) => unknown, given: unknown): Supplier {
  return {
    start: (body) => provideBy(body, provider),
    drop(): void {
      // A server's iterable is opened and closed by each call. The machine may be running, so the user's code must wait.
      if (state.step === 'offer' && isIterable(given))
        Promise.resolve()
          .then(() => closeUnread(given))
          .catch(exchange.abort);
    },
  };
}

function refusal(place: Place, given: unknown, held: Session | undefined): string {
  const { protocol } = place.exchange;
  const { type, step } = place.state;
  const endpoint = `an endpoint of type \`${protocol.format(dual(type))}\``;
  if (!held) {
    const provider = `a function that provides \`${protocol.format(type)}\``;
    const iterable = takesItems(place) ? 'an iterable, ' : '';
    const expected = step === 'opaque' ? endpoint : `${provider}, ${iterable}or ${endpoint}`;
    return `expected ${expected}, but got ${describe(given)}`;
  }
  const found = held.exchange.protocol.format(held.state.type);
  let hint = '';
  if (step === 'offer' && canProvide(bodyOf(place), held)) hint = '; it is not affine, and the program may drop it';
  else if (held.exchange !== place.exchange) hint = ' from another run, which can have no cell and no `sendty` in it';
  else if (found === protocol.format(dual(type))) hint = ', for which another `sendty` chose the opaque type';
  return `expected ${endpoint}, but got one of type \`${found}\`${hint}`;
}

/** In each method, `context` starts the message of an error, and `carrier` is the session that takes the step. */
export class Gifts {
  constructor(private readonly face: Face) {}

  /** For a payload, an argument or a cell's content. */
  check(place: Place, given: unknown, context: string, carrier?: Session): () => Reply {
    const { exchange, state } = place;
    if (state.step === 'write') {
      const { type } = state.data as Data;
      const value = capture(type, given, context);
      return () => exchange.valueReply(type, value);
    }
    if (this.face.sessionOf(given, context)) {
      const take = this.checkEndpoint(place, given, context, carrier);
      return () => provideWith(place, take());
    }
    const provider = this.checkProvider(place, given, context);
    if (!isOffer(state)) return () => provideBy(place, provider);
    return () => {
      const session = new Session(place);
      session.supply(supplierBy(place, provider, given));
      return session.key;
    };
  }

  /** For the steps `serve` and `offer`. */
  checkSupplier(place: Place, given: unknown, context: string, carrier: Session): () => Supplier {
    if (this.face.sessionOf(given, context)) {
      const take = this.checkEndpoint(place, given, context, carrier);
      return () => supplierOf(place, take());
    }
    const provider = this.checkProvider(place, given, context);
    return () => supplierBy(place, provider, given);
  }

  /** The function takes the session away from the user. */
  checkEndpoint(place: Place, given: unknown, context: string, carrier?: Session): () => Session {
    const held = this.face.sessionOf(given, context);
    if (held && held === carrier) throw new ProtocolError(`${context}: an endpoint cannot be given to itself`);
    if (!held || !canProvide(place, held)) throw new ProtocolError(`${context}: ${refusal(place, given, held)}`);
    return () => {
      // The arguments of `start` are all checked first, and one endpoint may be among them twice.
      this.face.sessionOf(given, context);
      held.takenBy = 'giving';
      return held;
    };
  }

  writerOf(first: Session): StreamWriter {
    return new StreamWriter(first, (session, item) => {
      const give = this.check(session.payload, item, 'an item of the iterable', session);
      session.proceed(give());
    });
  }

  private checkProvider(place: Place, given: unknown, context: string): (session: Session) => unknown {
    if (typeof given === 'function') return (session) => given(this.face.endpointOf(session));
    if (isIterable(given) && takesItems(place)) {
      return (session) => this.writerOf(session).write(given);
    }
    throw new ProtocolError(`${context}: ${refusal(place, given, undefined)}`);
  }
}
