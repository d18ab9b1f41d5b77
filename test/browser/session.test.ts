import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../host/index.ts';
import { usePages } from './pages.ts';

const open = usePages();

test('the example page holds a session with a shipped .sambc file', async () => {
  const { bytecode } = await compile(readFileSync('examples/page/till.clls'));
  const site = {
    folders: { '/dist/': 'dist', '/examples/': 'examples' },
    files: { '/examples/page/till.sambc': bytecode },
  };
  const page = await open(site, '/examples/page/');
  await page.click('button[name=tea]');
  await page.click('button[name=cake]');
  await expect.poll(() => page.textContent('#total')).toBe('650');
  await page.click('#pay');
  await expect.poll(() => page.innerText('#receipt')).toContain('tea: 250\ncake: 400\ntotal: 650');
});
