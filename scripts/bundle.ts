import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';

const COMMON: BuildOptions = {
  bundle: true,
  minify: true,
  target: 'es2022',
  logLevel: 'warning',
  legalComments: 'none',
};

/** Both entries of the library share one chunk, so a program or an error from one is known to the other. */
const LIBRARY: BuildOptions = {
  ...COMMON,
  entryPoints: ['host/index.ts', 'host/runtime.ts'],
  format: 'esm',
  splitting: true,
};

/** The launcher reads the command line as Latin-1, for speed, and esbuild leaves regular expressions unescaped. */
function escapeToAscii(file: string): void {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/[\x80-\uffff]/g, escaped));
}

/** Everything in dist/. */
export async function bundle(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  cpSync('generated/types', 'dist/types', { recursive: true });
  await Promise.all([
    build({ ...LIBRARY, platform: 'browser', outdir: 'dist' }),
    build({ ...LIBRARY, platform: 'node', outdir: 'dist/node' }),
    build({
      ...COMMON,
      entryPoints: ['cli/launcher.ts'],
      platform: 'node',
      format: 'cjs',
      minify: false,
      outfile: 'dist/samvm.cjs',
    }),
    // The launcher evaluates this to a function. Node's loader of ES modules would add 10 ms to every run.
    build({
      ...COMMON,
      entryPoints: ['cli/main.ts'],
      platform: 'node',
      format: 'cjs',
      minify: !process.env.SAMVM_DEBUG,
      supported: { 'dynamic-import': false },
      banner: { js: '(function (require, __dirname) { "use strict"; const module = {};' },
      footer: { js: 'return module.exports; })' },
      outfile: 'dist/cli.js',
    }),
  ]);
  escapeToAscii('dist/cli.js');
  chmodSync('dist/samvm.cjs', 0o755);
  // V8 takes a cache only with the flags that it was made with, so a plain Node makes it.
  await build({
    ...COMMON,
    entryPoints: ['scripts/code-cache.ts'],
    platform: 'node',
    format: 'cjs',
    outfile: 'generated/code-cache.cjs',
  });
  execFileSync(process.execPath, ['generated/code-cache.cjs'], { stdio: ['ignore', 'ignore', 'inherit'] });
}
