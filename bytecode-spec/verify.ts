import { placeHandovers } from '../engines/lower/handovers.ts';
import { linkBody } from '../engines/lower/liveness.ts';
import { runSilentSidesFirst } from '../engines/lower/silent-sides.ts';
import {
  type Body,
  NEGATIVE,
  POSITIVE,
  type Routine,
  type Step,
  UNSIGNED,
  type Verified,
} from '../engines/lower/steps.ts';
import { TypeEquality } from './equality.ts';
import { BytecodeError } from './errors.ts';
import { FrameTyping, type Held, type Verification } from './frame-typing.ts';
import { LIMITS } from './limits.ts';
import { type Block, type Instruction, isValueSort, type Module, NONE, type Process } from './program.ts';
import { dual, isDual, type Type, type TypeTable } from './types.ts';
import { typeValueInstruction } from './value-typing.ts';

/**
 * Checks linearity and protocol in one pass, and gives the program in the form that the engines run.
 * instructions.md has the rule behind each case. `asWritten` keeps the order of all transitions, for a trace.
 */
export function verify(module: Module, asWritten = false): Verified {
  module.types.resetWork();
  const shared: Verification = {
    module,
    equality: new TypeEquality(module.types),
    sorts: [],
    names: [],
    process: 0,
    instruction: undefined,
    work: 0,
    stepCount: 0,
  };
  for (const index of module.processes.keys()) checkSignature(shared, index);
  const routines = module.processes.map((process, index) => verifyProcess(shared, process, index));
  for (const { process } of module.commands) {
    if (routines[process].parameters.length > 0) {
      throw new BytecodeError('invalid', `invalid bytecode: a command runs process @${process}, which has parameters`);
    }
  }
  if (!asWritten) runSilentSidesFirst(routines);
  placeHandovers(routines);
  const { sorts, names, stepCount } = shared;
  const { strings, exports, commands } = module;
  return { routines, strings, exports, commands, sorts, names, stepCount };
}

function checkSignature(shared: Verification, index: number): void {
  shared.process = index;
  const { typeParameters, parameters } = shared.module.processes[index];
  const frame = new FrameTyping(shared, new Array(typeParameters));
  frame.charge(typeParameters);
  for (const { sort, type } of parameters) if (!isValueSort(sort)) frame.closed(type);
}

function verifyProcess(shared: Verification, process: Process, index: number): Routine {
  shared.process = index;
  shared.instruction = undefined;
  const frame = new FrameTyping(shared, []);
  frame.bits = Array.from({ length: process.typeParameters }, () => frame.variable('bool'));
  const parameters = [
    ...frame.bits,
    ...process.parameters.map(({ sort, type, name }, at) => frame.define(at, sort, type, false, name)),
  ];
  return { name: process.name, parameters, first: typeCode(frame, process.code, NONE, parameters).first };
}

/** `arriving` are the variables that the code is given whether it needs them or not. */
function typeCode(
  frame: FrameTyping,
  code: readonly Instruction[],
  own: number,
  arriving: readonly number[] = [],
): Body {
  const { shared } = frame;
  const outer = shared.instruction;
  for (const instruction of code) {
    shared.instruction = instruction;
    typeInstruction(frame, instruction, shared.module.types);
  }
  frame.expectNoEndpoints();
  shared.instruction = outer;
  return linkBody(frame.steps, own, arriving, shared.sorts);
}

/** Moves the captured registers to a new frame, and types the closure's code there. */
function typeClosure(frame: FrameTyping, { captures, code }: Block, ownType?: Type, name?: string): Body[] {
  frame.charge(frame.bits.length);
  const inner = new FrameTyping(frame.shared, frame.bits);
  for (const [at, register] of captures.entries()) inner.place(at, frame.take(register));
  const own = ownType === undefined ? NONE : inner.define(captures.length, 'endpoint', ownType, true, name);
  return [typeCode(inner, code, own)];
}

function isDisposable(types: TypeTable, { type }: Held): boolean {
  return types.is(type, 'affine', false) || types.is(type, 'state', false);
}

/** The type of what a cell holds, for the side that provides it. `head` is a `state` or `statel` type, or its dual. */
const contentOf = (types: TypeTable, head: Type): Type => types.make('affine', [types.node(head).parts[0]]);

const usageOf = (types: TypeTable, head: Type, kind: 'state' | 'statel'): Type =>
  dual(types.make(kind, types.node(head).parts, types.node(head).index));

function typeInstruction(frame: FrameTyping, instruction: Instruction, types: TypeTable): void {
  const { op, dst, args, imm, blocks } = instruction;
  const [first, second] = args;
  const write = (x: Held, after: Type, fields: Partial<Step>, operands: number[] = []): void => {
    const rest = frame.advance(first, x, after);
    frame.emit(op as 'send', { ...fields, args: [x.variable, ...operands], rest, flips: !types.isPositive(after) });
  };
  switch (op) {
    case 'end':
      frame.emit(op, {});
      return;
    case 'unreachable':
      frame.emit(op, { args: frame.endpointRegisters().map((register) => frame.take(register).variable) });
      return;
    case 'jump':
      typeJump(frame, instruction, types);
      return;
    case 'cut':
    case 'ccut': {
      const type = frame.closed(instruction.types[0]);
      const bodies = typeClosure(frame, blocks[0], type);
      const sign = op === 'cut' ? frame.sign(dual(type)) : UNSIGNED;
      frame.emit(op, { bodies, sign, dst: frame.define(dst, 'endpoint', dual(type)) });
      return;
    }
    case 'mix':
    case 'fork':
      frame.emit(op, { bodies: typeClosure(frame, blocks[0]) });
      return;
    case 'fwd': {
      const x = frame.takeSort(first, 'endpoint');
      const y = frame.takeSort(second, 'endpoint');
      if (!frame.shared.equality.equal(x.type, dual(y.type))) frame.wrongType(second, y);
      const sign = frame.sign(x.type);
      if (sign === POSITIVE) frame.emit(op, { args: [y.variable, x.variable], sign: NEGATIVE });
      else frame.emit(op, { args: [x.variable, y.variable], sign });
      return;
    }
    case 'if': {
      const condition = frame.takeSort(first, 'bool').variable;
      frame.emit(op, { args: [condition], bodies: [typeCode(frame.copy(), blocks[0].code, NONE)] });
      return;
    }
    case 'close':
    case 'wait':
      frame.emit(op, { args: [frame.subject(first, 'close', op === 'close').variable] });
      return;
    case 'send': {
      const x = frame.subject(first, 'send', true);
      const payload = types.part(x.type, 0);
      const positive = types.isPositive(payload);
      const sign = positive === undefined ? UNSIGNED : positive ? POSITIVE : NEGATIVE;
      write(x, types.part(x.type, 1), { bodies: typeClosure(frame, blocks[0], payload), sign });
      return;
    }
    case 'pass': {
      const x = frame.subject(first, 'send', true);
      write(x, types.part(x.type, 1), {}, [frame.session(second, types.part(x.type, 0)).variable]);
      return;
    }
    case 'recv': {
      const x = frame.subject(first, 'send', false);
      const payload = types.part(x.type, 0);
      const sign = frame.sign(payload);
      const rest = frame.advance(first, x, types.part(x.type, 1));
      frame.emit(op, { args: [x.variable], rest, sign, dst: frame.define(dst, 'endpoint', payload) });
      return;
    }
    case 'select': {
      const x = frame.subject(first, 'choice', true);
      if (imm >= types.node(x.type).parts.length) frame.fail(`the choice has no label ${imm}`);
      write(x, types.part(x.type, imm), { imm, label: types.node(x.type).labels[imm] });
      return;
    }
    case 'case': {
      const x = frame.subject(first, 'choice', false);
      const labels = types.node(x.type).parts.length;
      if (blocks.length !== labels) frame.fail(`it has ${blocks.length} branches for ${labels} labels`);
      const bodies = blocks.map(({ code }, label) => {
        const inner = frame.copy();
        const own = inner.advance(first, x, types.part(x.type, label));
        return typeCode(inner, code, own);
      });
      for (const register of frame.endpointRegisters()) frame.take(register);
      frame.emit(op, { args: [x.variable], bodies });
      return;
    }
    case 'sendty': {
      const x = frame.subject(first, 'sendty', true);
      const type = frame.closed(instruction.types[0]);
      write(x, types.open(x.type, type), {}, [frame.bit(type)]);
      return;
    }
    case 'recvty': {
      const x = frame.subject(first, 'sendty', false);
      if (frame.bits.length >= LIMITS.registers) frame.fail(`a process has at most ${LIMITS.registers} type variables`);
      const rest = frame.advance(first, x, types.open(x.type, types.variable(frame.bits.length)));
      const bit = frame.variable('bool');
      frame.charge(frame.bits.length);
      frame.bits = [...frame.bits, bit];
      frame.emit(op, { args: [x.variable], rest, dst: bit });
      return;
    }
    case 'yield': {
      const x = frame.takeSort(first, 'endpoint');
      if (!types.isWritable(x.type)) frame.wrongType(first, x);
      frame.emit(op, { args: [x.variable], rest: frame.advance(first, x, x.type) });
      return;
    }
    case 'force':
      frame.place(first, frame.force(frame.takeSort(first, 'endpoint')));
      return;
    case 'let': {
      const x = frame.takeSort(first, 'endpoint');
      const held = frame.take(second);
      if (held.sort === 'endpoint') frame.wrongType(second, held);
      frame.emit(op, { args: [x.variable, frame.session(second, x.type).variable] });
      return;
    }
    case 'read': {
      const x = frame.takeSort(first, 'endpoint');
      const head = types.head(x.type);
      const { kind } = types.node(head);
      if (isValueSort(kind) && isDual(head)) frame.emit(op, { args: [x.variable], dst: frame.define(dst, kind) });
      else frame.wrongType(first, x);
      return;
    }
    case 'serve': {
      const x = frame.subject(first, 'bang', true);
      frame.charge(frame.size);
      frame.expectNoEndpoints();
      frame.emit(op, { args: [x.variable], dst: frame.define(dst, 'endpoint', types.part(x.type, 0)) });
      return;
    }
    case 'why': {
      const x = frame.subject(first, 'bang', false);
      frame.emit(op, { args: [x.variable], dst: frame.define(dst, 'server', types.part(x.type, 0)) });
      return;
    }
    case 'call': {
      const { variable, type } = frame.takeSort(first, 'server');
      frame.emit(op, { args: [variable], sign: frame.sign(type), dst: frame.define(dst, 'endpoint', type) });
      return;
    }
    case 'affine': {
      const x = frame.subject(first, 'affine', true);
      for (const register of frame.endpointRegisters()) {
        const held = frame.take(register);
        if (!isDisposable(types, held)) frame.wrongType(register, held);
        frame.place(register, frame.force(held));
      }
      frame.emit(op, { args: [x.variable], dst: frame.advance(first, x, types.part(x.type, 0), true) });
      return;
    }
    case 'use': {
      const x = frame.subject(first, 'affine', false);
      const type = types.part(x.type, 0);
      frame.emit(op, { args: [x.variable], sign: frame.sign(type), rest: frame.advance(first, x, type, true) });
      return;
    }
    case 'discard':
    case 'release': {
      const x = frame.subject(first, op === 'discard' ? 'affine' : 'state', false);
      frame.emit('discard', { args: [frame.force(x).variable] });
      return;
    }
    case 'lift': {
      const x = frame.subject(first, 'state', false);
      const rest = frame.advance(first, x, dual(types.make('affine', [dual(x.type)])), true);
      frame.emit(op, { args: [x.variable], rest });
      return;
    }
    case 'cell': {
      const x = frame.subject(first, 'state', true);
      frame.emit(op, { args: [x.variable, frame.force(frame.session(second, contentOf(types, x.type))).variable] });
      return;
    }
    case 'empty':
      frame.emit(op, { args: [frame.subject(first, 'statel', true).variable] });
      return;
    case 'take': {
      const x = frame.subject(first, 'state', false);
      const rest = frame.advance(first, x, usageOf(types, x.type, 'statel'), true);
      frame.emit(op, { args: [x.variable], rest, dst: frame.define(dst, 'endpoint', dual(contentOf(types, x.type))) });
      return;
    }
    case 'put': {
      const x = frame.subject(first, 'statel', false);
      const content = frame.force(frame.session(second, contentOf(types, x.type)));
      const rest = frame.advance(first, x, usageOf(types, x.type, 'state'), true);
      frame.emit(op, { args: [x.variable, content.variable], rest });
      return;
    }
    case 'share':
    case 'sshare': {
      // The index says who has the cell locked: 0 nobody, 1 the closure, 2 the rest.
      if (imm > 2) frame.fail(`there is no way of sharing ${imm}`);
      const x = frame.subject(first, imm === 0 ? 'state' : 'statel', false);
      const usage = (side: number): Type => usageOf(types, x.type, imm === side ? 'statel' : 'state');
      const bodies = typeClosure(frame, blocks[0], usage(1), frame.shared.names[x.variable]);
      frame.emit(op, { args: [x.variable], bodies, rest: frame.advance(first, x, usage(2), true) });
      return;
    }
    default:
      typeValueInstruction(frame, instruction);
  }
}

function typeJump(frame: FrameTyping, { args, imm, types: given }: Instruction, types: TypeTable): void {
  const { typeParameters, parameters } = frame.shared.module.processes[imm];
  if (given.length !== typeParameters || args.length !== parameters.length) {
    frame.fail(`process @${imm} takes ${typeParameters} types and ${parameters.length} arguments`);
  }
  const bits = given.map((type) => frame.bit(frame.closed(type)));
  const operands = parameters.map(({ sort, type }, at) => {
    if (isValueSort(sort)) return frame.takeSort(args[at], sort).variable;
    const provided = dual(types.substitute(type, given));
    if (sort === 'endpoint') return frame.session(args[at], provided).variable;
    const held = frame.take(args[at]);
    const fits =
      held.sort !== 'endpoint' && frame.shared.equality.provides(held.sort, held.type, types.make('bang', [provided]));
    if (!fits) frame.wrongType(args[at], held);
    return held.sort === 'server' ? held.variable : frame.temporary('ready', 'server', { args: [held.variable] });
  });
  frame.emit('jump', { imm, args: [...bits, ...operands] });
}
