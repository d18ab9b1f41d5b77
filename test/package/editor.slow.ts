import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, inject, test } from 'vitest';
import { EditorClient } from '../../bench/editor-client.ts';
import { project, ROOT } from '../library/project.ts';

const { folder, write, install } = project(false);

beforeAll(() => void install(inject('archive')));

test('the language server runs from the installed package', async () => {
  const client = new EditorClient(join(folder, 'node_modules/samvm/dist/samvm.cjs'));
  const uri = pathToFileURL(join(folder, 'unsaved.clls')).href;
  await client.initialize(folder);
  expect(await client.open(uri, 'proc p(x: wait) { () };;')).toHaveLength(1);
  const hover = await client.request('hover', uri, { position: { line: 0, character: 7 } });
  expect(hover.contents.value).toContain('Next: `wait x`');
  expect(await client.stop()).toBe(0);
});

test('Neovim uses it, set up as the manual says', () => {
  write('init.lua', /```lua\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/editors.md'), 'utf8'))[1]);
  write('thé lib.clls', 'proc finish(x: close) { close x };;\n');
  const main = [
    'include "thé lib.clls";;',
    'proc p(x: recv ~int; close) {\tprint("😀"); recv x(n); finsh(x) };;',
    'proc q(y: send int; wait) { () };;',
  ];
  write('my café.clls', `${main.join('\r\n')}\r\n`);
  write('session.lua', readFileSync(join(ROOT, 'test/package/neovim.lua'), 'utf8'));
  const PATH = join(folder, 'node_modules/.bin') + delimiter + process.env.PATH;
  const { stdout, stderr, error } = spawnSync(
    'nvim',
    ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', 'my café.clls', '-c', 'luafile session.lua'],
    {
      cwd: folder,
      env: { ...process.env, PATH, XDG_CACHE_HOME: folder, XDG_STATE_HOME: folder },
      encoding: 'utf8',
      timeout: 600_000,
    },
  );
  expect(error, 'this test needs Neovim on the PATH').toBeUndefined();
  expect(JSON.parse(stdout), stderr).toEqual({
    marked: ['finsh', '()'],
    hover: expect.stringMatching(/x: recv ~int; close.*Next: `recv x\(…\)`/s),
    main: [
      'include "thé lib.clls";;',
      'proc p(x: recv ~int; close) { print("😀"); recv x(n); leave(x) };;',
      'proc q(y: send int; wait) { send y(0); wait y; () };;',
    ],
    definition: ['thé lib.clls', 'proc leave(x: close) { close x };;'],
  });
});
