export const SCALAR_KINDS = ['int', 'bool', 'string', 'long', 'float'] as const;
export type ScalarKind = (typeof SCALAR_KINDS)[number];

/** The type of a value. A `parameter` is a type parameter of a function, or a process's `value A`. */
export interface ValueType {
  readonly kind: ScalarKind | 'tuple' | 'array' | 'map' | 'parameter';
  readonly parts: readonly ValueType[];
  /** As it is written, so two types are the same if their texts are. */
  readonly text: string;
}

export const scalar = (kind: ScalarKind): ValueType => ({ kind, parts: [], text: kind });
export const [INT, BOOL, STRING, LONG, FLOAT] = SCALAR_KINDS.map(scalar);

export const parameter = (text: string): ValueType => ({ kind: 'parameter', parts: [], text });

export function compound(kind: ValueType['kind'], ...parts: ValueType[]): ValueType {
  return { kind, parts, text: `${kind}(${parts.map(({ text }) => text).join(', ')})` };
}

export const arrayOf = (element: ValueType) => compound('array', element);

/** A type and all the types inside it. */
export const within = (type: ValueType): ValueType[] => [type, ...type.parts.flatMap(within)];

export const holds = (type: ValueType, ...kinds: ValueType['kind'][]) =>
  within(type).some(({ kind }) => kinds.includes(kind));

export const isKey = (type: ValueType) => !holds(type, 'float', 'map', 'parameter');
export const isOrdered = (type: ValueType) => !holds(type, 'map', 'parameter');
export const isCollection = ({ kind }: ValueType) => kind === 'array' || kind === 'map';

/** What a collection is indexed by, and what that gives. */
export const keyOf = (type: ValueType) => (type.kind === 'map' ? type.parts[0] : INT);
export const elementOf = (type: ValueType) => type.parts.at(-1) ?? STRING;

/** Replaces types by their text. */
export function replace(type: ValueType, given: ReadonlyMap<string, ValueType>): ValueType {
  const found = given.get(type.text);
  if (found || type.parts.length === 0) return found ?? type;
  return compound(type.kind, ...type.parts.map((part) => replace(part, given)));
}

/** Whether `type` is an instance of `general`. Adds to `found` what its parameters then stand for. */
export function matches(general: ValueType, type: ValueType, found: Map<string, ValueType>): boolean {
  if (general.kind === 'parameter') {
    if (!found.has(general.text)) found.set(general.text, type);
    return found.get(general.text)?.text === type.text;
  }
  const isAlike = general.kind === type.kind && general.parts.length === type.parts.length;
  return isAlike && general.parts.every((part, at) => matches(part, type.parts[at], found));
}
