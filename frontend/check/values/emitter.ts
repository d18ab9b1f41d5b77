import type { Label, StepFields } from '../../elaborate/code.ts';
import type { Name } from '../../syntax.ts';
import type { LoopCode, Scope } from '../scope.ts';
import { constant, make, putTogether, settled, takeApart, valueLabel } from './builder.ts';
import { isCheap } from './cheap.ts';
import { giveValues, Loop, type LoopValues, nextRound } from './loop.ts';
import { emitOperation, plain, widenedConstant } from './operation-code.ts';
import { type Lifting, Reader } from './reads.ts';
import { leavesOf, type Term, type TermOf, type TypedIteration, type TypedLocal, type TypedPattern } from './terms.ts';

// Terms to core terms. A function is a process whose first parameter provides its result:
//
//     f(a) + 1        cut r { jump f(r, a) }; read x r; add x 1
//     f(a)            jump f(result, a), where the call gives the value of the function that it is in

/** Where the value of a term goes, on a path that ends there. */
export interface Destination {
  readonly deliver: (term: Term) => void;
  /** What a `fail` on such a path must name, to spend the endpoints that the path holds. */
  readonly held: Pick<StepFields, 'args' | 'label'>;
  /** The endpoints that are held all the way there. */
  readonly endpoints: Label['endpoints'];
}

/** A value whose operands are computed. Calling it does the rest, and gives the variable. */
export type Pending = () => number;

/** The most operands of one literal that are in registers at once. It is even, for the sake of maps. */
const CHUNK = 256;

/** How many `+` in a row are put off as updates. Each keeps a register, and a sum can be of any length. */
const MOST_PENDING_JOINS = 16;

/** A `slice` of an array from 0 counts too, since it cuts the end off in place. */
function isUpdate({ types }: Scope, { op, type, operands }: TermOf<'operation'>): boolean {
  if (op !== 'slice') return op === 'set' || op === 'push' || op === 'remove';
  const from = operands[1];
  return types.node(type).kind === 'array' && from.kind === 'constant' && from.value === 0;
}

/** Whether a term is just what a pattern has bound. */
function restates(scope: Scope, whole: Term, pattern: TypedPattern): boolean {
  const term = plain(scope, whole);
  if (term.kind !== 'tuple') return term.kind === 'local' && term.pattern === pattern;
  const { parts } = pattern;
  return term.operands.length === parts.length && term.operands.every((part, at) => restates(scope, part, parts[at]));
}

/** Emits the code of one expression, from left to right. */
export class Emitter {
  readonly reader: Reader;
  /** Whether the linear names of the term that is being emitted have all been read. */
  private hasReadAhead = false;

  constructor(
    readonly scope: Scope,
    lifting: Lifting = 'none',
  ) {
    this.reader = new Reader(scope, lifting);
  }

  /** Gives the variable that holds the value of a term. */
  value(root: Term): number {
    // A long sum is a deep term, so the first operands are followed with a loop.
    const outer: TermOf<'operation'>[] = [];
    let first = root;
    let variable = this.atHand(first);
    while (
      variable === undefined &&
      first.kind === 'operation' &&
      first.operands.length > 0 &&
      !isUpdate(this.scope, first)
    ) {
      outer.push(first);
      first = first.operands[0];
      variable = this.atHand(first);
    }
    variable ??= this.compute(first);
    for (let term = outer.pop(); term; term = outer.pop()) {
      const args: number[] = [variable];
      for (let at = 1; at < term.operands.length; at++) args.push(this.value(term.operands[at]));
      variable = emitOperation(this.scope, term, args);
    }
    return variable;
  }

  /**
   * Computes a term but for the updates at its top. An update is in place only if nothing reads its container later,
   * so it waits for the operands beside it: both reads in `set(set(xs, i, xs[j]), j, xs[i])` come before both `set`s.
   */
  pending(whole: Term, joins = 0): Pending {
    const term = plain(this.scope, whole);
    const isJoin = term.kind === 'operation' && term.op === 'concat' && joins < MOST_PENDING_JOINS;
    if (term.kind === 'operation' && (isJoin || isUpdate(this.scope, term))) {
      const operands = term.operands.map((operand) => this.pending(operand, joins + Number(isJoin)));
      return () => emitOperation(this.scope, term, finished(operands));
    }
    if (term.kind === 'tuple') {
      const parts = term.operands.map((part) => this.pending(part));
      return () => make(this.scope, 'tuple', { args: finished(parts) }, settled(this.scope, term), term.span);
    }
    const variable = this.value(term);
    return () => variable;
  }

  /** The variables for the leaves of a pattern. A tuple that is written only to be taken apart is never made. */
  spread(term: Term, pattern: TypedPattern): number[] {
    return this.pendingLeaves(term, pattern)();
  }

  bind({ pattern, value }: TypedLocal): void {
    giveValues(leavesOf(pattern), this.spread(value, pattern));
  }

  loopValues({ over, upTo, carried }: TypedIteration): LoopValues {
    return {
      over: this.value(over),
      upTo: upTo && this.value(upTo),
      start: carried ? this.spread(carried.value, carried.pattern) : [],
    };
  }

  /** Emits a term on a path that ends with it. Its branches need not meet, and a call there can be a jump. */
  into(whole: Term, destination: Destination): void {
    const { scope } = this;
    const term = plain(scope, whole);
    if (term.kind === 'locals') {
      const last = term.locals[term.locals.length - 1];
      // In `let r = f(x); r`, the call is in tail position.
      const isOnlyNamed = plain(scope, last.value).kind === 'call' && restates(scope, term.body, last.pattern);
      for (const local of term.locals) if (local !== last || !isOnlyNamed) this.bind(local);
      this.into(isOnlyNamed ? last.value : term.body, destination);
    } else if (term.kind === 'fail') {
      const { args = [], label } = destination.held;
      scope.code.emit('fail', { args: [this.value(term.operands[0]), ...args], label }, term.span);
    } else if (this.branches(term)) this.readingAhead(term, () => this.branch(term, destination));
    else destination.deliver(term);
  }

  /** The destination of a function's body. `result` is the endpoint that provides its value. */
  resultOf(result: number, endpoints: Label['endpoints']): Destination {
    const deliver = (term: Term): void => {
      if (term.kind === 'call') this.jump(term, result, this.operands(term));
      else this.scope.code.emit('let', { args: [result, this.value(term)] }, term.span);
    };
    return { deliver, held: { args: [result] }, endpoints };
  }

  /** The destination of a round, which gives its value to the next. */
  nextRoundOf(loop: LoopCode, { pattern }: TypedLocal): Destination {
    const { label } = loop;
    const deliver = (term: Term): void => nextRound(this.scope, loop, this.spread(term, pattern));
    return { deliver, held: { label }, endpoints: label.endpoints };
  }

  private atHand(term: Term): number | undefined {
    if (term.kind === 'variable') return term.variable;
    if (term.kind === 'local') return term.pattern.variable;
    return this.reader.ready.get(term) ?? widenedConstant(this.scope, term);
  }

  private compute(term: Term): number {
    const { scope } = this;
    if (term.kind === 'fail' || this.branches(term)) return this.joined(term);
    switch (term.kind) {
      case 'constant':
        return constant(scope, term.value, term.type, term.span);
      case 'read':
        return this.reader.read(term.name);
      case 'array':
      case 'map':
        return this.collection(term, term.kind);
      case 'call':
        return this.call(term);
      case 'logic':
        return this.strictLogic(term);
      case 'locals':
        for (const local of term.locals) this.bind(local);
        return this.value(term.body);
      case 'operation':
        return isUpdate(scope, term) ? this.pending(term)() : emitOperation(scope, term, []);
      default:
        return this.pending(term)();
    }
  }

  private pendingLeaves(whole: Term, pattern: TypedPattern): () => number[] {
    const term = plain(this.scope, whole);
    if (term.kind === 'tuple' && pattern.parts.length > 0) {
      const parts = term.operands.map((part, at) => this.pendingLeaves(part, pattern.parts[at]));
      return () => parts.flatMap((part) => part());
    }
    const value = this.pending(term);
    return () => takeApart(this.scope, value(), pattern);
  }

  private collection(term: Term & { operands: readonly Term[] }, kind: 'array' | 'map'): number {
    const { scope } = this;
    const { operands, span } = term;
    const type = settled(scope, term);
    const valuesFrom = (start: number, count: number): number[] =>
      operands.slice(start, start + count).map((operand) => this.value(operand));
    const chunkFrom = (start: number): number =>
      make(scope, kind, { types: [type], args: valuesFrom(start, CHUNK) }, type, span);
    let whole = chunkFrom(0);
    for (let start = CHUNK; start < operands.length; start += kind === 'map' ? 2 : CHUNK) {
      const args = [whole, ...(kind === 'map' ? valuesFrom(start, 2) : [chunkFrom(start)])];
      whole = make(scope, kind === 'map' ? 'set' : 'concat', { args }, type, span);
    }
    return whole;
  }

  private operands({ operands }: TermOf<'call'>): number[] {
    return finished(operands.map((operand) => this.pending(operand)));
  }

  private jump({ signature, typeArguments, span }: TermOf<'call'>, result: number, args: readonly number[]): void {
    const { scope } = this;
    const types = typeArguments.map((type) => settled(scope, { type, span }));
    scope.code.emit('jump', { imm: scope.codeOf(signature, types, span), args: [result, ...args] }, span);
  }

  private call(term: TermOf<'call'>): number {
    const { scope } = this;
    const args = this.operands(term);
    const type = settled(scope, term);
    const [body, own] = [scope.code.inner(), scope.code.fresh()];
    scope.within(body, () => this.jump(term, own, args));
    const reader = scope.code.compute('cut', { types: [type], blocks: [body.block(own)] }, term.span);
    return make(scope, 'read', { args: [reader] }, type, term.span);
  }

  /** Whether some of the term is computed on some paths only. */
  private branches(term: Term): boolean {
    if (term.kind !== 'logic') return term.kind === 'conditional' || term.kind === 'fold';
    return term.operands.some((operand, at) => at > 0 && !isCheap(this.scope, operand));
  }

  /** `and` and `or` of sides that are all computed. A run of one operator is associative, and needs one register. */
  private strictLogic({ operators, operands, type }: TermOf<'logic'>): number {
    const combine = (operator: Name, left: number, right: number): number =>
      make(this.scope, operator.text as 'and' | 'or', { args: [left, right] }, type, operator);
    const runs: { value: number; operator: Name }[] = [];
    for (const [at, operator] of operators.entries()) {
      const value = this.value(operands[at]);
      const run = runs.at(-1)?.operator.text === operator.text ? runs.pop() : undefined;
      runs.push({ value: run ? combine(run.operator, run.value, value) : value, operator });
    }
    const last = this.value(operands[operators.length]);
    return runs.reduceRight((right, { value, operator }) => combine(operator, value, right), last);
  }

  /** Computes the first operand of a term that branches, and reads the names of the others. Then runs `emit`. */
  private readingAhead<Result>(term: Term, emit: () => Result): Result {
    const { reader, hasReadAhead } = this;
    const first = term.kind === 'logic' ? term.operands[0] : undefined;
    if (first) reader.ready.set(first, this.value(first));
    if (first || !hasReadAhead) reader.readAhead(term, !!first);
    this.hasReadAhead = true;
    const result = emit();
    this.hasReadAhead = hasReadAhead;
    return result;
  }

  /** The value of a term whose paths must meet again. */
  private joined(term: Term): number {
    const { scope } = this;
    return this.readingAhead(term, () => {
      const label = valueLabel(scope, settled(scope, term));
      const deliver = (leaf: Term): void => scope.code.emit('goto', { label, args: [this.value(leaf)] }, leaf.span);
      const destination = { deliver, held: { label }, endpoints: label.endpoints };
      scope.within(scope.code.open('block', label), () =>
        term.kind === 'fail' ? this.into(term, destination) : this.branch(term, destination),
      );
      return label.parameters[0];
    });
  }

  private branch(term: Term, destination: Destination): void {
    const { scope } = this;
    const exitIf = (condition: number, exit: Term): void => {
      const code = scope.code.inner();
      scope.within(code, () => this.into(exit, destination));
      scope.code.emit('if', { args: [condition], blocks: [code.block()] }, exit.span);
    };
    if (term.kind === 'conditional') {
      for (const { condition, value } of term.arms) exitIf(this.value(condition), value);
      this.into(term.otherwise, destination);
    } else if (term.kind === 'logic') {
      for (const [at, operator] of term.operators.entries()) {
        const [left, isOr] = [this.value(term.operands[at]), operator.text === 'or'];
        const decides = isOr ? left : make(scope, 'not', { args: [left] }, term.type, operator);
        exitIf(decides, { kind: 'constant', value: isOr, type: term.type, span: operator });
      }
      this.into(term.operands[term.operators.length], destination);
    } else if (term.kind === 'fold') this.fold(term, destination);
  }

  private fold({ iteration, body, type, span }: TermOf<'fold'>, destination: Destination): void {
    const { scope } = this;
    const carried = iteration.carried as TypedLocal;
    const values = this.loopValues(iteration);
    const round = scope.code.inner();
    const loop = new Loop(scope, iteration, values, destination.endpoints, round);
    scope.within(loop.exit, () =>
      destination.deliver({ kind: 'variable', variable: putTogether(scope, carried.pattern), type, span }),
    );
    scope.within(round, () => {
      loop.bindItem(scope);
      this.into(body, this.nextRoundOf(loop, carried));
    });
  }
}

const finished = (operands: readonly Pending[]): number[] => operands.map((operand) => operand());
