import { isBytes } from '../realms.ts';

export type InputChunk = string | Uint8Array;

/** A program's standard input: all of it, or its pieces. Pieces are asked for only when the program needs more. */
export type Input = InputChunk | Iterable<InputChunk> | AsyncIterable<InputChunk>;

const PIECE = 65536;
const utf8 = new TextEncoder();
const FIRST_HALF = /[\ud800-\udbff]/;

function hasChunks(input: Input): input is Exclude<Input, InputChunk> {
  return typeof input !== 'string' && !isBytes(input) && (Symbol.iterator in Object(input) || mayBeLate(input));
}

function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += PIECE) yield bytes.subarray(at, at + PIECE);
}

/** The input as pieces of UTF-8 that are neither empty nor large. */
export async function* readInput(input: Input = ''): AsyncGenerator<Uint8Array, undefined> {
  // The first half of a surrogate pair at the end of a string waits for the second.
  let half = '';
  for await (const chunk of hasChunks(input) ? input : [input]) {
    if (typeof chunk === 'string') {
      const text = half + chunk;
      half = FIRST_HALF.test(text.slice(-1)) ? text.slice(-1) : '';
      yield* piecesOf(utf8.encode(half ? text.slice(0, -1) : text));
    } else if (isBytes(chunk)) {
      if (half) yield utf8.encode(half);
      half = '';
      yield* piecesOf(chunk);
    } else throw new TypeError('input must come as strings or Uint8Arrays');
  }
  if (half) yield utf8.encode(half);
}

/** Whether a piece may take any time to come. */
export const mayBeLate = (input: Input | undefined): boolean => Symbol.asyncIterator in Object(input);

/** Reads the input of a run, one piece at a time, while the run does other things. @internal */
export class InputReader {
  readonly mayBeLate: boolean;
  isReading = false;
  private readonly pieces: AsyncGenerator<Uint8Array, undefined>;
  private outcome: PromiseSettledResult<Uint8Array> | undefined;

  constructor(input: Input | undefined) {
    this.mayBeLate = mayBeLate(input);
    this.pieces = readInput(input);
  }

  get hasArrived(): boolean {
    return this.outcome !== undefined;
  }

  startReading(onArrival: () => void): void {
    this.isReading = true;
    const piece = this.pieces.next().then(({ value }) => value ?? new Uint8Array());
    Promise.allSettled([piece]).then(([outcome]) => {
      this.outcome = outcome;
      onArrival();
    });
  }

  /** The piece that has arrived, which is empty at the end of the input. Throws if the reading did. */
  take(): Uint8Array {
    const outcome = this.outcome as PromiseSettledResult<Uint8Array>;
    this.outcome = undefined;
    this.isReading = false;
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  }

  /** It does not wait, since a read that is still going on must not hold up the end of the run. */
  close(): void {
    this.pieces.return(undefined).catch(() => {});
  }
}
