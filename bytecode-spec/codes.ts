/** Something that a file names by a number. The number never changes, and no file of an earlier version may use it. */
export interface Coded {
  readonly code: number;
  /** The version of the format that brought it. */
  readonly since: number;
}

/** What a register holds. An endpoint is linear; the others may be copied and dropped. */
export const SORTS = {
  int: { code: 0, since: 1 },
  bool: { code: 1, since: 1 },
  string: { code: 2, since: 1 },
  server: { code: 3, since: 1 },
  endpoint: { code: 4, since: 1 },
  long: { code: 5, since: 2 },
  float: { code: 6, since: 2 },
  /** A tuple, an array or a map. */
  compound: { code: 7, since: 2 },
} as const satisfies Record<string, Coded>;

export type Sort = keyof typeof SORTS;
export type ValueSort = Exclude<Sort, 'server' | 'endpoint'>;

export const isValueSort = (name: string): name is ValueSort =>
  name === 'int' || name === 'bool' || name === 'string' || name === 'long' || name === 'float' || name === 'compound';

/** Whether the sort does not say all, so that a parameter or a register of it has a type as well. */
export const hasType = (sort: Sort): sort is 'server' | 'endpoint' | 'compound' =>
  sort === 'server' || sort === 'endpoint' || sort === 'compound';

/** The kinds of node in a type, each with its number of parts where that is fixed. */
export const TYPE_KINDS = {
  close: { code: 0, since: 1, parts: 0 },
  int: { code: 1, since: 1, parts: 0 },
  bool: { code: 2, since: 1, parts: 0 },
  string: { code: 3, since: 1, parts: 0 },
  send: { code: 4, since: 1, parts: 2 },
  choice: { code: 5, since: 1, parts: undefined },
  bang: { code: 6, since: 1, parts: 1 },
  affine: { code: 7, since: 1, parts: 1 },
  state: { code: 8, since: 1, parts: 1 },
  statel: { code: 9, since: 1, parts: 1 },
  sendty: { code: 10, since: 1, parts: 1 },
  variable: { code: 11, since: 1, parts: 0 },
  bound: { code: 12, since: 1, parts: 0 },
  named: { code: 13, since: 1, parts: undefined },
  long: { code: 14, since: 2, parts: 0 },
  float: { code: 15, since: 2, parts: 0 },
  tuple: { code: 16, since: 2, parts: undefined },
  array: { code: 17, since: 2, parts: 1 },
  map: { code: 18, since: 2, parts: 2 },
} as const satisfies Record<string, Coded & { parts: number | undefined }>;

export type TypeKind = keyof typeof TYPE_KINDS;

/** What `scan` reads, and the sort of what it gives. */
export const SCANS = {
  int: { code: 0, since: 1, gives: 'int' },
  bool: { code: 1, since: 1, gives: 'bool' },
  line: { code: 2, since: 1, gives: 'string' },
  character: { code: 3, since: 1, gives: 'string' },
  long: { code: 4, since: 2, gives: 'long' },
  float: { code: 5, since: 2, gives: 'float' },
} as const satisfies Record<string, Coded & { gives: ValueSort }>;

/** What a command asks the host for, beside the program's output. */
export const REPORTS = {
  none: { code: 0, since: 1 },
  trace: { code: 1, since: 1 },
  info: { code: 2, since: 1 },
} as const satisfies Record<string, Coded>;

/** The names of a table by their codes, with a gap at every code that a file of `version` cannot have. */
export function namesByCode<Name extends string>(
  table: Record<Name, Coded>,
  version = Number.POSITIVE_INFINITY,
): readonly (Name | undefined)[] {
  const names: Name[] = [];
  for (const name in table) if (table[name].since <= version) names[table[name].code] = name;
  return names;
}
