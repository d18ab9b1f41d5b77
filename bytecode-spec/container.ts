/** The first bytes of every file: a zero, so that it is never taken for text, and "SAM". */
export const MAGIC = [0x00, 0x53, 0x41, 0x4d] as const;
/** The newest version of the format. A file has the lowest one that it needs. */
export const VERSION = 2;

/** Magic, a 32-bit version, the 32-bit length of the file, and the CRC-32 of all that follows. */
export const HEADER = { version: 4, length: 8, checksum: 12, size: 16 } as const;

/** Sections come in increasing order. Those from `FIRST_OPTIONAL_SECTION` up may be missing or unknown. */
export const SECTIONS = { strings: 1, types: 2, processes: 3, exports: 4, commands: 5, debug: 0x40 } as const;
export const FIRST_OPTIONAL_SECTION = 0x40;

let crcTable: Int32Array | undefined;

/** The CRC-32 of zlib and PNG. */
export function checksum(bytes: Uint8Array): number {
  crcTable ??= new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
    return crc;
  });
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = crcTable[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
