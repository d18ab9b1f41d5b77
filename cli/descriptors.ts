import { constants, lstatSync, readdirSync, readlinkSync } from 'node:fs';

const OPEN = '/proc/self/fd';

/** What a descriptor is open on, such as `pipe:[7]`, or nothing if it is closed or the system does not say. */
function targetOf(descriptor: number | string): string {
  try {
    return readlinkSync(`${OPEN}/${descriptor}`);
  } catch {
    return '';
  }
}

const isReadable = (descriptor: string): boolean => (lstatSync(`${OPEN}/${descriptor}`).mode & constants.S_IRUSR) !== 0;

/**
 * Whether a descriptor is Node's, and not one that the caller has opened. Node takes the lowest free numbers for its event
 * loops and for pipes to itself, and crashes on what is written to those.
 */
export function isNodesOwn(descriptor: number): boolean {
  const target = descriptor > 2 ? targetOf(descriptor) : '';
  if (!target.startsWith('pipe:')) return target.startsWith('anon_inode:');
  return readdirSync(OPEN).some((other) => targetOf(other) === target && isReadable(other));
}
