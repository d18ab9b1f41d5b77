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

// A code cache is V8's compiled form of the command line, which starts much sooner than the source. V8 hardly checks
// one, and crashes on a cache that is damaged or comes from a slightly different Node. So the file has a stamp, which
// says exactly what made it, and then the cache twice: to compare the two is far quicker than any checksum in JavaScript.

/** The caches that a user's folder keeps, for the Nodes and the releases of samvm that were used of late. */
const MOST_CACHES = 16;

/** The second copy is compared in pieces of this size, since fresh memory is slow to get. */
const PIECE = 65536;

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

/** The cache in a file, if it is whole, has that stamp, and passes `isTrusted`. */
export function readCache(file: string, stamp: string, isTrusted?: (stats: Stats) => boolean): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const stats = fstatSync(descriptor);
    const start = Buffer.byteLength(stamp);
    const length = (stats.size - start) / 2;
    if (!Number.isInteger(length) || length <= 0 || isTrusted?.(stats) === false) return undefined;
    if (readAt(descriptor, Buffer.allocUnsafe(start), 0).toString() !== stamp) return undefined;
    const cache = readAt(descriptor, Buffer.allocUnsafe(length), start);
    const piece = Buffer.allocUnsafe(PIECE);
    for (let at = 0; at < length; at += PIECE) {
      if (!readAt(descriptor, piece, start + length + at).equals(cache.subarray(at, at + PIECE))) return undefined;
    }
    return cache.length === length ? cache : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Writes beside the file and then renames, so that runs which race each see a whole file or none. */
export async function writeCache(
  file: string,
  stamp: string,
  mode: number,
  make: () => Promise<Buffer>,
): Promise<void> {
  const temporary = `${file}.${process.pid}-${Date.now()}`;
  // To make a cache takes a while, so a folder that cannot be written is found out first.
  writeFileSync(temporary, stamp, { flag: 'wx', mode });
  try {
    const cache = await make();
    writeFileSync(temporary, Buffer.concat([cache, cache]), { flag: 'a' });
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
  return file ? readCache(file, stamp, (stats) => isPrivate(stats) && isPrivate(statSync(dirname(file)))) : undefined;
}

export async function writeUserCache(stamp: string, make: () => Promise<Buffer>): Promise<void> {
  const file = userFile(stamp);
  if (!file) return;
  const folder = dirname(file);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!isPrivate(statSync(folder))) return;
  await writeCache(file, stamp, 0o600, make);
  const caches = readdirSync(folder)
    .filter((name) => /^[0-9a-f]+\.cache/.test(name))
    .map((name) => ({ path: join(folder, name), time: statSync(join(folder, name)).mtimeMs }));
  for (const { path } of caches.sort((a, b) => b.time - a.time).slice(MOST_CACHES)) rmSync(path, { force: true });
}
