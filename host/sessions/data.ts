import { printableName, quote } from '../../bytecode-spec/errors.ts';
import type { ValueKind } from '../../bytecode-spec/value-types.ts';
import { classOf } from '../realms.ts';
import { ProtocolError } from './api.ts';

// JavaScript's values on their way to the machine. heap-values.ts takes them from here.

/** The type of a value. A FOREIGN value is any that JavaScript gives for a type variable: the program cannot look at it. */
export interface DataType {
  readonly kind: ValueKind | 'foreign';
  readonly parts: readonly DataType[];
  /** For a foreign value, the number of its type variable. */
  readonly variable?: number;
}

/** Whether a value is the 32 bits that stand for it, and not the address of an object. */
export const isPlain = ({ kind }: DataType): boolean => kind === 'int' || kind === 'bool';

/**
 * A checked value that nobody else can change. A boolean is 0 or 1, an array of numbers is a typed array, and a map is
 * an array of its entries.
 */
export type Captured = unknown;

const NUMBER_ARRAYS: Partial<Record<DataType['kind'], new (length: number) => ArrayBufferView>> = {
  int: Int32Array,
  bool: Int32Array,
  long: BigInt64Array,
  float: Float64Array,
};

const EXPECTED = {
  int: 'a 32-bit integer',
  bool: 'a boolean',
  string: 'a string',
  long: 'a bigint of 64 bits',
  float: 'a number',
  array: 'an array',
  map: 'a Map',
};

/** A value, for a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value.length > 40 ? `${value.slice(0, 40)}...` : value);
  if (typeof value === 'bigint') return `${printableName(String(value))}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  const name = classOf(value);
  if (name === 'Object' || name === 'Endpoint') return `an ${name.toLowerCase()}`;
  return `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`;
}

/** Thrown where a value is wrong. On its way out it learns the path to that place. */
class Mismatch {
  path = '';

  constructor(
    readonly type: DataType,
    readonly value: unknown,
  ) {}
}

function within(error: unknown, step: string): unknown {
  if (error instanceof Mismatch) error.path = step + error.path;
  return error;
}

const isSequence = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

function copySequence({ kind, parts }: DataType, items: ArrayLike<unknown>): Captured {
  const { length } = items;
  const Numbers = kind === 'array' ? NUMBER_ARRAYS[parts[0].kind] : undefined;
  const copied = new (Numbers ?? Array)(length) as unknown[];
  let at = 0;
  try {
    for (; at < length; at++) copied[at] = copy(parts[kind === 'array' ? 0 : at], items[at]);
  } catch (error) {
    throw within(error, `[${at}]`);
  }
  return copied;
}

function copyMap({ parts }: DataType, map: ReadonlyMap<unknown, unknown>): Captured {
  return Array.from(map, ([key, value], at) => {
    let isKey = true;
    try {
      const copiedKey = copy(parts[0], key);
      isKey = false;
      return [copiedKey, copy(parts[1], value)];
    } catch (error) {
      if (isKey) throw within(error, `.keys()[${at}]`);
      throw within(error, typeof key === 'object' ? `.values()[${at}]` : `.get(${describe(key)})`);
    }
  });
}

function copy(type: DataType, value: unknown): Captured {
  switch (type.kind) {
    case 'int':
      if (typeof value === 'number' && (value | 0) === value) return value;
      break;
    case 'bool':
      if (typeof value === 'boolean') return Number(value);
      break;
    case 'string':
      if (typeof value === 'string') return value;
      break;
    case 'long':
      if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
      break;
    case 'float':
      if (typeof value === 'number') return value;
      break;
    case 'tuple':
      if (isSequence(value) && value.length === type.parts.length) return copySequence(type, value);
      break;
    case 'array':
      if (isSequence(value)) return copySequence(type, value);
      break;
    case 'map':
      if (classOf(value) === 'Map') return copyMap(type, value as Map<unknown, unknown>);
      break;
    case 'foreign':
      return value;
  }
  throw new Mismatch(type, value);
}

/** A value that is copied before `capture` can be called. If it is wrong, `capture` is still what throws. */
export class EarlyCopy {
  readonly take: () => Captured;

  constructor(type: DataType, value: unknown) {
    try {
      const copied = copy(type, value);
      this.take = () => copied;
    } catch (error) {
      this.take = () => {
        throw error;
      };
    }
  }
}

/** Checks a value and copies it, so that a later change has no effect. `context` starts the message of an error. */
export function capture(type: DataType, value: unknown, context: string): Captured {
  try {
    return value instanceof EarlyCopy ? value.take() : copy(type, value);
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    const { kind, parts } = error.type;
    const expected = EXPECTED[kind as keyof typeof EXPECTED] ?? `an array of length ${parts.length} for a tuple`;
    const place = error.path && ` at ${error.path}`;
    throw new ProtocolError(`${context}: expected ${expected}${place}, but got ${describe(error.value)}`);
  }
}
