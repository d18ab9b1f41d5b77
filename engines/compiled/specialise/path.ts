import type { Site } from '../../../bytecode-spec/program.ts';
import { ERROR, WORKER } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import type { Protocol } from '../analyse/protocol.ts';
import {
  type Block,
  type Expression,
  HOLE,
  type Leave,
  type Operand,
  type Statement,
  variable,
  type Width,
} from '../ir/ir.ts';
import { apply, isApplicationOf, load, machine, macro, recast, store, THIS_WORKER } from '../ir/operators.ts';
import type { Compilation, OpenProcedure } from './compilation.ts';
import { type Environment, type Field, isWord, type Known, type Point, type Suspended, type Word } from './known.ts';

/** How the lower layers of the specialiser go on with the program. */
export interface Specialiser {
  /** Generates the code from a step on. */
  run(path: Path, step: Step): void;
  /** Generates one step, and gives the next unless it has generated all that follows. */
  step(path: Path, step: Step): Step | undefined;
  /** Generates the code of a process that is resumed with `given`. */
  resume(path: Path, point: Point, given: Known | undefined): void;
}

/** A block of the heap that the path has finished with. It is kept in case the path needs one of its size. */
export interface Spare {
  readonly address: Expression;
  readonly size: number;
  /** Those of the frame that the process was resumed from. */
  readonly fields: readonly Field[];
}

/** An index that has been checked against an array. `set` gives a new word for an array of the `original`'s length. */
export interface Bounds {
  readonly array: Expression;
  readonly original: Expression;
  readonly index: Expression;
  readonly length: Expression;
  readonly earlier: Bounds | undefined;
}

export interface Division {
  readonly op: 'div' | 'rem';
  readonly dividend: Expression;
  readonly divisor: Expression;
  readonly result: Expression;
}

/** One way through a block, as the specialiser follows it: what is known there, and the code so far. */
export class Path {
  environment: Environment = new Map();
  /** The right sides of `par` that are not on the machine's stack yet, oldest first. */
  waiting: readonly Suspended[] = [];
  spare: Spare | undefined;
  /** The latest check on this path. */
  bounds: Bounds | undefined;
  /** The latest few on this path. */
  divisions: readonly Division[] = [];
  /** The latest take-out from an array, if no `set` has come since. `leftHole` says whether the array was unique. */
  takenOut: { readonly array: Expression; readonly index: Expression; readonly leftHole: Expression } | undefined;
  /** The transitions that are not yet taken off the budget. */
  steps = 0;
  /** The steps that this path has been through, and the places where it went on without a `goto`. */
  length = 0;
  trail: readonly Step[] = [];
  /** Rarely taken, or only once, so not worth copying code for. */
  cold = false;
  /** The slow case of some step. The frames that it makes are rare too, unlike those of code that merely runs once. */
  rare = false;
  /** The steps that all paths of this block may still copy freely. */
  fuel = { left: 0 };
  /** The step that this block is a version of. */
  versionOf: Step | undefined;
  /** The procedure that this block is part of, and whether the path has checked the budget there. */
  procedure: OpenProcedure | undefined;
  hasCheckedBudget = false;
  /** Whether the path puts its procedure's state on the heap, with a hole for the caller. */
  isUnwinding = false;
  site: Site | undefined;
  private loaded = new Map<Field, Expression>();

  constructor(
    readonly compilation: Compilation,
    readonly specialiser: Specialiser,
    private body: Statement[],
  ) {}

  /** A path at the start of another block, which knows nothing yet. */
  startOf({ body, site }: Block): Path {
    const path = new Path(this.compilation, this.specialiser, body);
    path.site = site;
    return path;
  }

  /** The same knowledge, for code that goes into `body`. */
  fork(body: Statement[]): Path {
    const fork: Path = Object.assign(new Path(this.compilation, this.specialiser, body), this);
    fork.body = body;
    fork.environment = new Map(this.environment);
    fork.loaded = new Map(this.loaded);
    return fork;
  }

  /** The path on which the condition holds. It must leave the block. This path goes on where it does not hold. */
  branch(condition: Expression): Path {
    const body: Statement[] = [];
    this.emit({ kind: 'if', operands: [condition], body });
    return this.fork(body);
  }

  rareBranch(condition: Expression): Path {
    return Object.assign(this.branch(condition), { cold: true, rare: true });
  }

  emit(statement: Statement): void {
    this.compilation.work++;
    this.body.push(statement);
  }

  do(effect: Expression): void {
    this.compilation.hasRetains ||= isApplicationOf(effect, 'retain');
    this.emit({ kind: 'do', operands: [effect] });
  }

  /** Computes something here. Unless it has an effect, it is left out if nothing reads it. */
  let(definition: Expression): Expression {
    if (definition.kind === 'constant' || definition.kind === 'variable') return definition;
    const made = variable(definition.width as Width, definition);
    this.emit({ kind: 'set', variable: made, operands: [definition] });
    return made;
  }

  store(base: Expression, offset: number, value: Operand): void {
    if (value === HOLE) this.do(store(THIS_WORKER, WORKER.hole, apply('add', base, offset)));
    else this.do(store(base, offset, value));
  }

  protocolOf(name: number): Protocol {
    return this.compilation.analysis.flow.of(name);
  }

  get(name: number): Known {
    const known = this.environment.get(name);
    if (!known) throw new Error('the specialiser has lost a variable');
    return known;
  }

  /** The word of a variable that is a number, a boolean, a string, an array or a map. */
  word(name: number): Expression {
    return this.fetch(this.get(name));
  }

  /** A word as a variable or a constant, of the width that is asked for. */
  fetch(known: Known, width?: Width): Expression {
    if (!isWord(known)) throw new Error(`the specialiser took ${known.kind} for a word`);
    const word = known.kind === 'field' ? this.load(known) : known;
    return width ? this.let(recast(word, width)) : word;
  }

  address(word: Word): Expression {
    return this.fetch(word, 'i32');
  }

  /** Gives up the spare block, to be overwritten or freed. Of the loads that this adds, the needless ones are pruned. */
  takeSpare(): Spare | undefined {
    const { spare } = this;
    for (const field of spare?.fields ?? []) this.load(field);
    this.spare = undefined;
    return spare;
  }

  freeSpare(): void {
    const spare = this.takeSpare();
    if (spare) this.do(macro('free', [spare.address], spare.size));
  }

  /** Keeps a block that is no longer needed as the spare, or frees it if there is one. */
  recycle(address: Expression, size: number): void {
    if (this.spare) this.do(macro('free', [address], size));
    else this.spare = { address, size, fields: [] };
  }

  allocate(size: number): Expression {
    return this.spare?.size === size ? (this.takeSpare() as Spare).address : this.let(macro('allocate', [], size));
  }

  /** Ends the path. The statement takes the path's steps off the budget. */
  leave(statement: Leave): void {
    this.freeSpare();
    statement.steps = this.steps;
    this.emit(statement);
  }

  /** Ends the run, with a call of the machine that reports why. */
  fail(report: Expression, isImpossible = false): undefined {
    this.emit({ kind: 'fail', operands: [report], steps: 0, isImpossible });
  }

  /** The number by which the machine reports a failure at the current step. */
  get position(): number {
    return this.compilation.position(this.site);
  }

  /**
   * Ends a path that the program's types rule out. The flow analysis merges the states of all the types that meet in
   * generic code, so it may ask for the code that takes one type's messages to another's reader.
   */
  impossible(): undefined {
    return this.fail(machine('failAt', ERROR.readiness, this.position, 0), true);
  }

  /** Notes that this path does what no procedure can, if it is in one. The program is then specialised again. */
  spoilsProcedure(): boolean {
    if (this.procedure) this.compilation.failedProcedures.add(this.procedure.first);
    return this.procedure !== undefined;
  }

  private load(field: Field): Expression {
    let word = this.loaded.get(field);
    if (!word) {
      if (!this.spare?.fields.includes(field)) throw new Error('the specialiser has lost the frame of a field');
      word = this.let(load(this.spare.address, field.offset, field.width));
      this.loaded.set(field, word);
    }
    return word;
  }
}
