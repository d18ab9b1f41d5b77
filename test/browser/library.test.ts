import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { compile } from '../../host/index.ts';
import { ISOLATED } from './harness.ts';
import { usePages } from './pages.ts';

const open = usePages();

const HELLO = readFileSync('examples/hello.clls', 'utf8');
const ENGINES = ['interpreter', 'compiled'];

const FORK = `
  proc unsafe_rec sum(out: int, n: ~int, total: ~int) {
    if n == 0 then { let out total } else { sum(out, n - 1, (total + n) % 1000003) }
  };;
  ccut { sum(a, 5000000, 0) |a: ~int| ccut { sum(b, 5000000, 1) |b: ~int| println(a + b); () } };;`;
const FORK_OUTPUT = `${2 * (((5_000_000 * 5_000_001) / 2) % 1_000_003) + 1}\n`;

/** Runs the body of a function in a plain module script, beside dist/, and gives its result or its error. */
async function inPage(body, { headers = {}, files = {} } = {}) {
  const script = `
    const body = async () => { ${body} };
    const result = await body().catch(({ name, kind, message }) => ({ name, kind, message }));
    document.body.append(Object.assign(document.createElement('output'), { textContent: JSON.stringify(result) }));`;
  const index = '<!doctype html><body><script type="module" src="page.js"></script>';
  const site = {
    headers,
    folders: { '/dist/': 'dist' },
    files: { '/index.html': index, '/page.js': script, ...files },
  };
  return JSON.parse(await (await open(site, '/')).textContent('output'));
}

const running = (source, options) => `
  const { compile } = await import('./dist/index.js');
  const { program } = await compile(${JSON.stringify(source)});
  const warnings = [];
  return { ...(await program.run({ ...${JSON.stringify(options)}, onWarning: (text) => warnings.push(text) })), warnings };`;

test.each(ENGINES)('a plain page compiles and runs on the %s engine', async (engine) => {
  const source = readFileSync('examples/statistics.clls', 'utf8');
  expect(await inPage(running(source, { engine, input: '12 7 30 -4 0' }))).toMatchObject({
    engine,
    liveBytes: 0,
    output: expect.stringContaining('count 4, sum 45, mean 11.25, largest 30'),
  });
});

test('a page fetches the compiled engine only for a program that runs for some time', async () => {
  const body = `
    const { load } = await import('./dist/runtime.js');
    const program = await load(await (await fetch('count.sambc')).arrayBuffer());
    const run = async (input) => [
      (await program.run({ input })).engine,
      performance.getEntriesByType('resource').some(({ name }) => name.includes('/compile-')),
    ];
    return [await run('1000'), await run('100000000')];`;
  const source =
    'fun down(n: int): int { if n > 1 then down(n - 1) else n };; letc n: int { scan(n) }; println(down(n)); ();;';
  expect(await inPage(body, { files: { '/count.sambc': (await compile(source)).bytecode } })).toEqual([
    ['interpreter', false],
    ['compiled', true],
  ]);
});

test('samvm/runtime runs a shipped file without fetching the frontend', async () => {
  const body = `
    const { load } = await import('./dist/runtime.js');
    const program = await load(await (await fetch('hello.sambc')).arrayBuffer());
    return (await program.run()).output;`;
  const files = {
    '/hello.sambc': (await compile(HELLO)).bytecode,
    '/dist/index.js': 'throw new Error("the frontend")',
  };
  expect(await inPage(body, { files })).toBe('Hello, world!\n');
});

test('an endless run leaves the event loop free, and a signal ends it', async () => {
  const body = `
    const { compile } = await import('./dist/index.js');
    const { program } = await compile('proc unsafe_rec spin() { spin() };; spin();;');
    return program.run({ signal: AbortSignal.timeout(100) });`;
  expect(await inPage(body)).toMatchObject({ name: 'TimeoutError' });
});

test.each(ENGINES)('an isolated page runs threads on several workers with the %s engine', async (engine) => {
  const counting = `
    let started = 0;
    globalThis.Worker = class extends Worker { constructor(...all) { super(...all); started++; } };
    const result = await (async () => { ${running(FORK, { engine, workers: 3 })} })();
    return { ...result, started };`;
  const expected = { workers: 3, started: 2, output: FORK_OUTPUT, liveBytes: 0, warnings: [] };
  expect(await inPage(counting, { headers: ISOLATED })).toMatchObject(expected);
});

test('a page that is not isolated runs on one worker, and says why', async () => {
  const warnings = [expect.stringMatching(/one worker.*cross-origin isolated/)];
  expect(await inPage(running(FORK, { workers: 2 }))).toMatchObject({ workers: 1, output: FORK_OUTPUT, warnings });
});

test.each(ENGINES)(
  'a policy that forbids WebAssembly is named, and its remedy works, on the %s engine',
  async (engine) => {
    const under = (policy) => inPage(running(HELLO, { engine }), { headers: { 'Content-Security-Policy': policy } });
    expect(await under("script-src 'self'")).toEqual({
      name: 'RunError',
      kind: 'environment',
      message: expect.stringMatching(/Content-Security-Policy.*'wasm-unsafe-eval'/),
    });
    expect(await under("script-src 'self' 'wasm-unsafe-eval'")).toMatchObject({ output: 'Hello, world!\n' });
  },
);

test("Chromium's limit on memories is named, and runs that have ended do not count against it", async () => {
  const body = `
    const { compile } = await import('./dist/index.js');
    const { program } = await compile('proc idle(c: wait) { wait c; () };;');
    const runs = [];
    let refusal;
    while (!refusal && runs.length < 1000) await program.start('idle').then((run) => runs.push(run), (error) => (refusal = error));
    await Promise.all(runs.map((run) => run.dispose()));
    const again = await program.start('idle');
    again.endpoints[0].close();
    return [refusal?.message, (await again.finished).liveBytes];`;
  expect(await inPage(body)).toEqual([expect.stringContaining('Chromium allows about 125 at a time'), 0]);
});

test('a worker that the page refuses is not counted', async () => {
  const headers = { ...ISOLATED, 'Content-Security-Policy': "worker-src 'none'" };
  const source = FORK.replace('println(a + b);', 'sleep 200; $&');
  const warnings = [expect.stringContaining('fewer workers')];
  expect(await inPage(running(source, { workers: 2 }), { headers })).toMatchObject({ workers: 1, warnings });
});

test('a page that runs a small program fetches under 80 KB gzipped', async () => {
  const body = `
    const { load } = await import('./dist/runtime.js');
    await (await load(await (await fetch('hello.sambc')).arrayBuffer())).run();
    return performance.getEntriesByType('resource').flatMap(({ name }) => name.match(/dist\\/.*/) ?? []);`;
  const fetched = await inPage(body, { files: { '/hello.sambc': (await compile(HELLO)).bytecode } });
  expect(fetched).toContain('dist/runtime.js');
  expect(fetched.reduce((total, file) => total + gzipSync(readFileSync(file)).length, 0)).toBeLessThan(80_000);
});
