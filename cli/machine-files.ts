import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Takes the place of host/run/embedded.ts in the command, which reads a file sooner than it decodes a text. */
export async function releaseBytes(shared: boolean): Promise<Uint8Array<ArrayBuffer>> {
  return readFileSync(join(__dirname, shared ? 'shared.wasm' : 'release.wasm'));
}
