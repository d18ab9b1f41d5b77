import type { Sort } from '../../bytecode-spec/codes.ts';
import { sameValueType, type ValueType } from '../../bytecode-spec/value-types.ts';
import { isComputation, isCounted, type Literal, readsElement, type Step } from './steps.ts';

/** How many pairs of variables one comparison may look at. */
const MOST_COMPARED = 32;

/** What the lowering knows of each variable of a program. */
export class Variables {
  readonly sorts: Sort[] = [];
  readonly valueTypes: (ValueType | undefined)[] = [];
  readonly names: string[] = [];
  /** The step that gives each value, if it involves no session. */
  readonly definitions: (Step | undefined)[] = [];

  // The rest is of use only while one routine is lowered.

  /** The endpoints whose far side may not have seen all that was written, so that to force them does something. */
  readonly unforced = new Set<number>();
  /** For a string that came from indexing a string: the variable with its code point. */
  readonly codePoints = new Map<number, number>();
  /** For a string literal: its index among the strings. */
  readonly literals = new Map<number, number>();
  /** For each variable that has been looked at as an item of an array: its value, or undefined if that is not constant. */
  readonly constants = new Map<number, Literal | undefined>();

  add(sort: Sort, valueType: ValueType | undefined, name: string): number {
    this.names.push(name);
    this.definitions.push(undefined);
    this.valueTypes.push(valueType);
    return this.sorts.push(sort) - 1;
  }

  /** Whether the step that makes the variable can be left out if nothing reads it. */
  isOptional(variable: number): boolean {
    return this.codePoints.has(variable) || this.literals.has(variable) || this.constants.get(variable) !== undefined;
  }

  /** Whether two variables are sure to be equal, since the same computations made them. */
  areEqual(first: number, second: number): boolean {
    const pairs = [[first, second]];
    for (const [a, b] of pairs) {
      if (a === b) continue;
      const [left, right] = [this.definitions[a], this.definitions[b]];
      if (!left || !right || !computeAlike(left, right) || pairs.length + left.args.length > MOST_COMPARED)
        return false;
      for (const [at, argument] of left.args.entries()) pairs.push([argument, right.args[at]]);
    }
    return true;
  }

  /** Whether the variable has a value that was made for it, and so is no element of another. */
  isNew(variable: number): boolean {
    const definition = this.definitions[variable];
    return (
      definition !== undefined && isComputation(definition.op) && definition.op !== 'part' && !readsElement(definition)
    );
  }

  /** Whether the variable might refer to an element of the container, or to a part of one. */
  mayBeIn(variable: number, container: number): boolean {
    const type = this.valueTypes[variable];
    const element = this.valueTypes[container]?.parts.at(-1);
    return !!type && !!element && isCounted(this.sorts[variable]) && !this.isNew(variable) && holds(element, type);
  }

  endRoutine(): void {
    for (const each of [this.unforced, this.codePoints, this.literals, this.constants]) if (each.size > 0) each.clear();
  }
}

function holds(whole: ValueType, part: ValueType): boolean {
  return whole.size > part.size ? whole.parts.some((each) => holds(each, part)) : sameValueType(whole, part);
}

function computeAlike(a: Step, b: Step): boolean {
  const isSameOperation = a.op === b.op && a.applies === b.applies && a.args.length === b.args.length;
  return isSameOperation && isComputation(a.op) && Object.is(a.imm, b.imm) && a.bits === b.bits && a.items === b.items;
}
