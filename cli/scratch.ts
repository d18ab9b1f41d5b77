/** More than any script or cache needs. Memory costs only where it is touched. */
const ROOM = 4 << 20;

let buffer = Buffer.allocUnsafeSlow(ROOM);

/** A buffer that is good until the next is asked for. To touch fresh memory takes longer than to read a file into it. */
export function scratch(length: number): Buffer {
  if (buffer.length < length) buffer = Buffer.allocUnsafeSlow(length);
  return buffer.subarray(0, length);
}
