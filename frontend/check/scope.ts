import type { Type, TypeTable } from '../../bytecode-spec/types.ts';
import type { Code, Label } from '../elaborate/code.ts';
import type { Namespace } from '../resolve/namespace.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Span } from '../source.ts';
import type { Name, Process, Statement, TypeSyntax } from '../syntax.ts';
import type { Binding, Bindings, Fate, Spent } from './bindings.ts';
import type { Callable, Environment, Instance, Request } from './environment.ts';
import type { Notes } from './findings.ts';
import type { HiddenReads } from './hidden-reads.ts';
import { Log } from './log.ts';
import type { RecursiveGroup } from './recursive-group.ts';
import type { Origins } from './values/origins.ts';
import type { TypedLocal, TypedPattern } from './values/terms.ts';
import type { Unknowns } from './values/unknowns.ts';
import type { Mend, WrittenTypes } from './written-types.ts';

/** What all the scopes of one definition share while it is checked once. */
export interface Definition {
  readonly environment: Environment;
  readonly namespace: Namespace;
  readonly resolution: Resolution;
  readonly written: WrittenTypes;
  readonly name: Name;
  readonly isFunction: boolean;
  /** False if opaque types stand in for some of its value types: it is generic in values, or this check is a probe. */
  readonly keepsCode: boolean;
  /** The processes of its `proc rec`, whose calls must descend. */
  readonly group: RecursiveGroup | undefined;
  readonly log: Log;
  /** Present when an editor asks. */
  readonly notes: Notes | undefined;
  /** Present when the annotations of cuts may be mended. */
  readonly mend: ((scope: Scope) => Mend) | undefined;
  /** Checks a process inside a statement. */
  readonly check: (scope: Scope, process: Process) => void;
  /** How the definition wrote its types, so that errors can quote them. */
  readonly spellings: Map<Type, TypeSyntax>;
  /** The names whose types an error has left in doubt. Nothing more is said about them. */
  readonly doubted: Set<LocalSymbol>;
  /** The names that a refused action may have been meant for. They are still checked, but need not be finished. */
  readonly excused: Set<LocalSymbol>;
  /** The nearest copyable name under each linear one, where that has been searched for. */
  readonly copyableUnder: Map<Binding | Spent, LocalSymbol | undefined>;
  readonly hiddenReads: HiddenReads;
  readonly unknowns: Unknowns;
  /** The names that patterns bind. */
  readonly localValues: Map<LocalSymbol, TypedPattern>;
  readonly origins: Origins;
  readonly requests: Request[];
}

/** The nearest block around a statement. */
export interface OpenBlock {
  readonly statement: Statement;
  /** The scope of the statement, which does not change until the block is over. */
  readonly around: Scope;
  /** The scopes that have reached a `resume`. */
  readonly paths: Scope[];
}

/** The code of a loop, as far as the end of a round needs it. */
export interface LoopCode {
  readonly label: Label;
  readonly counter: number;
  readonly counterType: Type;
}

/** The nearest loop around a statement. */
export interface OpenLoop {
  readonly around: Scope;
  readonly carried: TypedLocal | undefined;
  /** Undefined if there was an error before it. */
  readonly code: LoopCode | undefined;
}

/** Where the checker is: one block of a process, with its names and the code that it has become so far. */
export class Scope {
  readonly environment: Environment;
  readonly types: TypeTable;
  /** The variables that may be flipped, in the order of their flips. */
  flips: readonly number[] = [];
  block: OpenBlock | undefined;
  loop: OpenLoop | undefined;
  /** For an editor, the patterns that are in scope inside the current expression. */
  patterns: readonly TypedPattern[] = [];

  /** `typeVariables` has their binders, by number. */
  constructor(
    readonly definition: Definition,
    readonly bindings: Bindings,
    public code: Code,
    public typeVariables: readonly Name[],
    readonly outer?: Scope,
  ) {
    this.environment = definition.environment;
    this.types = definition.environment.types;
  }

  /** The statement that is being checked. */
  get place(): Span {
    return this.code.place;
  }

  /** The scope of a closure, which holds no endpoint yet. */
  closure(): Scope {
    return new Scope(this.definition, this.bindings.closure(), this.code.inner(), this.typeVariables, this);
  }

  /** The scope of one branch, which gets every endpoint. */
  branch(code = this.code.inner()): Scope {
    const inner = new Scope(this.definition, this.bindings.branch(), code, this.typeVariables, this);
    inner.flips = this.flips;
    inner.block = this.block;
    inner.loop = this.loop;
    return inner;
  }

  /** The same place for a trial, whose errors and findings nobody hears of. */
  quiet(): Scope {
    const { definition } = this;
    const unheard = { log: new Log(), notes: undefined, doubted: new Set(definition.doubted) };
    return new Scope({ ...definition, ...unheard }, this.bindings, this.code, this.typeVariables, this.outer);
  }

  /** Emits into other code for a while, with the same names. */
  within<Result>(code: Code, emit: () => Result): Result {
    const outer = this.code;
    this.code = code;
    try {
      return emit();
    } finally {
      this.code = outer;
    }
  }

  /** The index of the code to call. `types` has those of the callee's type arguments that are value types. */
  codeOf(callee: Callable, types: Instance['types'], span: Span): number {
    const { keepsCode, requests } = this.definition;
    if (!keepsCode || types.every((type) => type === undefined)) return callee.index;
    const instance = this.environment.instance(callee, types);
    requests.push({ instance, span });
    return instance.index;
  }

  /** The type that the source writes here. */
  written(syntax: TypeSyntax, mend?: Mend): Type {
    const { written, spellings } = this.definition;
    const type = written.of(syntax, mend);
    if (!spellings.has(type)) spellings.set(type, syntax);
    return type;
  }

  /** Gives the variable of a binding. A linear name is then gone. */
  spend(binding: Binding, place: Span = this.place, fate: Fate = 'used'): number {
    this.bindings.spend(binding, place, fate);
    return binding.variable;
  }

  /** An endpoint of the checker's own, which is in no scope yet. */
  unnamed(variable: number, type: Type): Binding {
    const name = { text: '', start: this.place.start, end: this.place.end };
    return { symbol: undefined, name, variable, sort: 'endpoint', type, descent: 'none' };
  }
}
