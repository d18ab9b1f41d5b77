import { printable, quote } from '../../bytecode-spec/errors.ts';
import { ERROR } from '../../engines/layout.ts';

/** A place in the source. Lines and columns count from 1, in code points. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** A copy of a site of the bytecode, for a user who may keep or change it. @internal */
export function positionOf(site: SourcePosition | undefined): SourcePosition | undefined {
  return site && { file: site.file, line: site.line, column: site.column, length: site.length };
}

export type RunErrorKind =
  | 'division'
  | 'range'
  | 'failure'
  | 'unreachable'
  | 'input'
  | 'memory'
  | 'steps'
  | 'deadlock'
  | 'environment'
  | 'internal';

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

/**
 * With an error, the machine gives a text that holds the offending values. A GAP is a character in the words of the error
 * that says where those go and how. A WASI module fills the same gaps with code of its own.
 */
export const GAP = {
  /** The next of the numbers in the text, each of which a space ends. */
  number: '\x01',
  /** The whole text: as a string literal, with only what is unprintable escaped, or as it is. */
  quoted: '\x02',
  printable: '\x03',
  verbatim: '\x04',
} as const;

/** The kind of one of the machine's errors, and its words with their gaps. */
export function wordsOfFailure(error: number, hasText: boolean, limits: RunLimits): [RunErrorKind, string] {
  const instead = hasText ? `found ${GAP.quoted}` : 'the input has ended';
  const { number } = GAP;
  switch (error) {
    case ERROR.division:
      return ['division', 'division by zero'];
    case ERROR.index:
      return ['range', `index ${number} is out of range: the length is ${number}`];
    case ERROR.slice:
      return ['range', `the slice from ${number} to ${number} is out of range: the length is ${number}`];
    case ERROR.key:
      return ['range', `the map has no key ${GAP.printable}`];
    case ERROR.negativeSize:
      return ['range', `the size of an array cannot be negative, but it is ${number}`];
    case ERROR.codePoint:
      return [
        'range',
        `no character has the code point ${number}: they go from 0 to 0x10ffff, but for 0xd800 to 0xdfff`,
      ];
    case ERROR.digits:
      return ['range', `\`fixed\` takes from 0 to 100 digits, not ${number}`];
    case ERROR.failure:
      return ['failure', hasText ? GAP.verbatim : '`fail` was reached'];
    case ERROR.unreachable:
      return ['unreachable', '`unreachable` was reached'];
    case ERROR.integer:
      return ['input', `expected a 32-bit integer in the input, but ${instead}`];
    case ERROR.long:
      return ['input', `expected a 64-bit integer in the input, but ${instead}`];
    case ERROR.float:
      return ['input', `expected a float in the input, but ${instead}`];
    case ERROR.boolean:
      return ['input', `expected \`true\` or \`false\` in the input, but ${instead}`];
    case ERROR.encoding:
      return ['input', `the input is not UTF-8, and may be UTF-16 or in a legacy code page: ${instead}`];
    case ERROR.argument:
      return ['input', `an argument is not UTF-8: ${instead}`];
    case ERROR.hugeSize:
      return ['memory', `out of memory for an array of ${number} elements: the limit is ${limits.maxMemory} bytes`];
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

/** The kind and the reason of one of the machine's errors. `text` is what the machine gave with it. */
export function explainFailure(error: number, text: string, limits: RunLimits): [RunErrorKind, string] {
  const [kind, words] = wordsOfFailure(error, text !== '', limits);
  const numbers = text.split(' ', 3);
  const fill = (character: string): string | undefined => {
    if (character === GAP.number) return numbers.shift();
    if (character === GAP.quoted) return quote(text);
    if (character === GAP.printable) return printable(text);
    return character === GAP.verbatim ? text : character;
  };
  return [kind, Array.from(words, fill).join('')];
}
