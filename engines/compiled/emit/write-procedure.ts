import { PAUSED } from '../../layout.ts';
import { bodiesOf, constant, type Expression, type Leave, type Procedure, type Statement } from '../ir/ir.ts';
import { BUDGET, store } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import type { Loop, Nesting } from './loops.ts';
import { getLocal, WASM, type WrittenFunction } from './wasm.ts';
import { BlockWriter, UNWINDING } from './write-blocks.ts';
import { type Linkage, SCRATCH } from './write-expression.ts';

/** The most variables that any path through a body sets. */
function mostVariables(body: readonly Statement[]): number {
  let [set, most] = [0, 0];
  for (const statement of body) {
    set += statement.kind === 'call' ? statement.results.length : Number(statement.kind === 'set');
    for (const inner of bodiesOf(statement)) most = Math.max(most, set + mostVariables(inner));
  }
  return Math.max(most, set);
}

/** A procedure as one WebAssembly function. Its own code checks the budget, so its loops do not. */
export class ProcedureWriter extends BlockWriter {
  protected readonly deposit: number;

  constructor(
    linkage: Linkage,
    private readonly procedure: Procedure,
    nesting: Nesting,
  ) {
    super(linkage, ['i32', ...procedure.start.parameters.map(({ width }) => width)], nesting);
    const locals = [...nesting.blocks].map(({ parameters, body }) => parameters.length + mostVariables(body));
    this.deposit = linkage.sliceScale * (TUNING.callDeposit + procedure.start.parameters.length + Math.max(...locals));
  }

  writeFunction(): WrittenFunction {
    const { start, results } = this.procedure;
    // The start is the first node, so control falls into it.
    this.nodes(this.nesting.nodes, () => {
      this.pass(start.parameters.map((parameter, at) => ({ ...parameter, local: 1 + at })));
    });
    this.out.byte(WASM.unreachable);
    return this.finish([...results, 'i32']);
  }

  protected leave(statement: Leave): void {
    if (statement.kind === 'return') return this.giveBack(statement.operands);
    if (statement.kind === 'bail') {
      this.sendThroughMemory(statement.block, statement.operands);
      this.write(store(SCRATCH, PAUSED.code, getLocal(this.route)));
      this.addToBudget(UNWINDING);
    } else if (statement.kind !== 'unwind') throw new Error(`a procedure cannot ${statement.kind}`);
    this.giveBack(this.procedure.results.map((width) => constant(0, width)));
  }

  protected loop(_: Loop, writeInside: () => void): void {
    writeInside();
  }

  protected repeat(loop: Loop): void {
    this.branch(this.labelsOf(loop).again);
  }

  private giveBack(results: readonly Expression[]): void {
    for (const result of [...results, BUDGET]) this.write(result);
    this.out.byte(WASM.return);
  }
}
