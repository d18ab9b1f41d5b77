import { Dice } from './dice.ts';
import type { Binder, Definition, Process, Statement } from './terms.ts';
import { isCoint, type TypeDefinition } from './types.ts';

/**
 * `paper` has only the paper's calculus, and `sequential` all but threads. With `threads` the set of printed lines is
 * the same under every schedule. With `races`, threads also share cells and the input, so it is not.
 */
export const PROFILES = ['paper', 'sequential', 'threads', 'races'] as const;
export type Profile = (typeof PROFILES)[number];

/** What all the goals of one program share. */
export interface Derivation {
  readonly profile: Profile;
  /** The chance of a print before a step, and the weight of cells among the types. */
  readonly chatter: number;
  readonly cells: number;
  /** What the input is made of. */
  readonly scans: 'int' | 'bool';
  readonly types: TypeDefinition[][];
  readonly definitions: Definition[];
  /** The processes that are made for one purpose, by that purpose. */
  readonly drivers: Map<string, Definition>;
  fresh(prefix: string): string;
  /** Applies typing rules until the goal is met. */
  solve(goal: Goal): Process;
}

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
  ints: string[] = [];
  variables: string[] = [];
  /** The parameter that bounds the recursion of the enclosing process. */
  counter: string | undefined;
  /** The name that was last acted on, which is the likeliest to be next. */
  focus: string | undefined;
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

  end(statement: Statement) {
    this.code.push(statement);
    this.ended = true;
  }

  hold(held: Held) {
    this.held.push(held);
    this.focus = held.name;
  }

  /** Holds a name that has just been bound. An `int` is read there and then. */
  bind(held: Held) {
    if (isCoint(held.type)) this.ints.push(held.name);
    else this.hold(held);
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
    const [servers, ints, variables] = [[...this.servers], [...this.ints], [...this.variables]];
    return Object.assign(goal, { held: [...held], servers, ints, variables, counter, focus, silent });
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

  /** [Tcut]: the left side provides `binder`, and the caller goes on with the other end. Says whether it is a thread. */
  cut(binder: Binder, held: readonly Held[], share: number, sequential = false): boolean {
    const concurrent = !sequential && this.threaded && this.dice.chance(0.55);
    const kind = concurrent ? 'ccut' : this.dice.pick(['cut', 'letc'] as const);
    this.emit({ kind, binder, body: this.provider(binder, held, share) });
    return concurrent;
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

  /** Whether nothing is held but what `stays`. If not, a mix parts the two kinds, and the caller's step is over. */
  isolate(stays: (held: Held) => boolean): boolean {
    if (this.held.every(stays)) return true;
    const side = this.dice.chance(0.5);
    this.mix(this.held.filter((each) => stays(each) === side).map((each) => this.take(each)));
    return false;
  }
}
