import release from '../../generated/release-machine.ts';
import shared from '../../generated/shared-machine.ts';
import { RunError } from './errors.ts';

/** A build of the machine, for one worker and for several. Each is WebAssembly as the text that `machineBytes` reads. */
export interface Build {
  readonly single: string;
  readonly shared: string | undefined;
  /** Whether it poisons free blocks, checks its invariants and can trace. */
  readonly checked: boolean;
}

export const RELEASE: Build = { single: release, shared, checked: false };

/** The text has a character for each byte, with one bit flipped so that the commonest need no escape. */
export function machineBytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at) ^ 0x40;
  return bytes;
}

export async function compileWasm(bytes: Uint8Array<ArrayBuffer>): Promise<WebAssembly.Module> {
  if (typeof WebAssembly === 'undefined') {
    throw new RunError('environment', 'samvm needs WebAssembly, which is missing or turned off here');
  }
  try {
    return await WebAssembly.compile(bytes);
  } catch (error) {
    const message = error instanceof Error ? error.message : '';
    if (!/Content.Security.Policy|\bCSP\b|unsafe-eval|disallowed by embedder/i.test(message)) throw error;
    const reason = "the page's Content-Security-Policy forbids WebAssembly: add 'wasm-unsafe-eval' to its script-src";
    throw new RunError('environment', reason);
  }
}

const modules = new Map<string, Promise<WebAssembly.Module>>();

/** A module holds no state, so all runs share it. */
export function machineModule(text: string): Promise<WebAssembly.Module> {
  if (!modules.has(text)) modules.set(text, compileWasm(machineBytes(text)));
  return modules.get(text) as Promise<WebAssembly.Module>;
}
