import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Script } from 'node:vm';
import { stampOf, writeCache } from '../cli/code-cache.ts';

// Makes the code cache that the package comes with. The argument is the hash of cli.js.

const filename = resolve('dist/cli.js');
const script = new Script(readFileSync(filename, 'latin1'), { filename });
const { warmUp }: typeof import('../cli/main.ts') = script.runInThisContext()(require, resolve('dist'));
writeCache('dist/cli.cache', stampOf(process.argv[2]), 0o644, () => warmUp().then(() => script.createCachedData()));
