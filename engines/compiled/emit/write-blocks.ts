import { PAUSED, WORKER } from '../../layout.ts';
import {
  type Block,
  type Call,
  constant,
  type Expression,
  HOLE,
  type Leave,
  type Statement,
  type Variable,
  variable,
  type Width,
} from '../ir/ir.ts';
import { apply, BUDGET, load, store, THIS_WORKER } from '../ir/operators.ts';
import { baseCaseOf } from './base-case.ts';
import { firstBlockOf, isLoop, type Loop, type Nesting, type Node } from './loops.ts';
import { getLocal, WASM } from './wasm.ts';
import { BUDGET_LOCAL, ExpressionWriter, type Linkage, SCRATCH } from './write-expression.ts';

// Writes the blocks of one function as loops.ts has nested them. Each node starts where a label of its own ends, so
// that whatever comes earlier can branch to it. A `goto` puts its arguments in locals that all blocks share.
//
//   block $second  block $first ...  end  first node  end  second node

/** The words of 32 bits that go round a dispatcher in locals, for an entry. */
export const DISPATCHED_ARGUMENTS = 5;

/** Where an argument waits in the scratch area, after the words that a dispatcher keeps there. */
export const offsetOfArgument = (at: number): number => PAUSED.arguments + 4 * (DISPATCHED_ARGUMENTS + 1) + 8 * at;

/** A procedure that unwinds adds this to the budget that it gives back, which no real one is near. */
export const UNWINDING = -(2 ** 30);

/** The labels of a node. A route to a block inside it ends at `gate`, and one to its first block at `landing`. */
interface Labels {
  readonly start: object;
  readonly landing: object;
  readonly gate: object;
  /** For a loop: to go round again, and to be paused at its head. */
  readonly again: object;
  readonly pause: object;
}

/** Hands out the locals of each width in order, and makes more as they are needed. */
class LocalPool {
  private readonly locals: Record<Width, number[]> = { i32: [], i64: [], f64: [] };

  constructor(private readonly writer: ExpressionWriter<object>) {}

  /** `taken` counts those of each width that are in use. */
  take(width: Width, taken: Record<Width, number>): number {
    const at = taken[width]++;
    this.locals[width][at] ??= this.writer.newLocal(width);
    return this.locals[width][at];
  }
}

export abstract class BlockWriter extends ExpressionWriter<object> {
  /** The local with the code of the block that control is being routed to, or 0 at a loop's head if that is the head. */
  protected readonly route = this.newLocal('i32');
  protected current!: Block;
  private readonly nodeLabels = new Map<Node, Labels>();
  private readonly argumentPool = new LocalPool(this);
  private readonly temporaryPool = new LocalPool(this);
  private temporaries: Record<Width, number> = { i32: 0, i64: 0, f64: 0 };

  constructor(
    linkage: Linkage,
    parameters: readonly Width[],
    protected readonly nesting: Nesting,
  ) {
    super(linkage, parameters);
  }

  /** Writes a statement that leaves the block, other than a `goto` within this function or a `fail`. */
  protected abstract leave(statement: Leave): void;

  /** Writes a loop, whose inside `writeInside` writes. */
  protected abstract loop(loop: Loop, writeInside: () => void): void;

  /** Goes round a loop again. `isRouted` says that the arguments and the code of some other block are ready. */
  protected abstract repeat(loop: Loop, isRouted: boolean): void;

  /** What a call takes off the budget until it returns. */
  protected abstract readonly deposit: number;

  protected labelsOf(node: Node): Labels {
    const labels = this.nodeLabels.get(node) ?? { start: {}, landing: {}, gate: {}, again: {}, pause: {} };
    this.nodeLabels.set(node, labels);
    return labels;
  }

  /** The label at which a route to `block` leaves the nodes that are directly inside a loop, or outside all. */
  protected labelTowards(block: Block, within: Loop | undefined): object {
    const node = this.nesting.nodeOf(block, within);
    return firstBlockOf(node) === block ? this.labelsOf(node).landing : this.labelsOf(node).gate;
  }

  /** The shared locals that words of these widths are passed in. */
  protected argumentLocals(words: readonly { width: Width | undefined }[]): number[] {
    const taken = { i32: 0, i64: 0, f64: 0 };
    return words.map(({ width }) => this.argumentPool.take(width as Width, taken));
  }

  protected pass(operands: readonly Expression[]): void {
    const locals = this.argumentLocals(operands);
    for (let at = 0; at < operands.length; at++) this.write(operands[at]);
    for (let at = operands.length - 1; at >= 0; at--) this.op(WASM.localSet, locals[at]);
  }

  /** The arguments that have been passed, as words. */
  protected passed(words: readonly { width: Width | undefined }[]): Variable[] {
    return this.argumentLocals(words).map((local, at) => ({ ...variable(words[at].width as Width), local }));
  }

  /** Which of a block's arguments come in locals even from the dispatcher. */
  protected staysInLocals(isEntry: boolean, words: readonly { width: Width | undefined }[]): boolean[] {
    let narrow = 0;
    return words.map(({ width }) => isEntry && width === 'i32' && narrow++ < DISPATCHED_ARGUMENTS);
  }

  /** Puts the arguments of a block that is no entry in the scratch area, with its code in `route`. */
  protected sendThroughMemory(block: Block, operands: readonly Expression[]): void {
    for (const [at, operand] of operands.entries()) {
      if (operand === HOLE) this.write(store(THIS_WORKER, WORKER.hole, apply('add', SCRATCH, offsetOfArgument(at))));
      else this.write(store(SCRATCH, offsetOfArgument(at), operand));
    }
    this.set(this.route, constant(block.code as number));
  }

  protected addToBudget(steps: number): void {
    if (steps !== 0) this.set(BUDGET_LOCAL, apply('add', BUDGET, steps));
  }

  /** Writes nodes after whatever `writeStart` writes, which may branch to any of them. */
  protected nodes(nodes: readonly Node[], writeStart: () => void): void {
    const hasGate = (node: Node): boolean => isLoop(node) && node.routed.size > 0;
    const hasLanding = (node: Node): boolean => this.nesting.landed.has(firstBlockOf(node));
    for (const node of nodes.toReversed()) {
      const labels = this.labelsOf(node);
      this.open(WASM.block, labels.start);
      if (hasLanding(node)) this.open(WASM.block, labels.landing);
      if (hasGate(node)) this.open(WASM.block, labels.gate);
    }
    writeStart();
    for (const node of nodes) {
      if (hasGate(node)) {
        this.close();
        this.clearArguments(firstBlockOf(node));
        this.branch(this.labelsOf(node).start);
      }
      if (hasLanding(node)) this.land(firstBlockOf(node));
      this.close();
      if (isLoop(node)) this.loop(node, () => this.insideLoop(node));
      else this.block(node);
    }
  }

  protected goTo(block: Block, operands: readonly Expression[]): void {
    const { nesting } = this;
    const outermost = nesting.wayTo(block, this.current).at(-1);
    if (outermost) {
      this.sendThroughMemory(block, operands);
      if (!this.isOpen(this.labelsOf(outermost).again)) return this.branch(this.labelsOf(outermost).gate);
      this.clearArguments(outermost.head);
      return this.repeat(outermost, true);
    }
    this.pass(operands);
    const loop = nesting.loopHeadedBy(block);
    if (loop && loop.routed.size > 0) this.set(this.route, constant(0));
    if (loop && this.isOpen(this.labelsOf(loop).again)) this.repeat(loop, false);
    else this.branch(this.labelsOf(loop ?? block).start);
  }

  /** A local that keeps an old value would take up a register all the way from where that was set. */
  private clearArguments({ parameters }: Block): void {
    this.pass(parameters.map(({ width }) => constant(0, width)));
  }

  private land(block: Block): void {
    this.close();
    const stays = this.staysInLocals(block.isEntry, block.parameters);
    for (const [at, { local, width }] of this.passed(block.parameters).entries()) {
      if (!stays[at]) this.set(local, load(SCRATCH, offsetOfArgument(at), width));
    }
    if (this.nesting.loopHeadedBy(block)?.routed.size) this.set(this.route, constant(0));
  }

  private insideLoop(loop: Loop): void {
    this.open(WASM.loop, this.labelsOf(loop).again);
    this.nodes(loop.body, () => {
      const routed = [...loop.routed].sort((a, b) => (a.code as number) - (b.code as number));
      if (routed.length > 0) this.when(getLocal(this.route), () => this.passOn(routed, loop));
      this.block(loop.head);
    });
    this.close();
  }

  /** Branches towards the one of these blocks whose code is in `route`, by a binary search. */
  private passOn(blocks: readonly Block[], within: Loop): void {
    if (blocks.length === 1) return this.branch(this.labelTowards(blocks[0], within));
    const middle = blocks.length >> 1;
    const isInFirstHalf = apply('lt', getLocal(this.route), blocks[middle].code as number);
    this.when(isInFirstHalf, () => this.passOn(blocks.slice(0, middle), within));
    this.passOn(blocks.slice(middle), within);
  }

  private block(block: Block): void {
    const locals = this.argumentLocals(block.parameters);
    for (let at = 0; at < locals.length; at++) block.parameters[at].local = locals[at];
    this.current = block;
    this.statements(block.body);
  }

  private statements(body: readonly Statement[]): void {
    const outer = this.temporaries;
    this.temporaries = { ...outer };
    for (let at = 0; at < body.length; at++) this.statement(body[at]);
    this.temporaries = outer;
  }

  /** Takes the word on top of WebAssembly's stack. */
  private define(variable: Variable): void {
    variable.local = this.temporaryPool.take(variable.width, this.temporaries);
    this.op(WASM.localSet, variable.local);
  }

  private statement(statement: Statement): void {
    const [operand] = statement.operands;
    switch (statement.kind) {
      case 'set':
        this.write(operand);
        return this.define(statement.variable);
      case 'do':
        return this.write(operand);
      case 'if':
        return this.when(operand, () => this.statements(statement.body));
      case 'switch':
        return this.switch(operand, statement.bodies);
      case 'call':
        return this.callProcedure(statement);
      case 'fail':
        this.write(operand);
        return void this.out.byte(WASM.unreachable);
      default:
        this.addToBudget(-statement.steps);
        if (statement.kind === 'goto' && this.nesting.has(statement.block))
          this.goTo(statement.block, statement.operands);
        else this.leave(statement);
    }
  }

  private switch(index: Expression, bodies: readonly Statement[][]): void {
    for (const _ of bodies) this.open(WASM.block);
    this.write(index);
    this.op(WASM.brTable, bodies.length - 1);
    for (const at of bodies.keys()) this.out.unsigned(at);
    for (const body of bodies) {
      this.close();
      this.statements(body);
    }
  }

  private callProcedure(call: Call): void {
    for (const result of call.results) result.local = this.temporaryPool.take(result.width, this.temporaries);
    const baseCase = call.unwinding.length > 0 && baseCaseOf(call);
    if (!baseCase) return this.makeCall(call);
    const answerAtOnce = (): void => {
      for (const [at, { local }] of call.results.entries()) this.set(local, baseCase.results[at]);
      this.addToBudget(-call.steps - baseCase.steps);
    };
    this.when(baseCase.condition, answerAtOnce, () => this.makeCall(call));
  }

  /** A procedure takes the budget first, and gives it back last. */
  private makeCall({ procedure, operands, results, unwinding, steps }: Call): void {
    this.write(apply('sub', BUDGET, steps + this.deposit));
    for (const operand of operands) this.write(operand);
    this.call(procedure);
    this.op(WASM.localSet, BUDGET_LOCAL);
    for (const { local } of results.toReversed()) this.op(WASM.localSet, local);
    this.addToBudget(this.deposit);
    if (unwinding.length > 0) this.when(apply('lt', BUDGET, UNWINDING / 2), () => this.statements(unwinding));
  }
}
