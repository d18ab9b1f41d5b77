import { SHAPE_NAMES } from '../shapes/shapes.ts';

const words = <Text extends string>(text: Text) => text.split(/\s+/);

/** What a source text may use: each kind of statement, operation and type by its name in the terms, and the rest. */
export const FORMS = {
  statements:
    words(`end par cpar cut letc ccut fwd fwd! close wait send recv select case serve why call invoke sendty recvty
    affine use discard cell empty take put release sshare share shareL shareR let let! if print println sleep unfold
    unreachable for local block loop continue resume eprint eprintln assert fail`),
  scans: words('int bool string long float character').map((unit) => `scan ${unit}`),
  predefined: words('iter iters fwdE'),
  operations:
    words(`+ - * / % == != < <= > >= and or ! negate widen index tuple array map int long float string abs min max
    sqrt floor ceil exp log pow sin cos atan2 fixed bitand bitor bitxor shl shr ushr length slice find ord chr filled set
    push has get remove keys values eof args fail`).map((operator) => `(${operator})`),
  types: words('int bool string long float tuple array map parameter').map((kind) => `type ${kind}`),
  expressions: [
    'a conditional expression',
    'a local value in an expression',
    'a fold',
    'a range',
    'the items of a collection',
    'a carried value',
    'a tuple pattern',
    'a part that is ignored',
    'a local with a type',
    'an empty collection',
    'a nested set',
    'a long literal',
    'a hexadecimal literal',
    'a server read as a value',
    'a computed sleep',
    'an early continue',
  ],
  definitions: [
    'a function',
    'a generic function',
    'a recursive function',
    'mutual functions',
    'mutual types',
    'proc rec',
    'a generic process',
    '<value A>',
  ],
  shapes: SHAPE_NAMES,
  modules: [
    'import',
    'as',
    'private',
    'a qualified type',
    'a qualified function',
    'a qualified process',
    'a module that two import',
    'one name in several modules',
    'a module with a main',
    'include',
    'a file included twice',
  ],
  inferred: [
    'inferred use',
    'inferred why',
    'inferred discard',
    'inferred release',
    'a binder without a type',
    'a binder with a type',
    'a letc without a type',
    'a process without type arguments',
    'a function without type arguments',
  ],
  sugar: [
    'x <- e',
    'x -> y',
    'A * B',
    'A => B',
    '~T',
    'pair',
    'forward',
    'drop',
    'gen_rec',
    'case of',
    'state!',
    'p(); Q',
    'a chain of sides',
    'then',
    'no else',
    'else if',
    'print without parentheses',
    'needless parentheses',
    'a keyword as a name',
    'a name that hides another',
    'let x x',
  ],
};

/** One of the texts above. */
export type Form = string;
