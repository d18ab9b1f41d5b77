import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { findServer } from '../../editor/vscode/find-server.ts';
import { version } from '../../package.json';
import { packExtension } from '../../scripts/vsix.ts';
import { folder, WINDOWS } from '../cli/samvm.ts';

describe('the .vsix', async () => {
  const files = unzipSync(await packExtension());
  const text = (name) => Buffer.from(files[posix.normalize(name)]).toString();
  const manifest = JSON.parse(text('extension/package.json'));

  test('describes itself and each of its files', () => {
    const description = text('extension.vsixmanifest');
    expect(description).toContain(`Id="${manifest.name}" Version="${version}" Publisher="${manifest.publisher}"`);
    expect(manifest.version).toBe(version);
    expect(Object.keys(files)).toEqual(expect.arrayContaining(description.match(/(?<=Path=")[^"]+/g)));
    for (const name of Object.keys(files).filter((each) => each !== '[Content_Types].xml')) {
      expect(text('[Content_Types].xml')).toContain(`Extension="${posix.extname(name)}"`);
    }
  });

  test('holds the grammar and the configuration that its manifest names', () => {
    const { languages, grammars } = manifest.contributes;
    expect(JSON.parse(text(`extension/${grammars[0].path}`)).scopeName).toBe(grammars[0].scopeName);
    expect(JSON.parse(text(`extension/${languages[0].configuration}`)).comments.lineComment).toBe('//');
    expect(manifest.activationEvents).toEqual([`onLanguage:${languages[0].id}`]);
  });

  test('holds a client that needs nothing but VS Code and Node', () => {
    const { cwd, write } = folder({ 'extension.js': text(`extension/${manifest.main}`) });
    write('node_modules/vscode.js', 'module.exports = new Proxy({}, { get: () => class {} });');
    const client = createRequire(join(cwd, 'index.js'))('./extension.js');
    expect(client).toMatchObject({ activate: expect.any(Function), deactivate: expect.any(Function) });
  });
});

describe.skipIf(WINDOWS)('the server', () => {
  const SCRIPT = 'node_modules/samvm/dist/samvm.cjs';
  const commandFor = (workspace) => {
    const { command, args } = findServer({ setting: '', isTrusted: true, ...workspace });
    return [command, ...args];
  };

  test("is the project's own, also from a folder below, unless that is not trusted", () => {
    const { cwd } = folder({ [SCRIPT]: '' });
    const folders = [folder().cwd, join(cwd, 'packages/a')];
    expect(commandFor({ folders })).toEqual([process.execPath, join(cwd, SCRIPT), 'lsp', '--stdio']);
    expect(commandFor({ folders, isTrusted: false })).toEqual(['samvm', 'lsp', '--stdio']);
    expect(commandFor({ folders: [] })).toEqual(['samvm', 'lsp', '--stdio']);
  });

  test('is what the setting says, if it says anything', () => {
    const { cwd } = folder({ [SCRIPT]: '' });
    const startOf = (setting) => commandFor({ setting, folders: [cwd] }).slice(0, -2);
    expect(startOf('my-samvm')).toEqual(['my-samvm']);
    expect(startOf('/opt/my tools/samvm')).toEqual(['/opt/my tools/samvm']);
    expect(startOf('dist/samvm.cjs')).toEqual([process.execPath, join(cwd, 'dist/samvm.cjs')]);
  });
});
