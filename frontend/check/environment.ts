import { TypeEquality } from '../../bytecode-spec/equality.ts';
import type { Process as CoreProcess, Parameter } from '../../bytecode-spec/program.ts';
import { type Type, TypeTable } from '../../bytecode-spec/types.ts';
import type { Resolution } from '../resolve/resolution.ts';
import type { ProcessSymbol } from '../resolve/symbols.ts';
import type { Source } from '../source.ts';
import type { ProcessDeclaration } from '../syntax.ts';
import { NamedTypes } from './named-types.ts';
import { Work } from './work.ts';

/** The `index` of an `int` node that is copyable, and of a `state` node that cannot be shared. */
export const COPYABLE = 1;
export const UNSHARED = 1;

export interface Signature {
  /** Its place among the program's processes. */
  readonly index: number;
  readonly source: Source;
  readonly declaration: ProcessDeclaration;
  readonly resolution: Resolution;
  readonly parameters: readonly Parameter[];
  readonly isPredefined: boolean;
}

/** What the checker knows of a whole program, by symbol and not by name, and the code that it has made for it. */
export class Environment {
  readonly types = new TypeTable();
  readonly work = new Work();
  readonly equality = new TypeEquality(this.types);
  readonly named = new NamedTypes(this.types, this.work);
  /** A process whose signature has an error is not here, and its calls are refused in silence. */
  readonly signatures = new Map<ProcessSymbol, Signature>();
  readonly processes: CoreProcess[] = [];
  readonly strings: string[] = [];
  /** For the index of each copy of a predefined process, that of its original. */
  readonly predefinedCopies = new Map<number, number>();
  private readonly stringIndexes = new Map<string, number>();

  get exhausted(): boolean {
    return this.types.exhausted || this.work.exhausted;
  }

  string(text: string): number {
    if (!this.stringIndexes.has(text)) this.stringIndexes.set(text, this.strings.push(text) - 1);
    return this.stringIndexes.get(text) as number;
  }

  /** Whether the type is the reading end of an `int`, which may be copied. */
  isCopyableValue(type: Type): boolean {
    return this.types.is(type, 'int', false) && this.types.node(this.types.head(type)).index === COPYABLE;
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
      current = this.types.part(this.types.head(current), 0);
    }
    return current;
  }

  /** Whether inferred actions can turn such an endpoint into a name that may be copied. */
  isPromotable(type: Type): boolean {
    const inner = this.afterUses(type);
    return this.types.is(inner, 'bang', false) || this.isCopyableValue(inner);
  }
}
