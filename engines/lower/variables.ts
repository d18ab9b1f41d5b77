import type { Sort } from '../../bytecode-spec/codes.ts';
import type { ValueType } from '../../bytecode-spec/value-types.ts';

/** What the lowering knows of each variable of a program. */
export class Variables {
  readonly sorts: Sort[] = [];
  readonly valueTypes: (ValueType | undefined)[] = [];
  readonly names: string[] = [];

  // The rest is of use only while one routine is lowered.

  /** The endpoints whose far side may not have seen all that was written, so that to force them does something. */
  readonly unforced = new Set<number>();
  /** For a string that came from indexing a string: the variable with its code point. */
  readonly codePoints = new Map<number, number>();
  /** For a string literal: its index among the strings. */
  readonly literals = new Map<number, number>();

  add(sort: Sort, valueType: ValueType | undefined, name: string): number {
    this.names.push(name);
    this.valueTypes.push(valueType);
    return this.sorts.push(sort) - 1;
  }

  /** Whether the step that makes the variable can be left out if nothing reads it. */
  isOptional(variable: number): boolean {
    return this.codePoints.has(variable) || this.literals.has(variable);
  }

  endRoutine(): void {
    for (const each of [this.unforced, this.codePoints, this.literals]) if (each.size > 0) each.clear();
  }
}
