import type { Held } from '../../bytecode-spec/frame-typing.ts';
import { type Block, type Instruction, NONE } from '../../bytecode-spec/program.ts';
import type { Type, TypeTable } from '../../bytecode-spec/types.ts';
import { SCALARS } from '../../bytecode-spec/value-types.ts';
import type { Typing } from '../../bytecode-spec/verify.ts';
import { BlockWriter } from './block-writer.ts';
import { Liveness } from './liveness.ts';
import { type Body, NEGATIVE, POSITIVE, type Routine, type Step, type StepOp, UNSIGNED } from './steps.ts';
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
    return this.liveness.link(out.steps, own, arriving);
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
        return out.emit(op, {});
      case 'unreachable':
      case 'fail':
        return out.emit(op, { args: out.takeEach([...args, ...out.endpointRegisters()]) });
      case 'jump':
        return this.jump(out, instruction);
      case 'cut':
      case 'ccut': {
        const bodies = this.closure(out, blocks[0], site?.binds ?? '');
        const sign = op === 'cut' ? out.sign(result.type) : UNSIGNED;
        return out.emit(op, { bodies, sign, dst: out.define(dst, result) });
      }
      case 'mix':
      case 'fork':
        return out.emit(op, { bodies: this.closure(out, blocks[0]) });
      case 'fwd': {
        const [x, y] = out.takeEach(args);
        const sign = out.sign(before);
        return out.emit(op, sign === POSITIVE ? { args: [y, x], sign: NEGATIVE } : { args: [x, y], sign });
      }
      case 'if':
        return out.emit(op, { args: out.takeEach(args), bodies: [this.body(out.branch(), blocks[0].code, NONE)] });

      case 'close':
      case 'wait':
      case 'empty':
        return out.emit(op, { args: out.takeEach(args) });
      case 'send': {
        const x = out.take(subject);
        const positive = types.isPositive(types.part(types.head(before), 0));
        const sign = positive === undefined ? UNSIGNED : positive ? POSITIVE : NEGATIVE;
        const bodies = this.closure(out, blocks[0], site?.binds ?? '');
        return write(out, op, subject, after, { args: [x], bodies, sign });
      }
      case 'pass':
        return write(out, op, subject, after, { args: [out.take(subject), out.takeSession(other)] });
      case 'select': {
        const label = types.node(types.head(before)).labels[imm];
        return write(out, op, subject, after, { args: [out.take(subject)], imm, label });
      }
      case 'sendty':
        return write(out, op, subject, after, { args: [out.take(subject), out.polarity(instruction.types[0])] });
      case 'recv': {
        const x = out.take(subject);
        const sign = out.sign(result.type);
        return out.emit(op, {
          args: [x],
          sign,
          rest: out.advance(subject, x, 'unforced'),
          dst: out.define(dst, result),
        });
      }
      case 'case': {
        const x = out.take(subject);
        const bodies = blocks.map(({ code }) => {
          const inner = out.branch();
          return this.body(inner, code, inner.advance(subject, x, 'unforced'));
        });
        return out.emit(op, { args: [x], bodies });
      }
      case 'recvty': {
        const x = out.take(subject);
        const rest = out.advance(subject, x, 'unforced');
        const polarity = variables.add('bool', SCALARS.bool, '');
        out.polarities = [...out.polarities, polarity];
        return out.emit(op, { args: [x], rest, dst: polarity });
      }
      case 'yield': {
        const x = out.take(subject);
        return out.emit(op, { args: [x], rest: out.advance(subject, x, 'unforced') });
      }
      case 'force':
        out.put(subject, out.force(out.take(subject), before));
        return;
      case 'let':
        return out.emit(op, { args: [out.take(subject), out.takeSession(other)] });
      case 'read':
      case 'why':
      case 'serve':
        return out.emit(op, { args: out.takeEach(args), dst: out.define(dst, result) });

      case 'call':
        return out.emit(op, { args: out.takeEach(args), sign: out.sign(result.type), dst: out.define(dst, result) });
      case 'affine': {
        const x = out.take(subject);
        for (const register of out.endpointRegisters()) out.put(register, out.force(out.take(register)));
        return out.emit(op, { args: [x], dst: out.advance(subject, x, 'forced') });
      }
      case 'use': {
        const x = out.take(subject);
        return out.emit(op, { args: [x], sign: out.sign(after), rest: out.advance(subject, x, 'forced') });
      }
      case 'discard':
      case 'release':
        return out.emit('discard', { args: [out.force(out.take(subject))] });
      case 'lift': {
        const x = out.take(subject);
        return out.emit(op, { args: [x], rest: out.advance(subject, x, 'forced') });
      }

      case 'cell':
        return out.emit(op, { args: [out.take(subject), out.force(out.takeSession(other))] });
      case 'take': {
        const x = out.take(subject);
        return out.emit(op, { args: [x], rest: out.advance(subject, x, 'forced'), dst: out.define(dst, result) });
      }
      case 'put': {
        const [x, content] = [out.take(subject), out.force(out.takeSession(other))];
        return out.emit(op, { args: [x, content], rest: out.advance(subject, x, 'forced') });
      }
      case 'share':
      case 'sshare': {
        const x = out.take(subject);
        const bodies = this.closure(out, blocks[0], variables.names[x]);
        return out.emit(op, { args: [x], bodies, rest: out.advance(subject, x, 'forced') });
      }

      default:
        return lowerValueInstruction(out, op, instruction, result, this.typing.module.strings);
    }
  }

  private jump(out: BlockWriter, { args, imm, types }: Instruction): void {
    const polarities = types.map((type) => out.polarity(type));
    const operands = this.typing.parameters[imm].map(({ sort }, at) => {
      const variable = out.take(args[at]);
      return sort === 'endpoint' || sort === 'server' ? out.readied(variable, sort) : variable;
    });
    out.emit('jump', { imm, args: polarities.concat(operands) });
  }
}

/** Emits a write on the endpoint that was in `register`, after which it has the type `after`. */
function write(
  out: BlockWriter,
  op: StepOp,
  register: number,
  after: Type,
  fields: Partial<Step> & Pick<Step, 'args'>,
): void {
  const rest = out.advance(register, fields.args[0], 'unforced');
  out.emit(op, { ...fields, rest, flips: !out.types.isPositive(after) });
}
