import { makeModule } from '#threads';
import type { CompileSettings } from '../../engines/compiled/compile.ts';
import { messageOf } from '../realms.ts';
import { releaseBytes } from './embedded.ts';
import { RunError } from './errors.ts';

/** A build of the machine. */
export interface Build {
  /** Its WebAssembly, for one worker or for several that share their memory. */
  readonly bytes: (shared: boolean) => Promise<Uint8Array<ArrayBuffer>>;
  /** Whether it poisons free blocks, checks its invariants and can trace. */
  readonly checked: boolean;
  /** For tests: is shown the compiled engine's IR after each pass. */
  readonly afterPass?: CompileSettings['afterPass'];
}

export const RELEASE: Build = { bytes: releaseBytes, checked: false };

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
    return await makeModule(bytes);
  } catch (error) {
    const reason = explainRefusal(messageOf(error));
    throw reason ? new RunError('environment', reason) : error;
  }
}

const modules = new Map<Build['bytes'], Promise<WebAssembly.Module>[]>();

/** A module holds no state, so all runs share it. To ask for one early lets a browser compile it meanwhile. */
export function machineModule({ bytes }: Build, shared: boolean): Promise<WebAssembly.Module> {
  const known = modules.get(bytes) ?? [];
  modules.set(bytes, known);
  known[Number(shared)] ??= bytes(shared).then(compileWasm);
  // If the host refuses WebAssembly, whoever comes to need the module hears of that.
  known[Number(shared)].catch(() => {});
  return known[Number(shared)];
}
