import {
  accessSync,
  type BigIntStats,
  chmodSync,
  chownSync,
  closeSync,
  constants,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { isNodesOwn } from './descriptors.ts';
import { codeOf, EXIT, Failure } from './failure.ts';
import { NOT_OPEN, readAs, reasonFor } from './files.ts';
import { ClosedPipe, writeOut, writeTo } from './io.ts';

/** The folders in which a name stands for one of this process's descriptors. /dev/stdout is a link into one. */
const DESCRIPTORS = ['/dev/fd', `/proc/${process.pid}/fd`, `/proc/${process.pid}/task/${process.pid}/fd`];

const PERMISSIONS = 0o7777n;

/** Follows symbolic links to a descriptor, or to a file, which need not exist. The system has found no loop in them. */
function destinationOf(path: string): string | number {
  const folder = realpathSync.native(dirname(path));
  if (DESCRIPTORS.includes(folder) && /^\d+$/.test(basename(path))) return Number(basename(path));
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const target = readlinkSync(path);
  // `join` would take `..` away by its text, which is wrong after a linked folder.
  return destinationOf(isAbsolute(target) ? target : `${folder}/${target}`);
}

/** Writes beside the file and then renames, so that the file is either whole or as it was. */
function replace(path: string, bytes: Uint8Array, existing: BigIntStats | undefined): void {
  const temporary = join(realpathSync.native(dirname(path)), `.samvm-${process.pid}-${Date.now()}.tmp`);
  try {
    // The new content of a private file is never open to others.
    writeFileSync(temporary, bytes, { flag: 'wx', mode: existing ? 0o600 : 0o666 });
    if (existing) {
      chownSync(temporary, Number(existing.uid), Number(existing.gid));
      chmodSync(temporary, Number(existing.mode & PERMISSIONS));
    }
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Writes into the file itself. What goes past its old end is written first, so a full disk leaves it as it was. */
function overwrite(path: string, bytes: Uint8Array, oldSize: number): void {
  const descriptor = openSync(path, 'r+');
  const write = (from: number, to: number): void => {
    for (let at = from; at < to; ) at += writeSync(descriptor, bytes, at, to - at, at);
  };
  let size = oldSize;
  try {
    write(oldSize, bytes.length);
    write(0, Math.min(oldSize, bytes.length));
    size = bytes.length;
  } finally {
    ftruncateSync(descriptor, size);
    closeSync(descriptor);
  }
}

function refuseInput(path: string): void {
  const existing = statSync(path, { throwIfNoEntry: false, bigint: true });
  const input = existing?.isFile() ? readAs(existing) : undefined;
  if (input !== undefined) throw new Error(`it is the input file${input === path ? '' : ` ${input}`}`);
}

function writeFile(path: string, bytes: Uint8Array): void {
  const existing = statSync(path, { throwIfNoEntry: false, bigint: true });
  const destination = destinationOf(path);
  if (typeof destination === 'number') {
    if (isNodesOwn(destination)) throw new Error(NOT_OPEN);
    return writeTo(destination, bytes);
  }
  if (existing && !existing.isFile()) return writeFileSync(path, bytes);
  // A new file would not have the old one's other names.
  if (existing && existing.nlink > 1) return overwrite(path, bytes, Number(existing.size));
  try {
    replace(destination, bytes, existing);
  } catch (error) {
    // The file may be writable though it is another user's, lies in another's folder, or is mounted by itself.
    if (!existing || !['EACCES', 'EPERM', 'EBUSY', 'EINVAL', 'EROFS'].includes(codeOf(error) ?? '')) throw error;
    overwrite(path, bytes, Number(existing.size));
  }
}

/** `allow` throws if the file must not be written. */
function writeIfAllowed(path: string, bytes: Uint8Array, allow: (path: string) => void): void {
  try {
    allow(path);
    writeFile(path, bytes);
  } catch (error) {
    throw error instanceof ClosedPipe ? error : new Failure(EXIT.usage, `cannot write ${path}: ${reasonFor(error)}`);
  }
}

/** Writes what `-o` names, which keeps its mode, its owner and its links. `-` is standard output. */
export function writeWhole(path: string, content: Uint8Array | string): void {
  if (path === '-') return writeOut(content);
  writeIfAllowed(path, typeof content === 'string' ? Buffer.from(content) : content, refuseInput);
}

/** Gives a file that was read a new content in the same way, unless it is read-only. */
export function rewriteWhole(path: string, bytes: Uint8Array): void {
  writeIfAllowed(path, bytes, () => accessSync(path, constants.W_OK));
}
