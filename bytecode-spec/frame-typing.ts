import { makeStep, NEGATIVE, POSITIVE, type Sign, type Step, type StepOp } from '../engines/lower/steps.ts';
import type { TypeEquality } from './equality.ts';
import { BytecodeError, printableName } from './errors.ts';
import { formatType } from './format-type.ts';
import { LIMITS } from './limits.ts';
import { type Instruction, isValueSort, type Module, type Sort } from './program.ts';
import { isDual, type Type, type TypeKind } from './types.ts';

/** What the verifier knows of a register. */
export interface Held {
  readonly variable: number;
  readonly sort: Sort;
  readonly type: Type;
  /** For an endpoint: forcing it would do nothing. */
  readonly forced: boolean;
}

/** What all the frames of one module share while it is verified. */
export interface Verification {
  readonly module: Module;
  readonly equality: TypeEquality;
  readonly sorts: Sort[];
  readonly names: string[];
  process: number;
  instruction: Instruction | undefined;
  work: number;
  stepCount: number;
}

/** The typing context of one frame, and the steps that its instructions have become so far. */
export class FrameTyping {
  readonly steps: Step[] = [];
  private registers: (Held | undefined)[] = [];
  private endpoints = 0;

  /** `bits` has a variable for the polarity of each type variable in scope. */
  constructor(
    readonly shared: Verification,
    public bits: readonly number[],
  ) {}

  /** What it costs to look at everything that the frame holds. */
  get size(): number {
    return this.registers.length + this.bits.length;
  }

  fail(message: string): never {
    const { module, process, instruction } = this.shared;
    const name = printableName(module.processes[process].name);
    const site = instruction?.site;
    const place = site ? ` (${printableName(site.file)}:${site.line}:${site.column})` : '';
    const action = instruction ? `, at \`${instruction.op}\`${place}` : '';
    throw new BytecodeError('invalid', `invalid bytecode in process ${name}@${process}${action}: ${message}`);
  }

  charge(work: number): void {
    this.shared.work += work;
    if (this.shared.work > LIMITS.verifierSteps) {
      throw new BytecodeError('limit', 'the program keeps too many registers alive across too many branches');
    }
  }

  /** The same context for a branch, with no steps yet. */
  copy(): FrameTyping {
    this.charge(this.size);
    const copy = new FrameTyping(this.shared, this.bits);
    copy.registers = this.registers.slice();
    copy.endpoints = this.endpoints;
    return copy;
  }

  emit(op: StepOp, fields: Partial<Step>): void {
    this.shared.stepCount++;
    this.steps.push(makeStep(op, this.shared.instruction?.site, fields));
  }

  variable(sort: Sort, name = ''): number {
    this.shared.names.push(name);
    return this.shared.sorts.push(sort) - 1;
  }

  /** Emits a step that computes a variable which no register holds. */
  temporary(op: StepOp, sort: Sort, fields: Partial<Step>): number {
    const dst = this.variable(sort);
    this.emit(op, { ...fields, dst });
    return dst;
  }

  place(register: number, held: Held): number {
    if (register >= LIMITS.registers) this.fail(`a frame has at most ${LIMITS.registers} registers`);
    if (this.registers[register]?.sort === 'endpoint') this.fail(`r${register} still holds an endpoint`);
    if (held.sort === 'endpoint') this.endpoints++;
    if (register > this.registers.length) this.charge(register - this.registers.length);
    while (this.registers.length < register) this.registers.push(undefined);
    this.registers[register] = held;
    return held.variable;
  }

  /** Puts a new variable in a register. It takes the name that the current instruction binds, unless given one. */
  define(register: number, sort: Sort, type: Type = 0, forced = true, name?: string): number {
    const variable = this.variable(sort, name ?? this.shared.instruction?.site?.binds);
    return this.place(register, { variable, sort, type, forced });
  }

  /** Puts back an endpoint that was taken, at its next type. */
  advance(register: number, before: Held, type: Type, forced = false): number {
    return this.define(register, 'endpoint', type, forced, this.shared.names[before.variable]);
  }

  /** Reads a register. An endpoint leaves it. */
  take(register: number): Held {
    const held = this.registers[register] ?? this.fail(`r${register} is empty`);
    if (held.sort === 'endpoint') {
      this.registers[register] = undefined;
      this.endpoints--;
    }
    return held;
  }

  takeSort(register: number, sort: Sort): Held {
    const held = this.take(register);
    return held.sort === sort ? held : this.fail(`r${register} holds ${this.describe(held)}, and no ${sort}`);
  }

  takeValue(register: number): Held {
    const held = this.take(register);
    return isValueSort(held.sort) ? held : this.fail(`r${register} holds ${this.describe(held)}, and no value`);
  }

  /** Takes an endpoint that must be ready for the action. Its type comes back unfolded. */
  subject(register: number, kind: TypeKind, positive: boolean): Held {
    const { types } = this.shared.module;
    const held = this.takeSort(register, 'endpoint');
    if (!types.is(held.type, kind, positive)) this.wrongType(register, held);
    return { ...held, type: types.head(held.type) };
  }

  wrongType(register: number, held: Held): never {
    return this.fail(`r${register} holds ${this.describe(held)}, which does not fit`);
  }

  /** Checks that a type names only the variables in scope. */
  closed(type: Type): Type {
    const { variables, binders } = this.shared.module.types.node(type);
    return variables <= this.bits.length && binders === 0 ? type : this.fail('a type has an unbound variable');
  }

  /** The registers that hold endpoints. */
  endpointRegisters(): number[] {
    this.charge(this.size);
    return this.registers.flatMap((held, register) => (held?.sort === 'endpoint' ? [register] : []));
  }

  expectNoEndpoints(): void {
    if (this.endpoints > 0) this.fail(`the endpoint in r${this.endpointRegisters()[0]} is left unused`);
  }

  sign(type: Type): Sign {
    const { types } = this.shared.module;
    const head = types.head(type);
    if (types.node(head).kind !== 'variable') return isDual(head) ? NEGATIVE : POSITIVE;
    const bit = this.bits[types.node(head).index];
    return isDual(head) ? this.temporary('not', 'bool', { args: [bit] }) : bit;
  }

  /** The polarity of a type, as a variable. */
  bit(type: Type): number {
    const sign = this.sign(type);
    return sign >= 0 ? sign : this.temporary('bool', 'bool', { imm: sign === POSITIVE ? 1 : 0 });
  }

  /** Lets the far side of an endpoint catch up, unless it is known to have. */
  force(held: Held): Held {
    if (held.forced || this.shared.module.types.isPositive(held.type)) return held;
    const rest = this.variable('endpoint', this.shared.names[held.variable]);
    this.emit('force', { args: [held.variable], rest, sign: this.sign(held.type) });
    return { ...held, variable: rest, forced: true };
  }

  /** Takes a register that stands for a session of type `provided`, and gives the other end of that session. */
  session(register: number, provided: Type): Held {
    const held = this.take(register);
    if (!this.shared.equality.provides(held.sort, held.type, provided)) this.wrongType(register, held);
    if (held.sort === 'endpoint') return held;
    const variable = this.temporary('ready', 'endpoint', { args: [held.variable] });
    return { variable, sort: 'endpoint', type: provided ^ 1, forced: true };
  }

  private describe({ sort, type }: Held): string {
    if (isValueSort(sort)) return `a value of sort ${sort}`;
    return `${sort === 'server' ? 'a server' : 'an endpoint'} of type ${formatType(this.shared.module.types, type)}`;
  }
}
