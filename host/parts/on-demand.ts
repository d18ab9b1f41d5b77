import type { compileProgram, TooMuchWork } from '../../engines/compiled/compile.ts';
import type { sharedText } from '../run/shared-build.ts';
import type { Starter } from '../sessions/starter.ts';

// The large parts of the runtime that many runs never need. A page fetches each when it is first used.

export function compiledEngine(): Promise<{ compileProgram: typeof compileProgram; TooMuchWork: typeof TooMuchWork }> {
  return import('../../engines/compiled/compile.ts');
}

export function sessions(): Promise<{ Starter: typeof Starter }> {
  return import('../sessions/starter.ts');
}

export function sharedMachine(): Promise<{ sharedText: typeof sharedText }> {
  return import('../run/shared-build.ts');
}
