import { BytecodeError } from '../../bytecode-spec/errors.ts';
import type { Span } from '../source.ts';
import type { Environment } from './environment.ts';
import type { Log } from './log.ts';

/** Runs a check, and says whether it got to its end. A limit that it passes is reported at `place`. */
export function withinLimits({ types, work }: Environment, log: Log, place: () => Span, check: () => void): boolean {
  try {
    return log.passes(check);
  } catch (error) {
    if (!(error instanceof BytecodeError)) throw error;
    // Once the table of types is full, every later definition would fail in the same way.
    if (types.isFull) work.giveUp();
    const hint = types.isFull ? 'the types here may keep growing as they unfold' : undefined;
    log.add({ severity: 'error', span: place(), message: error.message, hint, isLimit: true });
    return false;
  }
}
