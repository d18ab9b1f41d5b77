import release from '../../generated/release-machine.ts';
import { machineBytes } from './machine-text.ts';
import { applyPatch } from './patch.ts';

/** The release builds of the machine, from inside the library. The command reads files instead (cli/machine-files.ts). */
export async function releaseBytes(shared: boolean): Promise<Uint8Array<ArrayBuffer>> {
  if (!shared) return machineBytes(release);
  // The two are much alike, but too long for gzip to notice.
  return machineBytes(applyPatch(release, (await import('../../generated/shared-patch.ts')).default));
}
