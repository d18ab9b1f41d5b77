import release from '../../generated/release-machine.ts';
import sharedPatch from '../../generated/shared-patch.ts';
import { applyPatch } from './patch.ts';

let text: string | undefined;

/** The release build for several workers. The two builds are much alike, but too long for gzip to notice. */
export function sharedText(): string {
  text ??= applyPatch(release, sharedPatch);
  return text;
}
