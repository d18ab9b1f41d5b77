import { accessSync, constants } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, extname, join, resolve, sep } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

// A static server on loopback and a launcher for Chromium, for the browser tests and the browser benchmark.

/** The headers that let a page share memory between workers. */
export const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
};

export interface Site {
  /** The folder to serve under each prefix. A prefix starts and ends with `/`. */
  readonly folders?: Readonly<Record<string, string>>;
  /** The content at each path, which goes before the folders. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Server {
  /** Without a final `/`. */
  readonly origin: string;
  close(): Promise<void>;
}

async function contentAt(path: string, { folders = {}, files = {} }: Site): Promise<string | Uint8Array> {
  if (path in files) return files[path];
  for (const [prefix, folder] of Object.entries(folders)) {
    const file = resolve(folder, decodeURIComponent(path.slice(prefix.length)));
    if (path.startsWith(prefix) && file.startsWith(resolve(folder) + sep)) return readFile(file);
  }
  throw new Error(`nothing is served at ${path}`);
}

export async function serve(site: Site): Promise<Server> {
  const server = createServer((request, response) => {
    const path = (request.url ?? '/').replace(/\?.*/, '').replace(/\/$/, '/index.html');
    const headers = { 'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream', ...site.headers };
    contentAt(path, site).then(
      (content) => response.writeHead(200, headers).end(content),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => new Promise((closed) => server.close(() => closed()).closeAllConnections()),
  };
}

function findChromium(): string {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  for (const name of ['chromium', 'chromium-browser', 'google-chrome']) {
    for (const folder of (process.env.PATH ?? '').split(delimiter)) {
      try {
        accessSync(join(folder, name), constants.X_OK);
        return join(folder, name);
      } catch {}
    }
  }
  throw new Error('Chromium is not on PATH: install it, or set CHROMIUM to its executable');
}

export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
}
