import type { StartThread } from './thread.ts';

export const startThread: StartThread = async (handler, onError) => {
  const { Worker } = await import('node:worker_threads');
  const source = `import('node:worker_threads').then(({ parentPort }) => parentPort.on('message', ${handler}));`;
  const worker = new Worker(source, { eval: true, execArgv: [] });
  worker.on('error', (error: Error) => onError(error.message));
  return {
    post: (message) => worker.postMessage(message),
    hold: (keepAlive) => (keepAlive ? worker.ref() : worker.unref()),
    end: () => worker.terminate(),
  };
};

export async function coreCount(): Promise<number> {
  return (await import('node:os')).availableParallelism();
}

/** Lets timers and I/O run. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** The bytes of address space that `ulimit -v` leaves the process, if it is set and the system says so. */
export async function addressSpaceLimit(): Promise<number | undefined> {
  const { readFile } = await import('node:fs/promises');
  const limits = await readFile('/proc/self/limits', 'utf8').catch(() => '');
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1]) || undefined;
}

/** Milliseconds from some fixed moment. Node takes several to load what is behind `performance`. */
export function now(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

/** Whether a module that is imported late comes over the network. */
export const FETCHES_MODULES: boolean = false;

// V8 compiles each function when it is first called, so these are quick. To wait for their asynchronous forms takes longer.

export const makeModule = async (bytes: BufferSource): Promise<WebAssembly.Module> => new WebAssembly.Module(bytes);

export async function makeInstance(
  module: WebAssembly.Module,
  imports: WebAssembly.Imports,
): Promise<WebAssembly.Instance> {
  return new WebAssembly.Instance(module, imports);
}
