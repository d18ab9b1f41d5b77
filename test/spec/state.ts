import type { Code } from './code.ts';
import type { Value } from './values.ts';

// The components of the SAM, as in the paper's figure "The SAM".

/** Code in its environment: (E, P). */
export interface Process {
  readonly environment: Environment;
  readonly code: Code;
}

/** x⟨q, E, P⟩y. Everything in the queue was written by `writer`. */
export interface SessionRecord {
  writer: Endpoint;
  reader: Endpoint;
  queue: Item[];
  /** Undefined is the paper's 0: the writer has ended. */
  suspended: Process | undefined;
}

export interface Endpoint {
  readonly kind: 'endpoint';
  /** Only for reading a state back as a process. */
  readonly name: string;
  record: SessionRecord;
}

/** clos(z, E, P), clos!(z, E, P), and the body of an affine session. */
export interface Closure extends Process {
  readonly kind: 'closure' | 'server' | 'affine';
  readonly z: string;
  /** The endpoint on which a server arrived. Only for reading a state back as a process. */
  readonly name?: string;
}

export interface Cell {
  readonly kind: 'cell';
  /** Undefined while it is taken. */
  content: Binding | undefined;
  readonly waiters: ((content: Binding) => Process)[];
}

export type Item =
  | { readonly kind: 'closed' }
  | { readonly kind: 'label'; readonly label: string }
  | { readonly kind: 'type'; readonly positive: boolean }
  | { readonly kind: 'value'; readonly value: Value }
  | Closure
  | Cell;

export type Binding = Endpoint | Item;

export interface Environment {
  /** In the order in which they were bound. */
  readonly names: ReadonlyMap<string, Binding>;
  /** Which call of a server this is. It makes bound names unique, in place of α-conversion. */
  readonly instance: number;
}

/** E{binding/name}, with the code to run in it. */
export function extend({ names, instance }: Environment, name: string, binding: Binding, code: Code): Process {
  return { environment: { names: new Map(names).set(name, binding), instance }, code };
}
