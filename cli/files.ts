import {
  closeSync,
  existsSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { EXIT, Failure } from './failure.ts';
import { codeOf, writeOut } from './io.ts';

/** More than any limit on source or bytecode, so that the compiler or the loader is the one to refuse. */
const MOST_BYTES = 40 * 1024 * 1024;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  EFBIG: 'the file is larger than the system allows',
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

/** Writes beside the file and then renames, so that the file is either whole or as it was. `-` is standard output. */
export function writeWhole(path: string, content: Uint8Array | string, source: string): void {
  if (path === '-') return writeOut(content);
  let temporary: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false, bigint: true });
    if (existing && !existing.isFile()) {
      writeFileSync(path, content);
      return;
    }
    const target = existing ? realpathSync(path) : path;
    const input = statSync(source, { bigint: true });
    if (existing?.ino === input.ino && existing.dev === input.dev) throw new Error('it is the input file');
    temporary = join(dirname(target), `.samvm-${process.pid}.tmp`);
    writeFileSync(temporary, content);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary && existsSync(temporary)) rmSync(temporary);
    throw new Failure(EXIT.usage, `cannot write ${path}: ${reasonFor(error)}`);
  }
}
