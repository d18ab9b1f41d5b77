import { TypeEquality } from './equality.ts';
import { BytecodeError } from './errors.ts';
import { endpoint, FrameTyping, type Held, SCALAR, server, type Verification } from './frame-typing.ts';
import { type Block, eachInstruction, fitted, type Instruction, type Module, NONE, type Parameter } from './program.ts';
import { dual, type Type, type TypeTable } from './types.ts';
import { ValueTypes } from './value-types.ts';
import { typeValueInstruction } from './value-typing.ts';

// The typing rules of instructions.md, one case for each. All that runs has passed them, and nothing else is checked
// later, so this file, value-typing.ts and what they import are the part of samvm that must be right for safety.

/**
 * A module that has passed, with the types that the verifier found. Instructions are numbered in the order of the file,
 * so an instruction comes before those in its blocks.
 */
export interface Typing {
  readonly module: Module;
  /** By process: what its parameters hold, and the number of its first instruction. */
  readonly parameters: readonly (readonly Held[])[];
  readonly starts: readonly number[];
  /** By instruction: what its first register holds before it and after it, and what its `dst` holds after it. */
  readonly before: readonly (Held | undefined)[];
  readonly after: readonly (Held | undefined)[];
  readonly results: readonly (Held | undefined)[];
}

/** Checks linearity and protocol in one pass, or throws a `BytecodeError`. */
export function verify(module: Module): Typing {
  module.types.resetWork();
  return new Verifier(module).verify();
}

class Verifier {
  private readonly types: TypeTable;
  private readonly shared: Verification;
  private readonly parameters: (readonly Held[])[] = [];
  private readonly before: (Held | undefined)[];
  private readonly after: (Held | undefined)[];
  private readonly results: (Held | undefined)[];
  /** The number of the next instruction. */
  private next = 0;

  constructor(private readonly module: Module) {
    const { types } = module;
    const equality = new TypeEquality(types);
    const values = new ValueTypes(types);
    let instructions = 0;
    for (const { code } of module.processes) eachInstruction(code, () => instructions++);
    this.before = new Array(instructions);
    this.after = new Array(instructions);
    this.results = new Array(instructions);
    this.types = types;
    this.shared = { module, equality, values, process: 0, instruction: undefined, work: 0 };
  }

  verify(): Typing {
    const { module, parameters, before, after, results } = this;
    for (const [index, process] of module.processes.entries()) {
      const frame = this.frameOf(index);
      frame.charge(process.typeParameters);
      parameters.push(fitted(process.parameters.map((parameter) => typeParameter(frame, parameter))));
    }
    const starts = module.processes.map(({ code }, index) => {
      const start = this.next;
      const frame = this.frameOf(index);
      for (const [register, held] of parameters[index].entries()) frame.put(register, held);
      this.code(frame, code);
      return start;
    });
    for (const { process } of module.commands) {
      if (parameters[process].length + module.processes[process].typeParameters > 0) {
        throw new BytecodeError(
          'invalid',
          `invalid bytecode: a command runs process @${process}, which has parameters`,
        );
      }
    }
    return { module, parameters, starts, before, after, results };
  }

  private frameOf(process: number): FrameTyping {
    this.shared.process = process;
    return new FrameTyping(this.shared, this.module.processes[process].typeParameters);
  }

  private code(frame: FrameTyping, code: readonly Instruction[]): void {
    const outer = this.shared.instruction;
    for (const instruction of code) {
      const { dst, args } = instruction;
      const number = this.next++;
      if (args.length > 0) this.before[number] = frame.peek(args[0]);
      this.shared.instruction = instruction;
      this.rule(frame, instruction);
      if (args.length > 0) this.after[number] = frame.peek(args[0]);
      if (dst !== NONE) this.results[number] = frame.peek(dst);
    }
    frame.expectNoEndpoints();
    this.shared.instruction = outer;
  }

  /** Moves the captured registers to a new frame, gives that an endpoint of type `own`, and checks the code there. */
  private closure(frame: FrameTyping, { captures, code }: Block, own?: Type): void {
    const inner = frame.empty();
    for (const [at, register] of captures.entries()) inner.put(at, frame.take(register));
    if (own !== undefined) inner.put(captures.length, endpoint(own));
    this.code(inner, code);
  }

  /** `x` is the first register, `other` the second, and `head` the head of the type of `x`. */
  private rule(frame: FrameTyping, instruction: Instruction): void {
    const { types } = this;
    const { op, dst, args, imm, blocks } = instruction;
    const x = args[0];
    const other = args[1];
    switch (op) {
      case 'end':
        return;
      case 'unreachable':
        return frame.takeAllEndpoints();
      case 'fail':
        frame.takeSort(x, 'string');
        return frame.takeAllEndpoints();
      case 'jump':
        return this.jump(frame, instruction);
      case 'cut':
      case 'ccut': {
        const type = frame.closed(instruction.types[0]);
        this.closure(frame, blocks[0], type);
        return frame.put(dst, endpoint(op === 'cut' ? frame.polarised(dual(type)) : dual(type)));
      }
      case 'mix':
      case 'fork':
        return this.closure(frame, blocks[0]);
      case 'fwd': {
        const { type } = frame.takeSort(x, 'endpoint');
        const held = frame.takeSort(other, 'endpoint');
        if (!this.shared.equality.equal(type, dual(held.type))) frame.wrongType(other, held);
        frame.polarised(type);
        return;
      }
      case 'if':
        frame.takeSort(x, 'bool');
        return this.code(frame.copy(), blocks[0].code);

      case 'close':
        frame.takeEndpoint(x, 'close', 'positive');
        return;
      case 'wait':
        frame.takeEndpoint(x, 'close', 'negative');
        return;
      case 'send': {
        const head = frame.takeEndpoint(x, 'send', 'positive');
        this.closure(frame, blocks[0], frame.polarised(types.part(head, 0)));
        return frame.put(x, endpoint(frame.polarised(types.part(head, 1))));
      }
      case 'pass': {
        const head = frame.takeEndpoint(x, 'send', 'positive');
        frame.takeProvider(other, types.part(head, 0));
        return frame.put(x, endpoint(frame.polarised(types.part(head, 1))));
      }
      case 'recv': {
        const head = frame.takeEndpoint(x, 'send', 'negative');
        frame.put(x, endpoint(types.part(head, 1)));
        return frame.put(dst, endpoint(frame.polarised(types.part(head, 0))));
      }
      case 'select': {
        const head = frame.takeEndpoint(x, 'choice', 'positive');
        if (imm >= types.node(head).parts.length) frame.fail(`the choice has no label ${imm}`);
        return frame.put(x, endpoint(frame.polarised(types.part(head, imm))));
      }
      case 'case': {
        const head = frame.takeEndpoint(x, 'choice', 'negative');
        const labels = types.node(head).parts.length;
        if (blocks.length !== labels) frame.fail(`it has ${blocks.length} branches for ${labels} labels`);
        for (const [label, { code }] of blocks.entries()) {
          const inner = frame.copy();
          inner.put(x, endpoint(types.part(head, label)));
          this.code(inner, code);
        }
        return frame.takeAllEndpoints();
      }
      case 'sendty': {
        const head = frame.takeEndpoint(x, 'sendty', 'positive');
        const given = frame.polarised(frame.closed(instruction.types[0]));
        return frame.put(x, endpoint(frame.polarised(types.open(head, given))));
      }
      case 'recvty': {
        const head = frame.takeEndpoint(x, 'sendty', 'negative');
        return frame.put(x, endpoint(types.open(head, frame.bindTypeVariable())));
      }
      case 'yield': {
        const held = frame.takeSort(x, 'endpoint');
        if (!types.isWritable(held.type)) frame.wrongType(x, held);
        return frame.put(x, held);
      }
      case 'force': {
        const held = frame.takeSort(x, 'endpoint');
        frame.polarised(held.type);
        return frame.put(x, held);
      }
      case 'let': {
        const held = frame.takeProvider(other, frame.takeSort(x, 'endpoint').type);
        if (held.sort === 'endpoint') frame.wrongType(other, held);
        return;
      }
      case 'read': {
        const held = frame.takeSort(x, 'endpoint');
        return frame.put(dst, frame.holding(this.shared.values.of(dual(held.type)) ?? frame.wrongType(x, held)));
      }

      case 'serve': {
        const head = frame.takeEndpoint(x, 'bang', 'positive');
        for (const register of frame.endpointRegisters()) frame.leftUnused(register);
        return frame.put(dst, endpoint(types.part(head, 0)));
      }
      case 'why':
        return frame.put(dst, server(types.part(frame.takeEndpoint(x, 'bang', 'negative'), 0)));
      case 'call':
        return frame.put(dst, endpoint(frame.polarised(frame.takeSort(x, 'server').type)));
      case 'affine': {
        const head = frame.takeEndpoint(x, 'affine', 'positive');
        for (const register of frame.endpointRegisters()) {
          const held = frame.peek(register) as Held;
          const isDisposable = types.is(held.type, 'affine', false) || types.is(held.type, 'state', false);
          if (!isDisposable) frame.wrongType(register, held);
        }
        return frame.put(x, endpoint(types.part(head, 0)));
      }
      case 'use':
        return frame.put(x, endpoint(frame.polarised(types.part(frame.takeEndpoint(x, 'affine', 'negative'), 0))));
      case 'discard':
        frame.takeEndpoint(x, 'affine', 'negative');
        return;
      case 'lift': {
        const head = frame.takeEndpoint(x, 'state', 'negative');
        return frame.put(x, endpoint(dual(types.make('affine', [dual(head)]))));
      }

      case 'cell':
        frame.takeProvider(other, contentOf(types, frame.takeEndpoint(x, 'state', 'positive')));
        return;
      case 'empty':
        frame.takeEndpoint(x, 'statel', 'positive');
        return;
      case 'take': {
        const head = frame.takeEndpoint(x, 'state', 'negative');
        frame.put(x, endpoint(usageOf(types, head, 'statel')));
        return frame.put(dst, endpoint(dual(contentOf(types, head))));
      }
      case 'put': {
        const head = frame.takeEndpoint(x, 'statel', 'negative');
        frame.takeProvider(other, contentOf(types, head));
        return frame.put(x, endpoint(usageOf(types, head, 'state')));
      }
      case 'release':
        frame.takeEndpoint(x, 'state', 'negative');
        return;
      case 'share':
      case 'sshare': {
        // The index says who has the cell locked: 0 nobody, 1 the closure, 2 the rest.
        if (imm > 2) frame.fail(`there is no way of sharing ${imm}`);
        const head = frame.takeEndpoint(x, imm === 0 ? 'state' : 'statel', 'negative');
        this.closure(frame, blocks[0], usageOf(types, head, imm === 1 ? 'statel' : 'state'));
        return frame.put(x, endpoint(usageOf(types, head, imm === 2 ? 'statel' : 'state')));
      }

      default:
        return typeValueInstruction(frame, op, instruction);
    }
  }

  private jump(frame: FrameTyping, { args, imm, types: given }: Instruction): void {
    const { types } = this;
    const { typeParameters } = this.module.processes[imm];
    const parameters = this.parameters[imm];
    if (given.length !== typeParameters || args.length !== parameters.length) {
      frame.fail(`process @${imm} takes ${typeParameters} types and ${parameters.length} arguments`);
    }
    for (const type of given) frame.polarised(frame.closed(type));
    for (const [at, register] of args.entries()) {
      const { sort, type, value } = parameters[at];
      if (value) {
        const held = frame.takeSort(register, sort);
        if (held.value !== value) frame.wrongType(register, held);
      } else if (sort === 'endpoint') {
        frame.takeProvider(register, dual(types.substitute(type, given)));
      } else {
        const held = frame.takeProvider(register, types.make('bang', [dual(types.substitute(type, given))]));
        if (held.sort === 'endpoint') frame.wrongType(register, held);
      }
    }
  }
}

function typeParameter(frame: FrameTyping, { sort, type }: Parameter): Held {
  if (sort === 'endpoint') return endpoint(frame.closed(type));
  if (sort === 'server') return server(frame.closed(type));
  if (sort !== 'compound') return SCALAR[sort];
  const held = frame.holding(frame.valueType(type));
  return held.sort === sort ? held : frame.fail(`a parameter of sort compound has the type ${held.sort}`);
}

/** The type of what a cell holds, for the side that provides it. `head` is a `state` or `statel` type, or its dual. */
function contentOf(types: TypeTable, head: Type): Type {
  return types.make('affine', types.node(head).parts);
}

/** The type of a usage of that cell: `state` if it is not locked, and `statel` if it is. */
function usageOf(types: TypeTable, head: Type, kind: 'state' | 'statel'): Type {
  return dual(types.make(kind, types.node(head).parts, types.node(head).index));
}
