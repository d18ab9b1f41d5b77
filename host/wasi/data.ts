import { printable, quote } from '../../bytecode-spec/errors.ts';
import { type Executable, FIRST_STEP_POSITION, ImageWriter } from '../../engines/image.ts';
import { ERROR } from '../../engines/layout.ts';
import { RunError, type RunLimits, wordsOfFailure } from '../run/errors.ts';

/** The most input that one read takes. */
export const INPUT_PIECE = 65536;

/** Enough for the arguments and results of any one call to WASI. */
const CALL_BYTES = 96;

/** The compiled engine numbers its blocks from the first of these, and the places of its errors from the second. */
const FIRST_POSITIONS = [0, FIRST_STEP_POSITION];

/** After this many positions without a source, there are no more. */
const LONGEST_GAP = 2 ** 18;

/** No character above this one needs an escape. */
const LAST_ESCAPED = 0xe0fff;

const WORDS = { error: 'error: ', quote: '"', newline: '\n', replacement: '\ufffd', io: 'input or output failed' };

/** The addresses of what the shell keeps in memory. A table is a count, and then pairs of a key and a string. */
export interface ShellData {
  readonly call: number;
  readonly input: number;
  readonly words: Readonly<Record<keyof typeof WORDS, number>>;
  /** The start of a message, by position. */
  readonly places: number;
  /** The words of an error by its code, for when the machine gives no text with it and for when it does. */
  readonly reasons: number;
  readonly reasonsWithText: number;
  /** How a quotation writes a character, by code point. */
  readonly escapes: number;
}

type Rows = Iterable<readonly [number, string]>;

function* places({ siteAt }: Executable): Rows {
  for (const first of FIRST_POSITIONS) {
    for (let position = first, last = first; position - last < LONGEST_GAP; position++) {
      const site = siteAt(position);
      if (!site) continue;
      last = position;
      yield [position, new RunError('internal', '', site).message];
    }
  }
}

function* escapes(): Rows {
  for (let code = 0; code <= LAST_ESCAPED; code++) {
    const character = String.fromCodePoint(code);
    if ('"\\'.includes(character) || printable(character) !== character) yield [code, quote(character).slice(1, -1)];
  }
}

/**
 * Puts the shell's buffers and the words of every error after a program's image, where the heap leaves them alone.
 * `quotes` says whether an error of this program can quote some text.
 */
export function addShellData(executable: Executable, limits: RunLimits, quotes: boolean): [Executable, ShellData] {
  const writer = new ImageWriter();
  writer.words(new Uint32Array(executable.image.slice().buffer));
  const buffer = (bytes: number): number => (writer.words(new Uint32Array(bytes / 4 + 1)) + 7) & ~7;
  const table = (rows: Rows): number => {
    const pairs = Array.from(rows, ([key, text]) => [key, writer.string(text)]);
    return writer.words([pairs.length, ...pairs.flat()]);
  };
  const reasons = (hasText: boolean): Rows =>
    Object.values(ERROR).map((error) => [error, wordsOfFailure(error, hasText, limits)[1]]);
  const words = Object.entries(WORDS).map(([name, text]) => [name, writer.string(text)]);
  const data = {
    call: buffer(CALL_BYTES),
    input: buffer(INPUT_PIECE),
    words: Object.fromEntries(words),
    places: table(places(executable)),
    reasons: table(reasons(false)),
    reasonsWithText: table(reasons(true)),
    escapes: table(quotes ? escapes() : []),
  };
  return [{ ...executable, image: writer.finish().image }, data];
}
