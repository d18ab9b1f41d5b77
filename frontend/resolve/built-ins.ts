// The names that mean something with no definition. A program's own definition of one wins.

export const BUILT_IN_TYPES = ['bool', 'string', 'long', 'float', 'tuple', 'array', 'map'] as const;

export const BUILT_IN_ACTIONS = ['assert', 'fail', 'eprint', 'eprintln', 'sleep'] as const;

/** Each function, with its parameters as an error shows them. */
export const BUILT_IN_FUNCTIONS = {
  int: 'x',
  long: 'x',
  float: 'x',
  string: 'x',
  abs: 'x',
  min: 'a, b',
  max: 'a, b',
  sqrt: 'x',
  floor: 'x',
  ceil: 'x',
  exp: 'x',
  log: 'x',
  pow: 'x, exponent',
  sin: 'x',
  cos: 'x',
  atan2: 'y, x',
  fixed: 'x, digits',
  bitand: 'a, b',
  bitor: 'a, b',
  bitxor: 'a, b',
  shl: 'x, count',
  shr: 'x, count',
  ushr: 'x, count',
  length: 'x',
  slice: 'x, from, to',
  find: 'x, part',
  ord: 's',
  chr: 'code',
  filled: 'n, value',
  set: 'xs, i, value',
  push: 'xs, value',
  has: 'm, key',
  get: 'm, key, otherwise',
  remove: 'm, key',
  keys: 'm',
  values: 'm',
  eof: '',
  args: '',
  fail: 'message',
} as const;

export type BuiltInFunction = keyof typeof BUILT_IN_FUNCTIONS;
export type BuiltInAction = (typeof BUILT_IN_ACTIONS)[number];
export type BuiltInType = (typeof BUILT_IN_TYPES)[number];

export const isBuiltInType = (text: string): text is BuiltInType => BUILT_IN_TYPES.includes(text as BuiltInType);
export const isBuiltInAction = (text: string): text is BuiltInAction =>
  BUILT_IN_ACTIONS.includes(text as BuiltInAction);
export const isBuiltInFunction = (text: string): text is BuiltInFunction => Object.hasOwn(BUILT_IN_FUNCTIONS, text);
