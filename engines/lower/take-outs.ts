import { branches } from '../../bytecode-spec/opcodes.ts';
import { VALUE_FUNCTIONS, type ValueFunctionName } from '../value-functions.ts';
import { type Body, eachStep, isComputation, isCounted, makeDrop, makeStep, type Routine, type Step } from './steps.ts';
import type { Variables } from './variables.ts';

/*
 * In `set(xs, i, push(xs[i], v))`, the array `xs` and the variable `x` both refer to the element, so `push` would copy it:
 *
 *     x  = arrayIndex xs i                 x  = arrayTakeOut xs i
 *     y  = arrayPush x v         becomes   y  = arrayPush x v
 *     ys = arraySet xs i y                 ys = arraySet xs i y
 *
 * A TAKE-OUT moves the element out of a container that nobody else holds, and leaves a hole (see value-layout.ts). That is
 * safe from the point on where nothing can look into the container any more before a `set` fills the hole. If something
 * still reads the container after the element was read, or a branch has yet to choose the way to the `set`, the read stays
 * as it is. A take-out whose result is dropped at once then goes just before the update, and leaves `x` as the only owner.
 *
 * The `set` may also be in a routine that is jumped to, as it is after a conditional expression or a loop.
 */

const TAKE_OUTS: Partial<Record<ValueFunctionName, ValueFunctionName>> = {
  arrayIndex: 'arrayTakeOut',
  mapIndex: 'mapTakeOut',
  mapGet: 'mapTakeOutOr',
};

/** The steps that the searches may look at: a start, and more for each step of the code. It keeps the pass linear. */
const ALLOWANCE = { start: 10_000, perStep: 32 };

/** How many of the latest reads of a container may be the one whose element is overwritten. */
const MOST_READS = 64;

/** A way through a routine: its steps, with each branch that it enters after the step that has the branch. */
type Path = (Step | Body)[];

/** A step that reads a counted element, and its place on the path. */
interface Read {
  readonly step: Step;
  readonly at: number;
}

/** The take-out for a read, which may have become one already. */
const takeOutFor = ({ applies }: Step): Step['applies'] => TAKE_OUTS[applies as ValueFunctionName] ?? applies;

const isStep = (item: Step | Body): item is Step => 'op' in item;
const isSet = ({ applies }: Step): boolean => applies === 'arraySet' || applies === 'mapSet';

/** Whether a step could see a hole in the container, or give it to something that could. */
function looksInto({ op, applies, args, bodies }: Step, container: number): boolean {
  if (op === 'length' || (applies === 'mapHas' && args[0] === container)) return false;
  return args.includes(container) || (!branches(op) && bodies.some(({ captures }) => captures.includes(container)));
}

/** Whether a step could be quicker for being given the only reference to something. */
function gainsFromUniqueness({ op, applies }: Step): boolean {
  if (applies) return VALUE_FUNCTIONS[applies].parameters[0] === 'taken';
  return !(isComputation(op) || op === 'retain' || op === 'drop');
}

/** Places take-outs in the routines that start at `firsts`. */
export function placeTakeOuts(routines: readonly Routine[], firsts: readonly Step[], variables: Variables): void {
  const search = new TakeOutSearch(routines, variables);
  for (const first of firsts) search.routine(first);
}

class TakeOutSearch {
  private allowance = ALLOWANCE.start;
  /** By container. */
  private readonly reads = new Map<number, Read[]>();

  constructor(
    private readonly routines: readonly Routine[],
    private readonly variables: Variables,
  ) {}

  routine(first: Step): void {
    let readsElements = false;
    eachStep(first, (step) => {
      readsElements ||= this.readsElement(step);
    });
    if (!readsElements) return;
    const starts = [first];
    for (const start of starts) this.walk(start, [], starts);
    this.reads.clear();
  }

  private readsElement({ applies, dst }: Step): boolean {
    return applies !== undefined && applies in TAKE_OUTS && isCounted(this.variables.sorts[dst]);
  }

  /** Follows every way on from `first`. A closure runs at another time, so its code joins `starts`, for a new path. */
  private walk(first: Step, path: Path, starts: Step[]): void {
    for (let step: Step | undefined = first; step; step = step.next) {
      const { op, args, bodies } = step;
      this.allowance += ALLOWANCE.perStep;
      if (isSet(step)) this.beforeSet(path, step);
      if (op === 'jump') this.beforeJump(path, step);
      const at = path.push(step) - 1;
      if (this.readsElement(step)) {
        const reads = this.readsOn(path, args[0]);
        reads.push({ step, at });
        this.reads.set(args[0], reads);
      }
      for (const body of bodies) {
        if (branches(op)) {
          path.push(body);
          this.walk(body.first, path, starts);
          path.length = at + 1;
        } else starts.push(body.first);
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
    if (read) this.takeOut(path, read, key, false);
  }

  private beforeJump(path: Path, jump: Step): void {
    for (const container of jump.args) {
      for (const read of this.readsOn(path, container).slice(-MOST_READS).reverse()) {
        if (!this.afford(jump)) return;
        const [, key] = read.step.args;
        const keys = jump.args.filter((argument) => this.variables.areEqual(argument, key));
        if (!this.isOverwritten(jump, container, keys, key)) continue;
        this.takeOut(path, read, keys[0], true);
        break;
      }
    }
  }

  /**
   * The element that `read` gave is overwritten where the path ends. `key` is a variable with its key that lives until
   * then, if there is one. `updatesLater` says whether an update may come between the end of the path and the `set`.
   */
  private takeOut(path: Path, read: Read, key: number | undefined, updatesLater: boolean): void {
    const { step } = read;
    const [container] = step.args;
    let [updates, isKeyKnown] = [updatesLater, key !== undefined];
    /** The item before the first update at which `key` has its value. */
    let beforeUpdate = updates && isKeyKnown ? path.length - 1 : undefined;
    let at = path.length - 1;
    for (; at > read.at; at--) {
      const item = path[at];
      if (!isStep(item) || item.op === 'if' || looksInto(item, container)) break;
      if (!this.afford(item)) return;
      isKeyKnown &&= item.dst !== key;
      updates ||= gainsFromUniqueness(item);
      if (isKeyKnown && gainsFromUniqueness(item)) beforeUpdate = at - 1;
    }
    if (updates && at === read.at) step.applies = takeOutFor(step);
    else if (beforeUpdate !== undefined) this.vacate(path, beforeUpdate, read, key as number);
  }

  /** Adds a take-out whose result is dropped, after the item `at` of the path. */
  private vacate(path: Path, at: number, read: Read, key: number): void {
    const { args, dst: element, site } = read.step;
    const { sorts, valueTypes } = this.variables;
    // The key of a `get` may be missing, so its take-out needs something to give then. The element itself serves.
    const otherwise = args.length > 2 ? [element] : [];
    if (args.length > 2 && !this.survives(element, path.slice(read.at + 1, at + 1))) return;
    const item = path[at];
    const taken = this.variables.add(sorts[element], valueTypes[element], '');
    const drop = makeDrop(site, [taken], isStep(item) ? item.next : item.first);
    const takeOut = makeStep('apply', site, [args[0], key, ...otherwise], drop);
    takeOut.applies = takeOutFor(read.step);
    takeOut.dst = taken;
    const next = otherwise.length > 0 ? makeStep('retain', site, otherwise, takeOut) : takeOut;
    if (isStep(item)) item.next = next;
    else item.first = next;
  }

  private survives(variable: number, stretch: Path): boolean {
    return stretch.every((item) =>
      isStep(item) ? this.afford(item) && !item.dying.includes(variable) : item.captures.includes(variable),
    );
  }

  /**
   * Whether, on every way on from a jump, the first thing to look into the container is a `set` of the same key, or a
   * `drop`. `keys` are the arguments of the jump that equal `key`.
   */
  private isOverwritten(jump: Step, container: number, keys: readonly number[], key: number): boolean {
    const isLiteral = this.variables.definitions[key]?.args.length === 0;
    const entered = new Set<string>();
    const ways = [{ first: jump, container, keys }];
    for (const way of ways) {
      let step: Step | undefined = way.first;
      for (; step && !looksInto(step, way.container); step = step.next) {
        if (!this.afford(step)) return false;
        if (branches(step.op)) for (const { first } of step.bodies) ways.push({ ...way, first });
      }
      if (!step || step.op === 'drop') continue;
      const { args } = step;
      if (isSet(step) && args[0] === way.container) {
        if (way.keys.includes(args[1]) || (isLiteral && this.variables.areEqual(args[1], key))) continue;
      }
      if (step.op !== 'jump' || !this.afford(step)) return false;
      const { first, parameters } = this.routines[step.imm];
      const inner = parameters[args.indexOf(way.container)];
      const innerKeys = parameters.filter((_, at) => way.keys.includes(args[at]));
      const state = `${inner} ${innerKeys}`;
      if (!entered.has(state)) ways.push({ first, container: inner, keys: innerKeys });
      entered.add(state);
    }
    return true;
  }

  /** Pays for a look at a step, if the allowance lasts. */
  private afford({ args, bodies }: Step): boolean {
    this.allowance -= 1 + (args.length >> 2) + bodies.length + ((bodies[0]?.captures.length ?? 0) >> 2);
    return this.allowance > 0;
  }
}
