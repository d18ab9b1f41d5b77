import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { scratch } from './scratch.ts';

// A code cache is V8's compiled form of a script, which starts much sooner than the source. V8 hardly checks one, and
// crashes on a cache that is damaged or comes from a slightly different Node. So the file starts with a STAMP, which says
// exactly what made it, and with the length of the cache. That is enough for a file of the package, which is as sound as the
// scripts beside it. A user's own file has the cache twice: to compare the two is far quicker than a checksum in JavaScript.

/** The caches that a user's folder keeps, for the Nodes and the releases of samvm that were used of late. */
const MOST_CACHES = 16;

/** The second copy is compared in pieces of this size, since fresh memory is slow to get. */
const PIECE = 65536;

const USER_COPIES = 2;
const LENGTH_DIGITS = 10;
const WRITABLE_BY_OTHERS = 0o022;

/** All that a cache depends on. `build` tells one build of the command line from another. */
export function stampOf(build: string, script: string): string {
  const { version, versions, platform, arch, execArgv, execPath, env } = process;
  // The size tells apart two builds of one version, such as a distribution's and the official one.
  const { size } = statSync(execPath);
  return `${JSON.stringify([build, script, version, versions.v8, platform, arch, size, execArgv, env.NODE_OPTIONS ?? ''])}\n`;
}

function readAt(descriptor: number, buffer: Buffer, position: number): Buffer {
  return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));
}

const headOf = (stamp: string, length: number): Buffer =>
  Buffer.from(`${stamp}${String(length).padStart(LENGTH_DIGITS)}`);

/** The cache in a file that has that stamp, is whole, and passes `isTrusted`. All its `copies` must be the same. */
export function readCache(
  file: string,
  stamp: string,
  copies = 1,
  isTrusted?: (stats: Stats) => boolean,
): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const stats = fstatSync(descriptor);
    const start = Buffer.byteLength(stamp) + LENGTH_DIGITS;
    const length = (stats.size - start) / copies;
    if (isTrusted?.(stats) === false) return undefined;
    if (!readAt(descriptor, Buffer.allocUnsafe(start), 0).equals(headOf(stamp, length))) return undefined;
    const cache = readAt(descriptor, scratch(length), start);
    for (let at = 0, piece = Buffer.allocUnsafe(PIECE); copies > 1 && at < length; at += PIECE) {
      if (!readAt(descriptor, piece, start + length + at).equals(cache.subarray(at, at + PIECE))) return undefined;
    }
    return cache.length === length ? cache : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function writeCache(file: string, stamp: string, cache: Buffer, copies = 1): void {
  writeFileSync(file, Buffer.concat([headOf(stamp, cache.length), ...Array<Buffer>(copies).fill(cache)]));
}

/** Writes beside the file and then renames, so that runs which race each see a whole file or none. */
async function replaceCache(file: string, stamp: string, make: () => Promise<Buffer>): Promise<void> {
  const temporary = `${file}.${process.pid}-${Date.now()}`;
  // To make a cache takes a while, so a folder that cannot be written is found out first.
  writeFileSync(temporary, '', { flag: 'wx', mode: 0o600 });
  try {
    writeCache(temporary, stamp, await make(), USER_COPIES);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** A cache is code, so only the user may have been able to write it. Windows keeps a user's folder private itself. */
function isPrivate({ uid, mode }: Stats): boolean {
  return !process.geteuid || (uid === process.geteuid() && (mode & WRITABLE_BY_OTHERS) === 0);
}

function userFolder(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const inHome = HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const base = [XDG_CACHE_HOME, LOCALAPPDATA, inHome].find((folder) => folder && isAbsolute(folder));
  return base && join(base, 'samvm');
}

/** The user's own cache for a stamp. Two stamps with one hash only replace each other's. */
function userFile(stamp: string): string | undefined {
  let hash = 0;
  for (let at = 0; at < stamp.length; at++) hash = (Math.imul(hash, 31) + stamp.charCodeAt(at)) >>> 0;
  const folder = userFolder();
  return folder && join(folder, `${hash.toString(16)}.cache`);
}

export function readUserCache(stamp: string): Buffer | undefined {
  const file = userFile(stamp);
  if (!file) return undefined;
  return readCache(file, stamp, USER_COPIES, (stats) => isPrivate(stats) && isPrivate(statSync(dirname(file))));
}

export async function writeUserCache(stamp: string, make: () => Promise<Buffer>): Promise<void> {
  const file = userFile(stamp);
  if (!file) return;
  const folder = dirname(file);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!isPrivate(statSync(folder))) return;
  await replaceCache(file, stamp, make);
  const caches = readdirSync(folder)
    .filter((name) => /^[0-9a-f]+\.cache/.test(name))
    .map((name) => ({ path: join(folder, name), time: statSync(join(folder, name)).mtimeMs }));
  for (const { path } of caches.sort((a, b) => b.time - a.time).slice(MOST_CACHES)) rmSync(path, { force: true });
}
