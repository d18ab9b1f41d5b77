import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fragmentOf } from '../../playground/share.ts';
import { usePages } from './pages.ts';

const open = usePages();
const outDir = mkdtempSync(join(tmpdir(), 'samvm-assist-'));

beforeAll(() => build({ root: 'playground', logLevel: 'warn', build: { outDir, emptyOutDir: true } }));
afterAll(() => rmSync(outDir, { recursive: true }));

const NUMBERS = 'type rec Numbers { choice of { |#End: close |#Next: send int; Numbers } };;\n';

async function playground(text: string) {
  const page = await open({ folders: { '/': outDir } }, `/${await fragmentOf({ text, input: '', args: '' })}`);
  const all = (selector: string) => expect.poll(() => page.locator(selector).allTextContents(), { timeout: 60_000 });
  await all('.cm-line').toEqual(text.split('\n'));
  return { page, all };
}

test('a hover shows what is left of a protocol, and marks that state in its diagram', async () => {
  const { page, all } = await playground(
    `${NUMBERS}proc p(out: Numbers) {\n#Next out; send\nout\n(1); #End out; close out };;`,
  );
  await page
    .locator('.cm-line')
    .nth(3)
    .hover({ position: { x: 16, y: 10 } });
  await all('.card > *:not(figure)').toEqual(['out: send int; Numbers', 'Next: send out(…).']);
  await all('.protocol .move').toEqual(['#End', '#Next', 'close', 'send int']);
  await all('.protocol .move.next').toEqual(['send int']);
  await all('.protocol .state:not(.present)').toEqual(['Numbers', '', '']);
  await all('.protocol .state.present').toEqual(['']);
});

test('completion offers the next actions in a definition that is being typed, and the names of a module', async () => {
  const { page, all } = await playground(`import "std/text";;\n${NUMBERS}proc p(out: Numbers) {`);
  await page.focus('.cm-content');
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(' #');
  await all('.cm-completionLabel').toEqual(['#End out', '#Next out']);
  await page.click('.cm-completionLabel >> text=#Next out');
  await page.keyboard.insertText('; ');
  await page.keyboard.press('Control+Space');
  await all('.cm-tooltip-autocomplete [aria-selected] .cm-completionLabel').toEqual(['send out(…)']);
  await page.click('.cm-tooltip-autocomplete [aria-selected]');
  await page.keyboard.type('text::to_in');
  await all('.cm-completionLabel').toContain('text::to_int');
  await all('.cm-line').toContain('proc p(out: Numbers) { #Next out; send out(text::to_in)');
});

test('Format tidies the text and keeps the cursor, or says why it cannot', async () => {
  const { page, all } = await playground('proc  main(){println(1+2);()};;');
  await page.focus('.cm-content');
  await page.keyboard.press('ControlOrMeta+End');
  for (const _ of ');()};;') await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('Shift+Alt+KeyF');
  await all('.cm-line').toEqual(['proc main() { println(1 + 2); () };;', '']);
  await page.keyboard.insertText(' *');
  await page.click('#format');
  await all('#notice').toEqual([expect.stringContaining('line 1 has an error')]);
  await all('.cm-line').toEqual(['proc main() { println(1 + 2 *); () };;', '']);
});
