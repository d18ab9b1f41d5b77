import type { Op } from '../../bytecode-spec/opcodes.ts';
import {
  type Block,
  branch,
  type Instruction,
  instruction,
  type Module,
  NONE,
  type Parameter,
  type Process,
} from '../../bytecode-spec/program.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { Data, Protocol, Side, State } from './protocol.ts';

// A driver is ordinary bytecode that holds an endpoint for JavaScript, one process for each state of the protocol. It
// talks to endpoint.ts with `ask`, under the key of its channel. The verifier checks it with the program, so whatever
// JavaScript answers, the machine stays sound.

/** The channel on which the entry asks for its arguments. */
export const ENTRY_KEY = 0;

/** The answers at a server, an affine session or a cell. Any other is the key of a new channel. */
export const LET_GO = 0;
export const GO_ON = -1;

/** A driver's registers. It starts with the first two. */
const [SUBJECT, KEY, ANSWER, TEST, INNER] = [0, 1, 2, 3, 4];

type Code = Instruction[];

const on = (op: Op, ...args: number[]): Instruction => instruction(op, { args });
const into = (op: Op, dst: number, ...args: number[]): Instruction => instruction(op, { dst, args });
const constant = (dst: number, imm: number): Instruction => instruction('int', { dst, imm });
const jump = (imm: number, ...args: number[]): Instruction => instruction('jump', { imm, args });
const END = on('end');

/** The captured registers become the first ones of the closure, and its own endpoint the next. */
const closure = (captures: number[], owns: boolean, code: Code): Block[] => [
  { captures, own: owns ? captures.length : NONE, code },
];

const ask = (posted = KEY, dst = ANSWER, types: Type[] = []): Instruction =>
  instruction('ask', { dst, args: [KEY, posted], types });

const whenAnswered = (answer: number, code: Code): Code => [
  constant(TEST, answer),
  into('eq', TEST, ANSWER, TEST),
  instruction('if', { args: [TEST], blocks: [branch(code)] }),
];

/** Reads the value that a register's session comes to, and posts it. */
const post = (register: number, { wrappers }: Data): Code => [
  ...wrappers.flatMap((kind) =>
    kind === 'bang' ? [into('why', register, register), into('call', register, register)] : on('use', register),
  ),
  into('read', register, register),
  ask(register),
];

class Drivers {
  /** The processes that come after those of the states. */
  readonly extra: Process[] = [];

  constructor(private readonly protocol: Protocol) {}

  add(name: string, parameters: Parameter[], code: Code): number {
    this.extra.push({ name, typeParameters: 0, parameters, code });
    return this.nextIndex - 1;
  }

  private get nextIndex(): number {
    return this.protocol.module.processes.length + this.protocol.states.length + this.extra.length;
  }

  private drive(state: State, subject = SUBJECT, key = KEY): Instruction {
    return jump(this.protocol.module.processes.length + state.index, subject, key);
  }

  /** Drives a session that may be sequential through a concurrent one, so that its far side never waits for a turn. */
  private driveNew(state: State, key = KEY): Code {
    const blocks = closure([SUBJECT], true, [on('fwd', 0, 1)]);
    return [instruction('ccut', { dst: SUBJECT, types: [dual(state.type)], blocks }), this.drive(state, SUBJECT, key)];
  }

  /** Fills a register with a value from JavaScript, or with the far end of a session that JavaScript provides. */
  provide(state: State, dst: number): Code {
    if (state.step === 'write')
      return [ask(KEY, dst, state.data && [this.protocol.module.types.make(state.data.sort)])];
    // A server or an affine session is complete at once, and needs no thread.
    const op = state.step === 'serve' || state.step === 'offer' ? 'cut' : 'ccut';
    const blocks = closure([ANSWER], true, [this.drive(state, 1, 0)]);
    return [ask(), instruction(op, { dst, types: [state.type], blocks })];
  }

  /** Gives JavaScript the session that `obtain` gets from the subject. */
  private accept(state: State, obtain: 'recv' | 'take'): Code {
    const get = into(obtain, INNER, SUBJECT);
    if (state.step === 'read') return [get, ...post(INNER, state.data as Data)];
    // Receiving runs the sent closure, which may wait for JavaScript, so JavaScript gets its endpoint first.
    const blocks = closure([INNER, ANSWER], false, this.driveNew(state));
    return [...(obtain === 'recv' ? [ask(), get] : [get, ask()]), instruction('fork', { blocks })];
  }

  /** A server stays in a register of its own sort, so the loop that calls it is a second process. */
  private caller(body: State): Code {
    const blocks = closure([SUBJECT, ANSWER], false, [into('call', SUBJECT, SUBJECT), ...this.driveNew(body)]);
    const loop = jump(this.nextIndex, SUBJECT, KEY);
    const code = [ask(), ...whenAnswered(LET_GO, [END]), instruction('fork', { blocks }), loop];
    this.add('JavaScript', signature('server', body.type), code);
    return [into('why', SUBJECT, SUBJECT), loop];
  }

  codeOf(state: State): Code {
    const [next] = state.next;
    const payload = state.payload as State;
    // This holds back a writer that is far ahead of its reader.
    const pace = on('yield', SUBJECT);
    switch (state.step) {
      case 'close':
      case 'empty':
        return [ask(), on(state.step, SUBJECT)];
      case 'wait':
        return [on('wait', SUBJECT), ask(), END];
      case 'write':
        return [...this.provide(state, INNER), on('let', SUBJECT, INNER)];
      case 'read':
        return [...post(SUBJECT, state.data as Data), END];
      case 'send':
        return [pace, ...this.provide(payload, INNER), on('pass', SUBJECT, INNER), this.drive(next)];
      case 'receive':
        return [...this.accept(payload, 'recv'), this.drive(next)];
      case 'select': {
        const arms = state.next.flatMap((arm, imm) =>
          whenAnswered(imm, [instruction('select', { args: [SUBJECT], imm }), this.drive(arm)]),
        );
        return [pace, ask(), ...arms, on('unreachable')];
      }
      case 'branch': {
        const blocks = state.next.map((arm, at) => branch([constant(TEST, at), ask(TEST), this.drive(arm)]));
        return [instruction('case', { args: [SUBJECT], blocks })];
      }
      case 'sendType': {
        const types = [this.protocol.opaque(state.binds as number)];
        return [pace, ask(), instruction('sendty', { args: [SUBJECT], types }), this.drive(next)];
      }
      case 'serve':
        return [into('serve', SUBJECT, SUBJECT), ask(), ...this.driveNew(next, ANSWER)];
      case 'offer':
        return [on('affine', SUBJECT), ask(), ...this.driveNew(next, ANSWER)];
      case 'call':
        return this.caller(next);
      case 'use':
        return [
          ask(),
          ...whenAnswered(LET_GO, [on('discard', SUBJECT), END]),
          on('use', SUBJECT),
          ...this.driveNew(next),
        ];
      case 'cell':
        return [...this.provide(payload, INNER), on('cell', SUBJECT, INNER)];
      case 'put':
        return [...this.provide(payload, INNER), on('put', SUBJECT, INNER), this.drive(next)];
      case 'take':
        return [
          ask(),
          ...whenAnswered(LET_GO, [on('release', SUBJECT), END]),
          ...whenAnswered(GO_ON, [...this.accept(payload, 'take'), this.drive(next)]),
          instruction('share', { args: [SUBJECT], blocks: closure([ANSWER], true, [this.drive(state, 1, 0)]) }),
          this.drive(state),
        ];
      default:
        // JavaScript never answers this.
        return [ask(), on('unreachable')];
    }
  }
}

const signature = (sort: 'endpoint' | 'server', type: Type): Parameter[] => [
  { name: '', sort, type },
  { name: '', sort: 'int', type: 0 },
];

/** The program with the drivers, and with one command: to join each parameter of `process` to its driver. */
export function withDrivers(protocol: Protocol, process: number, sides: readonly Side[]): Module {
  const { module, states } = protocol;
  const drivers = new Drivers(protocol);
  const ofStates = states.map(
    (state): Process => ({
      name: 'JavaScript',
      typeParameters: 0,
      parameters: signature('endpoint', state.type),
      code: drivers.codeOf(state),
    }),
  );
  const args = sides.map((_, at) => INNER + at);
  const code = sides.flatMap(({ parameter, state }, at) => [
    ...drivers.provide(state, args[at]),
    ...(parameter.sort === 'server' && !state.data ? [into('why', args[at], args[at])] : []),
  ]);
  const start = instruction('jump', { imm: process, args, types: protocol.typeArguments(process) });
  const entry = drivers.add('JavaScript', [], [constant(KEY, ENTRY_KEY), ...code, start]);
  return {
    ...module,
    processes: [...module.processes, ...ofStates, ...drivers.extra],
    commands: [{ process: entry, repeat: 1, report: 'none' }],
  };
}
