import { formatType } from '../../../bytecode-spec/format-type.ts';
import { LIMITS } from '../../../bytecode-spec/limits.ts';
import type { Type, TypeTable } from '../../../bytecode-spec/types.ts';
import { tooDeep, tooLarge } from '../../../bytecode-spec/value-types.ts';
import type { Work } from '../work.ts';
import type { ValueTable } from './value-table.ts';

// An unknown is a part of a value's type that its place has not settled yet: the element of `[]`, a type argument that
// is left out, the common type of two branches. A value's type has no other variables, so unknown n is variable n.
//
// An unknown that has been given only an `int` is numeric. It is an `int` unless it is given a `long` or a `float` too,
// and then that `int` is widened. Only what is stored counts. To read a value never changes its type, so a program that
// is right with an `int` there always has an `int` there.
//
// The checker emits code as it goes, so it must sometimes assume that an unknown is `int` before a later use says
// otherwise, as in `let xs = []; ...; push(xs, "a")`. The definition is then checked again, with what was learnt.

interface Unknown {
  readonly solution: Type | undefined;
  readonly isNumeric: boolean;
}

/** Two types that must be made equal. */
interface Pair {
  readonly left: Type;
  readonly right: Type;
}

const OPEN: Unknown = { solution: undefined, isNumeric: false };

/** The unknowns of one definition. They last through all its checks. */
export class Unknowns {
  /** The type of what has an error. It fits anywhere, so that the error has no followers. */
  readonly broken: Type;
  /** Counts the unknowns that are met, so that the newer ones can be told from the older. */
  clock = 0;
  private readonly all: Unknown[] = [OPEN];
  private readonly metAt: number[] = [0];
  private readonly byPlace = new Map<object, number[]>();
  /** The changes of this check, with what was there before. */
  private trail: [number, Unknown][] = [];
  /** The unknowns that were taken for `int`, and whether each was numeric then. */
  private readonly assumed = new Map<Type, boolean>();
  /** Whether something that is wholly unknown has gone into the type of a session as `int`. */
  hasGuessedForSession = false;
  /** In a probe, the opaque types that go there instead, each with its unknown. See later-uses.ts. */
  private standIns: Map<Type, Type> | undefined;
  /** The numbers of the unknowns that a probe has solved. */
  private readonly probed = new Set<number>();
  private awaited: { readonly type: Type; readonly mayBeInt: boolean }[] = [];

  constructor(
    private readonly types: TypeTable,
    private readonly values: ValueTable,
    private readonly work: Work,
  ) {
    this.broken = types.variable(0);
  }

  /** The unknown that belongs to a piece of the source, the same in each check. `role` tells those of one piece apart. */
  at(place: object, role = 0): Type {
    const numbers = this.byPlace.get(place) ?? [];
    this.byPlace.set(place, numbers);
    numbers[role] ??= this.all.push(OPEN) - 1;
    this.metAt[numbers[role]] = ++this.clock;
    return this.types.variable(numbers[role]);
  }

  /** The type, with what is known in place of an unknown at its top. */
  follow(type: Type): Type {
    let current = this.standIns?.get(type) ?? type;
    for (let next = this.unknown(current)?.solution; next !== undefined; next = this.unknown(current)?.solution) {
      this.work.charge(1);
      current = next;
    }
    return current;
  }

  isUnknown(type: Type): boolean {
    return this.unknown(this.follow(type)) !== undefined;
  }

  isNumeric(type: Type): boolean {
    return this.unknown(this.follow(type))?.isNumeric ?? false;
  }

  makeNumeric(type: Type): void {
    const open = this.follow(type);
    if (open !== this.broken) this.change(open, { solution: undefined, isNumeric: true });
  }

  /** Makes two types equal, and says whether that can be done. If not, nothing changes. */
  unify(a: Type, b: Type): boolean {
    const start = this.trail.length;
    const pending: Pair[] = [{ left: a, right: b }];
    for (const { left, right } of pending) {
      this.work.charge(1);
      if (pending.length > LIMITS.valueSize) tooLarge();
      if (this.unifyTops(this.follow(left), this.follow(right), pending)) continue;
      this.undoTo(start);
      return false;
    }
    return true;
  }

  /** Ends the widening of a type: its numeric unknowns that were met after `since` are `int` for good. */
  freeze(type: Type, since: number): void {
    this.resolve(type, (open) => {
      const isNewer = this.metAt[this.types.node(open).index] > since;
      if (isNewer && this.isNumeric(open)) this.change(open, { solution: this.values.scalars.int, isNumeric: true });
      return open;
    });
  }

  /** The type with `int` for all that is unknown. */
  guess(type: Type): Type {
    return this.resolve(type, () => this.values.scalars.int);
  }

  /** The same, for one who relies on it. If it turns out wrong, the definition is checked again. */
  assume(type: Type): Type {
    return this.resolve(type, (open) => {
      this.assumed.set(open, this.isNumeric(open));
      return this.values.scalars.int;
    });
  }

  /** The same, for a type that becomes a part of a session's. */
  assumeForSession(type: Type): Type {
    return this.resolve(type, (open) => {
      const { standIns } = this;
      if (this.isNumeric(open)) return this.assume(open);
      this.hasGuessedForSession = true;
      if (!standIns) return this.assume(open);
      const standIn = [...standIns].find(([, each]) => each === open)?.[0] ?? this.values.opaque('_');
      this.work.charge(standIns.size);
      standIns.set(standIn, open);
      return standIn;
    });
  }

  get isProbing(): boolean {
    return this.standIns !== undefined;
  }

  /** Runs a check as a probe, and keeps only what it finds for the stand-ins. Says whether any of that is not `int`. */
  probe(check: () => void): boolean {
    this.standIns = new Map();
    check();
    const found = [...this.standIns.values()].map((open) => ({ open, solution: this.guess(open) }));
    const learnt = found.filter(({ solution }) => solution !== this.values.scalars.int);
    this.standIns = undefined;
    this.all.fill(OPEN);
    for (const { open, solution } of learnt) {
      this.change(open, { solution, isNumeric: false });
      this.probed.add(this.types.node(open).index);
    }
    this.forgetCheck();
    return learnt.length > 0;
  }

  /** Notes that a check could not go on without knowing this type. */
  await(type: Type, mayBeInt: boolean): void {
    this.awaited.push({ type, mayBeInt });
  }

  get isAwaiting(): boolean {
    return this.awaited.length > 0;
  }

  /** Whether this check has relied on anything that it did not know. */
  get mayBeWrong(): boolean {
    return this.assumed.size > 0 || this.isAwaiting;
  }

  /** Runs a check, and takes back all that it has solved. */
  tentatively<Result>(check: () => Result): Result {
    const [trail, awaited] = [this.trail.length, this.awaited.length];
    try {
      return check();
    } finally {
      this.undoTo(trail);
      this.awaited.length = awaited;
    }
  }

  /** Ends a check of the definition. Says whether it went on wrong assumptions, and if so prepares for another. */
  revise(): boolean {
    const { int, long, float } = this.values.scalars;
    const wrong = [...this.assumed].filter(([type]) => !this.isUnknown(type) && this.follow(type) !== int);
    const isOpen = (type: Type): boolean => this.isUnknown(type) && !this.isNumeric(type);
    const hasLearnt = wrong.length > 0 || this.awaited.some(({ type }) => !isOpen(type));
    const defaulted = hasLearnt ? [] : this.awaited.filter(({ mayBeInt }) => mayBeInt);
    for (const { type } of defaulted) this.makeNumeric(type);
    if (wrong.some(([, wasNumeric]) => wasNumeric)) {
      // An `int` that has been widened may have got into other solutions, so only the widenings are kept.
      const solutions = this.all.map((_, number) => this.follow(this.types.variable(number)));
      for (const [number, solution] of solutions.entries()) {
        if (this.probed.has(number)) continue;
        this.all[number] = solution === long || solution === float ? { solution, isNumeric: true } : OPEN;
      }
    }
    this.forgetCheck();
    return hasLearnt || defaulted.length > 0;
  }

  /** The type as the source writes it, with `_` for what is unknown. */
  format(type: Type): string {
    const known = this.resolve(type, (open) => (this.isNumeric(open) ? this.values.scalars.int : this.broken));
    return formatType(this.types, known, ['_']);
  }

  /** Keeps the solutions, and nothing else of the check that found them. */
  private forgetCheck(): void {
    [this.trail, this.awaited] = [[], []];
    this.assumed.clear();
  }

  private unknown(type: Type): Unknown | undefined {
    const { kind, index } = this.types.node(type);
    return kind === 'variable' ? this.all[index] : undefined;
  }

  private change(open: Type, next: Unknown): void {
    const { index } = this.types.node(open);
    this.trail.push([index, this.all[index]]);
    this.all[index] = next;
  }

  private undoTo(length: number): void {
    for (const [number, before] of this.trail.splice(length).reverse()) this.all[number] = before;
  }

  private unifyTops(a: Type, b: Type, pending: Pair[]): boolean {
    if (a === b || a === this.broken || b === this.broken) return true;
    const left = this.types.node(a);
    const right = this.types.node(b);
    if (left.kind === 'variable' && right.kind === 'variable') {
      return this.metAt[left.index] > this.metAt[right.index] ? this.solve(a, b) : this.solve(b, a);
    }
    if (left.kind === 'variable') return this.solve(a, b);
    if (right.kind === 'variable') return this.solve(b, a);
    if (left.kind !== right.kind || left.parts.length !== right.parts.length || left.parts.length === 0) return false;
    for (const [at, part] of left.parts.entries()) pending.push({ left: part, right: right.parts[at] });
    return true;
  }

  private solve(open: Type, solution: Type): boolean {
    const { int, long, float } = this.values.scalars;
    const isNumeric = this.isNumeric(open);
    if (isNumeric && this.isUnknown(solution)) this.makeNumeric(solution);
    else if (isNumeric && solution !== int && solution !== long && solution !== float) return false;
    let containsItself = false;
    this.resolve(solution, (other) => {
      containsItself ||= other === open;
      return other;
    });
    if (!containsItself) this.change(open, { solution, isNumeric });
    return !containsItself;
  }

  /** The type with all that is known put in, and with `replace` for each unknown that is left. */
  private resolve(root: Type, replace: (open: Type) => Type): Type {
    const { types } = this;
    if (types.node(root).variables === 0 && !this.standIns) return root;
    let size = 0;
    const visit = (part: Type, depth: number): Type => {
      this.work.charge(1);
      if (++size > LIMITS.valueSize) tooLarge();
      if (depth > LIMITS.valueDepth) tooDeep();
      const type = this.follow(part);
      const { kind, parts, variables } = types.node(type);
      if (variables === 0 && (!this.standIns || parts.length === 0)) return type;
      if (kind === 'variable') return replace(type);
      const resolved = parts.map((each) => visit(each, depth + 1));
      return types.make(kind, resolved);
    };
    return visit(root, 1);
  }
}
