import { BytecodeError } from '../../bytecode-spec/errors.ts';
import type { Span } from '../source.ts';
import type { Environment } from './environment.ts';
import type { Log } from './log.ts';

/**
 * Runs a check, and gives its result if it gets to its end. A limit that it passes is reported at `place`, which is a
 * function if that depends on how far the check has come.
 */
export function withinLimits<Result>(
  { types, work }: Environment,
  log: Log,
  place: Span | (() => Span),
  check: () => Result,
): Result | undefined {
  try {
    return log.attempt(check);
  } catch (error) {
    if (!(error instanceof BytecodeError)) throw error;
    // Once the table of types is full, every later definition would fail in the same way.
    if (types.isFull) work.giveUp();
    const hint = types.isFull ? 'the types here may keep growing as they unfold' : undefined;
    const span = typeof place === 'function' ? place() : place;
    log.add({ severity: 'error', span, message: error.message, hint, isLimit: true });
    return undefined;
  }
}
