import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

// Builds each case of a conformance file as a WASI module, runs that, and checks what it does.

const USAGE = 'usage: npm run test:wasi -- CASES.json [--level NAME] [--only PATTERN]';
const SECONDS = 120;
const POSITION = /\.clls:\d+:\d+/;

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));

function node(args: string[], input: string | Uint8Array = '') {
  const options = {
    input,
    encoding: 'utf8',
    timeout: 1000 * SECONDS,
    killSignal: 'SIGKILL',
    maxBuffer: 2 ** 26,
  } as const;
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { exit: status ?? signal, stdout, stderr };
}

/** A case that is only checked ends with its build. */
function outcomeOf(test, home: string, module: string) {
  const entry = test.entry ? ['--entry', test.entry] : [];
  const built = node([
    here('../../dist/samvm.cjs'),
    'build',
    resolve(home, test.file),
    ...entry,
    '--target',
    'wasm',
    '-o',
    module,
  ]);
  if (built.exit !== 0 || test.command === 'check') return built;
  return node(['--no-warnings', here('run.mjs'), module], test.stdin ? readFileSync(resolve(home, test.stdin)) : '');
}

function faultOf(test, { exit, stdout, stderr }): string | undefined {
  const excerpt = (text: string) => JSON.stringify(text.slice(0, 200));
  const ordered = (text: string) => (test.order === 'any' ? text.split('\n').sort().join('\n') : text);
  if (!(test.exit ?? [0]).includes(exit)) return `exit ${exit}: ${excerpt(stderr)}`;
  if (exit !== 0 && !POSITION.test(stderr)) return `no position in ${excerpt(stderr)}`;
  if (test.stderr && !new RegExp(test.stderr).test(stderr)) return `no /${test.stderr}/ in ${excerpt(stderr)}`;
  if (test.stdout !== undefined && ordered(stdout) !== ordered(test.stdout)) {
    return `printed ${excerpt(stdout)}, not ${excerpt(test.stdout)}`;
  }
  const hash = createHash('sha256').update(ordered(stdout)).digest('hex');
  return test.sha256 && hash !== test.sha256 ? `the output has another hash: ${excerpt(stdout)}` : undefined;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { level: { type: 'string' }, only: { type: 'string', default: '' } },
});
if (positionals.length !== 1) {
  console.error(USAGE);
  process.exit(2);
}
const [file] = positionals;
// A case with `from` is in another repository.
const chosen = JSON.parse(readFileSync(file, 'utf8')).filter(
  (test) => !test.from && (!values.level || test.level === values.level) && new RegExp(values.only).test(test.file),
);
const scratch = mkdtempSync(join(tmpdir(), 'samvm-'));
let failed = 0;
try {
  for (const [index, test] of chosen.entries()) {
    const fault = faultOf(test, outcomeOf(test, dirname(file), join(scratch, `${index}.wasm`)));
    if (fault === undefined) continue;
    failed++;
    console.log(`FAIL ${test.file}: ${fault}`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
console.log(`as WASI modules: ${chosen.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || chosen.length === 0 ? 1 : 0;
