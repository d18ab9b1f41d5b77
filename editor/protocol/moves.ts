import type { Environment } from '../../frontend/check/environment.ts';
import type { Typing } from '../../frontend/check/findings.ts';
import { dual, formatType, isDual, isValueKind, type Type } from '../../frontend/type-tools.ts';

// A session type as a state of its protocol. A `move` is an action that the type allows next.

export type Action =
  | 'close'
  | 'wait'
  | 'send'
  | 'recv'
  | 'select'
  | 'case'
  | 'serve'
  | 'call'
  | 'affine'
  | 'use'
  | 'discard'
  | 'cell'
  | 'take'
  | 'release'
  | 'empty'
  | 'put'
  | 'sendty'
  | 'recvty'
  | 'let'
  | 'read'
  | 'fwd';

/** A type, with the names of its variables by number. */
export interface State {
  readonly type: Type;
  readonly variables: readonly string[];
}

export interface Move {
  readonly action: Action;
  /** Of a `select` or a `case`. */
  readonly label?: string;
  /** The type of what is sent, received or stored, as the holder writes it. */
  readonly payload?: Type;
  /** Undefined if the move finishes the session. After `serve` and `call`, it is that of the new session. */
  readonly next?: State;
}

export function stateOf({ type, typeVariables }: Typing): State {
  return { type, variables: typeVariables.map(({ text }) => text) };
}

export function textOf({ types }: Environment, { type, variables }: State): string {
  return formatType(types, type, variables);
}

export function movesOf({ types }: Environment, { type, variables }: State): Move[] {
  const head = types.head(type);
  const { kind, labels, parts, index } = types.node(head);
  const writes = !isDual(head);
  const part = (at: number): State => ({ type: types.part(head, at), variables });
  const usage = (which: 'state' | 'statel'): State => ({ type: dual(types.make(which, parts, index)), variables });
  if (isValueKind(kind)) return [{ action: writes ? 'let' : 'read', payload: type & ~1 }];
  switch (kind) {
    case 'close':
      return [{ action: writes ? 'close' : 'wait' }];
    case 'send':
      return [{ action: writes ? 'send' : 'recv', payload: part(0).type, next: part(1) }];
    case 'choice':
      return labels.map((label, at) => ({ action: writes ? 'select' : 'case', label, next: part(at) }));
    case 'bang':
      return [{ action: writes ? 'serve' : 'call', next: part(0) }];
    case 'affine':
      return writes ? [{ action: 'affine', next: part(0) }] : [{ action: 'use', next: part(0) }, { action: 'discard' }];
    case 'state':
      if (writes) return [{ action: 'cell', payload: parts[0] }];
      return [{ action: 'take', payload: dual(parts[0]), next: usage('statel') }, { action: 'release' }];
    case 'statel':
      return [writes ? { action: 'empty' } : { action: 'put', payload: parts[0], next: usage('state') }];
    case 'sendty': {
      const payload = types.variable(variables.length);
      const next = { type: types.open(head, payload), variables: [...variables, freshName('X', variables)] };
      return [{ action: writes ? 'sendty' : 'recvty', payload, next }];
    }
    default:
      return [{ action: 'fwd' }];
  }
}

/** `base`, or that with the first number that makes it none of `taken`. */
export function freshName(base: string, taken: Iterable<string>): string {
  const names = new Set(taken);
  let name = base;
  for (let number = 2; names.has(name); number++) name = base + number;
  return name;
}
