import type { StartThread } from './thread.ts';

export const startThread: StartThread = async (handler, onError) => {
  const source = `const handle = ${handler}; onmessage = ({ data }) => handle(data);`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  const worker = new Worker(url);
  worker.onerror = (event) =>
    onError(event.message || "the page's Content-Security-Policy may lack `worker-src blob:`");
  return {
    post: (message) => worker.postMessage(message),
    end(): void {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
};

export async function coreCount(): Promise<number> {
  return navigator.hardwareConcurrency || 1;
}

/** Lets events and rendering run. A timer would be held back for 4 ms, and a message is not. */
export function nextTurn(): Promise<void> {
  // jsdom has no channels.
  if (typeof MessageChannel === 'undefined') return new Promise((resolve) => setTimeout(resolve));
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** A page cannot know of one. */
export async function addressSpaceLimit(): Promise<number | undefined> {
  return undefined;
}

/** Milliseconds from some fixed moment. */
export const now = (): number => performance.now();

/** Whether a module that is imported late comes over the network. */
export const FETCHES_MODULES: boolean = true;

// A page's main thread may not make a large module or its instance synchronously.

export const makeModule = (bytes: BufferSource): Promise<WebAssembly.Module> => WebAssembly.compile(bytes);

export function makeInstance(module: WebAssembly.Module, imports: WebAssembly.Imports): Promise<WebAssembly.Instance> {
  return WebAssembly.instantiate(module, imports);
}
