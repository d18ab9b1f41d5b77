import { PAUSED, WORKER } from '../../layout.ts';
import { type Block, constant, type Expression, type Leave, type Resume } from '../ir/ir.ts';
import { apply, BUDGET, load, store, THIS_WORKER } from '../ir/operators.ts';
import { guesses } from './arrange.ts';
import type { Loop, Nesting } from './loops.ts';
import { getLocal, WASM, type WrittenFunction } from './wasm.ts';
import { BlockWriter, DISPATCHED_ARGUMENTS, offsetOfArgument, UNWINDING } from './write-blocks.ts';
import { type Linkage, SCRATCH } from './write-expression.ts';

// One WebAssembly function for many blocks, inside a loop around a `br_table`, which is the dispatcher. It starts with
// the block whose code is in the scratch area, and leaves a code there when the budget is spent or another function has
// the next block.
//
//   loop $dispatch  block $leave  block $save
//     if the budget is spent, $save;  br_table on the code;  the blocks
//   end  save the arguments  end  save the code  end

/** Where a module has several such functions, a table gives the function and the place in it for each code. */
export interface Directory {
  readonly address: number;
  /** What it has for the first place in this function. */
  readonly first: number;
}

const [DISPATCH, SAVE, LEAVE] = [{}, {}, {}];
const DISPATCHED = Array.from({ length: DISPATCHED_ARGUMENTS }, () => constant(0));

const IS_SPENT = apply('le', BUDGET, 0);
const HAS_BUDGET = apply('gt', BUDGET, 0);

export const entryInDirectory = (address: number, code: Expression): Expression => load(apply('shl', code, 2), address);

export class DispatcherWriter extends BlockWriter {
  protected readonly deposit = 0;

  constructor(linkage: Linkage, nesting: Nesting) {
    super(linkage, ['i32'], nesting);
  }

  writeFunction(directory: Directory | undefined): WrittenFunction {
    const dispatched = this.passed(DISPATCHED);
    this.set(this.route, load(SCRATCH, PAUSED.code));
    for (const [at, { local }] of dispatched.entries()) this.set(local, load(SCRATCH, PAUSED.arguments + 4 * at));
    this.open(WASM.loop, DISPATCH);
    this.open(WASM.block, LEAVE);
    this.open(WASM.block, SAVE);
    this.nodes(this.nesting.nodes, () => this.dispatcher(directory));
    this.close();
    for (const [at, word] of dispatched.entries()) this.write(store(SCRATCH, PAUSED.arguments + 4 * at, word));
    this.close();
    this.write(store(SCRATCH, PAUSED.code, getLocal(this.route)));
    this.close();
    this.write(BUDGET);
    return this.finish(['i32']);
  }

  protected leave(statement: Leave): void {
    if (statement.kind === 'resume') this.resume(statement);
    else if (statement.kind === 'goto') {
      this.sendThroughMemory(statement.block, statement.operands);
      this.branch(LEAVE);
    } else if (statement.kind === 'unwind') {
      this.addToBudget(-UNWINDING);
      this.write(store(THIS_WORKER, WORKER.isDeep, 1));
      this.dispatch(load(SCRATCH, PAUSED.code), []);
    } else if (statement.kind === 'exit') {
      this.write(BUDGET);
      this.out.byte(WASM.return);
    } else throw new Error(`only a procedure can ${statement.kind}`);
  }

  protected loop(loop: Loop, writeInside: () => void): void {
    const { head, routed } = loop;
    const { pause } = this.labelsOf(loop);
    this.open(WASM.block, pause);
    // A thread that has given up its budget stops before a loop, not after a round of it.
    if (this.linkage.sharesCells && routed.size === 0) this.branch(pause, IS_SPENT);
    writeInside();
    this.close();
    if (head.isEntry) return this.dispatch(constant(head.code as number), head.parameters);
    this.sendThroughMemory(head, this.passed(head.parameters));
    this.branch(LEAVE);
  }

  protected repeat(loop: Loop, isRouted: boolean): void {
    const { again, pause } = this.labelsOf(loop);
    this.branch(again, HAS_BUDGET);
    this.branch(isRouted ? LEAVE : pause);
  }

  private dispatcher(directory: Directory | undefined): void {
    const { out, nesting } = this;
    const code = getLocal(this.route);
    const table: object[] = [];
    for (const [at, block] of [...nesting.landed].entries()) {
      table[directory ? at : (block.code as number)] = this.labelTowards(block, undefined);
    }
    this.branch(SAVE, IS_SPENT);
    this.write(directory ? apply('sub', entryInDirectory(directory.address, code), directory.first) : code);
    out.byte(WASM.brTable).list(Array.from(table), (label) => out.unsigned(this.depthOf(label ?? SAVE)));
    out.unsigned(this.depthOf(SAVE));
  }

  /** The label by which the current block can branch straight to another entry, if there is one. */
  private labelAhead(entry: Block): object | undefined {
    const { start } = this.labelsOf(this.nesting.loopHeadedBy(entry) ?? entry);
    return this.isOpen(start) ? start : undefined;
  }

  /** Tries the likely entries of the frame by its header, and otherwise asks the dispatcher. */
  private resume({ targets, entry, operands }: Resume): void {
    if (targets?.length === 0) return void this.out.byte(WASM.unreachable);
    this.pass(operands);
    const header = getLocal(this.route);
    const isCertain = targets?.length === 1;
    this.set(this.route, isCertain ? constant(targets[0].header) : load(this.passed(operands)[0]));
    let untried = targets?.length ?? Infinity;
    for (const { block, header: wanted } of guesses(targets, this.current)) {
      const loop = block === this.current ? this.nesting.loopHeadedBy(block) : undefined;
      const ahead = this.labelAhead(block);
      if (!loop && !ahead) continue;
      const go = (): void => (loop ? this.repeat(loop, false) : this.branch(ahead as object));
      if (--untried === 0) return go();
      this.when(apply('eq', header, wanted), go);
    }
    const code = apply('ushr', header, 8);
    this.dispatch(entry === 0 ? code : apply('add', code, entry), operands);
  }

  /** Asks the dispatcher for an entry whose arguments have been passed. */
  private dispatch(code: Expression, words: readonly Expression[]): void {
    this.set(this.route, code);
    const stays = this.staysInLocals(true, words);
    for (const [at, word] of this.passed(words).entries()) {
      if (!stays[at]) this.write(store(SCRATCH, offsetOfArgument(at), word));
    }
    // Clearing the unused arguments keeps them from taking up a register all the way round the loop.
    const unused = this.passed(DISPATCHED).slice(stays.filter(Boolean).length);
    for (const { local } of unused) this.set(local, constant(0));
    this.branch(DISPATCH);
  }
}
