import { type Dirent, existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import type { Disk } from '../analysis/workspace.ts';

/** A project may be opened at the root of a whole disk. */
const MOST_FOLDERS = 10_000;

/** The file system. A name that is no absolute path is that of a buffer which was never saved. */
export class FileSystem implements Disk {
  /** The folders of the project. */
  roots: readonly string[] = [];

  read(path: string): Uint8Array | undefined {
    if (!this.exists(path)) return undefined;
    const status = statSync(path);
    // To read a pipe or a device could block the server for ever.
    if (!status.isFile()) throw new Error(status.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    if (status.size > SOURCE_LIMITS.bytes) throw new Error(`it is larger than ${SOURCE_LIMITS.bytes} bytes`);
    return readFileSync(path);
  }

  exists(path: string): boolean {
    return isAbsolute(path) && existsSync(path);
  }

  realPath(path: string): string {
    if (!isAbsolute(path)) return path;
    // A file that is not saved yet has the real path that it will get.
    const folder = dirname(path);
    for (const [existing, rest] of [
      [path, ''],
      [folder, basename(path)],
    ]) {
      try {
        return join(realpathSync.native(existing), rest);
      } catch {}
    }
    return join(path);
  }

  list(): string[] {
    const files: string[] = [];
    const folders = [...this.roots];
    for (let at = 0; at < Math.min(folders.length, MOST_FOLDERS); at++) {
      for (const entry of entriesOf(folders[at])) {
        const { name } = entry;
        if (name.startsWith('.') || name === 'node_modules') continue;
        if (entry.isDirectory()) folders.push(join(folders[at], name));
        else if (name.endsWith('.clls')) files.push(join(folders[at], name));
      }
    }
    return files;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
