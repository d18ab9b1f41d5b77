import { type BigIntStats, closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { codeOf } from './failure.ts';

/** More than any limit on source or bytecode, so that the compiler or the loader is the one to refuse. */
export const MOST_BYTES = 40 * 1024 * 1024;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  EBADF: 'it is not open for writing',
  EFBIG: 'the file is larger than the system allows',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the path is too long',
  ELOOP: 'its symbolic links form a loop',
  ERR_INVALID_ARG_VALUE: 'that is not a path',
};

export const reasonFor = (error: unknown): string => REASONS[codeOf(error) ?? ''] ?? (error as Error).message;

/** What tells a file from all others, by whatever name it is reached. */
const identityOf = ({ dev, ino }: BigIntStats): string => `${dev} ${ino}`;

/** The path of each file that has been read, by its identity. */
const pathsRead = new Map<string, string>();

/** The path by which the command has read this file, if it has. */
export const readAs = (file: BigIntStats): string | undefined => pathsRead.get(identityOf(file));

/** Reads at most `MOST_BYTES`, so that even an endless device ends. Throws an error whose message is the reason. */
export function readBounded(path: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    pathsRead.set(identityOf(fstatSync(descriptor, { bigint: true })), path);
    const pieces: Uint8Array[] = [];
    for (let total = 0; total < MOST_BYTES; ) {
      const piece = Buffer.allocUnsafe(Math.max(65536, total));
      const length = readSync(descriptor, piece);
      if (length === 0) break;
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    return Buffer.concat(pieces);
  } catch (error) {
    throw new Error(reasonFor(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
