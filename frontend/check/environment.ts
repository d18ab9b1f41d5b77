import { TypeEquality } from '../../bytecode-spec/equality.ts';
import type { Parameter } from '../../bytecode-spec/program.ts';
import { type Type, TypeTable } from '../../bytecode-spec/types.ts';
import type { Source } from '../source.ts';
import type { ProcessDeclaration } from '../syntax.ts';

/** The `index` of an `int` node that is copyable, and of a `state` node that cannot be shared. */
export const COPYABLE = 1;
export const UNSHARED = 1;

export interface Signature {
  /** Its place among the program's processes. */
  readonly index: number;
  readonly source: Source;
  readonly declaration: ProcessDeclaration;
  readonly parameters: readonly Parameter[];
}

/** Stands for a definition that had an error, so that its uses cause no further ones. */
export const BROKEN = 'broken';

/** The definitions that are in force at some point of a program. */
export class Environment {
  readonly types = new TypeTable();
  readonly equality = new TypeEquality(this.types);
  readonly typeNames = new Map<string, number | typeof BROKEN>();
  readonly recursiveTypes = new Set<number>();
  readonly signatures = new Map<string, Signature | typeof BROKEN>();
  readonly strings: string[] = [];
  private readonly stringIndexes = new Map<string, number>();

  constructor(readonly predefined: (name: string) => Signature | undefined) {}

  string(text: string): number {
    if (!this.stringIndexes.has(text)) this.stringIndexes.set(text, this.strings.push(text) - 1);
    return this.stringIndexes.get(text) as number;
  }

  /** Whether the type is the reading end of an `int`, which may be copied. */
  isCopyableInt(type: Type): boolean {
    return this.types.is(type, 'int', false) && this.types.node(this.types.head(type)).index === COPYABLE;
  }

  /** Whether the holder of such an endpoint can give it up without running it. */
  isDisposable(type: Type): boolean {
    return this.types.is(type, 'affine', false) || this.types.is(type, 'state', false);
  }

  /** The type under any number of `coaffine`. */
  afterUses(type: Type): Type {
    const passed = new Set<Type>();
    let current = type;
    while (this.types.is(current, 'affine', false) && !passed.has(current)) {
      passed.add(current);
      this.types.spend(1);
      current = this.types.part(this.types.head(current), 0);
    }
    return current;
  }

  /** Whether inferred actions can turn such an endpoint into a name that may be copied. */
  isPromotable(type: Type): boolean {
    const inner = this.afterUses(type);
    return this.types.is(inner, 'bang', false) || this.isCopyableInt(inner);
  }

  /** Whether getting at the type's next action unfolds a recursive definition. */
  startsUnfolding(type: Type): boolean {
    for (let current = type; this.types.node(current).kind === 'named'; current = this.types.unfold(current)) {
      if (this.recursiveTypes.has(this.types.node(current).index)) return true;
      this.types.spend(1);
    }
    return false;
  }
}
