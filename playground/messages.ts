import type { Diagnostic, RunOptions, RunStats, SourcePosition } from '../host/index.ts';
import type { Snapshot } from '../host/observe/stepper.ts';
import type { Piece } from './transcript.ts';

// What the page and its workers say to each other.

export interface Source {
  readonly file: string;
  readonly text: string;
}

/** What the page has open. */
export type Subject = Source | { readonly file: string; readonly bytecode: Uint8Array<ArrayBuffer> };

/** What a program is given: its standard input, and its arguments as one line. */
export interface Given {
  readonly input: string;
  readonly args: string;
}

export type Job = { readonly subject: Subject } & (
  | { readonly kind: 'build'; readonly optimize: boolean }
  | ({ readonly kind: 'run'; readonly optimize: boolean } & Given & Pick<RunOptions, 'engine' | 'workers'>)
  | ({ readonly kind: 'step'; readonly from: number; readonly count: number } & Given)
);

/** A line for a running program, or with no text the end of its input. */
export interface Typed {
  readonly kind: 'typed';
  readonly text?: string;
}

export interface Built {
  readonly kind: 'built';
  readonly diagnostics: readonly Diagnostic[];
  /** The diagnostics as the command line shows them, or why the bytecode was refused. */
  readonly report: string;
  readonly bytecode?: Uint8Array<ArrayBuffer>;
  readonly listing?: string;
}

export type Reply =
  | Built
  | { readonly kind: 'output'; readonly pieces: readonly Piece[]; readonly dropped: boolean }
  | { readonly kind: 'note'; readonly text: string }
  | { readonly kind: 'wantsInput' }
  | { readonly kind: 'ran'; readonly stats: RunStats }
  | { readonly kind: 'snapshots'; readonly snapshots: readonly Snapshot[] }
  | { readonly kind: 'stepped'; readonly more: boolean }
  | { readonly kind: 'failed'; readonly message: string; readonly position?: SourcePosition };
