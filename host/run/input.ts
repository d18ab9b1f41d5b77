import { isBytes } from '../realms.ts';

export type InputChunk = string | Uint8Array;

/** A program's standard input: all of it, or its pieces. Pieces are asked for only when the program needs more. */
export type Input = InputChunk | Iterable<InputChunk> | AsyncIterable<InputChunk>;

const PIECE = 65536;
const utf8 = new TextEncoder();

/** The input as pieces of UTF-8 that are neither empty nor large. */
export async function* readInput(input: Input = ''): AsyncGenerator<Uint8Array, undefined> {
  for await (const chunk of typeof input === 'string' || isBytes(input) ? [input] : input) {
    const bytes = typeof chunk === 'string' ? utf8.encode(chunk) : chunk;
    if (!isBytes(bytes)) throw new TypeError('input must come as strings or Uint8Arrays');
    for (let at = 0; at < bytes.length; at += PIECE) yield bytes.subarray(at, at + PIECE);
  }
}
