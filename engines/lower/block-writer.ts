import type { Held } from '../../bytecode-spec/frame-typing.ts';
import { NONE, NOTHING, type Site } from '../../bytecode-spec/program.ts';
import { isDual, type Type, type TypeTable } from '../../bytecode-spec/types.ts';
import { SCALARS, sortOfKind, type ValueType } from '../../bytecode-spec/value-types.ts';
import { type Draft, makeStep, NEGATIVE, POSITIVE, type Sign, type Step, type StepOp } from './steps.ts';
import type { Variables } from './variables.ts';

/** The steps that one block has become so far, and the variable that is in each register after them. */
export class BlockWriter {
  readonly steps: Step[] = [];
  /** That of the instruction which is being lowered. */
  site: Site | undefined;

  /** `polarities` has a variable for each type variable in scope, which is true if that stands for a positive type. */
  constructor(
    readonly types: TypeTable,
    readonly variables: Variables,
    public polarities: readonly number[],
    private readonly registers: number[] = [],
  ) {}

  /** A writer for a branch, which starts with the same registers. */
  branch(): BlockWriter {
    return new BlockWriter(this.types, this.variables, this.polarities, this.registers.slice());
  }

  /** A writer for a closure, to which the registers `captures` move. */
  closure(captures: readonly number[]): BlockWriter {
    return new BlockWriter(this.types, this.variables, this.polarities, [...this.takeEach(captures)]);
  }

  emit(op: StepOp, args: readonly number[], dst = NONE, rest = NONE): Draft {
    const step = makeStep(op, this.site, args);
    step.dst = dst;
    step.rest = rest;
    this.steps.push(step);
    return step;
  }

  /** Emits a step that gives a value, in a new variable that no register holds yet. */
  compute(op: StepOp, type: ValueType, args: readonly number[], imm = 0): Draft {
    const step = this.emit(op, args, this.variables.add(sortOfKind(type.kind), type, ''));
    step.imm = imm;
    this.variables.definitions[step.dst] = step;
    return step;
  }

  constant(value: number): number {
    return this.compute('int', SCALARS.int, NOTHING, value).dst;
  }

  put(register: number, variable: number): number {
    while (this.registers.length < register) this.registers.push(NONE);
    this.registers[register] = variable;
    return variable;
  }

  /** Puts a new variable in a register. By default it has the name that the instruction binds. */
  define(register: number, { sort, value }: Pick<Held, 'sort' | 'value'>, name = this.site?.binds ?? ''): number {
    return this.put(register, this.variables.add(sort, value, name));
  }

  /** Puts the endpoint `before` back after an action on it, as a new variable. */
  advance(register: number, before: number, state: 'forced' | 'unforced'): number {
    const after = this.put(register, this.variables.add('endpoint', undefined, this.variables.names[before]));
    if (state === 'unforced') this.variables.unforced.add(after);
    return after;
  }

  /** Reads a register. An endpoint leaves it. */
  take(register: number): number {
    const variable = this.registers[register];
    if (this.variables.sorts[variable] === 'endpoint') this.registers[register] = NONE;
    return variable;
  }

  takeEach(registers: readonly number[]): readonly number[] {
    return registers.length === 0 ? registers : registers.map((register) => this.take(register));
  }

  /** Reads a register that stands for a whole session, and gives an endpoint of that session. */
  takeSession(register: number): number {
    return this.readied(this.take(register), 'endpoint');
  }

  /** Makes a variable of sort `sort` from a value or a server, unless it is one. */
  readied(variable: number, sort: 'endpoint' | 'server'): number {
    if (this.variables.sorts[variable] === sort) return variable;
    return this.emit('ready', [variable], this.variables.add(sort, undefined, '')).dst;
  }

  endpointRegisters(): number[] {
    const found: number[] = [];
    for (let register = 0; register < this.registers.length; register++) {
      const variable = this.registers[register];
      if (variable !== NONE && this.variables.sorts[variable] === 'endpoint') found.push(register);
    }
    return found;
  }

  sign(type: Type): Sign {
    const head = this.types.head(type);
    const { kind, index } = this.types.node(head);
    if (kind !== 'variable') return isDual(head) ? NEGATIVE : POSITIVE;
    return isDual(head) ? this.compute('not', SCALARS.bool, [this.polarities[index]]).dst : this.polarities[index];
  }

  /** The polarity of a type, as a variable. */
  polarity(type: Type): number {
    const sign = this.sign(type);
    return sign >= 0 ? sign : this.compute('bool', SCALARS.bool, NOTHING, sign === POSITIVE ? 1 : 0).dst;
  }

  /** Lets the far side of an endpoint catch up, unless it is known to have. Without a type, the endpoint is negative. */
  force(endpoint: number, type?: Type): number {
    const { variables, types } = this;
    if (!variables.unforced.has(endpoint) || (type !== undefined && types.isPositive(type))) return endpoint;
    const rest = variables.add('endpoint', undefined, variables.names[endpoint]);
    const sign = type === undefined ? NEGATIVE : this.sign(type);
    this.emit('force', [endpoint], NONE, rest).sign = sign;
    return rest;
  }
}
