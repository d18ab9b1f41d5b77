import { addressSpaceLimit } from '#threads';
import { RunError } from './errors.ts';

export const PAGE = 65536;

function tryToReserve(initial: number, shared: boolean): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory(shared ? { initial, maximum: initial, shared } : { initial });
  } catch {
    return undefined;
  }
}

async function explainShortage(pages: number, shared: boolean): Promise<string> {
  if (tryToReserve(1, shared)) {
    const advice = shared ? ': set a lower memory limit, or use one worker' : '';
    return `cannot reserve ${pages * PAGE} bytes of memory here${advice}`;
  }
  // The size is not the cause. The engine surrounds every memory with gigabytes of addresses, to catch a stray access.
  const limit = await addressSpaceLimit();
  if (limit === undefined) {
    return 'this host has no room for another WebAssembly memory, and each run needs one: Chromium allows about 125 at a time, so let runs end or dispose of them, or serve many clients with one run';
  }
  return `a WebAssembly memory takes about 10 GiB of address space however little it holds, and \`ulimit -v\` allows this process ${limit / 1024} KiB: raise that limit, or set NODE_OPTIONS=--disable-wasm-trap-handler`;
}

/** A memory of that many pages. One that is shared cannot grow. */
export async function reserveMemory(pages: number, shared: boolean): Promise<WebAssembly.Memory> {
  const memory = tryToReserve(pages, shared);
  if (memory) return memory;
  throw new RunError('memory', await explainShortage(pages, shared));
}
