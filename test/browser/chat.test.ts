import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { project, ROOT } from '../library/project.ts';
import { launchChromium } from './harness.ts';

const { folder, samvm, typeErrors } = project();
let [browser, server, address]: [Browser?, ChildProcess?, string?] = [];

beforeAll(async () => {
  cpSync(join(ROOT, 'examples/chat'), folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules/@types'));
  for (const name of ['ws', '@types/ws', '@types/node']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  expect(samvm(['build', 'chat.clls'])).toEqual({ status: 0, stdout: '', stderr: '' });
  server = spawn(process.execPath, ['server.js', '0'], { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
  address = String((await once(server.stdout, 'data'))[0]).trim();
  browser = await launchChromium();
});
afterAll(async () => {
  server?.kill();
  await browser?.close();
});

async function guest(name: string) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(address);
  const say = async (text: string) => {
    await page.fill('#text', text);
    await page.press('#text', 'Enter');
  };
  await say(name);
  await expect.poll(() => page.textContent('#name')).toMatch(/ #\d+$/);
  const lastLines = (count: number) =>
    expect.poll(async () =>
      (await page.locator('li').allTextContents()).slice(-count).map((line) => line.replace(/ #\d+/, '')),
    );
  return { page, say, lastLines, notice: () => expect.poll(() => page.textContent('#notice')) };
}

test('guests hear each other, a newcomer gets the latest lines, and what they write stays text', async () => {
  const markup = '<img src=x onerror="document.title=1">é😀';
  const [ada, bob] = [await guest('Ada'), await guest('<b>Bob</b>')];
  await ada.say('hello');
  await bob.lastLines(1).toEqual(['Ada: hello']);
  await bob.say(markup);
  await ada.lastLines(1).toEqual([`<b>Bob</b>: ${markup}`]);
  await bob.page.close();
  const eve = await guest(' ');
  await eve.say('late');
  for (const { lastLines, page } of [ada, eve]) {
    await lastLines(3).toEqual(['Ada: hello', `<b>Bob</b>: ${markup}`, 'Guest: late']);
    expect(await page.locator('#lines img, #lines b').count()).toBe(0);
  }
});

test('the logic refuses a line, and an oversized message ends only its sender', async () => {
  const [ada, bob] = [await guest('Ada'), await guest('Bob')];
  await bob.say('x'.repeat(501));
  await bob.notice().toBe('A line has at most 500 characters, and that has 501.');
  await bob.say('x'.repeat(5000));
  await bob.notice().toContain('far too long');
  await ada.say('still here');
  await ada.lastLines(1).toEqual(['Ada: still here']);
});

test.each([
  ['binary', { binary: true }, 1003],
  ['not UTF-8', { binary: false }, 1007],
])('a message that is %s ends only its sender', async (kind, options, code) => {
  const ada = await guest('Ada');
  const socket = new WebSocket(address.replace('http', 'ws'));
  await once(socket, 'open');
  socket.send('Mallory');
  socket.send(Buffer.of(0xff), options);
  expect((await once(socket, 'close'))[0]).toBe(code);
  await ada.say(kind);
  await ada.lastLines(1).toEqual([`Ada: ${kind}`]);
});

test("another site's page is not let in", async () => {
  const socket = new WebSocket(address.replace('http', 'ws'), { origin: 'https://elsewhere.invalid' });
  await expect(once(socket, 'open')).rejects.toThrow('401');
});

test('the server follows the declared protocol', () => {
  expect(samvm(['types', 'chat.clls', '-o', 'chat.d.ts']).status).toBe(0);
  expect(typeErrors(['server.js', 'page.js'], { allowJs: true, skipLibCheck: true })).toEqual([]);
});
