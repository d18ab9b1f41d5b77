import type { Site } from '../../bytecode-spec/program.ts';
import type { Step } from '../lower/steps.ts';
import type { InlineHeap } from './heap.ts';
import { type Expression, type Statement, variable } from './ir.ts';
import type { Environment, Field, Suspended, Value, Word } from './values.ts';
import { binary, getLocal, LOCALS, load, setLocal } from './wasm.ts';

/** The frame that the process was resumed from. It is kept in case the process suspends again. */
export interface Spare {
  readonly address: Expression;
  readonly size: number;
  readonly fields: readonly Field[];
}

/** One path through a block, as the specialiser follows it: what is known there, and the code so far. */
export class Trace {
  environment: Environment = new Map();
  /** The right sides of `par` that are not on the machine's stack yet, oldest first. */
  waiting: readonly Suspended[] = [];
  spare: Spare | undefined;
  /** The transitions that are not yet taken off the budget. */
  steps = 0;
  /** The steps of bytecode that this path has been through, and the places where it went on without a `goto`. */
  length = 0;
  trail: readonly Step[] = [];
  /** Rarely taken, so not worth copying code for. */
  cold = false;
  /** The slow case of some step. The frames that it makes are rare too, unlike those of code that merely runs once. */
  rare = false;
  /** The steps that all paths of this block may still copy freely. */
  fuel = { left: 0 };
  /** The step that this block is a version of. */
  versionOf: Step | undefined;
  site: Site | undefined;
  private loaded = new Map<Field, Expression>();

  constructor(
    private readonly heap: InlineHeap,
    private body: Statement[],
  ) {}

  /** The same knowledge, for code that goes into `body`. */
  fork(body: Statement[]): Trace {
    const fork: Trace = Object.assign(new Trace(this.heap, body), this);
    fork.body = body;
    fork.environment = new Map(this.environment);
    fork.loaded = new Map(this.loaded);
    return fork;
  }

  /** The path on which the condition holds. It must leave the block. This path goes on where it does not hold. */
  branch(condition: Expression): Trace {
    const body: Statement[] = [];
    this.emit({ kind: 'if', condition, body });
    return this.fork(body);
  }

  coldBranch(condition: Expression): Trace {
    return Object.assign(this.branch(condition), { cold: true, rare: true });
  }

  emit(statement: Statement): void {
    this.body.push(statement);
  }

  do(effect: Expression): void {
    this.emit({ kind: 'do', effect });
  }

  /** Computes something here, unless it turns out not to be needed. */
  let(definition: Expression, effect = false): Expression {
    const made = variable(definition);
    this.emit({ kind: 'set', variable: made, effect });
    return made;
  }

  get(name: number): Value {
    return this.environment.get(name) as Value;
  }

  /** The word of a variable that is no endpoint. */
  word(name: number): Expression {
    return this.fetch(this.get(name) as Word);
  }

  fetch(word: Word): Expression {
    if (word.kind !== 'field') return word;
    if (!this.loaded.has(word)) this.loaded.set(word, this.let(load((this.spare as Spare).address, word.offset)));
    return this.loaded.get(word) as Expression;
  }

  /** Gives up the spare frame, to be overwritten or freed. Of the loads that this adds, the needless ones are pruned. */
  takeSpare(): Spare | undefined {
    const { spare } = this;
    for (const field of spare?.fields ?? []) this.fetch(field);
    this.spare = undefined;
    return spare;
  }

  freeSpare(): void {
    const spare = this.takeSpare();
    if (spare) this.do(this.heap.free(spare.address, spare.size));
  }

  /** Keeps a block that is no longer needed as the spare, or frees it if there is one. */
  recycle(address: Expression, size: number): void {
    if (this.spare) this.do(this.heap.free(address, size));
    else this.spare = { address, size, fields: [] };
  }

  allocate(size: number): Expression {
    return this.spare?.size === size ? (this.takeSpare() as Spare).address : this.let(this.heap.allocate(size), true);
  }

  /** Ends the path. */
  leave(statement: Statement): void {
    this.freeSpare();
    if (this.steps > 0) this.do(setLocal(LOCALS.budget, binary('sub', getLocal(LOCALS.budget), this.steps)));
    this.emit(statement);
  }
}
