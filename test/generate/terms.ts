import {
  type Expression,
  eachExpression,
  type FunctionDefinition,
  type Iteration,
  type Local,
  partsOfIteration,
} from './expression-terms.ts';
import type { Type, TypeDefinition } from './types.ts';
import type { ScalarKind } from './value-types.ts';

// Generated programs. No two binders of a term have the same name; only its source hides one name with another.

export interface Binder {
  readonly name: string;
  readonly type: Type;
}

/** What is sent, stored or passed. */
export type Payload = Readonly<
  | { kind: 'closure'; binder: Binder; body: Process }
  | { kind: 'name'; name: string }
  | { kind: 'value'; value: Expression }
>;

/**
 * A compound form holds its left side, and the statements that follow it are its right side. The source does not show a
 * statement that is `inferred`.
 */
export type Statement = { readonly inferred?: boolean } & Readonly<
  | { kind: 'end' | 'resume' }
  | { kind: 'print' | 'println' | 'eprint' | 'eprintln' | 'assert' | 'fail' | 'sleep'; value: Expression }
  | { kind: 'if'; value: Expression; body: Process }
  | { kind: 'par' | 'cpar'; body: Process }
  | { kind: 'sshare' | 'share' | 'shareL' | 'shareR'; name: string; body: Process }
  /** The type is that of the left side. */
  | { kind: 'cut' | 'letc' | 'ccut'; binder: Binder; body: Process }
  | { kind: 'close' | 'wait' | 'why' | 'affine' | 'use' | 'discard' | 'release' | 'empty'; name: string }
  | { kind: 'unfold' | 'unreachable'; name: string }
  | { kind: 'send' | 'cell' | 'put'; name: string; payload: Payload }
  | { kind: 'select'; name: string; label: string }
  | { kind: 'sendty'; name: string; type: Type }
  | { kind: 'recv' | 'serve' | 'call' | 'take'; name: string; binder: Binder }
  | { kind: 'case'; name: string; arms: Readonly<Record<string, Process>> }
  | { kind: 'recvty'; name: string; variable: string }
  | { kind: 'fwd' | 'fwd!'; name: string; other: string }
  | { kind: 'let' | 'let!'; name: string; value: Expression }
  | { kind: 'scan'; name: string; unit: ScalarKind | 'character' }
  | {
      kind: 'invoke';
      callee: string;
      types: readonly Type[];
      linear: readonly Payload[];
      servers: readonly Expression[];
    }
  /** `for input: T to binder (seed, name; value) { body }`, where `T` is the type of the binder. */
  | { kind: 'for'; input: string; binder: Binder; seed: Payload; name: string; value: Expression; body: Process }
  | { kind: 'local'; local: Local }
  /** The body starts with an `if`, and goes on after the block at each `resume`. */
  | { kind: 'block'; body: Process }
  | { kind: 'loop'; iteration: Iteration; body: Process }
  | { kind: 'continue'; value?: Expression }
>;

export type Process = readonly Statement[];

export interface Definition {
  readonly name: string;
  readonly variables: readonly string[];
  /** Whether the type parameters are written `value A`. */
  readonly overValues?: boolean;
  readonly linear: readonly Binder[];
  readonly servers: readonly Binder[];
  body: Process;
}

/** Processes that may call each other, and those of earlier groups. */
export interface ProcessGroup {
  readonly recursion: 'rec' | 'unsafe_rec' | undefined;
  readonly members: readonly Definition[];
}

/** Each list has its groups in an order in which none needs a later one. */
export interface Term {
  readonly types: readonly (readonly TypeDefinition[])[];
  readonly functions: readonly (readonly FunctionDefinition[])[];
  readonly processes: readonly ProcessGroup[];
  readonly main: Process;
  readonly input: string;
  readonly args: readonly string[];
}

export const END: Statement = { kind: 'end' };
export const RESUME: Statement = { kind: 'resume' };

export const valuePayload = (value: Expression): Payload => ({ kind: 'value', value });
export const namePayload = ({ name }: { name: string }): Payload => ({ kind: 'name', name });

function payloadsOf(statement: Statement): readonly Payload[] {
  if (statement.kind === 'invoke') return statement.linear;
  return 'payload' in statement ? [statement.payload] : 'seed' in statement ? [statement.seed] : [];
}

/** The expressions of a statement itself, without those of the processes inside it. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  const given = payloadsOf(statement).flatMap((payload) => (payload.kind === 'value' ? [payload.value] : []));
  if (statement.kind === 'invoke') return [...given, ...statement.servers];
  if (statement.kind === 'local') return [statement.local.value];
  if (statement.kind === 'loop') return partsOfIteration(statement.iteration);
  return 'value' in statement && statement.value ? [...given, statement.value] : given;
}

/** The left side, the branches or the body of a statement. */
export function bodiesOf(statement: Statement): readonly Process[] {
  return 'body' in statement ? [statement.body] : 'arms' in statement ? Object.values(statement.arms) : [];
}

/** Adds to `names` all those that a process uses. */
export function mentions(process: Process, names = new Set<string>()): Set<string> {
  const note = (part: Expression) => 'name' in part && names.add(part.name);
  for (const statement of process) {
    if ('name' in statement) names.add(statement.name);
    if ('other' in statement) names.add(statement.other);
    for (const body of bodiesOf(statement)) mentions(body, names);
    for (const value of expressionsOf(statement)) eachExpression(value, note);
    for (const payload of payloadsOf(statement)) {
      if (payload.kind === 'closure') mentions(payload.body, names);
      else if (payload.kind === 'name') names.add(payload.name);
    }
  }
  return names;
}
