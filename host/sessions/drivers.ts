import type { Op } from '../../bytecode-spec/opcodes.ts';
import {
  type Block,
  branch,
  type Instruction,
  instruction,
  type Module,
  NONE,
  type Process,
} from '../../bytecode-spec/program.ts';
import { dual, type Type, type TypeTable } from '../../bytecode-spec/types.ts';
import { findFamilies } from './families.ts';
import { type Data, isOffer, type Protocol, type Side, type State } from './protocol.ts';

// A DRIVER is ordinary bytecode that holds an endpoint for JavaScript, one process for each state of the protocol. It
// talks to session.ts with `ask`, under the key of its channel. The verifier checks it with the program.

/** The keys that are no session's, which come after these. */
export const KEYS = {
  /** The machine has dropped a handle. */
  dropped: 0,
  /** The program has started the server or the affine session whose handle is posted. */
  started: 1,
  /** The entry asks for its arguments. */
  entry: 2,
} as const;

/**
 * The answers that choose between the steps of a state. Where a driver asks for a new session, the answer is the key of
 * its channel. A key that is negated sends it to a junction, to take over an endpoint that JavaScript has held.
 */
export const ANSWERS = { letGo: 0, goOn: -1, share: -2 } as const;

/** The driver of a movable state first asks for this, or else for the key with which to go to a junction. */
export const STAY = 0;

/** A driver's registers. It starts with the first two. */
const [SUBJECT, KEY, ANSWER, SPARE, INNER] = [0, 1, 2, 3, 4];

type Code = Instruction[];

const on = (op: Op, ...args: number[]): Instruction => instruction(op, { args });
const into = (op: Op, dst: number, ...args: number[]): Instruction => instruction(op, { dst, args });
const constant = (dst: number, imm: number): Instruction => instruction('int', { dst, imm });
const END = on('end');

/** The captured registers become the first ones of the closure, and its own endpoint the next. */
const closure = (captures: number[], owns: boolean, code: Code): Block[] => [
  { captures, own: owns ? captures.length : NONE, code },
];

/** Without a type, the answer is an integer. */
const ask = (posted = KEY, dst = ANSWER, types: Type[] = []): Instruction =>
  instruction('ask', { dst, args: [KEY, posted], types });

const when = (register: number, comparison: 'eq' | 'ne' | 'lt', number: number, code: Code): Code => [
  constant(SPARE, number),
  into(comparison, SPARE, register, SPARE),
  instruction('if', { args: [SPARE], blocks: [branch(code)] }),
];

const whenAnswered = (answer: number, code: Code): Code => when(ANSWER, 'eq', answer, code);

/** Reads the value that a register's session comes to, and posts it. */
const post = (register: number, { wrappers }: Data): Code => [
  ...wrappers.flatMap((kind) =>
    kind === 'bang' ? [into('why', register, register), into('call', register, register)] : on('use', register),
  ),
  into('read', register, register),
  ask(register),
];

function driver(typeParameters: number, subject: Type, code: Code): Process {
  const parameters = [
    { name: '', sort: 'endpoint', type: subject },
    { name: '', sort: 'int', type: 0 },
  ] as const;
  return { name: 'JavaScript', typeParameters, parameters, code };
}

/** With a negative key it asks for an endpoint and forwards to that. With another it gives up its own. */
function junction(types: TypeTable): Process {
  const type = types.variable(0);
  const takeOver = instruction('ask', { dst: INNER, args: [KEY, KEY], types: [dual(type)], imm: 1 });
  return driver(1, type, [...when(KEY, 'lt', 0, [takeOver, on('fwd', SUBJECT, INNER)]), ask(SUBJECT), END]);
}

class Drivers {
  /** The number of the junction of each family. The junctions come after the drivers of the states. */
  readonly junctions = new Map<number, number>();
  private readonly families: Map<State, number>;
  private readonly types: TypeTable;

  constructor(private readonly protocol: Protocol) {
    this.families = findFamilies(protocol);
    this.types = protocol.types;
    for (const family of new Set(this.families.values())) this.junctions.set(family, this.junctions.size);
  }

  processOf(state: State): Process {
    const leaving = state.isMovable
      ? [ask(), ...when(ANSWER, 'ne', STAY, [this.toJunction(state, SUBJECT, ANSWER)])]
      : [];
    return driver(this.types.node(state.head).variables, state.head, [...leaving, ...this.codeOf(state)]);
  }

  /** Fills a register with a value from JavaScript, or with the far end of a session that JavaScript provides. */
  provide(state: State, dst: number): Code {
    if (state.step === 'write') return this.askForValue(state.data as Data, dst);
    // A server or an affine session is complete at once, and needs no thread.
    const blocks = closure([ANSWER], true, this.begin(state, 1, 0));
    return [ask(), instruction(isOffer(state) ? 'cut' : 'ccut', { dst, types: [state.head], blocks })];
  }

  private askForValue({ type, provider }: Data, dst: number): Code {
    if (['int', 'bool', 'string', 'foreign'].includes(type.kind)) return [ask(KEY, dst, [provider])];
    const sample = instruction('array', { dst: SPARE, types: [this.types.make('array', [provider])] });
    return [sample, ask(SPARE, dst, [provider])];
  }

  /** `rename` gives the type that a variable of the next driver has in this one. */
  private drive(state: State, subject = SUBJECT, key = KEY, rename = (variable: number) => variable): Instruction {
    const { variables } = this.types.node(state.head);
    const types = Array.from({ length: variables }, (_, variable) => this.types.variable(rename(variable)));
    return instruction('jump', {
      imm: this.protocol.module.processes.length + state.index,
      args: [subject, key],
      types,
    });
  }

  private toJunction(state: State, subject: number, key: number): Instruction {
    const { module, states } = this.protocol;
    const number = this.junctions.get(this.families.get(state) as number) as number;
    const imm = module.processes.length + states.length + number;
    return instruction('jump', { imm, args: [subject, key], types: [state.head] });
  }

  /** Starts on a session that JavaScript provides, perhaps with an endpoint that it has held. */
  private begin(state: State, subject: number, key: number): Code {
    const joining = this.families.has(state) ? when(key, 'lt', 0, [this.toJunction(state, subject, key)]) : [];
    return [...joining, this.drive(state, subject, key)];
  }

  /** Reaches a session that may be sequential through a concurrent one, so that its far side never waits for a turn. */
  private makeConcurrent(state: State): Instruction {
    const blocks = closure([SUBJECT], true, [on('fwd', 0, 1)]);
    return instruction('ccut', { dst: SUBJECT, types: [dual(state.head)], blocks });
  }

  /** Gives JavaScript the session that `obtain` gets from the subject. */
  private accept(state: State, obtain: 'recv' | 'take'): Code {
    const get = into(obtain, INNER, SUBJECT);
    if (state.step === 'read') return [get, ...post(INNER, state.data as Data)];
    // Receiving runs the sent closure, which may wait for JavaScript, so JavaScript gets its endpoint first.
    const blocks = closure([INNER, ANSWER], false, [this.makeConcurrent(state), this.drive(state)]);
    return [...(obtain === 'recv' ? [ask(), get] : [get, ask()]), instruction('fork', { blocks })];
  }

  /** The closure holds a handle, so JavaScript learns when the program drops it. */
  private offer(body: State, offering: Instruction): Code {
    const handle = ask(KEY, INNER, [this.types.make('string')]);
    const started = [constant(KEY, KEYS.started), ask(INNER)];
    return [handle, offering, ...started, this.makeConcurrent(body), ...this.begin(body, SUBJECT, ANSWER)];
  }

  private caller(state: State): Code {
    const [body] = state.next;
    const fork = (code: Code): Code => [
      instruction('fork', { blocks: closure([SUBJECT, ANSWER], false, code) }),
      this.drive(state),
    ];
    return [
      into('why', SUBJECT, SUBJECT),
      ask(),
      ...whenAnswered(ANSWERS.letGo, [END]),
      ...whenAnswered(ANSWERS.share, [ask(), ...fork([this.drive(state)])]),
      ...fork([into('call', SUBJECT, SUBJECT), this.makeConcurrent(body), this.drive(body)]),
    ];
  }

  private codeOf(state: State): Code {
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
        const blocks = state.next.map((arm, at) => branch([constant(SPARE, at), ask(SPARE), this.drive(arm)]));
        return [instruction('case', { args: [SUBJECT], blocks })];
      }
      case 'sendType': {
        const types = [this.protocol.foreign(state.binds)];
        return [pace, ask(), instruction('sendty', { args: [SUBJECT], types }), this.drive(next)];
      }
      case 'receiveType': {
        const received = this.types.node(state.head).variables;
        const rename = (variable: number): number => (variable === state.binds ? received : variable);
        return [on('recvty', SUBJECT), this.drive(next, SUBJECT, KEY, rename)];
      }
      case 'serve':
        return this.offer(next, into('serve', SUBJECT, SUBJECT));
      case 'offer':
        return this.offer(next, on('affine', SUBJECT));
      case 'call':
        return this.caller(state);
      case 'use':
        return [
          ask(),
          ...whenAnswered(ANSWERS.letGo, [on('discard', SUBJECT), END]),
          on('use', SUBJECT),
          this.makeConcurrent(next),
          this.drive(next),
        ];
      case 'cell':
        return [...this.provide(payload, INNER), on('cell', SUBJECT, INNER)];
      case 'put':
        return [...this.provide(payload, INNER), on('put', SUBJECT, INNER), this.drive(next)];
      case 'take':
        return [
          ask(),
          ...whenAnswered(ANSWERS.letGo, [on('release', SUBJECT), END]),
          ...whenAnswered(ANSWERS.goOn, [...this.accept(payload, 'take'), this.drive(next)]),
          instruction('share', { args: [SUBJECT], blocks: closure([ANSWER], true, [this.drive(state, 1, 0)]) }),
          this.drive(state),
        ];
      default:
        // JavaScript never answers this.
        return [ask(), on('unreachable')];
    }
  }
}

/** The program with the drivers, and with one command: to join each parameter of `process` to its driver. */
export function withDrivers(protocol: Protocol, process: number, sides: readonly Side[]): Module {
  const { module, states, types } = protocol;
  const drivers = new Drivers(protocol);
  const args = sides.map((_, at) => INNER + at);
  const connections = sides.flatMap(({ parameter, state }, at) => [
    ...drivers.provide(state, args[at]),
    ...(parameter.sort === 'server' && !state.data ? [into('why', args[at], args[at])] : []),
  ]);
  const start = instruction('jump', { imm: process, args, types: protocol.typeArguments(process) });
  const processes = [
    ...module.processes,
    ...states.map((state) => drivers.processOf(state)),
    ...Array.from(drivers.junctions, () => junction(types)),
    { name: 'JavaScript', typeParameters: 0, parameters: [], code: [constant(KEY, KEYS.entry), ...connections, start] },
  ];
  return { ...module, processes, commands: [{ process: processes.length - 1, repeat: 1, report: 'none' }] };
}
