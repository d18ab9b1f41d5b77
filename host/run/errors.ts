import { printable, quote } from '../../bytecode-spec/errors.ts';
import { ERROR } from '../../engines/layout.ts';

/** A place in the source. Lines and columns count from 1, in code points. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

export type RunErrorKind =
  'division' | 'unreachable' | 'input' | 'memory' | 'steps' | 'deadlock' | 'environment' | 'internal';

/** Why a run ended early. The message includes the position, if there is one. */
export class RunError extends Error {
  override readonly name = 'RunError';

  constructor(
    readonly kind: RunErrorKind,
    /** The message without the position. */
    readonly reason: string,
    readonly position?: SourcePosition,
  ) {
    super(position ? `${printable(position.file)}:${position.line}:${position.column}: ${reason}` : reason);
  }
}

export interface RunLimits {
  readonly maxMemory: number;
  readonly maxSteps: number;
}

/** The words for one of the machine's errors. `found` is the input that it is about. */
export function explainFailure(error: number, found: string, limits: RunLimits): [RunErrorKind, string] {
  const instead = found === '' ? 'the input has ended' : `found ${quote(found)}`;
  switch (error) {
    case ERROR.division:
      return ['division', 'division by zero'];
    case ERROR.unreachable:
      return ['unreachable', '`unreachable` was reached'];
    case ERROR.integer:
      return ['input', `expected a 32-bit integer in the input, but ${instead}`];
    case ERROR.boolean:
      return ['input', `expected \`true\` or \`false\` in the input, but ${instead}`];
    case ERROR.encoding:
      return ['input', `the input is not UTF-8, and may be UTF-16 or in a legacy code page: ${instead}`];
    case ERROR.memory:
      return ['memory', `out of memory: the limit is ${limits.maxMemory} bytes`];
    case ERROR.steps:
      return ['steps', `out of steps: the limit is ${limits.maxSteps}`];
    case ERROR.deadlock:
      return ['deadlock', 'deadlock: every thread is blocked'];
    case ERROR.heap:
      return ['internal', 'the checked machine found a fault in the heap'];
    default:
      return ['internal', 'the checked machine found a record that was not ready'];
  }
}
