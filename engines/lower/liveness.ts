import { branches } from '../../bytecode-spec/opcodes.ts';
import { fitted, NONE } from '../../bytecode-spec/program.ts';
import { type Body, borrows, isCounted, makeDrop, makeStep, type Step, startsBody } from './steps.ts';
import type { Variables } from './variables.ts';

/** A set of variables in which every operation takes a few instructions. A branch costs one for each live variable. */
class VariableSet {
  readonly members: number[] = [];
  /** Where each member is in `members`. What it says of any other variable is stale. */
  private places = new Int32Array(256);

  /** Empties the set, and makes room for variables below `bound`. */
  reset(bound: number): void {
    this.members.length = 0;
    if (bound > this.places.length) this.places = new Int32Array(bound * 2);
  }

  has(variable: number): boolean {
    const place = this.places[variable];
    return place < this.members.length && this.members[place] === variable;
  }

  add(variable: number): void {
    if (!this.has(variable)) this.places[variable] = this.members.push(variable) - 1;
  }

  /** Gives whether the variable was there. */
  delete(variable: number): boolean {
    if (!this.has(variable)) return false;
    this.moveTo(variable, this.members.length - 1);
    this.members.pop();
    return true;
  }

  /** The members other than `some`, which must all be members. */
  without(some: readonly number[]): number[] {
    for (let place = 0; place < some.length; place++) this.moveTo(some[place], place);
    return this.members.slice(some.length);
  }

  increasing(): readonly number[] {
    return fitted(this.members.sort((a, b) => a - b));
  }

  private moveTo(variable: number, place: number): void {
    const { members, places } = this;
    const displaced = members[place];
    members[places[variable]] = displaced;
    places[displaced] = places[variable];
    members[place] = variable;
    places[variable] = place;
  }
}

/** Puts a `drop` of `variables` before a step, if there are any. */
function dropBefore(next: Step, variables: readonly number[]): Step {
  return variables.length === 0 ? next : makeDrop(next.site, variables, next);
}

/**
 * Chains the steps of each block, working backwards to find where each variable dies. A step that takes a reference over
 * from a variable that lives on gets a `retain` before it. A variable that dies without its reference being taken, because
 * it is only borrowed or never read, gets a `drop`.
 */
export class Liveness {
  /** The variables that the steps from `next` on read. */
  private readonly live = new VariableSet();
  private next: Step | undefined;

  constructor(private readonly variables: Variables) {}

  /** The bodies inside the steps are linked already. `arriving` are variables that are there even if nothing reads them. */
  link(steps: readonly Step[], own: number, arriving: readonly number[]): Body {
    const { live, variables } = this;
    live.reset(variables.sorts.length);
    this.next = undefined;
    for (let at = steps.length - 1; at >= 0; at--) {
      const step = steps[at];
      if (step.dst === NONE || live.has(step.dst) || !variables.isOptional(step.dst)) this.prepend(step);
    }
    this.drop(arriving.filter((variable) => !live.has(variable)));
    for (const variable of arriving) live.add(variable);
    if (own !== NONE) live.delete(own);
    return { own, first: this.next as unknown as Step, captures: live.increasing() };
  }

  private drop(variables: readonly number[]): void {
    this.next &&= dropBefore(this.next, fitted(variables));
  }

  private prepend(step: Step): void {
    const { live } = this;
    const { op, dst, rest, args, sign } = step;
    if (rest !== NONE && !live.delete(rest)) this.drop([rest]);
    if (dst !== NONE && !live.delete(dst)) this.drop([dst]);
    this.dropBorrowed(step);
    if (startsBody(step)) {
      step.bodies = [{ own: dst, first: this.next as Step, captures: live.increasing() }];
      live.reset(0);
      this.next = undefined;
    }
    if (branches(op)) this.reconcileBranches(step.bodies);
    step.next = this.next;
    this.next = step;

    const dying: number[] = [];
    if (sign >= 0) this.takeOver(step, sign, dying);
    for (let at = 0; at < args.length; at++) {
      if (!this.isBorrowed(step, at)) this.takeOver(step, args[at], dying);
    }
    // Most steps are the last to read all their arguments, and then one array serves as both.
    const allDie = sign < 0 && dying.length === args.length;
    if (!branches(op)) {
      for (const { captures } of step.bodies) for (const variable of captures) this.takeOver(step, variable, dying);
    }
    step.dying = allDie && dying.length === args.length ? args : fitted(dying);
  }

  private isBorrowed(step: Step, at: number): boolean {
    return isCounted(this.variables.sorts[step.args[at]]) && borrows(step, at);
  }

  /** What a step borrows must live until the step is over, so it dies in a `drop` after it. */
  private dropBorrowed(step: Step): void {
    for (let at = 0; at < step.args.length; at++) {
      const variable = step.args[at];
      if (this.live.has(variable) || !this.isBorrowed(step, at)) continue;
      this.drop([variable]);
      this.live.add(variable);
    }
  }

  private takeOver({ site }: Step, variable: number, dying: number[]): void {
    if (!this.live.has(variable)) dying.push(variable);
    else if (isCounted(this.variables.sorts[variable])) {
      this.next = makeStep('retain', site, [variable], this.next);
    }
    this.live.add(variable);
  }

  /** Each way on from a branching step starts by dropping what only the other ways need. */
  private reconcileBranches(bodies: readonly Body[]): void {
    const { live } = this;
    const neededByRest = live.members.length;
    for (const { captures } of bodies) for (const variable of captures) live.add(variable);
    this.next &&= dropBefore(this.next, live.members.slice(neededByRest));
    for (const body of bodies) body.first = dropBefore(body.first, live.without(body.captures));
  }
}
