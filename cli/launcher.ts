#!/usr/bin/env node
import { lstatSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { readCache, readUserCache, stampOf, writeUserCache } from './code-cache.ts';
import { Scripts } from './scripts.ts';

// Starts the command line from its code caches: those that the build made if this is the same Node, or else the user's
// own, which the first command makes when it is done.

/** A hash of the scripts, which the build fills in. */
declare const BUILD: string;

function findCache(name: string): Buffer | undefined {
  try {
    const stamp = stampOf(BUILD, name);
    // Whoever could replace the package's own cache could replace its code too.
    return readCache(join(__dirname, `${name}.cache`), stamp) ?? readUserCache(stamp);
  } catch {
    return undefined;
  }
}

async function launch(): Promise<void> {
  const scripts = new Scripts(__dirname, findCache, require);
  const args = process.argv.slice(2);
  const { main, warmUp } = scripts.load(args[0] === 'run' ? 'run' : 'cli') as typeof import('./main.ts');
  const status = await main(args);
  let warm: Promise<void> | undefined;
  try {
    for (const [name, script] of scripts.uncached) {
      await writeUserCache(stampOf(BUILD, name), async () => {
        warm ??= warmUp();
        await warm;
        return script.createCachedData();
      });
    }
  } catch {
    // Without a cache the next start is slower, and nothing else.
  }
  process.exit(status);
}

// Under `--preserve-symlinks-main`, this file has the place of the link to it, where none of the others are.
if (lstatSync(__filename).isSymbolicLink()) require(realpathSync(__filename));
else launch();
