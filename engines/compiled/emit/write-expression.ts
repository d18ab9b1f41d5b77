import { ByteWriter } from '../../../bytecode-spec/byte-writer.ts';
import { WORKER } from '../../layout.ts';
import { mayStrain } from '../../value-functions.ts';
import type { Analysis } from '../analyse/analyse.ts';
import { type Constant, constant, type Expression, type Procedure, type Width } from '../ir/ir.ts';
import { apply, BUDGET, load, store, THIS_WORKER } from '../ir/operators.ts';
import { type CompileTarget, expand, type MacroSetting } from './macros.ts';
import { CONSTANT_CODES, TYPE_CODES, WASM, type WrittenFunction } from './wasm.ts';

/** How a program uses its budget. */
export type Pacing = Pick<Analysis, 'sharesCells' | 'sliceScale'>;

/** What the functions of one module share. */
export interface Linkage extends CompileTarget, Pacing {
  readonly worker: number;
  /** The index of each function of the machine, by name, and of each procedure. */
  readonly functions: ReadonlyMap<string | Procedure, number>;
}

/** The worker's scratch area, which holds the code and the arguments of a block while no function does. */
export const SCRATCH = load(THIS_WORKER, WORKER.scratch);

/** The first parameter of every function. */
export const BUDGET_LOCAL = 0;

const floatBytes = (value: number): Uint8Array => new Uint8Array(Float64Array.of(value).buffer);

/** Writes the bytes of one function: its locals, its expressions, and its nested labels. */
export class ExpressionWriter<Label = unknown> {
  readonly out = new ByteWriter();
  private readonly locals: Width[];
  private readonly setting: MacroSetting;
  /** The enclosing blocks of WebAssembly, innermost last. */
  private readonly labels: (Label | undefined)[] = [];
  private readonly depths = new Map<Label | undefined, number>();

  constructor(
    protected readonly linkage: Linkage,
    private readonly parameters: readonly Width[],
  ) {
    this.locals = [...parameters];
    const { shared, checked, worker } = linkage;
    this.setting = { shared, checked, worker, budget: BUDGET_LOCAL, temporary: this.newLocal('i32') };
  }

  newLocal(width: Width): number {
    return this.locals.push(width) - 1;
  }

  op(code: number, operand: number): void {
    this.out.byte(code).unsigned(operand);
  }

  write(expression: Expression): void {
    const { out } = this;
    if (expression.kind === 'constant') return this.constant(expression);
    if (expression.kind === 'variable') return this.op(WASM.localGet, expression.local);
    const { operands, width } = expression;
    if (expression.kind === 'choice') {
      this.write(operands[0]);
      out.byte(WASM.if).byte(width ? TYPE_CODES[width] : WASM.void);
      this.write(operands[1]);
      if (operands[2]) {
        out.byte(WASM.else);
        this.write(operands[2]);
      }
      return void out.byte(WASM.end);
    }
    const { kind, name, code } = expression.operator;
    if (kind === 'macro') return this.write(expand(expression, this.setting));
    for (let at = 0; at < operands.length; at++) this.write(operands[at]);
    for (let at = 0; at < code.length; at++) out.byte(code[at]);
    if (kind === 'immediate') out.unsigned(expression.immediate);
    if (kind !== 'machine') return;
    this.call(name);
    if (mayStrain(name)) this.when(load(THIS_WORKER, WORKER.strained), () => this.forfeit());
  }

  /** As `forfeit` in assembly/state.ts. */
  private forfeit(): void {
    this.write(store(THIS_WORKER, WORKER.forfeited, apply('add', load(THIS_WORKER, WORKER.forfeited), BUDGET)));
    this.set(BUDGET_LOCAL, constant(0));
  }

  call(callee: string | Procedure): void {
    const index = this.linkage.functions.get(callee);
    if (index === undefined) throw new Error(`the module does not have the function ${callee}`);
    this.op(WASM.call, index);
  }

  set(local: number, value: Expression): void {
    this.write(value);
    this.op(WASM.localSet, local);
  }

  open(code: number, label?: Label): void {
    this.out.byte(code).byte(WASM.void);
    this.depths.set(label, this.labels.push(label));
  }

  close(): void {
    this.out.byte(WASM.end);
    this.depths.delete(this.labels.pop());
  }

  isOpen(label: Label): boolean {
    return this.depths.has(label);
  }

  depthOf(label: Label): number {
    const depth = this.depths.get(label);
    if (depth === undefined) throw new Error('a branch goes to a label that is not open');
    return this.labels.length - depth;
  }

  branch(label: Label, condition?: Expression): void {
    if (condition) this.write(condition);
    this.op(condition ? WASM.brIf : WASM.br, this.depthOf(label));
  }

  when(condition: Expression, writeBody: () => void, writeElse?: () => void): void {
    const [first, second, otherwise] = condition.kind === 'choice' ? condition.operands : [];
    // V8 would compute the word of `a and b`, and then test that.
    if (!writeElse && first && second && otherwise?.kind === 'constant' && otherwise.value === 0) {
      return this.when(first, () => this.when(second, writeBody));
    }
    this.write(condition);
    this.open(WASM.if);
    writeBody();
    if (writeElse) {
      this.out.byte(WASM.else);
      writeElse();
    }
    this.close();
  }

  finish(results: readonly Width[]): WrittenFunction {
    const declared = new ByteWriter();
    declared.list(this.locals.slice(this.parameters.length), (width) => declared.byte(1).byte(TYPE_CODES[width]));
    const body = declared.bytes(this.out.byte(WASM.end).finish()).finish();
    return { parameters: this.parameters, results, body };
  }

  private constant({ width, value }: Constant): void {
    const { out } = this;
    out.byte(CONSTANT_CODES[width]);
    if (typeof value === 'number') return void (width === 'f64' ? out.bytes(floatBytes(value)) : out.signed(value | 0));
    let rest = BigInt.asIntN(64, value);
    for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) out.byte(Number(rest & 0x7fn) | 0x80);
    out.byte(Number(rest & 0x7fn));
  }
}
