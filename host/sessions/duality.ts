import { LIMITS } from '../../bytecode-spec/limits.ts';
import { dual, isDual, type Type } from '../../bytecode-spec/types.ts';
import { isDisposable, isForeign, MOST_STATES, type State } from './protocol.ts';
import { type Place, placeAt } from './session.ts';

// Whether an endpoint that JavaScript holds can provide a session. The verifier's equality does not serve, since the two
// may belong to different programs, and a variable means what the `sendty` behind it chose. The machine's safety rests on this.

/** Types that grow as they unfold are given up on after this many pairs. */
const MOST_PAIRS = 4 * MOST_STATES;

/** What exists only inside one machine. */
const LOCAL_KINDS = ['state', 'statel', 'sendty', 'variable'];

/** Assumes each pair of types that it meets, and looks for a difference. */
function compare(one: Place, other: Place): boolean {
  const [left, right] = [one.exchange.protocol.types, other.exchange.protocol.types];
  const firstBound = Math.max(one.choices.length, other.choices.length);
  const assumed = new Set<number>();
  const pending: [Type, Type][] = [[one.state.head, dual(other.state.head)]];
  left.resetWork();
  right.resetWork();
  for (const pair of pending) {
    const [a, b] = [left.head(pair[0]), right.head(pair[1])];
    const key = a * 2 * LIMITS.types + b;
    if (assumed.has(key)) continue;
    const [x, y] = [left.node(a), right.node(b)];
    if (assumed.add(key).size > MOST_PAIRS || isDual(a ^ b)) return false;
    if (x.kind !== y.kind || isForeign(x) !== isForeign(y) || x.parts.length !== y.parts.length) return false;
    if (x.labels.some((label, at) => label !== y.labels[at])) return false;
    if (one.exchange !== other.exchange && LOCAL_KINDS.includes(x.kind)) return false;
    if (x.kind === 'variable') {
      if ((one.choices[x.index] ?? x.index) !== (other.choices[y.index] ?? y.index)) return false;
    } else if (x.kind === 'sendty') {
      const bound = left.variable(Math.max(firstBound, x.variables, y.variables));
      pending.push([left.open(a, bound), left.open(b, bound)]);
    } else if (a !== b || x.variables > 0 || one.exchange !== other.exchange) {
      // Inside one run, a type without variables equals itself, so only other pairs are looked into.
      for (const at of x.parts.keys()) pending.push([left.part(a, at), right.part(b, at)]);
    }
  }
  return true;
}

/** The results for states without an opaque variable, inside one run and between two. */
const knownInside = new WeakMap<State, WeakMap<State, boolean>>();
const knownBetween = new WeakMap<State, WeakMap<State, boolean>>();

/** Whether the sessions at two places are each other's far side. */
export function areDual(one: Place, other: Place): boolean {
  if (one.exchange.protocol.types.node(one.state.head).variables > 0 || other.choices.length > 0) {
    return compare(one, other);
  }
  const byState = one.exchange === other.exchange ? knownInside : knownBetween;
  const results = byState.get(one.state) ?? new WeakMap<State, boolean>();
  const result = results.get(other.state) ?? compare(one, other);
  byState.set(one.state, results.set(other.state, result));
  return result;
}

/** What can be given up is also its own affine session. */
export function canProvide(wanted: Place, held: Place): boolean {
  const passed = new Set<State>();
  for (let place = wanted; !passed.has(place.state); place = placeAt(place, place.state.next[0])) {
    if (areDual(place, held)) return true;
    if (place.state.step !== 'offer' || !isDisposable(held.state)) return false;
    passed.add(place.state);
  }
  return false;
}
