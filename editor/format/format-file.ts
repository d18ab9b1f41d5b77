import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import { decodeText, encodingOf } from '../../frontend/load/decode-text.ts';
import { TOO_LARGE } from '../../frontend/load/includes.ts';
import { Source } from '../../frontend/source.ts';
import { format, type Refusal, refuse, WOULD_BE_TOO_LARGE } from './format.ts';

// A file is written back in the encoding that it has. A comment may hold bytes that make no character in it, such as
// those of a legacy code page, so these codecs lose nothing: `encode(decode(bytes))` is `bytes`.

interface Codec {
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
}

/** A stray byte travels as this plus its value: half of a surrogate pair, which no UTF-8 decodes to. */
const STRAY = 0xdc00;
const STRAY_BYTES = /([\udc80-\udcff]+)/u;

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Decodes each run of ASCII, and each run of other bytes, by itself. */
function decodeRuns(bytes: Uint8Array): string {
  const isAscii = (at: number): boolean => bytes[at] < 0x80;
  const runs: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    while (end < bytes.length && isAscii(end) === isAscii(start)) end++;
    const run = bytes.subarray(start, end);
    runs.push(decodeUtf8(run) ?? Array.from(run, (byte) => String.fromCharCode(STRAY + byte)).join(''));
  }
  return runs.join('');
}

const UTF_8: Codec = {
  decode: (bytes) => decodeUtf8(bytes) ?? decodeRuns(bytes),
  encode(text) {
    const encoder = new TextEncoder();
    const bytes = new Uint8Array(3 * text.length);
    let length = 0;
    text.split(STRAY_BYTES).forEach((piece, index) => {
      if (index % 2 === 0) length += encoder.encodeInto(piece, bytes.subarray(length)).written;
      else for (const stray of piece) bytes[length++] = stray.charCodeAt(0) - STRAY;
    });
    return bytes.subarray(0, length);
  },
};

const utf16 = (isLittleEndian: boolean): Codec => ({
  decode(bytes) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const unitAt = (index: number): string => String.fromCharCode(view.getUint16(2 * index, isLittleEndian));
    return Array.from({ length: bytes.length / 2 }, (_, index) => unitAt(index)).join('');
  },
  encode(text) {
    const view = new DataView(new ArrayBuffer(2 * text.length));
    for (let at = 0; at < text.length; at++) view.setUint16(2 * at, text.charCodeAt(at), isLittleEndian);
    return new Uint8Array(view.buffer);
  },
});

const CODECS = { 'utf-8': UTF_8, 'utf-16le': utf16(true), 'utf-16be': utf16(false) };

/** `format` for the bytes of a file. */
export function formatFile(
  bytes: Uint8Array,
  file: string,
): { readonly ok: true; readonly bytes: Uint8Array } | Refusal {
  if (bytes.length > SOURCE_LIMITS.bytes) return refuse(new Source(file, ''), TOO_LARGE);
  const encoding = encodingOf(bytes);
  const isCutOff = encoding !== 'utf-8' && bytes.length % 2 === 1;
  const { text, fault = isCutOff ? 'this file is UTF-16 but ends with half a character' : '' } = decodeText(bytes);
  if (fault) {
    const source = new Source(file, text);
    return refuse(source, fault, source.text.length);
  }
  const codec = CODECS[encoding];
  const result = format(codec.decode(bytes), file);
  if (!result.ok) return result;
  const formatted = codec.encode(result.text);
  if (formatted.length > SOURCE_LIMITS.bytes) return refuse(new Source(file, text), WOULD_BE_TOO_LARGE);
  return { ok: true, bytes: formatted };
}
