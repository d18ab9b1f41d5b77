import type { Held } from '../../bytecode-spec/frame-typing.ts';
import { type Block, type Instruction, NONE, NOTHING } from '../../bytecode-spec/program.ts';
import type { Type, TypeTable } from '../../bytecode-spec/types.ts';
import { SCALARS } from '../../bytecode-spec/value-types.ts';
import type { Typing } from '../../bytecode-spec/verify.ts';
import { BlockWriter } from './block-writer.ts';
import { withEarlyParts } from './early-parts.ts';
import { putOffUpdates } from './late-updates.ts';
import { Liveness } from './liveness.ts';
import { type Body, type Draft, NEGATIVE, POSITIVE, type Routine, type StepOp, UNSIGNED } from './steps.ts';
import { lowerValueInstruction } from './values.ts';
import type { Variables } from './variables.ts';

const ENDPOINT = { sort: 'endpoint', value: undefined } as const;

/** Makes steps of the instructions that pass control or act on sessions. */
export class ProcessLowering {
  private readonly types: TypeTable;
  private readonly liveness: Liveness;
  /** The number of the next instruction, by which `Typing` has its types. */
  private number = 0;

  constructor(
    private readonly typing: Typing,
    private readonly variables: Variables,
    private readonly asWritten: boolean,
  ) {
    this.types = typing.module.types;
    this.liveness = new Liveness(variables);
  }

  routine(index: number): Routine {
    const { typing, variables } = this;
    const process = typing.module.processes[index];
    this.number = typing.starts[index];
    const polarities = Array.from({ length: process.typeParameters }, () => variables.add('bool', SCALARS.bool, ''));
    const out = new BlockWriter(this.types, variables, polarities);
    const parameters = polarities.concat(
      typing.parameters[index].map((held, register) => out.define(register, held, process.parameters[register].name)),
    );
    for (const parameter of parameters)
      if (variables.sorts[parameter] === 'endpoint') variables.unforced.add(parameter);
    const { first } = this.body(out, process.code, NONE, parameters);
    variables.endRoutine();
    return { name: process.name, parameters, first };
  }

  /** `arriving` are the variables that the code is given whether it needs them or not. */
  private body(out: BlockWriter, code: readonly Instruction[], own: number, arriving: readonly number[] = []): Body {
    for (const instruction of code) {
      out.site = instruction.site;
      this.instruction(out, instruction, this.number++);
    }
    const steps = this.asWritten ? out.steps : withEarlyParts(out.steps);
    if (!this.asWritten) putOffUpdates(steps, this.variables);
    return this.liveness.link(steps, own, arriving);
  }

  /** `ownName` is the name of the closure's own endpoint, if it has one. */
  private closure(out: BlockWriter, { captures, code }: Block, ownName?: string): Body[] {
    const inner = out.closure(captures);
    return [this.body(inner, code, ownName === undefined ? NONE : inner.define(captures.length, ENDPOINT, ownName))];
  }

  private instruction(out: BlockWriter, instruction: Instruction, number: number): void {
    const { types, variables } = this;
    const { op, dst, args, imm, blocks, site } = instruction;
    // Each of these is there in the cases that use it.
    const before = this.typing.before[number]?.type as Type;
    const after = this.typing.after[number]?.type as Type;
    const result = this.typing.results[number] as Held;
    const [subject, other] = args;
    switch (op) {
      case 'end':
      case 'close':
      case 'wait':
      case 'empty':
        out.emit(op, out.takeEach(args));
        break;
      case 'unreachable':
      case 'fail':
        out.emit(op, out.takeEach([...args, ...out.endpointRegisters()]));
        break;
      case 'jump':
        this.jump(out, instruction);
        break;
      case 'cut':
      case 'ccut': {
        const bodies = this.closure(out, blocks[0], site?.binds ?? '');
        const sign = op === 'cut' ? out.sign(result.type) : UNSIGNED;
        const step = out.emit(op, NOTHING, out.define(dst, result));
        step.bodies = bodies;
        step.sign = sign;
        break;
      }
      case 'mix':
      case 'fork':
        out.emit(op, NOTHING).bodies = this.closure(out, blocks[0]);
        break;
      case 'fwd': {
        const [x, y] = out.takeEach(args);
        const sign = out.sign(before);
        out.emit(op, sign === POSITIVE ? [y, x] : [x, y]).sign = sign === POSITIVE ? NEGATIVE : sign;
        break;
      }
      case 'if':
        out.emit(op, out.takeEach(args)).bodies = [this.body(out.branch(), blocks[0].code, NONE)];
        break;

      case 'send': {
        const x = out.take(subject);
        const positive = types.isPositive(types.part(types.head(before), 0));
        const bodies = this.closure(out, blocks[0], site?.binds ?? '');
        const step = write(out, op, subject, [x], after);
        step.bodies = bodies;
        step.sign = positive === undefined ? UNSIGNED : positive ? POSITIVE : NEGATIVE;
        break;
      }
      case 'pass':
        write(out, op, subject, [out.take(subject), out.takeSession(other)], after);
        break;
      case 'select': {
        const step = write(out, op, subject, out.takeEach(args), after);
        step.imm = imm;
        step.label = types.node(types.head(before)).labels[imm];
        break;
      }
      case 'sendty':
        write(out, op, subject, [out.take(subject), out.polarity(instruction.types[0])], after);
        break;
      case 'recv': {
        const sign = out.sign(result.type);
        const step = act(out, op, subject, out.takeEach(args), 'unforced');
        step.dst = out.define(dst, result);
        step.sign = sign;
        break;
      }
      case 'case': {
        const x = out.take(subject);
        out.emit(op, [x]).bodies = blocks.map(({ code }) => {
          const inner = out.branch();
          return this.body(inner, code, inner.advance(subject, x, 'unforced'));
        });
        break;
      }
      case 'recvty': {
        const step = act(out, op, subject, out.takeEach(args), 'unforced');
        step.dst = variables.add('bool', SCALARS.bool, '');
        out.polarities = [...out.polarities, step.dst];
        break;
      }
      case 'yield':
        act(out, op, subject, out.takeEach(args), 'unforced');
        break;
      case 'force':
        out.put(subject, out.force(out.take(subject), before));
        break;
      case 'let':
        out.emit(op, [out.take(subject), out.takeSession(other)]);
        break;
      case 'read':
      case 'why':
      case 'serve':
        out.emit(op, out.takeEach(args), out.define(dst, result));
        break;

      case 'call': {
        const sign = out.sign(result.type);
        out.emit(op, out.takeEach(args), out.define(dst, result)).sign = sign;
        break;
      }
      case 'affine': {
        const x = out.take(subject);
        for (const register of out.endpointRegisters()) out.put(register, out.force(out.take(register)));
        out.emit(op, [x], out.advance(subject, x, 'forced'));
        break;
      }
      case 'use': {
        const sign = out.sign(after);
        act(out, op, subject, out.takeEach(args), 'forced').sign = sign;
        break;
      }
      case 'discard':
      case 'release':
        out.emit('discard', [out.force(out.take(subject))]);
        break;
      case 'lift':
        act(out, op, subject, out.takeEach(args), 'forced');
        break;

      case 'cell':
        out.emit(op, [out.take(subject), out.force(out.takeSession(other))]);
        break;
      case 'take':
        act(out, op, subject, out.takeEach(args), 'forced').dst = out.define(dst, result);
        break;
      case 'put':
        act(out, op, subject, [out.take(subject), out.force(out.takeSession(other))], 'forced');
        break;
      case 'share':
      case 'sshare': {
        const x = out.take(subject);
        const bodies = this.closure(out, blocks[0], variables.names[x]);
        act(out, op, subject, [x], 'forced').bodies = bodies;
        break;
      }

      default:
        lowerValueInstruction(out, op, instruction, result, this.typing.module.strings);
    }
  }

  private jump(out: BlockWriter, { args, imm, types }: Instruction): void {
    const polarities = types.map((type) => out.polarity(type));
    const operands = this.typing.parameters[imm].map(({ sort }, at) => {
      const variable = out.take(args[at]);
      return sort === 'endpoint' || sort === 'server' ? out.readied(variable, sort) : variable;
    });
    out.emit('jump', polarities.length > 0 ? polarities.concat(operands) : operands).imm = imm;
  }
}

/** Emits an action on the endpoint `args[0]`, and puts that back in `register`. */
function act(
  out: BlockWriter,
  op: StepOp,
  register: number,
  args: readonly number[],
  state: 'forced' | 'unforced',
): Draft {
  return out.emit(op, args, NONE, out.advance(register, args[0], state));
}

/** The same for a write, after which the endpoint has the type `after`. */
function write(out: BlockWriter, op: StepOp, register: number, args: readonly number[], after: Type): Draft {
  const step = act(out, op, register, args, 'unforced');
  step.flips = !out.types.isPositive(after);
  return step;
}
