import type { FunctionDefinition } from './expression-terms.ts';
import type { Goal } from './goal.ts';
import type { Definition, Process, ProcessGroup } from './terms.ts';
import type { TypeDefinition } from './types.ts';
import type { ScalarKind, ValueType } from './value-types.ts';

/**
 * `paper` has only the paper's calculus, and `sequential` all but threads. With `threads` the set of printed lines is
 * the same under every schedule. With `races`, it may depend on the order in which threads use cells and the input.
 */
export const PROFILES = ['paper', 'sequential', 'threads', 'races'] as const;
export type Profile = (typeof PROFILES)[number];

/** What all the goals and expressions of one program share. */
export interface Derivation {
  readonly profile: Profile;
  /** Whether it may go beyond CLASS, with more values, functions, blocks and loops. */
  readonly extended: boolean;
  /** After this many steps and parts of expressions, it does only what its types ask for. */
  readonly size: number;
  /** The chance of a print before a step, and of a failure where one could be left in. */
  readonly chatter: number;
  readonly risk: number;
  /** The weights of cells among the types, and of steps on values and of known shapes among the steps. */
  readonly cells: number;
  readonly data: number;
  readonly shapes: number;
  /** What the input is made of. */
  readonly scans: Exclude<ScalarKind, 'string'>;
  /** The value types that it mostly uses. With few of them, a value of the right type is often at hand. */
  readonly palette: readonly ValueType[];
  /** The recursive types that random types may name. */
  readonly types: TypeDefinition[][];
  /** The processes that are derived like `main`. They may all call each other. */
  readonly definitions: Definition[];
  /** Those of them that are made for one purpose, by that purpose. */
  readonly drivers: Map<string, Definition>;
  /** The types and the processes of the known shapes. */
  readonly protocols: Set<TypeDefinition>;
  readonly combinators: ProcessGroup[];
  readonly functions: FunctionDefinition[][];
  /** The functions of the known shapes, which only those may call. */
  readonly shapeFunctions: FunctionDefinition[];
  readonly shapesUsed: string[];
  fresh(prefix: string): string;
  /** Notes a part of the program by a number, and says whether shrinking has left it its full size. */
  grows(id: number): boolean;
  /** Applies typing rules until the goal is met. */
  solve(goal: Goal): Process;
}
