import { readSync, writeSync } from 'node:fs';

// The standard streams as plain blocking descriptors. Node's stream objects take milliseconds to set up, and they queue
// what a slow reader has not taken, where a blocking write makes the program wait.

/** Standard output's reader has gone, as after `| head`. */
export class ClosedPipe extends Error {}

const RETRY_MILLISECONDS = 2;
const PIECE = 65536;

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

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  try {
    for (let at = 0; at < bytes.length; ) at += retrying(() => writeSync(descriptor, bytes, at));
  } catch (error) {
    throw codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET' ? new ClosedPipe() : error;
  }
}

export const writeOut = (text: string): void => writeAll(1, text);
export const writeError = (text: string): void => writeAll(2, text);

/** Standard input, read only as far as it is asked for. */
export function* standardInput(): Generator<Uint8Array> {
  for (;;) {
    const buffer = Buffer.allocUnsafe(PIECE);
    let length = 0;
    try {
      length = retrying(() => readSync(0, buffer));
    } catch (error) {
      if (codeOf(error) !== 'EOF' && codeOf(error) !== 'EBADF') throw error;
    }
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}
