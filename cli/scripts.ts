import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

// The command line is two SCRIPTS, each with a code cache: `cli`, and `compiler`, the compiled engine, which many commands
// do without. The text of each is a function, since Node's loader of ES modules would add 10 ms to every run.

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
    const cachedData = this.findCache(name);
    const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) this.uncached.set(name, script);
    return script.runInThisContext()(this.requireInFolder, this.folder, (other: string) => this.load(other));
  }
}
