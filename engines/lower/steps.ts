import type { Op } from '../../bytecode-spec/opcodes.ts';
import * as operations from '../../bytecode-spec/operations.ts';
import { type Command, NONE, type Site, type Sort } from '../../bytecode-spec/program.ts';

export { isWrite } from '../../bytecode-spec/opcodes.ts';

/**
 * Verified code, in the form that both engines start from. Types are gone. Registers have become variables that are
 * written once, and what the bytecode leaves to the machine is spelt out by these further operations:
 *
 * - `ready`: regard a value or a server as a finished session, or a value as a server
 * - `compare`: order two strings, giving -1, 0 or 1
 * - `retain`: count one more reference, since every use of a string or a server takes one
 * - `drop`: forget variables that no later step reads, giving up their references
 * - `flush`: if the session is concurrent, let its reader see what was written
 * - `rename`: nothing; it is left where a `force` was not needed
 */
export type StepOp = Exclude<Op, 'release'> | 'ready' | 'compare' | 'retain' | 'drop' | 'flush' | 'rename';

/** A polarity. Any number from 0 up is a variable that is true for positive. */
export type Sign = number;
export const POSITIVE: Sign = -1;
export const NEGATIVE: Sign = -2;
/** A polarity that is not needed, or that is not known where no engine has to know it. */
export const UNSIGNED: Sign = -3;

export interface Step {
  op: StepOp;
  readonly dst: number;
  /** The first one is the endpoint that the step acts on, if it has one. */
  readonly args: readonly number[];
  /** What that endpoint is called afterwards, or `NONE` if it is spent. */
  readonly rest: number;
  readonly imm: number;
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

export interface Routine {
  readonly name: string;
  /** The polarity of each type parameter, then the parameters. */
  readonly parameters: readonly number[];
  first: Step;
}

export interface Verified {
  readonly routines: readonly Routine[];
  readonly strings: readonly string[];
  readonly exports: ReadonlyMap<string, number>;
  readonly commands: readonly Command[];
  /** By variable. */
  readonly sorts: readonly Sort[];
  readonly names: readonly string[];
  readonly stepCount: number;
}

const NOTHING: readonly never[] = [];

export function makeStep(op: StepOp, site: Site | undefined, fields: Partial<Step>): Step {
  return {
    op,
    dst: fields.dst ?? NONE,
    args: fields.args ?? NOTHING,
    rest: fields.rest ?? NONE,
    imm: fields.imm ?? 0,
    sign: fields.sign ?? UNSIGNED,
    flips: fields.flips ?? false,
    label: fields.label ?? '',
    site,
    bodies: fields.bodies ?? NOTHING,
    next: fields.next,
    dying: fields.dying ?? NOTHING,
  };
}

export const isCounted = (sort: Sort): boolean => sort === 'string' || sort === 'server';

const READS = new Set('recv case recvty wait read why use take put lift share sshare'.split(' '));

/** Whether the operation waits for the far side of its endpoint. */
export const isRead = (op: StepOp): boolean => READS.has(op);

/** Whether the operation only makes a value from values. */
export const isComputation = (op: Op | StepOp): boolean => op === 'compare' || operations.isComputation(op);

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
export function reachable({ routines }: Verified, entries: readonly number[]): number[] {
  const found = new Set(entries);
  for (const index of found) eachStep(routines[index].first, (step) => step.op === 'jump' && found.add(step.imm));
  return [...found];
}
