import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { afterAll, expect } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'dist/samvm.cjs');

/** A folder outside the checkout, which is removed after the tests. If `linked`, it can import the built package. */
export function project(linked = true) {
  const folder = mkdtempSync(join(tmpdir(), 'samvm-project-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  write('package.json', '{ "type": "module", "private": true }');
  if (linked) {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules/samvm'), 'junction');
  }
  const run = (command: string, args: string[], input = '', timeout = 60_000) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, input, encoding: 'utf8', timeout });
    return { status, stdout, stderr };
  };
  return {
    folder,
    write,
    run,
    install(...packages: string[]) {
      const { status, stderr } = run(
        'npm',
        ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages],
        '',
        800_000,
      );
      expect(status, stderr).toBe(0);
    },
    samvm: (args: string[], input?: string) => run(process.execPath, [CLI, ...args], input),
    node: (script: string, ...flags: string[]) =>
      run(process.execPath, [...flags, '--input-type=module', '-e', script]),

    /** The errors of a strict TypeScript project, those in the declarations that it imports included. */
    typeErrors(files: string[], settings: object = {}) {
      const defaults = { strict: true, noEmit: true, target: 'es2022', module: 'nodenext', types: [] };
      const { options } = ts.convertCompilerOptionsFromJson(
        { ...defaults, skipDefaultLibCheck: true, ...settings },
        folder,
      );
      const paths = files.map((file) => join(folder, file));
      return ts.getPreEmitDiagnostics(ts.createProgram(paths, options)).map(({ file, start = 0, messageText }) => {
        const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
        return `${file?.fileName}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
      });
    },
  };
}
