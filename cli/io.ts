import { fstatSync, readSync, writeSync } from 'node:fs';
import { codeOf } from './failure.ts';

// The standard streams as plain blocking descriptors. Node's stream objects take milliseconds to set up, and they queue
// what a slow reader has not taken, where a blocking write makes the program wait.

/** Standard output's reader has gone, as after `| head`. */
export class ClosedPipe extends Error {}

const RETRY_MILLISECONDS = 2;

let muted = false;

/** From here on, what is written is dropped and standard input is empty. */
export function mute(): void {
  muted = true;
}

export const isMuted = (): boolean => muted;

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

const consoles = new Map<number, NodeJS.WriteStream | undefined>();

/** A console on Windows takes a descriptor's bytes for its legacy code page. Only Node's stream gives it Unicode. */
function windowsConsole(descriptor: number): NodeJS.WriteStream | undefined {
  if (process.platform !== 'win32' || (descriptor !== 1 && descriptor !== 2)) return undefined;
  if (!consoles.has(descriptor)) {
    const name = descriptor === 1 ? 'stdout' : 'stderr';
    const isConsole = fstatSync(descriptor).isCharacterDevice() && process[name].isTTY;
    consoles.set(descriptor, isConsole ? process[name] : undefined);
  }
  return consoles.get(descriptor);
}

/** Waits until the process can exit without cutting off what went to a Windows console. */
export async function consolesWritten(): Promise<void> {
  for (const stream of consoles.values()) if (stream) await new Promise((written) => stream.write('', written));
}

export function writeTo(descriptor: number, content: string | Uint8Array): void {
  if (muted) return;
  const stream = windowsConsole(descriptor);
  if (stream) return void stream.write(content);
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  try {
    for (let at = 0; at < bytes.length; ) at += retrying(() => writeSync(descriptor, bytes, at));
  } catch (error) {
    throw codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET' ? new ClosedPipe() : error;
  }
}

export const writeOut = (content: string | Uint8Array): void => writeTo(1, content);
export const writeError = (text: string): void => writeTo(2, text);

/** Waits for some of standard input, and gives the number of bytes. That is 0 at its end, or if it is closed. */
export function readInto(buffer: Uint8Array): number {
  try {
    return muted ? 0 : retrying(() => readSync(0, buffer));
  } catch (error) {
    if (codeOf(error) === 'EOF' || codeOf(error) === 'EBADF') return 0;
    throw error;
  }
}
