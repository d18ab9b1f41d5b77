import { branches } from '../../bytecode-spec/opcodes.ts';
import { SCALARS, type ValueType } from '../../bytecode-spec/value-types.ts';
import { TAKE_OUTS } from '../value-functions.ts';
import { isSet, looksInto, Overwrites, type Place } from './overwrites.ts';
import {
  type Body,
  eachStep,
  isComputation,
  isCounted,
  makeDrop,
  makeStep,
  mayUpdate,
  type Routine,
  readsElement,
  type Step,
} from './steps.ts';
import type { Variables } from './variables.ts';

/*
 * In `set(xs, i, push(xs[i], v))`, the array `xs` and the variable `x` both refer to the element, so `push` would copy it:
 *
 *     x  = arrayIndex xs i                 x  = arrayTakeOut xs i
 *     y  = arrayPush x v         becomes   y  = arrayPush x v
 *     ys = arraySet xs i y                 ys = arraySet xs i y
 *
 * A TAKE-OUT moves the element out of a container that nobody else holds, and leaves a hole (see value-layout.ts). That is
 * safe from the point on where nothing can look into the container any more before a `set` fills the hole. The `set` may
 * be in each of several branches, in a routine that is jumped to, or in a function that is called.
 *
 * If that point is after the read, or the element came by another way, as from a function, the place is VACATED just
 * before the update: the container gives its reference up, which may leave `x` as the only owner.
 */

const TAKE_OUT_FOR = new Map<Step['applies'], Step['applies']>(TAKE_OUTS);

/** How many of the latest reads of a container may be the one whose element is overwritten. */
const MOST_READS = 64;

/** How far before a `set` to look for an update, if no read says where the element came from. */
const MOST_STEPS_BACK = 64;

/** The start of a routine, a closure or a branch. */
type Start = Pick<Body, 'first'>;

/** A way through a routine: its start and its steps, with each branch that it enters after the step that has the branch. */
type Path = (Step | Start)[];

/** A step that reads a counted element, and its place on the path. */
interface Read {
  readonly step: Step;
  readonly at: number;
}

/** A place that is sure to be overwritten from the end of the path on. */
interface Doomed extends Place {
  /** Whether `key` lives until there. */
  readonly hasKey: boolean;
  /** Whether an update may come between there and the `set`. */
  readonly updatesLater: boolean;
  readonly read: Read | undefined;
}

const isStep = (item: Step | Start): item is Step => 'op' in item;

/** Whether a step could be quicker for being given the only reference to something. */
function gainsFromUniqueness(step: Step): boolean {
  const { op } = step;
  return mayUpdate(step) || !(isComputation(op) || branches(op) || op === 'retain' || op === 'drop');
}

/** The ways on from a branching step, but for the one that starts with `taken`. */
function otherWays({ bodies, next }: Step, taken: Step | Start | undefined): Step[] {
  const others = bodies.filter((body) => body !== taken).map(({ first }) => first);
  return next && others.length < bodies.length ? [...others, next] : others;
}

/** Places take-outs in the routines of `group`. */
export function placeTakeOuts(routines: readonly Routine[], group: readonly Routine[], variables: Variables): void {
  const search = new TakeOutSearch(new Overwrites(routines, variables), variables);
  for (const routine of group) search.routine(routine);
}

class TakeOutSearch {
  /** By container. */
  private readonly reads = new Map<number, Read[]>();
  /** The containers that are vacated after each item of a path, since several branches may ask for the same. */
  private readonly vacated = new Map<Step | Start, number[]>();

  constructor(
    private readonly overwrites: Overwrites,
    private readonly variables: Variables,
  ) {}

  routine(routine: Routine): void {
    let hasElements = false;
    eachStep(routine.first, (step) => {
      hasElements ||= this.readsCounted(step) || this.setsCounted(step);
    });
    if (!hasElements) return;
    const starts: Start[] = [routine];
    for (const start of starts) this.walk(start, [], starts);
    this.reads.clear();
    this.vacated.clear();
  }

  private readsCounted(step: Step): boolean {
    return readsElement(step) && isCounted(this.variables.sorts[step.dst]);
  }

  private setsCounted(step: Step): boolean {
    return isSet(step) && isCounted(this.variables.sorts[step.args[2]]);
  }

  /** Follows every way on from a start. A closure runs at another time, so its code joins `starts`, for a new path. */
  private walk(start: Start, path: Path, starts: Start[]): void {
    path.push(start);
    for (let step: Step | undefined = start.first; step; step = step.next) {
      const { op, args, bodies } = step;
      this.overwrites.earn();
      if (this.setsCounted(step)) this.beforeSet(path, step);
      if (op === 'jump') this.beforeLeaving(path, step, args);
      if (op === 'cut') this.beforeLeaving(path, step, bodies[0].captures);
      const at = path.push(step) - 1;
      if (this.readsCounted(step)) {
        const reads = this.readsOn(path, args[0]);
        reads.push({ step, at });
        this.reads.set(args[0], reads);
      }
      for (const body of bodies) {
        if (branches(op)) {
          this.walk(body, path, starts);
          path.length = at + 1;
        } else starts.push(body);
      }
    }
  }

  /** The reads of a container on the path, in order. Those on paths that have been left are forgotten here. */
  private readsOn(path: Path, container: number): Read[] {
    const reads = this.reads.get(container) ?? [];
    const isLeft = (read?: Read): boolean => read !== undefined && path[read.at] !== read.step;
    while (isLeft(reads.at(-1))) reads.pop();
    return reads;
  }

  private beforeSet(path: Path, { args: [container, key] }: Step): void {
    const reads = this.readsOn(path, container).slice(-MOST_READS);
    const read = reads.findLast(({ step }) => this.variables.areEqual(step.args[1], key));
    this.takeOut(path, { container, key, hasKey: true, updatesLater: false, read });
  }

  /** `passed` are the variables that a jump or a cut gives to other code. */
  private beforeLeaving(path: Path, step: Step, passed: readonly number[]): void {
    for (const container of passed) {
      for (const read of this.readsOn(path, container).slice(-MOST_READS).reverse()) {
        if (!this.overwrites.afford(step)) return;
        const [, readKey] = read.step.args;
        if (!this.overwrites.areSure([step], { container, key: readKey })) continue;
        const key = passed.find((variable) => this.variables.areEqual(variable, readKey));
        this.takeOut(path, { container, key: key ?? readKey, hasKey: key !== undefined, updatesLater: true, read });
        break;
      }
    }
  }

  /** Makes the place a hole before the first update: with the read itself if that serves, and otherwise by vacating it. */
  private takeOut(path: Path, place: Doomed): void {
    const { read, updatesLater } = place;
    const start = this.earliestHole(path, place);
    const updates = this.updatesAfter(path, start, place);
    const keyAt = place.hasKey ? this.definedAfter(path, start, place.key) : path.length;
    const update = updates.find((at) => at > keyAt) ?? (updatesLater && place.hasKey ? path.length : undefined);
    const mayTakeOut = read?.at === start && (updatesLater || updates.length > 0);
    if (mayTakeOut && (update === undefined || !this.isHeldLate(path, place.container))) {
      read.step.applies = TAKE_OUT_FOR.get(read.step.applies) ?? read.step.applies;
    } else if (update !== undefined) this.vacate(path[update - 1], place);
  }

  /** The first item of the path after which the place may be a hole. */
  private earliestHole(path: Path, place: Doomed): number {
    const { container, read } = place;
    const limit = read?.at ?? Math.max(0, path.length - MOST_STEPS_BACK);
    for (let at = path.length - 1; at > limit; at--) {
      const item = path[at];
      if (!isStep(item)) continue;
      if (item.dst === container || looksInto(item, container) || !this.overwrites.afford(item)) return at;
      if (branches(item.op) && !this.overwrites.areSure(otherWays(item, path[at + 1]), place)) return at;
    }
    return limit;
  }

  /** Where the steps after the item `start` are that may update the element. */
  private updatesAfter(path: Path, start: number, { container, read }: Doomed): number[] {
    const isUpdate = (step: Step): boolean =>
      read ? gainsFromUniqueness(step) : this.mayUpdateElementOf(container, step);
    return path.slice(start + 1).flatMap((item, offset) => (isStep(item) && isUpdate(item) ? start + 1 + offset : []));
  }

  /** The item that gives a variable its value, or else `start`, if it has one there. */
  private definedAfter(path: Path, start: number, variable: number): number {
    return start + 1 + path.slice(start + 1).findIndex((item) => isStep(item) && item.dst === variable);
  }

  /** Whether a step updates, or calls a function with, what might be inside the container. */
  private mayUpdateElementOf(container: number, step: Step): boolean {
    if (step.op === 'cut') return step.bodies[0].captures.some((each) => this.variables.mayBeIn(each, container));
    return mayUpdate(step) && this.variables.mayBeIn(step.args[0], container);
  }

  /** Whether a container is an element of another that is still looked into, and so is not unique when it is read. */
  private isHeldLate(path: Path, container: number): boolean {
    const read = this.variables.definitions[container];
    if (!read || !readsElement(read)) return false;
    const [outer] = read.args;
    const last = path.findLast((item) => isStep(item) && (!this.overwrites.afford(item) || looksInto(item, outer)));
    return last === read ? this.isHeldLate(path, outer) : last !== undefined;
  }

  private vacate(after: Step | Start, { container, key }: Place): void {
    const done = this.vacated.get(after) ?? [];
    if (done.includes(container)) return;
    this.vacated.set(after, [...done, container]);
    const next = (isStep(after) ? after.next : after.first) as Step;
    const unread = this.variables.add('bool', SCALARS.bool, '');
    const step = makeStep('apply', next.site, [container, key], makeDrop(next.site, [unread], next));
    step.applies = (this.variables.valueTypes[container] as ValueType).kind === 'array' ? 'arrayVacate' : 'mapVacate';
    step.dst = unread;
    if (isStep(after)) after.next = step;
    else after.first = step;
  }
}
