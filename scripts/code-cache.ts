import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Script } from 'node:vm';

// Runs the bundled command line on a program that uses most of the language, and saves the code that V8 compiled.

async function makeCache(): Promise<void> {
  const filename = resolve('dist/cli.js');
  const script = new Script(readFileSync(filename, 'latin1'), { filename });
  const { main }: typeof import('../cli/main.ts') = script.runInThisContext()(require, resolve('dist'));
  for (const args of [
    ['build', 'scripts/warm-up.clls', '-o', 'generated/warm-up.sambc'],
    ['run', 'generated/warm-up.sambc', '--engine', 'interpreter'],
    ['run', 'scripts/warm-up.clls'],
  ]) {
    if ((await main(args)) !== 0) process.exit(1);
  }
  writeFileSync('dist/cli.cache', script.createCachedData());
}

makeCache();
