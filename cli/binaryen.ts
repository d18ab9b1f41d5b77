import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { usageError } from './arguments.ts';
import { EXIT, Failure } from './failure.ts';
import { reasonFor } from './files.ts';

// Node's modules for this are loaded on demand, so that no other command pays for them.

const FEATURES = ['bulk-memory', 'sign-ext', 'nontrapping-float-to-int', 'mutable-globals', 'multivalue'].map(
  (name) => `--enable-${name}`,
);

/** An engine moves a function to its optimised code only between calls, so the program must not be inlined into `_start`. */
const OPTIMISATIONS = ['-O2', '--one-caller-inline-max-function-size', '40', '--strip-debug'];

const EXPORTS = ['_start', 'memory'];

/** Before this one, wasm-merge takes a memory that one module exports and another imports for two. */
const OLDEST_RELEASE = 125;

function releaseIn(folder: string): number {
  return Number.parseInt(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version, 10);
}

/** The folder of Binaryen's tools, from the package beside samvm or else the one that the current folder would import. */
async function findTools(): Promise<string> {
  const { createRequire } = await import('node:module');
  const found = [__dirname, process.cwd()]
    .flatMap((folder) => createRequire(join(folder, 'index.js')).resolve.paths('binaryen') ?? [])
    .map((packages) => join(packages, 'binaryen'))
    .filter((folder) => existsSync(join(folder, 'bin', 'wasm-merge')));
  const usable = found.find((folder) => releaseIn(folder) >= OLDEST_RELEASE);
  if (usable) return join(usable, 'bin');
  if (found.length === 0)
    usageError('--target wasm needs the package binaryen; install it with `npm install binaryen`');
  const tooOld = `--target wasm needs binaryen ${OLDEST_RELEASE} or later, and ${found[0]} is ${releaseIn(found[0])}`;
  return usageError(`${tooOld}; update it with \`npm install binaryen@latest\``);
}

function temporaryFolderIn(parent: string): string {
  try {
    return mkdtempSync(join(parent, 'samvm-'));
  } catch (error) {
    const advice = `set ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} to another`;
    throw new Failure(EXIT.failed, `cannot make a temporary folder in ${parent}: ${reasonFor(error)}; ${advice}`);
  }
}

/** Links modules that import each other by these names into one optimised WASI command. */
export async function linkCommand(modules: Record<string, Uint8Array | string>): Promise<Uint8Array> {
  const [tools, { spawnSync }, { tmpdir }] = await Promise.all([
    findTools(),
    import('node:child_process'),
    import('node:os'),
  ]);
  const cwd = temporaryFolderIn(tmpdir());
  const run = (tool: string, ...args: string[]): void => {
    const { status, signal, error, stderr } = spawnSync(process.execPath, [join(tools, tool), ...args, ...FEATURES], {
      cwd,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (status === 0) return;
    const reason = error?.message ?? signal ?? String(stderr).trim().slice(0, 1000);
    throw new Failure(EXIT.failed, `Binaryen's ${tool} in ${tools} failed: ${reason}`);
  };
  try {
    for (const [name, content] of Object.entries(modules)) writeFileSync(join(cwd, name), content);
    writeFileSync(join(cwd, 'roots'), JSON.stringify(EXPORTS.map((name) => ({ name, export: name, root: true }))));
    const inputs = Object.keys(modules).flatMap((name) => [name, name]);
    run('wasm-merge', ...inputs, '--rename-export-conflicts', '-o', 'merged');
    run('wasm-metadce', 'merged', '--graph-file', 'roots', '-o', 'trimmed');
    run('wasm-opt', 'trimmed', ...OPTIMISATIONS, '-o', 'optimised');
    return readFileSync(join(cwd, 'optimised'));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
