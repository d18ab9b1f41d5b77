import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { afterEach, expect, test, vi } from 'vitest';
import { GLOBAL } from '../../engines/layout.ts';
import { compile, load } from '../../host/index.ts';
import { compileWasm } from '../../host/run/builds.ts';
import { build } from '../machine.ts';
import { CLI, project } from './project.ts';

// Places other than a plain Node or page: other realms, bundlers, and hosts with limits of their own.

const { folder, write, run, node } = project();

afterEach(() => vi.unstubAllGlobals());

const SQUARE = 'letc n: int { scan(n) }; println(n * n); ();;';
const foreign = (bytes: Uint8Array) => runInNewContext('Uint8Array.from(bytes)', { bytes });

test('bytes and promises may come from another realm', async () => {
  const { bytecode } = await compile(foreign(Buffer.from(SQUARE)));
  for (const bytes of [foreign(bytecode), foreign(bytecode).buffer]) {
    const program = await load(bytes);
    expect((await program.run({ input: foreign(Buffer.from('4')) })).output).toBe('16\n');
    const controller = new AbortController();
    const onOutput = () => {
      setTimeout(() => controller.abort('enough'));
      return runInNewContext('new Promise(() => {})');
    };
    await expect(program.run({ input: '4', onOutput, signal: controller.signal })).rejects.toBe('enough');
  }
});

test('text is taken where the global Uint8Array is not that of TextEncoder, as under jsdom', async () => {
  const program = await build(SQUARE);
  vi.stubGlobal('Uint8Array', runInNewContext('Uint8Array'));
  expect((await program.run({ input: '4' })).output).toBe('16\n');
});

test('`require` works where it cannot load an ES module', () => {
  const script = `
    const [all, runtime] = [require('samvm'), require('samvm/runtime')];
    all.compile(${JSON.stringify(SQUARE)}).then(async ({ bytecode }) => {
      const { output } = await (await runtime.load(bytecode)).run({ input: '4' });
      console.log(Object.keys(runtime).join(), all.RunError === runtime.RunError, output.trim());
    });`;
  write('use.cjs', script);
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const stdout = 'BytecodeError,ProtocolError,RunError,load true 16\n';
  expect(run(process.execPath, [...flags, 'use.cjs'])).toEqual({ status: 0, stdout, stderr: '' });
});

const FORK = `
  proc unsafe_rec spin(n: ~int) { if n == 0 { () } else { spin(n - 1) } };;
  cpar { spin(3000000) || spin(3000000) };; println(); ();;`;

test('workers start when the library is bundled for ES2017', () => {
  // The last print holds the run up until the second worker has joined it or has failed, however long that takes.
  write(
    'entry.js',
    `import { compile } from 'samvm';
    let words, warning;
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(size) { super(size); words = new Int32Array(this.buffer); }
    };
    async function onOutput() {
      while (!warning && Atomics.load(words, ${GLOBAL.helpers >> 2}) === 0) await new Promise((go) => setTimeout(go, 5));
    }
    compile(${JSON.stringify(FORK)})
      .then(({ program }) => program.run({ workers: 2, onOutput, onWarning: (text) => (warning = text) }))
      .then((result) => console.log(warning ?? result.workers));`,
  );
  const outfile = join(folder, 'old.mjs');
  const settings = { bundle: true, platform: 'node', format: 'esm', target: 'es2017', keepNames: true } as const;
  buildSync({
    ...settings,
    supported: { 'dynamic-import': true },
    entryPoints: [join(folder, 'entry.js')],
    outfile,
    logLevel: 'error',
  });
  expect(run(process.execPath, [outfile])).toEqual({ status: 0, stdout: '2\n', stderr: '' });
});

test('a host that compiles no WebAssembly is not taken for a page with a policy', async () => {
  const empty = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);
  vi.stubGlobal('WebAssembly', runInNewContext('WebAssembly', {}, { contextCodeGeneration: { wasm: false } }));
  await expect(compileWasm(empty)).rejects.toMatchObject({
    kind: 'environment',
    message: expect.stringMatching(/^this host, like Cloudflare Workers, forbids compiling/),
  });
});

test.each([
  [0, 1, /no room for another WebAssembly memory.*about 125/],
  [100, 2, /cannot reserve \d+ bytes of memory here: set a lower memory limit/],
])('a host that gives at most %i pages of memory is told from others', (pages, workers, message) => {
  const script = `
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(size) { if (size.initial > ${pages}) throw new RangeError('could not allocate memory'); super(size); }
    };
    const { program } = await (await import('samvm')).compile('();;');
    await program.run({ workers: ${workers} }).catch((error) => console.log(error.message));`;
  expect(node(script).stdout).toMatch(message);
});

test.runIf(process.platform === 'linux')('`ulimit -v` is named with its value, and the remedy works', () => {
  write('one.clls', 'println(1); ();;');
  const limited = (options: string) =>
    run('sh', ['-c', `ulimit -v 6000000; ${options} "$0" "$1" run one.clls`, process.execPath, CLI]);
  const { status, stderr } = limited('');
  expect([status, stderr]).toEqual([3, expect.stringContaining('`ulimit -v` allows this process 6000000 KiB')]);
  const remedy = /NODE_OPTIONS=\S+/.exec(stderr)?.[0];
  expect(limited(`XDG_CACHE_HOME=$PWD ${remedy}`)).toEqual({ status: 0, stdout: '1\n', stderr: '' });
});
