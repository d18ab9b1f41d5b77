import { isValueSort } from '../../bytecode-spec/codes.ts';
import { formatType } from '../../bytecode-spec/format-type.ts';
import type { Module, Parameter } from '../../bytecode-spec/program.ts';
import { dual, isDual, type Type, type TypeKind, type TypeNode, type TypeTable } from '../../bytecode-spec/types.ts';
import { isValueKind, type ValueKind, ValueTypes } from '../../bytecode-spec/value-types.ts';
import type { DataType } from './data.ts';

// There are two kinds of type variable. JavaScript chooses a FOREIGN one, with `sendType` or by starting a generic process,
// and the program sees only handles of its values. The program chooses an OPAQUE one, with `sendty`, and JavaScript can
// only hold its sessions and give them back.

/** The step that JavaScript takes at each kind of type, and at its dual. */
const STEPS = {
  close: ['close', 'wait'],
  send: ['send', 'receive'],
  choice: ['select', 'branch'],
  bang: ['serve', 'call'],
  affine: ['offer', 'use'],
  state: ['cell', 'take'],
  statel: ['empty', 'put'],
  sendty: ['sendType', 'receiveType'],
  variable: ['opaque', 'opaque'],
} as const;

/** JavaScript cannot go on from a `distant` state, which is past `MOST_STATES`, nor from an `impossible` one. */
export type Step = (typeof STEPS)[keyof typeof STEPS][number] | 'write' | 'read' | 'distant' | 'impossible';

/** A type may grow for ever as it unfolds, so only this many states of a protocol are followed. */
export const MOST_STATES = 4096;

/** Why JavaScript can take no step at a state. */
export const OBSTACLES: Partial<Record<Step, string>> = {
  opaque: 'the program has chosen this type, so its sessions can only be given back',
  impossible: 'no value has this type',
  distant: `JavaScript can follow only the first ${MOST_STATES} distinct types of a protocol`,
};

/** A value is found under at most this many of `!` and `affine`. */
const MOST_WRAPPERS = 16;

/** A foreign variable becomes a `string` node whose index, from this one up, tells it from the strings of the source. */
const FIRST_FOREIGN = 2;

export const isForeign = ({ kind, index }: TypeNode): boolean => kind === 'string' && index >= FIRST_FOREIGN;

const holdsForeign = ({ kind, parts }: DataType): boolean => kind === 'foreign' || parts.some(holdsForeign);

/** The machine would take a handle that is the key of a map for a string, and hash it. */
const hasForeignKey = ({ kind, parts }: DataType): boolean =>
  (kind === 'map' && holdsForeign(parts[0])) || parts.some(hasForeignKey);

/** A session that is nothing but a value, perhaps under `!` and `affine`. */
export interface Data {
  readonly type: DataType;
  /** The session type that provides the bare value. */
  readonly provider: Type;
  /** Outermost first. */
  readonly wrappers: readonly TypeKind[];
}

/** A point in a protocol, as JavaScript sees it. */
export interface State {
  readonly index: number;
  /** As it was first met, which may be a name, and with the names at its top unfolded. */
  readonly type: Type;
  readonly head: Type;
  step: Step;
  /** What may follow: one state for each label of a choice, and otherwise at most one. */
  next: readonly State[];
  labels: readonly string[];
  /** What is sent or received, or what a cell holds. */
  payload: State | undefined;
  /** For `write` and `read`. */
  readonly data: Data | undefined;
  /** The number of the variable that `sendType` or `receiveType` binds. */
  binds: number;
  /** Whether an endpoint here can be handed back to the program. families.ts settles it. */
  isMovable: boolean;
}

/** Whether JavaScript provides something that the program starts when it likes: a server or an affine session. */
export const isOffer = ({ step }: State): boolean => step === 'serve' || step === 'offer';

/** Whether JavaScript can give the session up here: it holds a server, an affine session or a usage. */
export const isDisposable = ({ step }: State): boolean => step === 'call' || step === 'use' || step === 'take';

/** Whether the next message is the program's. */
export const isIncoming = ({ step }: State): boolean =>
  step === 'receive' || step === 'branch' || step === 'wait' || step === 'read';

/** The states that can follow from `start` in its own session, with itself. Nothing follows one that `isLast`. */
export function statesFrom(start: State, isLast: (state: State) => boolean = () => false): State[] {
  const found = new Set([start]);
  for (const state of found) if (!isLast(state)) for (const next of state.next) found.add(next);
  return [...found];
}

/** JavaScript's side of one parameter. It is an argument of `start`, or else an endpoint that JavaScript gets. */
export interface Side {
  readonly parameter: Parameter;
  readonly state: State;
  readonly isArgument: boolean;
}

/** The numbers of the variables that a type mentions, in increasing order. */
interface Variables {
  readonly foreign: readonly number[];
  readonly opaque: readonly number[];
}

const union = (lists: (readonly number[])[]): number[] => [...new Set(lists.flat())].sort((a, b) => a - b);
const firstMissing = (numbers: readonly number[]): number => [...numbers, -1].findIndex((each, at) => each !== at);

/** The protocols of some processes as one graph, from which come the drivers, the endpoints and the declarations. */
export class Protocol {
  readonly states: State[] = [];
  readonly types: TypeTable;
  private readonly values: ValueTypes;
  private readonly byHead = new Map<Type, State>();
  private readonly variables = new Map<Type, Variables>();
  private explored = 0;

  constructor(readonly module: Module) {
    this.types = module.types;
    this.values = new ValueTypes(module.types);
  }

  foreign(variable: number): Type {
    return this.types.make('string', [], FIRST_FOREIGN + variable);
  }

  typeArguments(process: number): Type[] {
    return Array.from({ length: this.module.processes[process].typeParameters }, (_, at) => this.foreign(at));
  }

  /** Adds a process to the graph. */
  sidesOf(process: number): Side[] {
    const { types, states } = this;
    types.resetWork();
    const [given, last] = [this.typeArguments(process), states.length + MOST_STATES];
    const ownType = ({ sort, type }: Parameter): Type => {
      if (sort === 'compound') return types.substitute(type, given);
      if (isValueSort(sort)) return types.make(sort);
      const own = dual(types.substitute(type, given));
      return sort === 'server' ? types.make('bang', [own]) : own;
    };
    const sides = this.module.processes[process].parameters.map((parameter): Side => {
      const state = this.stateOf(ownType(parameter));
      return { parameter, state, isArgument: parameter.sort === 'server' || state.step === 'write' };
    });
    while (this.explored < Math.min(states.length, last)) this.explore(states[this.explored++]);
    this.explored = states.length;
    return sides;
  }

  /** The state of the other end of a session, if JavaScript may come to hold that too. */
  dualOf(state: State): State | undefined {
    return this.byHead.get(dual(state.head));
  }

  /** A type in source syntax. Its foreign variables are T0, T1 and so on, and its opaque ones Opaque0, Opaque1. */
  format(type: Type): string {
    const { foreign, opaque } = this.variablesOf(type);
    const firstForeign = this.types.node(type).variables;
    const names: string[] = [];
    for (const variable of opaque) names[variable] = `Opaque${variable}`;
    for (const variable of foreign) names[firstForeign + variable] = `T${variable}`;
    const shown: TypeTable = Object.create(this.types);
    shown.node = (each) => {
      const node = this.types.node(each);
      return isForeign(node) ? { ...node, kind: 'variable', index: firstForeign + node.index - FIRST_FOREIGN } : node;
    };
    return formatType(shown, type, names);
  }

  variablesOf(root: Type): Variables {
    const { types, variables } = this;
    // A protocol may be 100,000 actions long, hence the explicit stack.
    for (const stack = [root & ~1]; stack.length > 0; ) {
      const node = types.node(stack[stack.length - 1]);
      const missing = node.parts.map((part) => part & ~1).filter((part) => !variables.has(part));
      for (const part of missing) stack.push(part);
      if (missing.length > 0) continue;
      const inside = node.parts.map((part) => variables.get(part & ~1) as Variables);
      variables.set(stack.pop() as Type, {
        foreign: isForeign(node) ? [node.index - FIRST_FOREIGN] : union(inside.map(({ foreign }) => foreign)),
        opaque: node.kind === 'variable' ? [node.index] : union(inside.map(({ opaque }) => opaque)),
      });
    }
    return variables.get(root & ~1) as Variables;
  }

  private stateOf(type: Type): State {
    const head = this.types.head(type);
    let state = this.byHead.get(head);
    if (!state) {
      const data = this.dataOf(head);
      const step = data ? (isDual(head) ? 'read' : 'write') : 'distant';
      const unexplored = { next: [], labels: [], payload: undefined, binds: 0, isMovable: false };
      state = { index: this.states.length, type, head, step, data, ...unexplored };
      this.byHead.set(head, state);
      this.states.push(state);
    }
    return state;
  }

  private dataOf(start: Type): Data | undefined {
    const { types } = this;
    const wrappers: TypeKind[] = [];
    let head = start & ~1;
    while (!isDual(head) && ['bang', 'affine'].includes(types.node(head).kind) && wrappers.length <= MOST_WRAPPERS) {
      wrappers.push(types.node(head).kind);
      head = types.head(types.part(head, 0));
    }
    if (!this.values.of(head)) return undefined;
    const type = this.dataTypeOf(head);
    return hasForeignKey(type) ? undefined : { type, provider: head, wrappers };
  }

  private dataTypeOf(provider: Type): DataType {
    const node = this.types.node(this.types.head(provider));
    if (isForeign(node)) return { kind: 'foreign', parts: [], variable: node.index - FIRST_FOREIGN };
    return { kind: node.kind as ValueKind, parts: node.parts.map((part) => this.dataTypeOf(part)) };
  }

  private explore(state: State): void {
    if (state.data) return;
    const { types } = this;
    const { head } = state;
    const { kind, index, parts, labels } = types.node(head);
    const part = (at: number): State => this.stateOf(types.part(head, at));
    state.step = isValueKind(kind) ? 'impossible' : STEPS[kind as keyof typeof STEPS][head & 1];
    state.labels = labels;
    if (kind === 'send') [state.payload, state.next] = [part(0), [part(1)]];
    else if (kind === 'sendty') {
      // To use a number again once its variable is no longer mentioned keeps a recursive protocol finite.
      state.binds = firstMissing(this.variablesOf(head)[isDual(head) ? 'opaque' : 'foreign']);
      const variable = isDual(head) ? types.variable(state.binds) : this.foreign(state.binds);
      state.next = [this.stateOf(types.open(head, variable))];
    } else if (kind === 'state' || kind === 'statel') {
      if (state.step === 'empty') return;
      const content = types.make('affine', parts);
      state.payload = this.stateOf(state.step === 'take' ? dual(content) : content);
      const other = types.make(kind === 'state' ? 'statel' : 'state', parts, index);
      if (isDual(head)) state.next = [this.stateOf(dual(other))];
    } else if (!isValueKind(kind)) state.next = parts.map((_, at) => part(at));
  }
}
