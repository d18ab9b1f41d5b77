import type { Files, Tally } from '../fuzz/fuzzer.ts';
import type { Profile } from '../generate/derivation.ts';
import type { Shape } from '../generate/shapes/shapes.ts';

// What a long run and its processes say to each other.

/** For each mode: the cases in a batch, which takes about a second, and how many of them a full run checks. */
export const MODES = {
  spec: { batch: 100, full: 100_000 },
  workers: { batch: 10, full: 2500 },
  bytecode: { batch: 2000, full: 1_000_000 },
  source: { batch: 400, full: 100_000 },
  paper: { batch: 100, full: 0 },
  format: { batch: 100, full: 0 },
};

/** Some cases that follow from one seed, whichever process checks them. */
export interface Batch {
  readonly mode: keyof typeof MODES;
  readonly seed: number;
  readonly cases: number;
  /** Those that generated programs are to have. An empty list means the usual mixture. */
  readonly profiles: readonly Profile[];
  readonly shapes: readonly Shape[];
}

export interface Failure {
  readonly message: string;
  readonly files: Files;
}

export interface Report {
  /** How many were checked. */
  readonly cases: number;
  readonly tally: Tally;
  readonly failures: readonly Failure[];
}

/** Failures of one kind likely have one cause: their messages start alike, but for names and numbers. */
export const kindOf = (message: string) =>
  message
    .split('\n')[0]
    .replace(/`[^`]*`|"[^"]*"|\d+/g, '_')
    .slice(0, 120);
