import { readSync, writeSync } from 'node:fs';
import { EXIT, Failure } from './failure.ts';

// The standard streams as plain blocking descriptors. Node's stream objects take milliseconds to set up, and they queue
// what a slow reader has not taken, where a blocking write makes the program wait.

/** Standard output's reader has gone, as after `| head`. */
export class ClosedPipe extends Error {}

const RETRY_MILLISECONDS = 2;
const PIECE = 65536;
const UTF_16: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Another process may have made a descriptor non-blocking, in which case this waits for it. */
function retrying(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  try {
    for (let at = 0; at < bytes.length; ) at += retrying(() => writeSync(descriptor, bytes, at));
  } catch (error) {
    throw codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET' ? new ClosedPipe() : error;
  }
}

export const writeOut = (content: string | Uint8Array): void => writeAll(1, content);
export const writeError = (text: string): void => writeAll(2, text);

function* pieces(): Generator<Uint8Array> {
  for (;;) {
    const buffer = Buffer.allocUnsafe(PIECE);
    let length = 0;
    try {
      length = retrying(() => readSync(0, buffer));
    } catch (error) {
      if (codeOf(error) === 'EISDIR') throw new Failure(EXIT.usage, 'cannot read standard input: it is a folder');
      if (codeOf(error) !== 'EOF' && codeOf(error) !== 'EBADF') throw error;
    }
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}

/** Standard input, read only as far as it is asked for. UTF-16 is known by its byte-order mark, as Windows writes it. */
export function* standardInput(): Generator<Uint8Array | string> {
  const rest = pieces();
  let first: Uint8Array | undefined = rest.next().value;
  if (first?.length === 1 && first[0] >= 0xfe) first = Buffer.concat([first, rest.next().value ?? new Uint8Array()]);
  if (!first) return;
  const encoding = UTF_16[Buffer.from(first.subarray(0, 2)).toString('hex')];
  if (!encoding) {
    yield first;
    yield* rest;
    return;
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (piece?: Uint8Array): string => {
    try {
      return decoder.decode(piece, { stream: piece !== undefined });
    } catch {
      throw new Failure(EXIT.failed, 'standard input starts as UTF-16, but does not go on so; save it as UTF-8');
    }
  };
  yield decode(first);
  for (const piece of rest) yield decode(piece);
  yield decode();
}
