import { type BigIntStats, closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { codeOf, EXIT, Failure } from './failure.ts';

/** More than any limit on source or bytecode, so that the compiler or the loader is the one to refuse. */
const MOST_BYTES = 40 * 1024 * 1024;
const FIRST_BYTES = 65536;

export const NOT_OPEN = 'it is not open for writing';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  EBADF: NOT_OPEN,
  EFBIG: 'the file is larger than the system allows',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the path is too long',
  ELOOP: 'its symbolic links form a loop',
  ERR_INVALID_ARG_VALUE: 'that is not a path',
};

export const reasonFor = (error: unknown): string => REASONS[codeOf(error) ?? ''] ?? (error as Error).message;

/** The failure to read a path that the user has named, or something below it. */
export function cannotRead(path: string, error: unknown): Failure {
  return new Failure(EXIT.usage, `cannot read ${(error as NodeJS.ErrnoException).path ?? path}: ${reasonFor(error)}`);
}

/** What tells a file from all others, by whatever name it is reached. */
const identityOf = ({ dev, ino }: BigIntStats): string => `${dev} ${ino}`;

/** The path of each file that has been read, by its identity. */
const pathsRead = new Map<string, string>();

/** The path by which the command has read this file, if it has. */
export const readAs = (file: BigIntStats): string | undefined => pathsRead.get(identityOf(file));

/** All that `read` gives before it gives 0 bytes, up to `MOST_BYTES`, so that even an endless device ends. */
export function readToEnd(read: (buffer: Uint8Array) => number): Uint8Array {
  let buffer = Buffer.allocUnsafe(FIRST_BYTES);
  let total = 0;
  while (total < MOST_BYTES) {
    if (total === buffer.length) buffer = Buffer.concat([buffer], Math.min(2 * total, MOST_BYTES));
    const length = read(buffer.subarray(total));
    if (length === 0) break;
    total += length;
  }
  return buffer.subarray(0, total);
}

/** The bytes of a file, as far as `readToEnd` goes. Throws an error whose message is the reason. */
export function readBounded(path: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    pathsRead.set(identityOf(fstatSync(descriptor, { bigint: true })), path);
    return readToEnd((buffer) => readSync(descriptor as number, buffer));
  } catch (error) {
    throw new Error(reasonFor(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
