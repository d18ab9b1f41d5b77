import type { CompileSettings } from '../../engines/compiled/compile.ts';
import release from '../../generated/release-machine.ts';
import { messageOf } from '../realms.ts';
import { RunError } from './errors.ts';
import { applyPatch } from './patch.ts';

/** A build of the machine, for one worker and for several. Each is WebAssembly as the text that `machineBytes` reads. */
export interface Build {
  readonly single: string;
  /** That of the release build is loaded only when it is needed. */
  readonly shared?: string;
  /** Whether it poisons free blocks, checks its invariants and can trace. */
  readonly checked: boolean;
  /** For tests: is shown the compiled engine's IR after each pass. */
  readonly afterPass?: CompileSettings['afterPass'];
}

export const RELEASE: Build = { single: release, checked: false };

let sharedRelease: string | undefined;

export async function machineText(build: Build, shared: boolean): Promise<string> {
  if (!shared) return build.single;
  if (build.shared) return build.shared;
  // The two release builds are much alike, but too long for gzip to notice.
  sharedRelease ??= applyPatch(release, (await import('../../generated/shared-patch.ts')).default);
  return sharedRelease;
}

/** The text has a character for each byte, with one bit flipped so that the commonest need no escape. */
export function machineBytes(text: string): Uint8Array<ArrayBuffer> {
  const words = new Int32Array(Math.ceil(text.length / 4));
  const bytes = new Uint8Array(words.buffer, 0, text.length);
  // A loop that has not been optimised yet takes milliseconds over this, and Node can do without one.
  if (globalThis.Buffer?.from) globalThis.Buffer.from(words.buffer).write(text, 'latin1');
  else for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  for (let at = 0; at < words.length; at++) words[at] ^= 0x40404040;
  return bytes;
}

/** Why this host will not compile any WebAssembly, if that is what its message means. */
function explainRefusal(message: string): string | undefined {
  const byEmbedder = /disallowed by embedder/i.test(message);
  // Older browsers say no more than that when it is a page's policy.
  if (/Content.Security.Policy|\bCSP\b|unsafe-eval/i.test(message) || (byEmbedder && 'document' in globalThis)) {
    return "the page's Content-Security-Policy forbids WebAssembly: add 'wasm-unsafe-eval' to its script-src";
  }
  if (!byEmbedder) return undefined;
  return 'this host, like Cloudflare Workers, forbids compiling WebAssembly at run time, which samvm needs; `samvm build --target wasm` makes a module ahead of time';
}

export async function compileWasm(bytes: Uint8Array<ArrayBuffer>): Promise<WebAssembly.Module> {
  if (typeof WebAssembly === 'undefined') {
    throw new RunError('environment', 'samvm needs WebAssembly, which is missing or turned off here');
  }
  try {
    return await WebAssembly.compile(bytes);
  } catch (error) {
    const reason = explainRefusal(messageOf(error));
    throw reason ? new RunError('environment', reason) : error;
  }
}

const modules = new Map<string, Promise<WebAssembly.Module>>();

/** A module holds no state, so all runs share it. */
export function machineModule(text: string): Promise<WebAssembly.Module> {
  if (!modules.has(text)) modules.set(text, compileWasm(machineBytes(text)));
  return modules.get(text) as Promise<WebAssembly.Module>;
}
