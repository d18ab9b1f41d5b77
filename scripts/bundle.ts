import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { minify } from 'vite';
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
  supported: { 'dynamic-import': false },
};

/** Both entries of the library share their chunks, so a program or an error from one is known to the other. */
const LIBRARY: BuildOptions = {
  ...COMMON,
  entryPoints: ['host/index.ts', 'host/runtime.ts'],
  format: 'esm',
  splitting: true,
};

/** Vite's minifier picks names that compress better than esbuild's, which makes the download 3% smaller. */
async function bundleLibrary(platform: 'browser' | 'node', outdir: string): Promise<void> {
  const { outputFiles } = await build({ ...LIBRARY, platform, outdir, write: false });
  mkdirSync(outdir, { recursive: true });
  for (const { path, text } of outputFiles) {
    const { code, errors } = await minify(path, text, { module: true, compress: { target: 'es2022' } });
    if (errors.length > 0) throw new Error(`${path}: ${errors[0].message}`);
    writeFileSync(path, code);
  }
}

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

/** The large texts that few commands need. Each becomes a file of its own. */
const TEXTS_APART = ['checked-machine', 'std'];

/** The scripts of cli/scripts.ts, by name. */
const SCRIPTS = { run: 'cli/main-run.ts', cli: 'cli/main.ts', compiler: 'engines/compiled/compile.ts' };

/** What the command has in place of each module that it loads with `import()`, so that only those who need it pay. */
const STAND_INS: Record<string, string> = {
  'tools.ts': "module.exports = require('./tools.cjs');",
  'compile.ts': "module.exports = require('./cli/cold-code.ts').withUsualCompilers(() => loadScript('compiler'));",
  'starter.ts': "throw new Error('the command starts no sessions');",
  ...Object.fromEntries(TEXTS_APART.map((name) => [`${name}.ts`, `export default require('./${name}.cjs').default;`])),
};

const APART: Plugin = {
  name: 'apart',
  setup({ onResolve, onLoad }): void {
    onResolve({ filter: /\/embedded\.ts$/ }, () => ({ path: resolve('cli/machine-files.ts') }));
    onResolve({ filter: /^\./ }, ({ kind, path, namespace }) => {
      if (namespace === 'apart') return path.endsWith('.cjs') ? { path, external: true } : { path: resolve(path) };
      return kind === 'dynamic-import' && basename(path) in STAND_INS
        ? { path: basename(path), namespace: 'apart' }
        : null;
    });
    onLoad({ filter: /./, namespace: 'apart' }, ({ path }) => ({ contents: STAND_INS[path] }));
  },
};

async function bundleCommand(): Promise<void> {
  const texts = TEXTS_APART.map((name) => `generated/${name}.ts`);
  await build({ ...COMMON_JS, entryPoints: texts, outdir: 'dist', outExtension: { '.js': '.cjs' } });
  await build({
    ...COMMON_JS,
    entryPoints: SCRIPTS,
    plugins: [APART],
    minify: !process.env.SAMVM_DEBUG,
    banner: { js: '(function (require, __dirname, loadScript) { "use strict"; const module = {};' },
    footer: { js: 'return module.exports; })' },
    outdir: 'dist',
  });
  const hasher = createHash('sha256');
  for (const name of Object.keys(SCRIPTS)) {
    escapeToAscii(`dist/${name}.js`);
    hasher.update(readFileSync(`dist/${name}.js`));
  }
  const hash = hasher.digest('hex');
  for (const file of ['cli/warm-up.clls', 'generated/release.wasm', 'generated/shared.wasm']) {
    cpSync(file, `dist/${basename(file)}`);
  }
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
    bundleLibrary('browser', 'dist'),
    bundleLibrary('node', 'dist/node'),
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
