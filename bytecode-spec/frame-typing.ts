import type { Sort, TypeKind } from './codes.ts';
import type { TypeEquality } from './equality.ts';
import { BytecodeError, printableName } from './errors.ts';
import { formatType } from './format-type.ts';
import { LIMITS } from './limits.ts';
import type { Instruction, Module } from './program.ts';
import type { Type, TypeTable } from './types.ts';
import { isCompoundKind, SCALARS, type ScalarKind, type ValueType, type ValueTypes } from './value-types.ts';

/** What a register holds. */
export interface Held {
  readonly sort: Sort;
  /** An endpoint's type, what a client of a server gets, or the type that provides a compound. */
  readonly type: Type;
  /** Undefined for an endpoint or a server. */
  readonly value: ValueType | undefined;
}

export const endpoint = (type: Type): Held => ({ sort: 'endpoint', type, value: undefined });
export const server = (type: Type): Held => ({ sort: 'server', type, value: undefined });

const scalar = (sort: ScalarKind): Held => ({ sort, type: 0, value: SCALARS[sort] });

export const SCALAR: Readonly<Record<ScalarKind, Held>> = {
  int: scalar('int'),
  bool: scalar('bool'),
  string: scalar('string'),
  long: scalar('long'),
  float: scalar('float'),
};

/** What all the frames of one module share while it is verified. */
export interface Verification {
  readonly module: Module;
  readonly equality: TypeEquality;
  readonly values: ValueTypes;
  /** Where the verifier is, for its messages. */
  process: number;
  instruction: Instruction | undefined;
  /** Counted against `LIMITS.verifierSteps`. */
  work: number;
}

/** The typing context of one frame: what each register holds, and how many type variables are in scope. */
export class FrameTyping {
  readonly types: TypeTable;
  private registers: (Held | undefined)[] = [];
  private endpoints = 0;

  constructor(
    readonly shared: Verification,
    public typeVariables: number,
  ) {
    this.types = shared.module.types;
  }

  /** A context with the same type variables and no registers, for a closure. */
  empty(): FrameTyping {
    this.charge(this.typeVariables);
    return new FrameTyping(this.shared, this.typeVariables);
  }

  /** The same context, for a branch. */
  copy(): FrameTyping {
    this.charge(this.registers.length);
    const copy = this.empty();
    copy.registers = this.registers.slice();
    copy.endpoints = this.endpoints;
    return copy;
  }

  fail(message: string): never {
    const { module, process, instruction } = this.shared;
    const name = printableName(module.processes[process].name);
    const site = instruction?.site;
    const place = site ? ` (${printableName(site.file)}:${site.line}:${site.column})` : '';
    const action = instruction ? `, at \`${instruction.op}\`${place}` : '';
    throw new BytecodeError('invalid', `invalid bytecode in process ${name}@${process}${action}: ${message}`);
  }

  wrongType(register: number, held: Held): never {
    return this.fail(`r${register} holds ${this.describe(held)}, which does not fit`);
  }

  peek(register: number): Held | undefined {
    return this.registers[register];
  }

  /** Writes a register, which must not lose an endpoint by it. */
  put(register: number, held: Held): void {
    const { registers } = this;
    if (register >= LIMITS.registers) this.fail(`a frame has at most ${LIMITS.registers} registers`);
    if (registers[register]?.sort === 'endpoint') this.fail(`r${register} still holds an endpoint`);
    if (held.sort === 'endpoint') this.endpoints++;
    if (register > registers.length) this.charge(register - registers.length);
    while (registers.length < register) registers.push(undefined);
    registers[register] = held;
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

  takeValue(register: number): ValueType {
    const held = this.take(register);
    return held.value ?? this.fail(`r${register} holds ${this.describe(held)}, and no value`);
  }

  /** Takes an endpoint whose type starts with `kind`, or with its dual, and gives the head of that type. */
  takeEndpoint(register: number, kind: TypeKind, polarity: 'positive' | 'negative'): Type {
    const held = this.takeSort(register, 'endpoint');
    if (!this.types.is(held.type, kind, polarity === 'positive')) this.wrongType(register, held);
    return this.types.head(held.type);
  }

  /** Takes a register that stands for a whole session of type `type`. */
  takeProvider(register: number, type: Type): Held {
    const held = this.take(register);
    return this.shared.equality.provides(held.sort, held.type, type) ? held : this.wrongType(register, held);
  }

  /** The registers that hold endpoints. */
  endpointRegisters(): number[] {
    this.charge(this.registers.length + this.typeVariables);
    const found: number[] = [];
    for (let register = 0; found.length < this.endpoints; register++) {
      if (this.registers[register]?.sort === 'endpoint') found.push(register);
    }
    return found;
  }

  takeAllEndpoints(): void {
    for (const register of this.endpointRegisters()) this.take(register);
  }

  expectNoEndpoints(): void {
    if (this.endpoints > 0) this.leftUnused(this.endpointRegisters()[0]);
  }

  leftUnused(register: number): never {
    return this.fail(`the endpoint in r${register} is left unused`);
  }

  /** Brings one more type variable into scope, and gives it. */
  bindTypeVariable(): Type {
    if (this.typeVariables >= LIMITS.registers) this.fail(`a process has at most ${LIMITS.registers} type variables`);
    this.charge(this.typeVariables);
    return this.types.variable(this.typeVariables++);
  }

  /** Checks that a type names only the variables in scope. */
  closed(type: Type): Type {
    const { variables, binders } = this.types.node(type);
    return variables <= this.typeVariables && binders === 0 ? type : this.fail('a type has an unbound variable');
  }

  /** Checks that a type has a head, and so a polarity. A machine needs that wherever it decides which side runs. */
  polarised(type: Type): Type {
    this.types.head(type);
    return type;
  }

  /** The type of the value that `type` provides, which it must. */
  valueType(type: Type): ValueType {
    return this.shared.values.of(type) ?? this.fail(`${formatType(this.types, type)} is not the type of a value`);
  }

  /** What a register holds that has a value of this type. */
  holding(value: ValueType): Held {
    if (!isCompoundKind(value.kind)) return SCALAR[value.kind];
    return { sort: 'compound', type: this.shared.values.provider(value), value };
  }

  /** Counts work that the size of the file does not bound. The same count bounds that of an engine. */
  charge(work: number): void {
    this.shared.work += work;
    if (this.shared.work > LIMITS.verifierSteps) {
      throw new BytecodeError('limit', 'the program keeps too many registers alive across too many branches');
    }
  }

  private describe({ sort, type, value }: Held): string {
    if (value && sort !== 'compound') return `a value of sort ${sort}`;
    const noun = value ? 'a value' : sort === 'server' ? 'a server' : 'an endpoint';
    return `${noun} of type ${formatType(this.types, type)}`;
  }
}
