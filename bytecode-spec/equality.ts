import { isValueSort, type Sort } from './codes.ts';
import { BytecodeError } from './errors.ts';
import { LIMITS } from './limits.ts';
import { dual, isDual, type Type, type TypeTable } from './types.ts';
import { isCompoundKind } from './value-types.ts';

/** The pairs of types that one comparison may meet. */
const MAX_PAIRS = 250_000;

/** Decides whether types are equal up to unfolding, and remembers the pairs that were. */
export class TypeEquality {
  /** For a positive type, those that it is proved, or during a comparison assumed, to equal. */
  private readonly equals = new Map<Type, Set<Type>>();
  private readonly relevance = new Map<number, boolean[]>();

  constructor(private readonly types: TypeTable) {}

  /** Assumes each pair that it meets and looks for a difference, which is equality of the infinite unfoldings. */
  equal(left: Type, right: Type): boolean {
    if (left === right) return true;
    const assumed: Type[] = [];
    let holds = false;
    try {
      holds = this.search([left, right], assumed);
      return holds;
    } finally {
      // What was assumed is proved only if no difference came to light.
      for (let at = 0; !holds && at < assumed.length; at += 2) this.equals.get(assumed[at])?.delete(assumed[at + 1]);
    }
  }

  /** `pending` has the pairs that are yet to be compared, and each that is new goes to `assumed`. */
  private search(pending: Type[], assumed: Type[]): boolean {
    while (pending.length > 0) {
      const b = pending.pop() as Type;
      const a = pending.pop() as Type;
      // A pair and the pair of their duals are kept as one.
      const positive = a & ~1;
      const other = b ^ (a & 1);
      if (a === b || this.equals.get(positive)?.has(other)) continue;
      if (!this.equals.get(positive)?.add(other)) this.equals.set(positive, new Set([other]));
      assumed.push(positive, other);
      this.types.charge(1);
      if (assumed.length > 2 * MAX_PAIRS) {
        throw new BytecodeError('limit', 'these types keep growing as they unfold, so they cannot be compared');
      }
      if (!this.split(a, b, pending)) return false;
    }
    return true;
  }

  /**
   * Whether a register can stand for a whole session that provides `type`. An endpoint can if it is dual. A value is
   * its own affine session and its own server, and a server is its own affine session. `held` is the register's type,
   * which for a compound is the type that provides it.
   */
  provides(sort: Sort, held: Type, type: Type): boolean {
    const { types } = this;
    if (sort === 'endpoint') return this.equal(held, dual(type));
    const passed = new Set<Type>();
    for (let head = types.head(type); !isDual(head) && !passed.has(head); head = types.head(types.part(head, 0))) {
      passed.add(head);
      types.charge(1);
      const { kind } = types.node(head);
      if (isValueSort(kind)) return kind === sort;
      if (isCompoundKind(kind)) return sort === 'compound' && this.equal(held, head);
      if (kind === 'bang' && sort === 'server') return this.equal(held, dual(types.part(head, 0)));
      if (kind !== 'bang' && kind !== 'affine') return false;
    }
    return false;
  }

  /** Compares the tops of two types, and adds the pairs of their parts to `pending`. */
  private split(a: Type, b: Type, pending: Type[]): boolean {
    const { types } = this;
    let left = types.node(a);
    let right = types.node(b);
    if (left.kind === 'named' && right.kind === 'named' && left.index === right.index && isDual(a) === isDual(b)) {
      const relevant = this.relevantParameters(left.index);
      types.charge(left.parts.length);
      for (const [at, part] of left.parts.entries()) if (relevant[at]) pending.push(part, right.parts[at]);
      return true;
    }
    const headA = types.head(a);
    const headB = types.head(b);
    left = types.node(headA);
    right = types.node(headB);
    if (left.kind !== right.kind || isDual(headA) !== isDual(headB) || left.parts.length !== right.parts.length)
      return false;
    if (left.index !== right.index && !isValueSort(left.kind)) return false;
    if (left.labels.some((label, at) => label !== right.labels[at])) return false;
    if (left.kind === 'sendty') {
      const fresh = types.variable(Math.max(left.variables, right.variables));
      pending.push(types.open(headA, fresh), types.open(headB, fresh));
    } else {
      types.charge(left.parts.length);
      for (let at = 0; at < left.parts.length; at++) pending.push(left.parts[at], right.parts[at]);
    }
    return true;
  }

  /**
   * Which parameters of a definition show in its unfolding. Two uses of one name are equal exactly when those
   * arguments are, which settles names that would grow for ever if they were unfolded.
   */
  private relevantParameters(definition: number): boolean[] {
    const { types, relevance } = this;
    const known = relevance.get(definition);
    if (known) return known;
    // A pending item says that a type shows in the unfolding of a definition.
    const pending: [number, Type][] = [];
    const seen = new Set<number>();
    const waiting = new Map<string, [number, Type][]>();
    const enter = (index: number): boolean[] => {
      if (!relevance.has(index)) {
        relevance.set(index, []);
        pending.push([index, types.definitions[index].body]);
      }
      return relevance.get(index) as boolean[];
    };
    const result = enter(definition);
    for (let item = pending.pop(); item; item = pending.pop()) {
      const [owner, type] = item;
      const node = types.node(type);
      const key = owner * LIMITS.types + (type >> 1);
      if (node.variables === 0 || seen.has(key)) continue;
      seen.add(key);
      types.charge(1 + node.parts.length);
      if (node.kind === 'variable') {
        enter(owner)[node.index] = true;
        for (const shown of waiting.get(`${owner} ${node.index}`) ?? []) pending.push(shown);
      }
      for (const [at, part] of node.parts.entries()) {
        if (node.kind !== 'named' || enter(node.index)[at]) pending.push([owner, part]);
        else if (!waiting.get(`${node.index} ${at}`)?.push([owner, part])) {
          waiting.set(`${node.index} ${at}`, [[owner, part]]);
        }
      }
    }
    return result;
  }
}
