#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

// Starts the command line from V8's cache of its compiled code, which the build made. A cache from another version of
// Node is refused by V8, and the script is then compiled as usual.

function readCache(): Buffer | undefined {
  try {
    return readFileSync(join(__dirname, 'cli.cache'));
  } catch {
    return undefined;
  }
}

const filename = join(__dirname, 'cli.js');
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readCache() });
const { main }: typeof import('./main.ts') = script.runInThisContext()(require, __dirname);
main(process.argv.slice(2)).then((status) => process.exit(status));
