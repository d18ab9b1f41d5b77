import { TypeEquality } from '../../bytecode-spec/equality.ts';
import { type Process as CoreProcess, instruction, type Parameter } from '../../bytecode-spec/program.ts';
import { dual, isDual, type Type, TypeTable } from '../../bytecode-spec/types.ts';
import { isValueKind } from '../../bytecode-spec/value-types.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { FunctionSymbol, ProcessSymbol } from '../resolve/symbols.ts';
import type { Source, Span } from '../source.ts';
import type { FunctionDeclaration, ProcessDeclaration } from '../syntax.ts';
import { NamedTypes } from './named-types.ts';
import { COPYABLE, ValueTable } from './values/value-table.ts';
import { Work } from './work.ts';

/** The `index` of a `state` node that cannot be shared. */
export const UNSHARED = 1;

/** A process or a function. In the types of its heading, its type parameters are the variables. */
export interface Callable {
  /** Its place among the program's processes. */
  readonly index: number;
  readonly source: Source;
  readonly declaration: ProcessDeclaration | FunctionDeclaration;
  readonly resolution: Resolution;
}

export interface Signature extends Callable {
  readonly declaration: ProcessDeclaration;
  /** A value's has the type that is written, which is that of the end that reads it. */
  readonly parameters: readonly Parameter[];
}

export interface FunctionSignature extends Callable {
  readonly declaration: FunctionDeclaration;
  readonly parameters: readonly Type[];
  readonly result: Type;
}

/** The code of a definition that is generic in values, for one choice of those. */
export interface Instance {
  readonly index: number;
  readonly generic: Callable;
  /** For each type parameter, its value type, or nothing if it ranges over sessions. */
  readonly types: readonly (Type | undefined)[];
  isChecked: boolean;
}

/** A call of an instance. */
export interface Request {
  readonly instance: Instance;
  readonly span: Span;
}

/** Holds a process's place until its body is checked, and for ever if that has an error. */
const UNCHECKED: CoreProcess = { name: '', typeParameters: 0, parameters: [], code: [instruction('unreachable')] };

/** What the checker knows of a whole program, by symbol and not by name, and the code that it has made for it. */
export class Environment {
  readonly types = new TypeTable();
  readonly work = new Work();
  readonly equality = new TypeEquality(this.types);
  readonly named = new NamedTypes(this.types, this.work);
  readonly values = new ValueTable(this.types);
  /** A process or a function whose heading has an error is not here, and its calls are refused in silence. */
  readonly signatures = new Map<ProcessSymbol, Signature>();
  readonly functions = new Map<FunctionSymbol, FunctionSignature>();
  /** The definitions that are generic in values and have no error, so that instances of them can be made. */
  readonly soundGenerics = new Set<Callable>();
  readonly instances = new Map<string, Instance>();
  readonly processes: CoreProcess[] = [];
  readonly strings: string[] = [];
  private readonly stringIndexes = new Map<string, number>();

  get exhausted(): boolean {
    return this.types.exhausted || this.work.exhausted;
  }

  /** Gives a place among the processes to code that is yet to be made. */
  reserve(): number {
    return this.processes.push(UNCHECKED) - 1;
  }

  instance(generic: Callable, types: Instance['types']): Instance {
    const key = `${generic.index} ${types}`;
    const instance = this.instances.get(key) ?? { index: this.reserve(), generic, types, isChecked: false };
    this.instances.set(key, instance);
    return instance;
  }

  string(text: string): number {
    if (!this.stringIndexes.has(text)) this.stringIndexes.set(text, this.strings.push(text) - 1);
    return this.stringIndexes.get(text) as number;
  }

  /** Whether the type is the reading end of a value that may be copied: any but an `lint`, an `lbool` and an `lstring`. */
  isCopyableValue(type: Type): boolean {
    const head = this.types.head(type);
    const { kind, index } = this.types.node(head);
    if (!isDual(head) || !isValueKind(kind)) return false;
    if (kind === 'int' || kind === 'bool' || kind === 'string') return index === COPYABLE;
    return this.values.of(dual(head)) !== undefined;
  }

  /** Whether the holder of such an endpoint can give it up without running it. */
  isDisposable(type: Type): boolean {
    return this.types.is(type, 'affine', false) || this.types.is(type, 'state', false);
  }

  /** The type under any number of `coaffine`. */
  afterUses(type: Type): Type {
    if (!this.types.is(type, 'affine', false)) return type;
    const passed = new Set<Type>();
    let current = type;
    while (this.types.is(current, 'affine', false) && !passed.has(current)) {
      passed.add(current);
      this.types.charge(1);
      current = this.types.inside(current);
    }
    return current;
  }

  /** Whether inferred actions can turn such an endpoint into a name that may be copied. */
  isPromotable(type: Type): boolean {
    const inner = this.afterUses(type);
    return this.types.is(inner, 'bang', false) || this.isCopyableValue(inner);
  }
}
