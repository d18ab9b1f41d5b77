import type { Given } from './messages.ts';

// A link carries its program in the fragment, compressed, so no server ever sees it.

const PREFIX = '#program=';
const MOST_BYTES = 2 ** 20;

export interface Shared extends Given {
  readonly text: string;
}

export async function fragmentOf(shared: Shared): Promise<string> {
  const json = new Blob([JSON.stringify(shared)]);
  if (json.size > MOST_BYTES) throw new Error('A link holds at most 1 MiB of source and input.');
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer();
  const binary = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join('');
  return PREFIX + btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** The program in a fragment, if it is meant to have one. */
export async function sharedIn(fragment: string): Promise<Shared | undefined> {
  if (!fragment.startsWith(PREFIX)) return undefined;
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll('-', '+').replaceAll('_', '/'));
    let size = 0;
    const bounded = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller): void {
        size += chunk.length;
        if (size > MOST_BYTES) throw new RangeError();
        controller.enqueue(chunk);
      },
    });
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]).stream();
    const {
      text,
      input,
      args = '',
    } = await new Response(packed.pipeThrough(new DecompressionStream('deflate')).pipeThrough(bounded)).json();
    if ([text, input, args].some((field) => typeof field !== 'string')) throw new TypeError();
    return { text, input, args };
  } catch {
    throw new Error('This link is damaged or cut short, so its program cannot be opened.');
  }
}
