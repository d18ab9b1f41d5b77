#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { readCache, readUserCache, stampOf, writeUserCache } from './code-cache.ts';

// Starts the command line from a code cache: the one that the build made if this is the same Node, or else the user's
// own, which the first command makes when it is done.

/** A hash of cli.js, which the build fills in. */
declare const BUILD: string;

function findCache(): { stamp?: string; cachedData?: Buffer } {
  try {
    const stamp = stampOf(BUILD);
    // Whoever could replace the package's own cache could replace its code too.
    return { stamp, cachedData: readCache(join(__dirname, 'cli.cache'), stamp) ?? readUserCache(stamp) };
  } catch {
    return {};
  }
}

async function launch(): Promise<void> {
  const { stamp, cachedData } = findCache();
  const filename = join(__dirname, 'cli.js');
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  const { main, warmUp }: typeof import('./main.ts') = script.runInThisContext()(require, __dirname);
  const status = await main(process.argv.slice(2));
  if (stamp && (!cachedData || script.cachedDataRejected)) {
    // Without a cache the next start is slower, and nothing else.
    await writeUserCache(stamp, () => warmUp().then(() => script.createCachedData())).catch(() => {});
  }
  process.exit(status);
}

launch();
