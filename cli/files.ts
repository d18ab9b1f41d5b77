import { closeSync, openSync, readSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { EXIT, Failure } from './failure.ts';
import { codeOf } from './io.ts';

/** More than any limit on source or bytecode, so that the compiler or the loader is the one to refuse. */
const MOST_BYTES = 40 * 1024 * 1024;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the path is too long',
  ELOOP: 'its symbolic links form a loop',
  ERR_INVALID_ARG_VALUE: 'that is not a path',
};

export const reasonFor = (error: unknown): string => REASONS[codeOf(error) ?? ''] ?? (error as Error).message;

/** Reads at most `MOST_BYTES`, so that even an endless device ends. Throws an error whose message is the reason. */
export function readBounded(path: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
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

/** Writes beside the file and then renames, so that the file is either whole or as it was. */
export function writeWhole(path: string, content: Uint8Array | string, source: string): void {
  let temporary: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      writeFileSync(path, content);
      return;
    }
    const target = existing ? realpathSync(path) : path;
    if (existing && target === realpathSync(source)) throw new Error('it is the input file');
    temporary = `${target}.${process.pid}.tmp`;
    writeFileSync(temporary, content);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary && codeOf(error) !== 'ENOTDIR' && codeOf(error) !== 'ENAMETOOLONG')
      rmSync(temporary, { force: true });
    throw new Failure(EXIT.usage, `cannot write ${path}: ${reasonFor(error)}`);
  }
}
