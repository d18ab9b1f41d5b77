import { NONE } from '../../bytecode-spec/program.ts';
import { eachStep, isComputation, mayFail, type Routine, type Step } from './steps.ts';

// The right side of a `par` waits until the left has ended. If the left hands control to a loop, as in
// `close done; release c`, that is when the loop ends, and the right sides of all its rounds pile up. A side is silent if
// nothing can tell when it ran, and such a side changes places with the left one:
//
//     par { close done || release c }   becomes   par { release c || close done }

/** How many steps a silent side may have. This also rules out one that recurs, and so might never end. */
const LONGEST_SIDE = 256;

const BOOKKEEPING = new Set('end if mix ready retain drop'.split(' '));

/** These pass control only if the far side has writes left to read. */
const FINISHES_READING = new Set('force discard wait read why lift sshare'.split(' '));

/** These pass control to the far side. */
const FINISHES_WRITING = new Set('close let cell empty'.split(' '));

/** What is known of the variables of the whole program. */
interface Facts {
  readonly routines: readonly Routine[];
  /** The endpoints that may be negative while their own writes are still in the queue. */
  readonly owing: ReadonlySet<number>;
  readonly nonZero: ReadonlySet<number>;
  /** The splits whose right side has been found to have too many steps. */
  readonly tooLong: Set<Step>;
}

/** Lets each silent right side of a `par` or an `sshare` run before the left, in the routines that start at `firsts`. */
export function runSilentSidesFirst(routines: readonly Routine[], firsts: readonly Step[]): void {
  const splits: Step[] = [];
  for (const first of firsts) {
    eachStep(first, (step) => (step.op === 'mix' || step.op === 'sshare') && splits.push(step));
  }
  if (splits.length === 0) return;
  const facts = gatherFacts(routines, firsts);
  // The later splits come first, so that in a long row of them each search soon meets one that is known to be too long.
  const silent = splits.reverse().filter((split) => isSilent(facts, split));
  for (const split of silent.reverse()) swapSides(split);
}

function gatherFacts(routines: readonly Routine[], firsts: readonly Step[]): Facts {
  const [owing, nonZero] = [new Set<number>(), new Set<number>()];
  const passedAs = new Map<number, number[]>();
  const note = ({ op, args, dst, rest, imm, flips }: Step): void => {
    if (flips) owing.add(rest);
    if (op === 'ask') owing.add(dst);
    if (op === 'int' && imm !== 0) nonZero.add(dst);
    if (op !== 'jump') return;
    for (const [at, argument] of args.entries()) {
      if (!passedAs.has(argument)) passedAs.set(argument, []);
      passedAs.get(argument)?.push(routines[imm].parameters[at]);
    }
  };
  for (const first of firsts) eachStep(first, note);
  for (const variable of owing) for (const parameter of passedAs.get(variable) ?? []) owing.add(parameter);
  return { routines, owing, nonZero, tooLong: new Set() };
}

function isSilent({ routines, owing, nonZero, tooLong }: Facts, split: Step): boolean {
  let left = LONGEST_SIDE;
  /** `inner` has the endpoints of the sessions that the side itself has made. */
  const search = (first: Step, inner: Set<number>): boolean => {
    for (let step: Step | undefined = first; step; step = step.next) {
      const { op, args, bodies } = step;
      left -= 1 + (args.length >> 4);
      if (left < 0 || tooLong.has(step)) {
        tooLong.add(split);
        return false;
      }
      if (op === 'jump') {
        const { first: entry, parameters } = routines[step.imm];
        return search(entry, new Set(parameters.filter((_, at) => inner.has(args[at]))));
      }
      if (op === 'cut') inner.add(step.dst).add(bodies[0].own);
      else if (op === 'div' || op === 'rem' ? !nonZero.has(args[1]) : !isSilentStep(step, inner)) return false;
      if (!bodies.every((body) => search(body.first, inner))) return false;
    }
    return true;
  };
  const isSilentStep = (step: Step, inner: ReadonlySet<number>): boolean => {
    const { op, args } = step;
    const [subject] = args;
    if (isComputation(op)) return !mayFail(step);
    if (FINISHES_READING.has(op)) return !owing.has(subject);
    return FINISHES_WRITING.has(op) ? inner.has(subject) : BOOKKEEPING.has(op);
  };
  return search(split.next as Step, new Set());
}

/** The variables that the code from `first` on takes from before it, other than `own`, in increasing order. */
function capturesOf(first: Step, own: number): number[] {
  const [read, bound] = [new Set<number>(), new Set([own])];
  eachStep(first, ({ args, sign, dst, rest, bodies }) => {
    for (const variable of sign >= 0 ? [sign, ...args] : args) read.add(variable);
    for (const variable of [dst, rest, ...bodies.map((body) => body.own)]) bound.add(variable);
  });
  return [...read].filter((variable) => variable !== NONE && !bound.has(variable)).sort((a, b) => a - b);
}

/** What both sides read is retained once, whichever of them is the closure. */
function swapSides(split: Step): void {
  const [left] = split.bodies;
  const first = split.next as Step;
  const captures = capturesOf(first, split.rest);
  const neededLater = new Set(left.captures);
  Object.assign(split, {
    bodies: [{ own: split.rest, first, captures }],
    rest: left.own,
    next: left.first,
    dying: [...split.args, ...captures.filter((variable) => !neededLater.has(variable))],
  });
}
