import type { Op } from '../../bytecode-spec/opcodes.ts';
import * as operations from '../../bytecode-spec/operations.ts';
import { type Command, NO_BITS, NONE, NOTHING, type Site, type Sort } from '../../bytecode-spec/program.ts';
import type { ValueType } from '../../bytecode-spec/value-types.ts';
import { TAKE_OUTS, VALUE_FUNCTIONS, type ValueFunctionName } from '../value-functions.ts';

export { isWrite, startsThread } from '../../bytecode-spec/opcodes.ts';

/**
 * Steps are verified code in the form that both engines start from. Session types are gone. Registers have become
 * VARIABLES, which are numbers that are written once and belong to one routine.
 *
 * A variable of a COUNTED sort owns one reference. A step that reads it either TAKES that reference OVER, or BORROWS it
 * and leaves it with the variable. `borrows` says which. A result always comes with a reference of its own.
 *
 * A step has the meaning of the instruction of its name. On numbers, the sort of its first operand says which: `add` is
 * that of ints, longs or floats. What the bytecode leaves to the machine is spelt out by these further operations:
 *
 * - `apply`: call the function of the machine that the step `applies`. Its arguments are `args`, in order. A parameter
 *   `type` is the type of `dst`, and a parameter `position` is the step's site.
 * - `array`: only an array of constants, which the step has as `items`. Like a string, it is made before the run.
 * - `ready`: regard a value or a server as a finished session, or a value as a server
 * - `retain`: count one more reference, for a step that takes one over from a variable which lives on
 * - `drop`: forget variables that no later step reads, giving up their references
 * - `flush`: if the session is concurrent, let its reader see what was written
 * - `rename`: nothing; it is left where a `force` was not needed
 */
export type StepOp = Exclude<Op, LoweredAway> | 'apply' | 'ready' | 'retain' | 'drop' | 'flush' | 'rename';

/** The instructions that become other steps: most of them an `apply`. */
type LoweredAway =
  | 'release'
  | 'eprint'
  | 'eprintln'
  | 'args'
  | 'exp'
  | 'log'
  | 'pow'
  | 'sin'
  | 'cos'
  | 'atan2'
  | 'fixed'
  | 'chr'
  | 'ord'
  | 'show'
  | 'concat'
  | 'map'
  | 'index'
  | 'slice'
  | 'find'
  | 'filled'
  | 'set'
  | 'push'
  | 'has'
  | 'get'
  | 'remove'
  | 'keys'
  | 'values';

/** A polarity. Any number from 0 up is a variable that is true for positive. */
export type Sign = number;
export const POSITIVE: Sign = -1;
export const NEGATIVE: Sign = -2;
/** A polarity that is not needed, or that is not known where no engine has to know it. */
export const UNSIGNED: Sign = -3;

/** A value that is known before the run. A tuple or an array is the list of its items. */
export type Literal = number | bigint | string | readonly Literal[];

export interface Step {
  op: StepOp;
  readonly dst: number;
  /** The first one is the endpoint that the step acts on, if it has one. */
  readonly args: readonly number[];
  /** What that endpoint is called afterwards, or `NONE` if it is spent. */
  readonly rest: number;
  /** As in the instruction, which for a `float` is its value. For a print, it is the sum of `PRINT`. */
  readonly imm: number;
  /** The value of a `long`. */
  readonly bits: bigint;
  readonly items: readonly Literal[];
  applies: ValueFunctionName | undefined;
  /** Of a sent closure's own endpoint, of the endpoint that the step gives this process, or of the first endpoint of a forward. */
  readonly sign: Sign;
  /** Whether the endpoint may be negative after this write. */
  readonly flips: boolean;
  /** The label that a `select` writes. */
  readonly label: string;
  readonly site: Site | undefined;
  /** The body of an `affine` or a `serve` is here too, and those steps have no `next`. */
  bodies: readonly Body[];
  next: Step | undefined;
  /** The variables that this step is the last to read or capture. */
  dying: readonly number[];
}

export interface Body {
  readonly own: number;
  first: Step;
  /** The variables that are live at the start, other than `own`, in increasing order. */
  captures: readonly number[];
}

/** A process, as steps. */
export interface Routine {
  readonly name: string;
  /** The polarity of each type parameter, then the parameters. */
  readonly parameters: readonly number[];
  readonly first: Step;
}

/** A program as steps. A routine is lowered, with all that jumps connect it to, when its steps are first asked for. */
export interface Lowered {
  readonly routines: readonly Routine[];
  readonly strings: readonly string[];
  readonly exports: ReadonlyMap<string, number>;
  readonly commands: readonly Command[];
  /** By variable. These grow as routines are lowered. Only a variable of a value sort has a value type. */
  readonly sorts: readonly Sort[];
  readonly valueTypes: readonly (ValueType | undefined)[];
  readonly names: readonly string[];
  /** The instructions in the whole module, which is about how many steps it has. */
  readonly stepCount: number;
}

/** A step while it is being made. */
export type Draft = { -readonly [Field in keyof Step]: Step[Field] };

/** All steps have one shape, which keeps the passes over them fast. The caller sets the rarer fields afterwards. */
export function makeStep(op: StepOp, site: Site | undefined, args: readonly number[], next?: Step): Draft {
  return {
    op,
    dst: NONE,
    args,
    rest: NONE,
    imm: 0,
    bits: NO_BITS,
    items: NOTHING,
    applies: undefined,
    sign: UNSIGNED,
    flips: false,
    label: '',
    site,
    bodies: NOTHING,
    next,
    dying: NOTHING,
  };
}

/** A `drop` of `variables`, which die there. */
export function makeDrop(site: Site | undefined, variables: readonly number[], next: Step | undefined): Step {
  const step = makeStep('drop', site, variables, next);
  step.dying = variables;
  return step;
}

export const isCounted = (sort: Sort): boolean => sort === 'string' || sort === 'server' || sort === 'compound';

/** Whether a value of the sort has 64 bits. */
export const isWide = (sort: Sort): boolean => sort === 'long' || sort === 'float';

/** Whether the step only borrows its argument number `at`. */
export function borrows({ op, applies }: Step, at: number): boolean {
  if (!applies) return op === 'length' || op === 'part';
  const { parameters } = VALUE_FUNCTIONS[applies];
  const parameter = parameters[parameters[0] === 'type' ? at + 1 : at];
  return parameter === 'borrowed' || parameter === 'borrowedAny';
}

/** Whether a computation changes its first argument in place, if it is the last owner of that. */
export function mayUpdate({ applies }: Step): boolean {
  return applies !== undefined && VALUE_FUNCTIONS[applies].parameters[0] === 'taken';
}

const ELEMENT_READS = new Set<Step['applies']>(TAKE_OUTS.flat());

/** Whether a computation gives an element of its first argument. */
export const readsElement = ({ applies }: Step): boolean => ELEMENT_READS.has(applies);

/** Whether a computation may end the run with an error. */
export function mayFail({ op, applies }: Step): boolean {
  return applies ? VALUE_FUNCTIONS[applies].parameters.includes('position') : op === 'div' || op === 'rem';
}

/** Whether what follows the step in its block is a body, which may run later, or many times. */
export const startsBody = ({ op }: Step): boolean => op === 'affine' || op === 'serve';

const READS = new Set('recv case recvty wait read why use take put lift share sshare'.split(' '));

/** Whether the operation waits for the far side of its endpoint. */
export const isRead = (op: StepOp): boolean => READS.has(op);

/** Whether the operation only makes a value from values. */
export const isComputation = (op: Op | StepOp): boolean => op === 'apply' || operations.isComputation(op);

/** Whether nothing can tell when a step ran, since it only computes and cannot fail. */
export const isSafeComputation = (step: Step): boolean => isComputation(step.op) && !mayFail(step);

/** Visits every step that follows from `first`, in closures too. */
export function eachStep(first: Step, visit: (step: Step) => void): void {
  const pending = [first];
  while (pending.length > 0) {
    for (let step = pending.pop(); step; step = step.next) {
      visit(step);
      for (const body of step.bodies) pending.push(body.first);
    }
  }
}

/** The routines that a run of `entries` can reach, those included. */
export function reachable({ routines }: Lowered, entries: readonly number[]): number[] {
  const found = new Set(entries);
  for (const index of found) eachStep(routines[index].first, (step) => step.op === 'jump' && found.add(step.imm));
  return [...found];
}
