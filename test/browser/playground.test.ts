import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { RULES } from '../../engines/layout.ts';
import { load } from '../../host/index.ts';
import { explain } from '../../playground/stepper/rules.ts';
import { ISOLATED } from './harness.ts';
import { usePages } from './pages.ts';

const open = usePages();
const outDir = mkdtempSync(join(tmpdir(), 'samvm-playground-'));

beforeAll(() => build({ root: 'playground', logLevel: 'warn', build: { outDir, emptyOutDir: true } }));
afterAll(() => rmSync(outDir, { recursive: true }));

const ENDLESS = 'proc unsafe_rec count(n: ~int) { println(n); count(n + 1) };; count(0);;';

/** The built playground, from a folder that is not the root of its server. */
async function playground({ headers = ISOLATED, fragment = '', ...options } = {}) {
  const page = await open({ folders: { '/some/folder/': outDir }, headers }, `/some/folder/${fragment}`, options);
  await page.waitForSelector('#step-0');
  const text = (selector) => expect.poll(() => page.textContent(selector));
  const all = (selector) => expect.poll(() => page.locator(selector).allTextContents());
  const type = async (source) => {
    await page.focus('.cm-content');
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.insertText(source);
  };
  const choose = (name) => page.selectOption('#examples', `${name}.clls`);
  // The stepper starts again a moment after an edit, and then records for a while, so an early click may fall short.
  const printedAtTheEnd = () =>
    expect.poll(async () => {
      await page.dispatchEvent('#last', 'click');
      return page.textContent('#printed');
    });
  return { page, text, all, type, choose, printedAtTheEnd };
}

test('every rule has an explanation', () => {
  for (const rule of Object.values(RULES)) expect(explain({ rule, endpoint: 'x' }).join(''), rule).not.toBe('');
});

test("the stepper follows the paper's first trace by keyboard, forwards and backwards", async () => {
  const { page, text, all } = await playground();
  await all('#steps b').toEqual('start SCut S⊗ S1 S⅋ S1 S⊥ S⊥'.split(' '));
  await page.focus('#forward');
  for (const key of ['Enter', 'ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
  await all('.record .chip').toEqual(['clos(y)', '✓']);
  await text('.closure .code').toContain('println("closure"); close y');
  expect((await page.locator('.source-applied').allTextContents()).join('')).toBe('close a');
  await page.keyboard.press('ArrowLeft');
  await text('#applied').toBe('S⊗');
  await all('.record .chip').toEqual(['clos(y)']);
  await page.keyboard.press('End');
  await text('#machine').toContain('(0, ∅)');
  await text('#printed').toBe('sender\nclosure\nreceiver\n');
});

test("the stepper draws the joined queue of the paper's second trace", async () => {
  const { page, text, all, choose } = await playground();
  await choose('paper-forwarding');
  await page.click('#step-9');
  await text('#applied').toBe('Sfwd');
  await all('.record .chip').toEqual(['3', '2']);
});

test('the stepper draws a port between two threads, and explains a turn there', async () => {
  const { page, text, all, type } = await playground();
  await type('ccut { close a |a: wait| wait a; () };;');
  await text('#step-1').toContain('SCutp');
  await page.click('#step-1');
  await all('.box .title').toEqual(['running', 'ready thread', 'concurrent record', 'port']);
  await page.click('#step-3');
  await text('#explanation').toContain('went to the port');
});

test('the stepper goes on through an endless program, and back', async () => {
  const { page, text, type } = await playground();
  await type(ENDLESS);
  await text('#count').toBe('state 1 of 500+');
  await page.click('#last');
  await page.click('#forward');
  await text('#count').toBe('state 501 of 1000+');
  await text('.running .values').toBe('passes n=500');
  await page.click('#back');
  await text('.running .values').toBe('passes n=499');
});

test('errors appear as you type, at their place, and go when mended', async () => {
  const { text, all, type } = await playground();
  await type('println("😀"); close nowhere;;');
  await text('#problems').toContain('nowhere');
  await text('.cm-lintRange-error').toBe('nowhere');
  await text('#machine').toContain('has errors');
  await type('proc main() { () };;');
  await text('#problems').toBe('');
  await all('.token-keyword').toEqual(['proc']);
  await text('#listing').toContain('main');
});

test.each(['interpreter', 'compiled'])('Run uses the %s engine and the Input box', async (engine) => {
  const { page, text, choose, printedAtTheEnd } = await playground();
  await choose('statistics');
  await page.selectOption('#engine', engine);
  await page.fill('#input', '12 7 30 -4 0');
  await page.keyboard.press('Control+Enter');
  await text('#output').toContain('sum 45');
  await text('#figures').toMatch(new RegExp(`transitions in .* peak heap .* ${engine}$`));
  await printedAtTheEnd().toContain('sum 45');
});

test('an example that reads input comes with some', async () => {
  const { page, text, choose } = await playground();
  for (const [name, printed] of [
    ['json-formatter', '"threads": null'],
    ['calculator', 'line 5: division by zero'],
    ['key-value-store', 'there is no river'],
    ['n-body', '-0.169087605'],
  ]) {
    await choose(name);
    await page.click('#run');
    await text('#output').toContain(printed);
  }
});

test('a program imports the standard library and an example', async () => {
  const { page, text, type } = await playground();
  await type('import "std/text";; import "hello.clls";; println(text::upper("straße")); ();;');
  await page.click('#run');
  await text('#output').toBe('STRASSE\n');
});

test('Run asks for input that the box does not have', async () => {
  const { page, text, choose } = await playground();
  await choose('statistics');
  await page.fill('#input', '');
  await page.click('#run');
  await page.fill('#line', '5');
  await page.keyboard.press('Enter');
  await page.click('#end-input');
  await text('#notes').toMatch(/statistics.clls:\d+:\d+: .*the input has ended/);
});

test('the choice of workers holds in an isolated page, and elsewhere says why it cannot', async () => {
  for (const [headers, selector, expected] of [
    [ISOLATED, '#figures', '2 workers'],
    [{}, '#notes', 'cross-origin isolated'],
  ]) {
    const { page, text, choose } = await playground({ headers });
    await choose('bank-account');
    await page.selectOption('#workers', '2');
    await page.click('#run');
    await text('#output').toContain('withdrew 245');
    await text(selector).toContain(expected);
  }
});

test('endless output stays bounded, Stop ends it, and output is only ever text', async () => {
  const { page, text, type } = await playground();
  await type(ENDLESS);
  await page.click('#run');
  await page.waitForSelector('#dropped');
  await page.click('#stop');
  await text('#figures').toBe('Stopped.');
  expect((await page.textContent('#output')).length).toBeLessThanOrEqual(40_000);
  await type('println("<img src=x><b>bold</b>"); ();;');
  await page.click('#run');
  await text('#output').toBe('<img src=x><b>bold</b>\n');
  await text('#printed').toBe('<img src=x><b>bold</b>\n');
  expect(await page.locator('#output *, #printed *').count()).toBe(0);
});

test('a saved .sambc file runs in Node and opens again, and a damaged one is refused', async () => {
  const { page, text, choose } = await playground();
  await choose('hello');
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')]);
  const buffer = readFileSync(await download.path());
  expect(download.suggestedFilename()).toBe('hello.sambc');
  expect((await (await load(buffer)).run()).output).toBe('Hello, world!\n');
  const file = { name: 'saved.sambc', mimeType: 'application/octet-stream', buffer };
  await page.setInputFiles('#file', file);
  await text('#file-name').toContain('saved.sambc');
  await page.click('#run');
  await text('#output').toBe('Hello, world!\n');
  await page.setInputFiles('#file', { ...file, buffer: buffer.subarray(0, 30) });
  await text('#problems').toMatch(/saved.sambc: .*(truncated|cut short)/);
});

test('a link carries the program and its input, and a damaged one says so', async () => {
  const first = await playground();
  await first.type('letc n: int { scan(n) }; println("é😀 " + n); ();;');
  await first.page.fill('#input', '42');
  await first.page.click('#share');
  await first.text('#notice').toContain('The link is');
  const fragment = new URL(first.page.url()).hash;
  const second = await playground({ fragment });
  await second.text('.cm-content').toContain('é😀');
  await second.page.click('#run');
  await second.text('#output').toBe('é😀 42\n');
  await (await playground({ fragment: fragment.slice(0, -9) })).text('#notice').toContain('damaged');
});

test('a reload keeps what was typed', async () => {
  const { page, text, type } = await playground();
  await type('println("draft"); ();;');
  await page.reload();
  await text('.cm-content').toBe('println("draft"); ();;');
});

test('a narrow dark screen needs no sideways scrolling, and Tab leaves the editor', async () => {
  const { page } = await playground({ viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
  await page.click('#step-4');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(14, 17, 22)');
  await page.focus('.cm-content');
  await page.keyboard.press('Tab');
  await page.keyboard.press('ArrowRight');
  expect(await page.isVisible('#listing')).toBe(true);
});

test('a program gets its arguments, its standard error stands out, and the words of values are coloured', async () => {
  const { page, text, all, type, printedAtTheEnd } = await playground();
  await type('fun half(x: float): float { x / 2e0 };; print(args()); eprint(half(length("abc"))); print("!"); ();;');
  await page.fill('#args', 'one "two words"');
  await page.click('#run');
  await text('#output').toBe('["one", "two words"]1.5!');
  await all('#output .error').toEqual(['1.5']);
  await all('.token-keyword').toEqual(['fun']);
  await all('.token-type').toEqual(['float', 'float']);
  await all('.token-literal').toEqual(['2e0']);
  await all('.token-action').toEqual(['print', 'args', 'eprint', 'length', 'print']);
  await printedAtTheEnd().toContain('"two words"]1.5!');
});
