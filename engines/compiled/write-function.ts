import { ByteWriter } from '../../bytecode-spec/byte-writer.ts';
import { PAUSED, WORKER } from '../layout.ts';
import { guesses } from './arrange.ts';
import {
  type Block,
  constant,
  type Expression,
  type MachineFunction,
  type Statement,
  type Target,
  type Variable,
} from './ir.ts';
import { binary, getLocal, LOCALS, load, store, WASM } from './wasm.ts';

// One WebAssembly function for many blocks: a loop around a `br_table`, which is the dispatcher.
//
//   loop  block $leave  block $last ... block $first
//     if the budget is spent, leave;  br_table on the code
//   end  first block  end ... last block  end  save the code and the arguments;  return

/** The arguments that go round the dispatcher in locals. Any more go through the worker's scratch area. */
export const DISPATCHED_ARGUMENTS = 5;

/** What the functions of one module share. */
export interface Linkage {
  readonly worker: Expression;
  readonly inlined: ReadonlySet<Block>;
  readonly loops: ReadonlySet<Block>;
  /** The blocks that the dispatcher reaches from the start, whose parameters are all passed. */
  readonly entries: ReadonlySet<Block>;
  functionIndex(name: MachineFunction): number;
}

/** The parameters of a block that are passed to it. */
export const passed = (linkage: Linkage, block: Block): Variable[] =>
  linkage.entries.has(block) ? block.parameters : block.parameters.filter(({ used }) => used);

export class ExpressionWriter {
  readonly out = new ByteWriter();

  constructor(protected readonly linkage: Linkage) {}

  get scratch(): Expression {
    return load(this.linkage.worker, WORKER.scratch);
  }

  op(code: number, operand: number): void {
    this.out.byte(code).unsigned(operand);
  }

  /** This runs once, before JavaScript has warmed up, where an indexed loop is several times quicker than `for of`. */
  write(expression: Expression): void {
    if (expression.kind === 'constant') this.out.byte(WASM.const).signed(expression.value | 0);
    else if (expression.kind === 'variable') this.op(WASM.localGet, expression.local);
    else {
      const { operands } = expression;
      for (let at = 0; at < operands.length; at++) this.write(operands[at]);
      if (expression.kind === 'call') this.op(WASM.call, this.linkage.functionIndex(expression.name));
      else for (let at = 0; at < expression.code.length; at++) this.out.byte(expression.code[at]);
    }
  }

  /** The finished function: a budget comes in, and there are `locals` in all. */
  body(locals: number): Uint8Array {
    const groups: [number, number][] = [
      [LOCALS.wide - 1, WASM.i32],
      [1, WASM.i64],
      [locals - LOCALS.arguments, WASM.i32],
    ];
    const declared = new ByteWriter();
    declared.list(groups, ([count, type]) => declared.unsigned(count).byte(type));
    return declared.bytes(this.out.byte(WASM.end).finish()).finish();
  }
}

const ZERO = constant(0);

type Label = Block | 'dispatch' | 'leave' | 'again' | undefined;

export class FunctionWriter extends ExpressionWriter {
  /** The enclosing blocks of WebAssembly, innermost last. */
  private readonly labels: Label[] = [];
  private readonly depths = new Map<Label, number>();
  private current!: Block;
  private firstTemporary = 0;
  private temporaries = 0;
  private locals = 0;

  constructor(
    linkage: Linkage,
    private readonly blocks: readonly Block[],
  ) {
    super(linkage);
  }

  finish(): Uint8Array {
    const { blocks, out, linkage, scratch } = this;
    const most = blocks.reduce((count, block) => Math.max(count, passed(linkage, block).length), DISPATCHED_ARGUMENTS);
    this.firstTemporary = LOCALS.arguments + most;
    this.locals = this.firstTemporary;
    const saved = [LOCALS.code, ...Array.from({ length: DISPATCHED_ARGUMENTS }, (_, at) => LOCALS.arguments + at)];
    for (const [at, local] of saved.entries()) this.set(local, load(scratch, PAUSED.code + 4 * at));
    this.open(WASM.loop, 'dispatch');
    this.open(WASM.block, 'leave');
    // A block with further arguments has a second label before its own, where the dispatcher lands to load them.
    const landings = new Map<Block, Label>();
    for (const block of blocks.toReversed()) {
      this.open(WASM.block, block);
      if (block.code === undefined) continue;
      const landing = passed(linkage, block).length > DISPATCHED_ARGUMENTS ? { ...block } : block;
      landings.set(block, landing);
      if (landing !== block) this.open(WASM.block, landing);
    }
    this.write(binary('le', getLocal(LOCALS.budget), 0));
    this.branch(WASM.brIf, 'leave');
    const lowest = [...landings.keys()].reduce((code, block) => Math.min(code, block.code as number), 2 ** 24);
    const table: Label[] = [];
    for (const [block, landing] of landings) table[(block.code as number) - lowest] = landing;
    this.write(lowest === 0 ? getLocal(LOCALS.code) : binary('sub', getLocal(LOCALS.code), lowest));
    out.byte(WASM.brTable).list(Array.from(table), (label) => out.unsigned(this.depthOf(label ?? 'leave')));
    out.unsigned(this.depthOf('leave'));
    for (const block of blocks) this.block(block, (landings.get(block) ?? block) !== block);
    this.close();
    for (const [at, local] of saved.entries()) this.write(store(scratch, PAUSED.code + 4 * at, getLocal(local)));
    this.close();
    this.write(getLocal(LOCALS.budget));
    return this.body(this.locals);
  }

  private open(code: number, label?: Label): void {
    this.out.byte(code).byte(WASM.void);
    this.depths.set(label, this.labels.push(label));
  }

  private close(): void {
    this.out.byte(WASM.end);
    this.depths.delete(this.labels.pop());
  }

  private depthOf(label: Label): number {
    return this.labels.length - (this.depths.get(label) as number);
  }

  private branch(code: number, label: Label): void {
    this.op(code, this.depthOf(label));
  }

  private set(local: number, value: Expression): void {
    this.write(value);
    this.op(WASM.localSet, local);
  }

  private define(variable: Variable, value: Expression): void {
    this.write(value);
    variable.local = this.firstTemporary + this.temporaries++;
    this.locals = Math.max(this.locals, variable.local + 1);
    this.op(WASM.localSet, variable.local);
  }

  private block(block: Block, hasLanding: boolean): void {
    const parameters = passed(this.linkage, block);
    for (const [at, parameter] of parameters.entries()) parameter.local = LOCALS.arguments + at;
    if (hasLanding) {
      this.close();
      for (const [at, { local }] of parameters.entries()) {
        if (at >= DISPATCHED_ARGUMENTS) this.set(local, load(this.scratch, PAUSED.arguments + 4 * at));
      }
    }
    this.close();
    this.current = block;
    const loops = this.linkage.loops.has(block);
    if (loops) this.open(WASM.loop, 'again');
    this.statements(block.body);
    if (loops) this.close();
  }

  private statements(body: readonly Statement[]): void {
    const { temporaries } = this;
    for (const statement of body) this.statement(statement);
    if (body.length === 0) this.out.byte(WASM.unreachable);
    this.temporaries = temporaries;
  }

  private statement(statement: Statement): void {
    const { out } = this;
    switch (statement.kind) {
      case 'set':
        if (statement.variable.used) this.define(statement.variable, statement.variable.definition as Expression);
        return;
      case 'do':
        return this.write(statement.effect);
      case 'if':
        if (statement.body.length > 0) this.when(statement.condition, () => this.statements(statement.body));
        return;
      case 'switch': {
        const { bodies } = statement;
        for (const _ of bodies) this.open(WASM.block);
        this.write(statement.index);
        out.byte(WASM.brTable).unsigned(bodies.length - 1);
        for (const at of bodies.keys()) out.unsigned(at);
        for (const body of bodies) {
          this.close();
          this.statements(body);
        }
        return;
      }
      case 'goto': {
        const { block, operands } = statement;
        const needed = operands.filter((_, at) => block.parameters[at].used);
        if (!this.linkage.inlined.has(block)) return this.goTo(block, needed);
        for (const [at, parameter] of passed(this.linkage, block).entries()) this.define(parameter, needed[at]);
        return this.statements(block.body);
      }
      case 'resume':
        return this.resume(statement.targets, statement.entry, statement.operands);
      case 'return':
        this.write(getLocal(LOCALS.budget));
        out.byte(WASM.return);
        return;
      case 'trap':
        out.byte(WASM.unreachable);
    }
  }

  private when(condition: Expression, writeBody: () => void): void {
    this.write(condition);
    this.open(WASM.if);
    writeBody();
    this.close();
  }

  private pass(operands: readonly Expression[]): void {
    for (const operand of operands) this.write(operand);
    for (let at = operands.length - 1; at >= 0; at--) this.op(WASM.localSet, LOCALS.arguments + at);
  }

  /** Tries the likely entries of the frame by its header, and otherwise asks the dispatcher. */
  private resume(targets: readonly Target[] | undefined, entry: number, operands: readonly Expression[]): void {
    if (targets?.length === 0) return void this.out.byte(WASM.unreachable);
    if (targets?.length === 1) return this.goTo(targets[0].block, operands);
    this.pass(operands);
    this.set(LOCALS.code, load(getLocal(LOCALS.arguments)));
    const header = getLocal(LOCALS.code);
    let untried = targets?.length ?? Infinity;
    for (const target of guesses(targets, this.current)) {
      const matches = binary('eq', header, target.header);
      if (target.block === this.current) this.when(matches, () => this.branchUnlessSpent('again'));
      else if (!this.depths.has(target.block)) continue;
      else if (--untried === 0) return this.branch(WASM.br, target.block);
      else {
        this.write(matches);
        this.branch(WASM.brIf, target.block);
      }
    }
    this.dispatch(
      entry === 0 ? binary('shr', header, 8) : binary('add', binary('shr', header, 8), entry),
      operands.length,
    );
  }

  private branchUnlessSpent(label: Label): void {
    this.write(binary('gt', getLocal(LOCALS.budget), 0));
    this.branch(WASM.brIf, label);
  }

  private goTo(block: Block, operands: readonly Expression[]): void {
    this.pass(operands);
    if (block === this.current) this.branchUnlessSpent('again');
    else if (this.depths.has(block)) {
      // A thread that has given up its budget stops before a loop, not after a round of it.
      if (!this.linkage.loops.has(block)) return this.branch(WASM.br, block);
      this.branchUnlessSpent(block);
    }
    this.dispatch(constant(block.code as number), operands.length);
  }

  /** `count` arguments have been passed. */
  private dispatch(code: Expression, count: number): void {
    this.set(LOCALS.code, code);
    for (let at = DISPATCHED_ARGUMENTS; at < count; at++) {
      this.write(store(this.scratch, PAUSED.arguments + 4 * at, getLocal(LOCALS.arguments + at)));
    }
    // Clearing the unused arguments keeps them from taking up a register all the way round the loop.
    for (let at = count; at < DISPATCHED_ARGUMENTS; at++) this.set(LOCALS.arguments + at, ZERO);
    this.branch(WASM.br, 'dispatch');
  }
}
