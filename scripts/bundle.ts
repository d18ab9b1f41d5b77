import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { noticesFor } from './notices.ts';

const COMMON: BuildOptions = {
  bundle: true,
  minify: true,
  target: 'es2022',
  logLevel: 'warning',
  legalComments: 'none',
};

const COMMON_JS: BuildOptions = {
  ...COMMON,
  platform: 'node',
  format: 'cjs',
  conditions: ['one-file'],
  supported: { 'dynamic-import': false },
};

/** Both entries of the library share their chunks, so a program or an error from one is known to the other. */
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

/** The library for a `require` that cannot load an ES module, such as Jest's. */
async function bundleForRequire(): Promise<void> {
  const [{ metafile }] = await Promise.all([
    build({ ...COMMON, entryPoints: ['host/runtime.ts'], format: 'esm', write: false, metafile: true }),
    build({
      ...COMMON_JS,
      entryPoints: ['host/index.ts'],
      inject: ['scripts/node-globals.ts'],
      outfile: 'dist/require/index.js',
    }),
  ]);
  // CommonJS has no shared chunks, so the smaller entry takes its exports from the larger.
  const [{ exports }] = Object.values(metafile.outputs);
  const lines = exports.map((name) => `exports.${name} = require('./index.js').${name};\n`);
  writeFileSync('dist/require/runtime.js', lines.join(''));
  writeFileSync('dist/require/package.json', '{ "type": "commonjs" }\n');
  cpSync('generated/types', 'dist/require/types', { recursive: true });
}

/** Makes the command load cli/tools.ts from a file of its own, when it comes to the `import()`. */
const TOOLS_APART: Plugin = {
  name: 'tools-apart',
  setup: ({ onResolve }) => onResolve({ filter: /^\.\.\/tools\.ts$/ }, () => ({ path: './tools.cjs', external: true })),
};

async function bundleCommand(): Promise<void> {
  // The launcher evaluates this to a function. Node's loader of ES modules would add 10 ms to every run.
  await build({
    ...COMMON_JS,
    entryPoints: ['cli/main.ts'],
    plugins: [TOOLS_APART],
    minify: !process.env.SAMVM_DEBUG,
    banner: { js: '(function (require, __dirname) { "use strict"; const module = {};' },
    footer: { js: 'return module.exports; })' },
    outfile: 'dist/cli.js',
  });
  escapeToAscii('dist/cli.js');
  cpSync('cli/warm-up.clls', 'dist/warm-up.clls');
  const hash = createHash('sha256').update(readFileSync('dist/cli.js')).digest('hex');
  const define = { BUILD: JSON.stringify(hash) };
  await build({ ...COMMON_JS, entryPoints: ['cli/launcher.ts'], define, outfile: 'dist/samvm.cjs' });
  chmodSync('dist/samvm.cjs', 0o755);
  // A cache serves only the flags that it was made with, so a plain Node makes it.
  await build({ ...COMMON_JS, entryPoints: ['scripts/code-cache.ts'], outfile: 'generated/code-cache.cjs' });
  execFileSync(process.execPath, ['generated/code-cache.cjs', hash], {
    env: { ...process.env, NODE_OPTIONS: undefined },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

async function bundleTools(): Promise<void> {
  const outfile = 'dist/tools.cjs';
  const { metafile } = await build({ ...COMMON_JS, entryPoints: ['cli/tools.ts'], outfile, metafile: true });
  writeFileSync('dist/tools-licences.txt', noticesFor(metafile));
}

/** Everything in dist/. */
export async function bundle(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  cpSync('generated/types', 'dist/types', { recursive: true });
  await Promise.all([
    build({ ...LIBRARY, platform: 'browser', outdir: 'dist' }),
    build({ ...LIBRARY, platform: 'node', outdir: 'dist/node' }),
    bundleForRequire(),
    bundleCommand(),
    bundleTools(),
  ]);
}

/** The program of a worker thread, as a string in a module, which a user's bundler leaves as it is. */
export async function bundleHelper(): Promise<void> {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: ['host/threads/helper.ts'],
    globalName: 'helper',
    write: false,
  });
  const text = `(() => {${outputFiles[0].text}return helper.help})()`;
  writeFileSync('generated/helper-source.ts', `export default ${JSON.stringify(text)} as string;\n`);
}
