import { formatType } from '../../bytecode-spec/format-type.ts';
import { isValueSort, type Module, type Parameter } from '../../bytecode-spec/program.ts';
import { dual, isDual, type Type, type TypeKind, type TypeTable } from '../../bytecode-spec/types.ts';

/** The step that JavaScript takes at each kind of type, and at its dual. */
const STEPS = {
  close: ['close', 'wait'],
  send: ['send', 'receive'],
  choice: ['select', 'branch'],
  bang: ['serve', 'call'],
  affine: ['offer', 'use'],
  state: ['cell', 'take'],
  statel: ['empty', 'put'],
  sendty: ['sendType', 'abstract'],
} as const;

/** JavaScript cannot go on from an `abstract` state, nor from a `distant` one, which is past `MOST_STATES`. */
export type Step = (typeof STEPS)[keyof typeof STEPS][number] | 'write' | 'read' | 'distant';

/** A type may grow for ever as it unfolds, so only this many states of a protocol are followed. */
export const MOST_STATES = 4096;

/** A type variable becomes an `int` node whose index, from this one up, tells it from the integers of the source. */
const FIRST_OPAQUE = 2;

/** A session that is nothing but a value, perhaps under `!` and `affine`. */
export interface Data {
  readonly sort: 'int' | 'bool' | 'string';
  /** The number of the type variable that it stands for. The integer is then a handle of a JavaScript value. */
  readonly opaque: number | undefined;
  /** Outermost first. */
  readonly wrappers: readonly TypeKind[];
}

/** A point in a protocol, as JavaScript sees it. */
export interface State {
  readonly index: number;
  /** As it was first met, which may be a name. */
  readonly type: Type;
  step: Step;
  /** What may follow: one state for each label of a choice, and otherwise at most one. */
  next: readonly State[];
  labels: readonly string[];
  /** What is sent or received, or what a cell holds. */
  payload?: State;
  /** For `write` and `read`. */
  data?: Data;
  /** The number of the variable that `sendType` binds. */
  binds?: number;
}

/** JavaScript's side of one parameter. It is an argument of `start`, or else an endpoint that JavaScript gets. */
export interface Side {
  readonly parameter: Parameter;
  readonly state: State;
  readonly isArgument: boolean;
}

/** The protocols of some processes as one graph, from which come the drivers, the endpoints and the declarations. */
export class Protocol {
  readonly states: State[] = [];
  readonly types: TypeTable;
  private readonly byHead = new Map<Type, State>();
  private readonly opaques = new Map<Type, number[]>();
  private explored = 0;

  constructor(readonly module: Module) {
    this.types = module.types;
  }

  opaque(variable: number): Type {
    return this.types.make('int', [], FIRST_OPAQUE + variable);
  }

  typeArguments(process: number): Type[] {
    return Array.from({ length: this.module.processes[process].typeParameters }, (_, at) => this.opaque(at));
  }

  /** Adds a process to the graph. */
  sidesOf(process: number): Side[] {
    const { types, states } = this;
    types.resetWork();
    const [given, last] = [this.typeArguments(process), states.length + MOST_STATES];
    const sides = this.module.processes[process].parameters.map((parameter): Side => {
      const { sort, type } = parameter;
      const own = isValueSort(sort) && sort !== 'compound' ? types.make(sort) : dual(types.substitute(type, given));
      const state = this.stateOf(sort === 'server' ? types.make('bang', [own]) : own);
      return { parameter, state, isArgument: sort === 'server' || state.step === 'write' };
    });
    while (this.explored < Math.min(states.length, last)) this.explore(states[this.explored++]);
    this.explored = states.length;
    return sides;
  }

  /** A type in source syntax, with the variables that its opaque integers stand for. */
  format(type: Type): string {
    const shown: TypeTable = Object.create(this.types);
    shown.node = (each) => {
      const node = this.types.node(each);
      const isOpaque = node.kind === 'int' && node.index >= FIRST_OPAQUE;
      return isOpaque ? { ...node, kind: 'variable', index: node.index - FIRST_OPAQUE } : node;
    };
    return formatType(shown, type);
  }

  /** The numbers of the type variables that a type mentions, in increasing order. */
  variablesOf(root: Type): number[] {
    const { types, opaques } = this;
    // A protocol may be 100,000 actions long, hence the explicit stack.
    for (const stack = [root & ~1]; stack.length > 0; ) {
      const { kind, index, parts } = types.node(stack[stack.length - 1]);
      const missing = parts.map((part) => part & ~1).filter((part) => !opaques.has(part));
      for (const part of missing) stack.push(part);
      if (missing.length > 0) continue;
      const found = new Set(parts.flatMap((part) => opaques.get(part & ~1) as number[]));
      if (kind === 'int' && index >= FIRST_OPAQUE) found.add(index - FIRST_OPAQUE);
      opaques.set(
        stack.pop() as Type,
        [...found].sort((a, b) => a - b),
      );
    }
    return opaques.get(root & ~1) as number[];
  }

  private stateOf(type: Type): State {
    const head = this.types.head(type);
    let state = this.byHead.get(head);
    if (!state) {
      const data = this.dataOf(head);
      const step = data ? (isDual(head) ? 'read' : 'write') : 'distant';
      state = { index: this.states.length, type, step, next: [], labels: [], data };
      this.byHead.set(head, state);
      this.states.push(state);
    }
    return state;
  }

  private dataOf(start: Type): Data | undefined {
    const { types } = this;
    const passed = new Set<Type>();
    for (let head = start; !isDual(head ^ start) && !passed.has(head); head = types.head(types.part(head, 0))) {
      const { kind, index } = types.node(head);
      if (kind === 'int' || kind === 'bool' || kind === 'string') {
        const wrappers = [...passed].map((wrapper) => types.node(wrapper).kind);
        return { sort: kind, opaque: index >= FIRST_OPAQUE ? index - FIRST_OPAQUE : undefined, wrappers };
      }
      if ((kind !== 'bang' && kind !== 'affine') || passed.size > 16) break;
      passed.add(head);
    }
    return undefined;
  }

  private explore(state: State): void {
    if (state.data) return;
    const { types } = this;
    const head = types.head(state.type);
    const { kind, index, parts, labels } = types.node(head);
    const part = (at: number): State => this.stateOf(types.part(head, at));
    state.step = STEPS[kind as keyof typeof STEPS][head & 1];
    state.labels = labels;
    if (kind === 'send') [state.payload, state.next] = [part(0), [part(1)]];
    else if (state.step === 'sendType') {
      const used = this.variablesOf(head);
      state.binds = [...used, -1].findIndex((variable, at) => variable !== at);
      state.next = [this.stateOf(types.open(head, this.opaque(state.binds)))];
    } else if (kind === 'state' || kind === 'statel') {
      if (state.step === 'empty') return;
      const content = types.make('affine', parts);
      state.payload = this.stateOf(state.step === 'take' ? dual(content) : content);
      if (isDual(head))
        state.next = [this.stateOf(dual(types.make(kind === 'state' ? 'statel' : 'state', parts, index)))];
    } else if (kind !== 'sendty') state.next = parts.map((_, at) => part(at));
  }
}
