/** A session type. `dual` turns `send` into `recv` and so on; the parts are as the holder of the endpoint sees them. */
export type Type = { readonly dual: boolean } & (
  | { readonly kind: 'close' | ValueKind }
  | { readonly kind: 'send'; readonly payload: Type; readonly next: Type }
  | { readonly kind: 'choice'; readonly arms: Readonly<Record<string, Type>> }
  | { readonly kind: 'bang' | 'affine' | 'state' | 'statel'; readonly next: Type }
  | { readonly kind: 'sendty'; readonly variable: string; readonly next: Type }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'named'; readonly definition: TypeDefinition; readonly argument: Type }
);

export type ValueKind = 'int' | 'lint' | 'lbool' | 'lstring';
export type Sort = 'int' | 'bool' | 'string';

/** A recursive type with the one parameter `PARAMETER`. */
export interface TypeDefinition {
  readonly name: string;
  body: Type;
}

export const PARAMETER = 'E';
export const CLOSE: Type = { kind: 'close', dual: false };
export const COINT: Type = { kind: 'int', dual: true };
export const variable = (name: string): Type => ({ kind: 'variable', name, dual: false });
export const bang = (next: Type): Type => ({ kind: 'bang', next, dual: false });

const SORTS: Partial<Record<Type['kind'], Sort>> = { int: 'int', lint: 'int', lbool: 'bool', lstring: 'string' };
export const sortOf = (type: Type) => SORTS[type.kind];

/** Such an endpoint is read as soon as it is bound, and its value may be copied. */
export const isCoint = (type: Type) => type.kind === 'int' && type.dual;

function mapParts(type: Type, change: (part: Type) => Type): Type {
  if (type.kind === 'send') return { ...type, payload: change(type.payload), next: change(type.next) };
  if (type.kind === 'choice') {
    return { ...type, arms: Object.fromEntries(Object.entries(type.arms).map(([label, arm]) => [label, change(arm)])) };
  }
  return 'next' in type ? { ...type, next: change(type.next) } : type;
}

export const dual = (type: Type): Type => ({ ...mapParts(type, dual), dual: !type.dual });
export const dualIf = (flip: boolean, type: Type) => (flip ? dual(type) : type);

export function substitute(type: Type, given: Readonly<Record<string, Type>>): Type {
  if (type.kind === 'variable') return type.name in given ? dualIf(type.dual, given[type.name]) : type;
  if (type.kind === 'named') return { ...type, argument: substitute(type.argument, given) };
  const inside = type.kind === 'sendty' ? { ...given, [type.variable]: variable(type.variable) } : given;
  return mapParts(type, (part) => substitute(part, inside));
}

export function unfold(type: Type): Type {
  if (type.kind !== 'named') return type;
  return dualIf(type.dual, substitute(type.definition.body, { [PARAMETER]: type.argument }));
}

/** Whether an affine session may hold such an endpoint. */
export function isDisposable(type: Type) {
  const head = unfold(type);
  return head.dual && (head.kind === 'affine' || head.kind === 'state');
}

const WORDS = {
  close: ['close', 'wait'],
  int: ['int', 'coint'],
  lint: ['lint', 'colint'],
  lbool: ['lbool', 'colbool'],
  lstring: ['lstring', 'colstring'],
  send: ['send', 'recv'],
  choice: ['choice', 'offer'],
  bang: ['!', '?'],
  affine: ['affine', 'coaffine'],
  state: ['state', 'usage'],
  statel: ['statel', 'usagel'],
  sendty: ['sendty', 'recvty'],
  variable: ['', '~'],
  named: ['', '~'],
};

export function showType(type: Type): string {
  const word = WORDS[type.kind][Number(type.dual)];
  const grouped = (part: Type) => ('next' in part ? `{${showType(part)}}` : showType(part));
  switch (type.kind) {
    case 'send':
      return `${word} ${grouped(type.payload)}; ${showType(type.next)}`;
    case 'choice': {
      const arms = Object.entries(type.arms).map(([label, arm]) => `|#${label}: ${showType(arm)}`);
      return `${word} of { ${arms.join(' ')} }`;
    }
    case 'sendty':
      return `${word} ${type.variable}; ${showType(type.next)}`;
    case 'variable':
      return word + type.name;
    case 'named':
      return `${word}${type.definition.name}(${showType(type.argument)})`;
    default:
      return 'next' in type ? `${word} ${grouped(type.next)}` : word;
  }
}

export const sameType = (a: Type, b: Type) => a.kind === b.kind && a.dual === b.dual && showType(a) === showType(b);
