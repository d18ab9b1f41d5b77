import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { stampOf, writeCache } from '../cli/code-cache.ts';
import { Scripts } from '../cli/scripts.ts';

// Makes the code caches that the package comes with. The argument is the hash of the scripts.

async function makeCaches(build: string): Promise<void> {
  const scripts = new Scripts(resolve('dist'), () => undefined, createRequire(resolve('dist/samvm.cjs')));
  for (const name of ['cli', 'run']) await (scripts.load(name) as typeof import('../cli/main.ts')).warmUp();
  for (const [name, script] of scripts.uncached) {
    writeCache(`dist/${name}.cache`, stampOf(build, name), script.createCachedData());
  }
}

makeCaches(process.argv[2]);
