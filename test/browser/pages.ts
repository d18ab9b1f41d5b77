import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium, type Site, serve } from './harness.ts';

/** Starts a browser for a test file. Gives what opens a page for one test, which an uncaught error there fails. */
export function usePages() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
  return async (site: Site, path: string, options: BrowserContextOptions = {}): Promise<Page> => {
    const [server, page] = await Promise.all([serve(site), browser.newPage(options)]);
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await page.close();
      await server.close();
      expect(errors).toEqual([]);
    });
    await page.goto(server.origin + path);
    return page;
  };
}
