import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { copyCommand, folder, WINDOWS } from './samvm.ts';

/** Says on standard error whether V8 is given a cache, and pretends to be the Node that PRETEND describes. */
const SPY = `
  const vm = require('node:vm');
  for (const [name, value] of Object.entries(JSON.parse(process.env.PRETEND))) Object.defineProperty(process, name, { value });
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      if (!options.filename.endsWith('run.js')) return;
      process.stderr.write(!options.cachedData ? 'none' : this.cachedDataRejected ? 'rejected' : 'cached');
    }
  };
  require(require('node:path').resolve('dist/samvm.cjs'));`;

const OTHER = { version: 'v20.0.1' };

/** A copy of the command, with a cache folder of its own. */
function install() {
  const { cwd } = folder({ 'spy.cjs': SPY, 'a.clls': 'println(1); ();;' });
  copyCommand(join(cwd, 'dist'));
  const caches = join(cwd, 'home/samvm');
  const args = ['spy.cjs', 'run', 'a.clls'];
  const settings = (pretend: object, env = {}) => ({
    cwd,
    env: { XDG_CACHE_HOME: dirname(caches), PRETEND: JSON.stringify(pretend), ...env },
  });
  return {
    cwd,
    caches,
    userCaches: () => readdirSync(caches).map((name) => join(caches, name)),
    start: (pretend: object) => spawn(process.execPath, args, { ...settings(pretend), stdio: 'ignore' }),
    run(pretend = {}, flags: string[] = [], env = {}) {
      const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, ...args], settings(pretend, env));
      expect([status, String(stdout)]).toEqual([0, '1\n']);
      return String(stderr);
    },
  };
}

function damage(file: string, change: (bytes: Buffer) => Buffer) {
  writeFileSync(file, change(readFileSync(file)));
}

test('the Node that made the caches uses them, and writes nothing', () => {
  const { cwd, run } = install();
  writeFileSync(
    join(cwd, 'a.clls'),
    'fun down(n: int): int { if n > 1 then down(n - 1) else n };; println(down(9)); ();;',
  );
  expect(run()).toBe('cached');
  expect(readdirSync(cwd)).not.toContain('home');
});

test.each([
  ['version', OTHER, [], {}],
  ['V8', { versions: { ...process.versions, v8: '1.0' } }, [], {}],
  ['architecture', { arch: 'other' }, [], {}],
  ['flags', {}, ['--no-deprecation'], {}],
  ['NODE_OPTIONS', {}, [], { NODE_OPTIONS: '--max-old-space-size=999' }],
])('a Node that differs in its %s makes a cache of its own', (_, pretend, flags, env) => {
  const { run } = install();
  expect([run(pretend, flags, env), run(pretend, flags, env)]).toEqual(['none', 'cached']);
});

const cutShort = (bytes: Buffer) => bytes.subarray(0, -1000);

test.each([
  ['cut short', cutShort],
  ['overwritten in the middle', (bytes: Buffer) => bytes.fill(7, 5000, 6000)],
])("a user's cache that is %s is replaced", (_, change) => {
  const { cwd, run, userCaches } = install();
  damage(join(cwd, 'dist/run.cache'), cutShort);
  expect(run()).toBe('none');
  for (const file of userCaches()) damage(file, change);
  expect([run(), run()]).toEqual(['none', 'cached']);
});

test('runs that race leave one whole cache for each script', async () => {
  const { caches, run, start } = install();
  const ends = await Promise.all([1, 2, 3].map(() => once(start(OTHER), 'exit')));
  expect(ends.map(([status]) => status)).toEqual([0, 0, 0]);
  expect([readdirSync(caches).length, run(OTHER)]).toEqual([2, 'cached']);
});

test('a folder that cannot be made costs only the cache', () => {
  const { cwd, run } = install();
  writeFileSync(join(cwd, 'home'), 'a file');
  expect([run(OTHER), run(OTHER)]).toEqual(['none', 'none']);
});

test('only the newest caches are kept', () => {
  const { caches, run } = install();
  mkdirSync(caches, { recursive: true, mode: 0o700 });
  for (let old = 0; old < 20; old++) writeFileSync(join(caches, `${old}.cache`), '');
  expect([run(OTHER), readdirSync(caches).length, run(OTHER)]).toEqual(['none', 16, 'cached']);
});

describe.skipIf(WINDOWS)('a cache is not trusted', () => {
  test('if others can write it or its folder', () => {
    const { caches, run, userCaches } = install();
    run(OTHER);
    for (const file of userCaches()) chmodSync(file, 0o666);
    expect([run(OTHER), ...userCaches().map((file) => statSync(file).mode & 0o777)]).toEqual(['none', 0o600, 0o600]);
    chmodSync(caches, 0o777);
    expect(run(OTHER)).toBe('none');
  });

  test.skipIf(process.geteuid?.() !== 0)("if its folder is another user's", () => {
    const { caches, run } = install();
    run(OTHER);
    chownSync(caches, 12345, 12345);
    expect(run(OTHER)).toBe('none');
  });
});

test.skipIf(WINDOWS)('the command finds its scripts when Node keeps the link that it was started by', () => {
  const { shell } = folder({ 'a.clls': 'println(1); ();;' });
  const result = shell('ln -s "$cli" linked && "$node" --preserve-symlinks-main linked run a.clls');
  expect(result).toEqual({ status: 0, stdout: '1\n', stderr: '' });
});
