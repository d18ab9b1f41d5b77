import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const SAMVM = fileURLToPath(new URL('../../dist/samvm.cjs', import.meta.url));

/** Copies the command, without the library's folders. */
export function copyCommand(to: string) {
  mkdirSync(to, { recursive: true });
  for (const file of readdirSync(dirname(SAMVM), { withFileTypes: true })) {
    if (file.isFile()) cpSync(join(dirname(SAMVM), file.name), join(to, file.name));
  }
}

/** Tests that need a POSIX shell or its signals are skipped here. */
export const WINDOWS = process.platform === 'win32';

/** A folder with these files, for the length of one test, and the ways to run the command line in it. */
export function folder(files: Record<string, string | Uint8Array> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'samvm-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const write = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const finish = (command: string, args: string[], input: string | Uint8Array) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, input, encoding: 'utf8', timeout: 100_000 });
    return { status, stdout, stderr };
  };
  return {
    cwd,
    write,
    read: (name: string) => readFileSync(join(cwd, name)),
    list: () => readdirSync(cwd).sort(),
    /** A string is split at its spaces. */
    samvm: (args: string | string[], input: string | Uint8Array = '') =>
      finish(process.execPath, [SAMVM, ...(typeof args === 'string' ? args.split(' ').filter(Boolean) : args)], input),
    /** Runs a script in which `samvm` is a command. */
    shell: (script: string) =>
      finish('sh', ['-c', `node=$0 cli=$1; samvm() { "$node" "$cli" "$@"; }\n${script}`, process.execPath, SAMVM], ''),
    start(args: string) {
      const child = spawn(process.execPath, [SAMVM, ...args.split(' ')], { cwd });
      onTestFinished(() => void child.kill('SIGKILL'));
      let stderr = '';
      child.stderr.on('data', (piece) => {
        stderr += piece;
      });
      const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, stderr }));
      const nextOutput = async () => String((await once(child.stdout, 'data'))[0]);
      return { child, ended, nextOutput };
    },
  };
}

export const success = (stdout: string) => ({ status: 0, stdout, stderr: '' });
