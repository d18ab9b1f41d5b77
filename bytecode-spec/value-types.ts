import type { ValueSort } from './codes.ts';
import { BytecodeError } from './errors.ts';
import { LIMITS } from './limits.ts';
import { isDual, type Type, type TypeTable } from './types.ts';

export type ScalarKind = Exclude<ValueSort, 'compound'>;
export type CompoundKind = 'tuple' | 'array' | 'map';
export type ValueKind = ScalarKind | CompoundKind;

export const isCompoundKind = (kind: string): kind is CompoundKind =>
  kind === 'tuple' || kind === 'array' || kind === 'map';

export const isValueKind = (kind: string): kind is ValueKind => isCompoundKind(kind) || Object.hasOwn(SCALARS, kind);

export const sortOfKind = (kind: ValueKind): ValueSort => (isCompoundKind(kind) ? 'compound' : kind);

/** The type of a value in a register, as a finite tree: it has no name, no variable and no dual. */
export interface ValueType {
  readonly kind: ValueKind;
  /** The parts of a tuple, the element of an array, or the key and the value of a map. */
  readonly parts: readonly ValueType[];
  /** The nodes on the longest path through the tree, and in all of it. */
  readonly depth: number;
  readonly size: number;
  /** Whether `lt` and `le` apply: it holds no map. */
  readonly isOrdered: boolean;
  /** Whether it can be the key of a map: it holds no float and no map. */
  readonly isKey: boolean;
}

function scalar(kind: ScalarKind): ValueType {
  return { kind, parts: [], depth: 1, size: 1, isOrdered: true, isKey: kind !== 'float' };
}

export const SCALARS: Readonly<Record<ScalarKind, ValueType>> = {
  int: scalar('int'),
  bool: scalar('bool'),
  string: scalar('string'),
  long: scalar('long'),
  float: scalar('float'),
};

export function tooDeep(): never {
  throw new BytecodeError('limit', `the type of a value is nested more than ${LIMITS.valueDepth} deep`);
}

export function tooLarge(): never {
  throw new BytecodeError('limit', `the type of a value has more than ${LIMITS.valueSize} parts in all`);
}

/** Throws if the type would pass a limit. */
export function compoundType(kind: CompoundKind, parts: readonly ValueType[]): ValueType {
  let depth = 1;
  let size = 1;
  for (const part of parts) {
    depth = Math.max(depth, part.depth + 1);
    size += part.size;
  }
  if (depth > LIMITS.valueDepth) tooDeep();
  if (size > LIMITS.valueSize) tooLarge();
  const isOrdered = kind !== 'map' && parts.every((part) => part.isOrdered);
  return { kind, parts, depth, size, isOrdered, isKey: isOrdered && parts.every((part) => part.isKey) };
}

export function sameValueType(a: ValueType, b: ValueType): boolean {
  if (a === b) return true;
  return (
    a.kind === b.kind &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, at) => sameValueType(part, b.parts[at]))
  );
}

/** The type as the source writes it. Equal types, and no others, have the same text. */
export function formatValueType({ kind, parts }: ValueType): string {
  return parts.length === 0 ? kind : `${kind}(${parts.map(formatValueType).join(', ')})`;
}

/** The value types of one program, and the session types that provide them. Each is one object, so `===` compares. */
export class ValueTypes {
  private readonly provided = new Map<Type, ValueType | undefined>();
  private readonly providers = new Map<ValueType, Type>();

  constructor(private readonly types: TypeTable) {}

  /** The type of the value that a session of type `type` provides, if it does. Throws if that would pass a limit. */
  of(type: Type): ValueType | undefined {
    return this.expand(type, 1);
  }

  /** The session type that provides a value, without any name. */
  provider(value: ValueType): Type {
    let type = this.providers.get(value);
    if (type === undefined) {
      type = this.types.make(
        value.kind,
        value.parts.map((part) => this.provider(part)),
      );
      if (this.provided.get(type) === undefined) this.provided.set(type, value);
      this.providers.set(value, type);
    }
    return type;
  }

  /** Like `compoundType`, for parts that came from this object. */
  compound(kind: CompoundKind, parts: readonly ValueType[]): ValueType {
    const type = this.types.make(
      kind,
      parts.map((part) => this.provider(part)),
    );
    let value = this.provided.get(type);
    if (!value) {
      value = compoundType(kind, parts);
      this.provided.set(type, value);
      this.providers.set(value, type);
    }
    return value;
  }

  private expand(type: Type, depth: number): ValueType | undefined {
    if (this.provided.has(type)) return this.provided.get(type);
    if (depth > LIMITS.valueDepth) tooDeep();
    const head = this.types.head(type);
    const value = isDual(head) ? undefined : this.expandHead(head, depth);
    this.provided.set(type, value);
    return value;
  }

  private expandHead(head: Type, depth: number): ValueType | undefined {
    const { kind, parts } = this.types.node(head);
    if (!isValueKind(kind)) return undefined;
    if (!isCompoundKind(kind)) return SCALARS[kind];
    this.types.charge(parts.length);
    const values: ValueType[] = [];
    for (const part of parts) {
      const value = this.expand(part, depth + 1);
      if (!value) return undefined;
      values.push(value);
    }
    return kind === 'map' && !values[0].isKey ? undefined : this.compound(kind, values);
  }
}
