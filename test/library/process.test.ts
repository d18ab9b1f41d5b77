import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { project, ROOT } from './project.ts';

// What only the built package, in a process of its own, can show.

const { node } = project();

const PRELUDE = `
import { compile } from 'samvm';
const { program } = await compile(\`
  proc unsafe_rec busy(n: ~int) { if n == 0 { () } else { cpar { () || busy(n - 1) } } };;
  proc idle(c: send lint; recv ~lint; lint) {
    letc done: close { busy(1000000); close done }; wait done;
    send c(1); recv c(n); let c n
  };;
  proc nap() { sleep 30; println("awake"); () };;\`);
`;

test.each([1, 2])('a session that waits for JavaScript does not keep Node alive, on %i workers', (workers) => {
  const script = `const run = await program.start('idle', [], { workers: ${workers} });
    console.log((await run.endpoints[0].receive())[0]);`;
  expect(node(PRELUDE + script)).toEqual({ status: 0, stdout: '1\n', stderr: '' });
});

test('a sleeping program keeps Node alive', () => {
  const script = "program.run({ entry: 'nap' }).then(({ output }) => process.stdout.write(output));";
  expect(node(PRELUDE + script)).toEqual({ status: 0, stdout: 'awake\n', stderr: '' });
});

test('disposing of a run frees its memory, though the run and its endpoints are kept', () => {
  const script = `
    let memory;
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(size) { super(size); memory = new WeakRef(this); }
    };
    const isFreed = async () => { await new Promise(setImmediate); gc(); return memory.deref() === undefined; };
    globalThis.run = await program.start('idle');
    globalThis.kept = await run.endpoints[0].receive();
    const before = await isFreed();
    await run.dispose();
    console.log(before, await isFreed());`;
  expect(node(PRELUDE + script, '--expose-gc')).toEqual({ status: 0, stdout: 'false true\n', stderr: '' });
});

test('the two entries share their classes and programs', () => {
  const script = `
    import * as all from 'samvm';
    import * as runtime from 'samvm/runtime';
    const program = await runtime.load((await all.compile('println(1); ();;')).bytecode);
    console.log(Object.keys(runtime).join(), all.RunError === runtime.RunError, all.disassemble(program).includes('println'));`;
  expect(node(script).stdout).toBe('BytecodeError,ProtocolError,RunError,load true true\n');
});

test.each([
  ['dist/runtime.js', 80_000],
  ['dist/index.js', 150_000],
  ['dist/node/runtime.js', 80_000],
  ['dist/node/index.js', 150_000],
])('%s with all that a short run loads is at most %i bytes gzipped', (entry, most) => {
  const files = new Set([join(ROOT, entry)]);
  let total = 0;
  for (const file of files) {
    const text = readFileSync(file, 'utf8');
    total += gzipSync(text).length;
    for (const [, name] of text.matchAll(/(?:from|import)"\.\/([\w-]+\.js)"/g)) files.add(join(file, '..', name));
  }
  expect(files.size).toBeGreaterThan(1);
  expect(total).toBeLessThanOrEqual(most);
});
