import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { scratch } from './scratch.ts';

// The command line is three SCRIPTS, each with a code cache: `run` for that command, `cli` for the others, and `compiler`,
// the compiled engine, which many runs do without. The text of each is a function, since Node's loader of ES modules would add 10 ms to every run.

function readText(file: string): string {
  const descriptor = openSync(file, 'r');
  const bytes = scratch(fstatSync(descriptor).size);
  const length = readSync(descriptor, bytes);
  closeSync(descriptor);
  return bytes.toString('latin1', 0, length);
}

export class Scripts {
  /** The scripts that had to be compiled from their text, by name. */
  readonly uncached = new Map<string, Script>();

  constructor(
    private readonly folder: string,
    private readonly findCache: (name: string) => Buffer | undefined,
    private readonly requireInFolder: (name: string) => unknown,
  ) {}

  /** Gives the exports of a script. Each is loaded once. */
  load(name: string): unknown {
    const filename = join(this.folder, `${name}.js`);
    const text = readText(filename);
    const cachedData = this.findCache(name);
    const script = new Script(text, { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) this.uncached.set(name, script);
    return script.runInThisContext()(this.requireInFolder, this.folder, (other: string) => this.load(other));
  }
}
