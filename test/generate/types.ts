import type { ValueType } from './value-types.ts';

/** A session type. `dual` turns `send` into `recv` and so on; the parts are as the holder of the endpoint sees them. */
export type Type = { readonly dual: boolean } & (
  | { readonly kind: 'close' }
  /** `lint`, `lbool` and `lstring` are the linear ones. */
  | { readonly kind: 'value'; readonly value: ValueType; readonly linear: boolean }
  | { readonly kind: 'send'; readonly payload: Type; readonly next: Type }
  | { readonly kind: 'choice'; readonly arms: Readonly<Record<string, Type>> }
  | { readonly kind: 'bang' | 'affine' | 'state' | 'statel'; readonly next: Type }
  | { readonly kind: 'sendty'; readonly variable: string; readonly next: Type }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'named'; readonly definition: TypeDefinition; readonly argument: Type }
);

/** A recursive type with the one parameter `PARAMETER`. */
export interface TypeDefinition {
  readonly name: string;
  body: Type;
}

export const PARAMETER = 'E';
export const CLOSE: Type = { kind: 'close', dual: false };
export const variable = (name: string): Type => ({ kind: 'variable', name, dual: false });
export const bang = (next: Type): Type => ({ kind: 'bang', next, dual: false });

export const sends = (payload: Type, next: Type): Type => ({ kind: 'send', payload, next, dual: false });
export const receives = (payload: Type, next: Type): Type => ({ kind: 'send', payload, next, dual: true });
export const providing = (value: ValueType, linear = false): Type => ({ kind: 'value', value, linear, dual: false });
export const reading = (value: ValueType): Type => dual(providing(value));

export function instance(definition: TypeDefinition, argument: Type): Type {
  return { kind: 'named', definition, argument, dual: false };
}

/** The value that an endpoint reads, if that is all that it does. */
export const valueRead = (type: Type) => (type.kind === 'value' && type.dual ? type.value : undefined);

/** Such an endpoint is read as soon as it is bound, and its value may be copied. */
export const isCopyable = (type: Type) => type.kind === 'value' && type.dual && !type.linear;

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

/** Two types have the same key if they are written alike. */
export function keyOfType(type: Type): string {
  const word = (type.dual ? '~' : '') + type.kind;
  switch (type.kind) {
    case 'value':
      return `${word} ${type.linear} ${type.value.text}`;
    case 'send':
      return `${word} ${keyOfType(type.payload)}; ${keyOfType(type.next)}`;
    case 'choice':
      return `${word} {${Object.entries(type.arms).map(([label, arm]) => `${label} ${keyOfType(arm)}`)}}`;
    case 'sendty':
      return `${word} ${type.variable} ${keyOfType(type.next)}`;
    case 'variable':
      return `${word} ${type.name}`;
    case 'named':
      return `${word} ${type.definition.name} ${keyOfType(type.argument)}`;
    default:
      return 'next' in type ? `${word} ${keyOfType(type.next)}` : word;
  }
}

export const sameType = (a: Type, b: Type) => a.kind === b.kind && a.dual === b.dual && keyOfType(a) === keyOfType(b);
