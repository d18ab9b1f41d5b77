import { dual, isDual, type Type } from '../../bytecode-spec/types.ts';
import { isOffer, type Protocol, type State } from './protocol.ts';

// An endpoint that JavaScript gives back goes from its driver to that of the session which it is to provide. Both first
// jump to one generic process, a JUNCTION, so the compiled engine sees that the two can meet. That engine gives all the
// sessions that meet one representation, so there is a junction for each FAMILY: the types that look alike near the top.
// Equal types are always of one family, and others that are only cost a little speed.

const DEPTH = 3;

class Shapes {
  private readonly numbers = new Map<string, number>();
  private readonly known = new Map<string, number>();

  constructor(private readonly protocol: Protocol) {}

  /** A number for the top of a type. Like a type, it is odd for a dual. */
  of(type: Type, depth = DEPTH): number {
    const { numbers, known } = this;
    const { types } = this.protocol;
    const head = types.head(type);
    if (isDual(head)) return dual(this.of(dual(head), depth));
    const key = `${head} ${depth}`;
    if (!known.has(key)) {
      const { kind, parts, labels } = types.node(head);
      const inside = depth === 0 || kind === 'sendty' ? [] : parts.map((part) => this.of(part, depth - 1));
      const shape = `${kind} ${labels.length} ${inside}`;
      if (!numbers.has(shape)) numbers.set(shape, 2 * numbers.size);
      known.set(key, numbers.get(shape) as number);
    }
    return known.get(key) as number;
  }
}

/** The session that JavaScript provides at a state, unless that is a plain value. */
function providedAt(state: State): State | undefined {
  if (isOffer(state)) return state.next[0];
  const gives = state.step === 'send' || state.step === 'put' || state.step === 'cell';
  return gives && state.payload?.step !== 'write' ? state.payload : undefined;
}

/** Marks the states that are movable, and gives the family of every state at which an endpoint may come or go. */
export function findFamilies(protocol: Protocol): Map<State, number> {
  const { states } = protocol;
  const families = new Map<State, number>();
  const provided = states.flatMap((state) => (state.step === 'opaque' ? state : (providedAt(state) ?? [])));
  if (provided.length === 0) return families;
  const shapes = new Shapes(protocol);
  const wanted = new Set(provided.map(({ head }) => dual(shapes.of(head))));
  for (const state of states) {
    state.isMovable = state.step === 'opaque' || (!isOffer(state) && wanted.has(shapes.of(state.head)));
  }
  const movable = states.filter(({ isMovable }) => isMovable);
  const available = new Set(movable.map(({ head }) => dual(shapes.of(head))));
  for (const state of [...movable, ...provided.filter(({ head }) => available.has(shapes.of(head)))]) {
    families.set(state, shapes.of(state.head) >> 1);
  }
  return families;
}
