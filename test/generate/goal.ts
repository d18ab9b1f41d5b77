import type { Derivation } from './derivation.ts';
import { Dice } from './dice.ts';
import type { Variable } from './expression-terms.ts';
import type { Binder, Process, Statement } from './terms.ts';
import { dual, isCopyable, type Type, valueRead } from './types.ts';

/** A linear name, and what the derivation means to do with it. */
export interface Held extends Binder {
  /** After `prefix` more actions this name is the dual of its partner, and the two are forwarded. */
  readonly partner?: Binder;
  readonly prefix?: number;
  /** Its recursive type is to be unfolded here, not handed to a named process. */
  readonly unfolds?: boolean;
  /** It is the session that the enclosing process loops on. */
  readonly loops?: boolean;
  /** Its next choice is not to be the one that ends the loop. */
  readonly eager?: boolean;
}

/** A judgement `? ⊢ Δ; Γ` whose process is being written. Every step keeps it provable. */
export class Goal {
  readonly code: Statement[] = [];
  dice: Dice;
  held: Held[] = [];
  servers: Binder[] = [];
  values: Variable[] = [];
  variables: string[] = [];
  /** The parameter that bounds the recursion of the enclosing process. */
  counter: string | undefined;
  /** The name that was last acted on, which is the likeliest to be next. */
  focus: string | undefined;
  /** In a block or a loop: what ends its body, and what may end the round early. */
  exit: ((goal: Goal) => Statement) | undefined;
  skip: ((goal: Goal) => Statement) | undefined;
  /** The linear names from outside a block or a loop, which it must leave at the types that they had. */
  kept: Binder[] = [];
  /** Its first step, if that is not left to chance. */
  opening: ((goal: Goal) => void) | undefined;
  ended = false;
  silent = false;
  flat = false;

  constructor(
    readonly derivation: Derivation,
    readonly seed: number,
    /** How many steps it may take that the types do not ask for. */
    public fuel: number,
  ) {
    this.dice = new Dice(seed);
  }

  get full() {
    return this.derivation.profile !== 'paper';
  }

  get threaded() {
    return this.derivation.profile === 'threads' || this.derivation.profile === 'races';
  }

  emit(statement: Statement) {
    this.code.push(statement);
  }

  /** Emits an action that ends its process. The body of a block has to go on, so there the action is a left side. */
  end(statement: Statement) {
    if (this.exit && statement.kind === 'end') this.code.push(this.exit(this));
    else if (this.exit && statement.kind !== 'case') return this.emit({ kind: 'par', body: [statement] });
    else this.code.push(statement);
    this.ended = true;
  }

  hold(held: Held) {
    this.held.push(held);
    this.focus = held.name;
  }

  /** Holds a name that has just been bound. A value that may be copied is read there and then. */
  bind(held: Held) {
    const type = valueRead(held.type);
    if (type && isCopyable(held.type)) this.values.push({ name: held.name, type });
    else this.hold(held);
  }

  /** Holds a name at the type that an action has left it with. */
  advance(held: Held, type: Type, changes: Partial<Held> = {}) {
    this.hold({ ...held, type, unfolds: false, prefix: held.prefix && held.prefix - 1, ...changes });
  }

  take(held: Held) {
    this.held = this.held.filter((each) => each !== held);
    return held;
  }

  takeSome(probability: number) {
    return this.held.filter(() => this.dice.chance(probability)).map((each) => this.take(each));
  }

  /** A premise with the same unrestricted names, and that part of the fuel. */
  premise(held: readonly Held[], share: number): Goal {
    const goal = new Goal(this.derivation, this.dice.word(), Math.floor(this.fuel * share));
    this.fuel -= goal.fuel;
    const { counter, focus, silent } = this;
    const [servers, values, variables] = [[...this.servers], [...this.values], [...this.variables]];
    return Object.assign(goal, { held: [...held], servers, values, variables, counter, focus, silent });
  }

  /** A premise for one branch, which has all that this goal has. */
  branch(share: number): Goal {
    const { exit, skip, kept } = this;
    return Object.assign(this.premise(this.held, share), { exit, skip, kept });
  }

  solve(): Process {
    return this.derivation.solve(this);
  }

  /** The process that provides `own` from the names `held`. */
  provider(own: Held, held: readonly Held[], share: number): Process {
    const goal = this.premise(held, share);
    goal.bind(own);
    return goal.solve();
  }

  cutKind(): 'cut' | 'letc' | 'ccut' {
    return this.threaded && this.dice.chance(0.55) ? 'ccut' : this.dice.pick(['cut', 'letc'] as const);
  }

  /** [Tcut]: the left side provides `binder`, and the caller goes on with the other end. */
  cut(binder: Binder, held: readonly Held[], share: number) {
    this.emit({ kind: this.cutKind(), binder, body: this.provider(binder, held, share) });
  }

  /** [Tcut] with a left side that is written already. This goal goes on with the other end. */
  start(binder: Binder, body: Process) {
    const kind = this.cutKind();
    const other = { name: binder.name, type: dual(binder.type) };
    this.emit({ kind, binder, body });
    if (kind === 'ccut') this.hold(other);
    else this.bind(other);
  }

  /** [T?] */
  promote(server: Binder) {
    this.emit({ kind: 'why', name: server.name });
    this.servers.push(server);
  }

  /** [Tcall] */
  call(server: Binder) {
    const binder = { name: this.derivation.fresh('c'), type: server.type };
    this.emit({ kind: 'call', name: server.name, binder });
    this.bind(binder);
  }

  /** [Tmix]: the names `left`, which this goal has given up, go to the left side. */
  mix(left: readonly Held[]) {
    const kind = this.threaded && this.dice.chance(0.4) ? 'cpar' : 'par';
    this.emit({ kind, body: this.premise(left, 0.4).solve() });
  }

  /** [Tdiscard], [Trelease] */
  giveUp(held: Held, kind: 'discard' | 'release') {
    const statement = { kind, name: this.take(held).name };
    if (this.held.length === 0 && this.fuel < 3) this.end(statement);
    else this.emit({ kind: 'par', body: [statement] });
  }

  /** Whether the process is free to end with what `stays`. If not, a mix parts the two kinds, and the caller's step is over. */
  isolate(stays: (held: Held) => boolean): boolean {
    if (!this.exit && this.held.every(stays)) return true;
    const side = !!this.exit || this.dice.chance(0.5);
    this.mix(this.held.filter((each) => stays(each) === side).map((each) => this.take(each)));
    return false;
  }
}
