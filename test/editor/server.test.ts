import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { EditorClient } from '../../bench/editor-client.ts';
import { folder, SAMVM, WINDOWS } from '../cli/samvm.ts';
import { edited, positionIn, sliceOf } from './support.ts';

const LIBRARY = '// Says goodbye.\r\nproc finish(x: close) { close x };;\r\n';

async function project(capabilities = {}) {
  const files = folder({ 'my café/thé lib.clls': LIBRARY });
  const client = new EditorClient(SAMVM);
  onTestFinished(() => void client.server.kill());
  await client.initialize(files.cwd, capabilities);
  const uriOf = (name: string) => pathToFileURL(join(files.cwd, name)).href;
  return { ...files, client, uriOf, library: uriOf('my café/thé lib.clls') };
}

const applied = (text: string, edits) =>
  edited(
    text,
    edits.map(({ range, newText }) => ({ range, text: newText })),
  );

test('every request is answered, in a folder with a space and accents, for CRLF, tabs and emoji', async () => {
  const snippets = { textDocument: { completion: { completionItem: { snippetSupport: true } } } };
  const { client, uriOf, library } = await project(snippets);
  // An editor may spell a URI otherwise than Node does.
  const uri = uriOf('my café/main.clls').replace('main', '%6Dain');
  const text =
    'include "thé lib.clls";;\r\nproc p(x: recv ~int; close) {\r\n\tprint("😀"); recv x(n); finish(x)\r\n};;\r\nproc q(y: wait) { () };;\r\n';
  const at = (piece: string) => ({ position: positionIn(text, text.indexOf(piece)) });
  const ask = (method: string, parameters = {}) => client.request(method, uri, parameters);

  const [problem, ...others] = await client.open(uri, text);
  expect([sliceOf(text, problem.range), problem.relatedInformation[0].location.uri, others]).toEqual(['()', uri, []]);
  expect((await ask('hover', at('x(n)'))).contents.value).toBe(
    '```clls\nx: recv ~int; close\n```\n\nNext: `recv x(…)`.',
  );
  expect((await ask('hover', at('finish'))).contents.value).toContain('Says goodbye.');
  expect(await ask('hover', at('😀'))).toBeNull();
  expect(await ask('definition', at('finish'))).toMatchObject({
    uri: library,
    range: { start: { line: 1, character: 5 } },
  });
  expect(await ask('references', { ...at('finish'), context: { includeDeclaration: false } })).toMatchObject([{ uri }]);
  expect(await ask('documentHighlight', at('x(n)'))).toMatchObject([{ kind: 3 }, { kind: 2 }, { kind: 2 }]);
  expect((await ask('completion', at('()')))[0]).toMatchObject({ label: 'wait y', insertTextFormat: 2 });
  expect((await ask('signatureHelp', at('x)\r'))).signatures[0].parameters).toEqual([{ label: 'x: close' }]);
  expect(await ask('documentSymbol')).toMatchObject([{ name: 'p' }, { name: 'q' }]);
  expect(await client.connection.sendRequest('workspace/symbol', { query: 'fin' })).toMatchObject([
    { location: { uri: library } },
  ]);
  const all = { start: positionIn(text, 0), end: { line: 99, character: 0 } };
  expect(await ask('inlayHint', { range: all })).toMatchObject([{ label: ': ~int', ...at('); finish') }]);

  const { changes } = await ask('rename', { ...at('finish'), newName: 'end' });
  expect(applied(text, changes[uri])).toBe(text.replace('finish', 'end'));
  expect(applied(LIBRARY, changes[library])).toBe(LIBRARY.replace('finish', 'end'));
  await expect(ask('rename', { ...at('finish'), newName: 'q' })).rejects.toThrow('there is a process of that name');
  await expect(ask('prepareRename', at('😀'))).rejects.toThrow('no name');

  const [action] = await ask('codeAction', { range: problem.range, context: { diagnostics: [], only: ['quickfix'] } });
  expect(applied(text, action.edit.changes[uri])).toContain('{\r\n    wait y;\r\n    ()\r\n};;');
  expect(applied(text, await ask('formatting', { options: {} }))).toContain(
    '{ print("😀"); recv x(n); finish(x) };;\r\n',
  );
  expect(await client.stop()).toBe(0);
});

test('errors follow edits, across files that are saved or not', async () => {
  const { client, uriOf, library, write } = await project();
  const uri = uriOf('my café/main.clls');
  const firstLines = async (found) => (await found).map(({ message }) => message.split('\n')[0]);
  expect(await client.open(uri, 'include "thé lib.clls";;\nproc p(x: close) { finish(x) };;')).toEqual([]);
  await client.open(library, LIBRARY);
  const inMain = client.nextDiagnostics(uri);
  const name = { start: { line: 1, character: 5 }, end: { line: 1, character: 11 } };
  expect(await client.edit(library, name, 'renamed')).toEqual([]);
  expect(await firstLines(inMain)).toEqual(['there is no process `finish`']);
  client.connection.sendNotification('textDocument/didClose', { textDocument: { uri: library } });
  expect(await client.nextDiagnostics(uri)).toEqual([]);

  write('my café/thé lib.clls', LIBRARY.replace('close x', 'wait x; ()'));
  client.connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [{ uri: library, type: 2 }] });
  const found = await Promise.all([library, uri].map((each) => firstLines(client.nextDiagnostics(each))));
  expect(found).toEqual([['cannot wait on `x`'], ['this file has an error: cannot wait on `x`']]);
  client.connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
  expect(await Promise.all([library, uri].map((each) => client.nextDiagnostics(each)))).toEqual([[], []]);

  expect(await firstLines(client.open('untitled:Untitled-1', 'nobody();;'))).toEqual(['there is no process `nobody`']);
  expect(await firstLines(client.open(uri, 'include ".";;'))).toEqual([expect.stringContaining('it is a folder')]);
  expect(await client.request('hover', uriOf('none.clls'), { position: name.end })).toBeNull();
});

test.skipIf(WINDOWS)('a file that was opened through a link is the same file', async () => {
  const { client, uriOf, cwd } = await project();
  symlinkSync(join(cwd, 'my café'), join(cwd, 'link'));
  const linked = uriOf('link/thé lib.clls');
  await client.open(linked, 'proc unsaved() { () };;');
  expect(await client.open(uriOf('main.clls'), 'include "my café/thé lib.clls";;\nunsaved();;')).toEqual([]);
  const position = { line: 1, character: 0 };
  expect(await client.request('definition', uriOf('main.clls'), { position })).toMatchObject({ uri: linked });
});

test('the server ends when its editor is gone, and takes no file', async () => {
  const { client, samvm } = await project();
  client.server.stdin.end();
  expect(await once(client.server, 'exit')).toEqual([1, null]);
  expect(samvm('lsp a.clls')).toMatchObject({ status: 2, stderr: 'error: `samvm lsp` takes no file\n' });
});
