/** Text, or as much of it as comes before a fault. */
export interface DecodedText {
  readonly text: string;
  readonly fault?: string;
}

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte-order mark, UTF-16 still shows in the zero half of its first character, which is ASCII.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** Reads UTF-8 or UTF-16. Anything else is a fault, since a code page cannot be told from its bytes. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const encoding = encodingOf(bytes);
  const decode = (length: number, stream: boolean): string | undefined => {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes.subarray(0, length), { stream });
    } catch {
      return undefined;
    }
  };
  const text = decode(bytes.length, false);
  if (text?.startsWith('\0')) return { text: '', fault: 'this file is UTF-32 or is not text; save it as UTF-8' };
  if (text !== undefined) return { text };
  let [good, bad] = [0, bytes.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (decode(middle, true) === undefined) bad = middle;
    else good = middle;
  }
  const fault =
    encoding === 'utf-8'
      ? 'this file is not UTF-8 from here on; it may be in a legacy code page such as Windows-1252, so save it as UTF-8'
      : 'this file starts as UTF-16 but is not UTF-16 from here on; save it as UTF-8';
  return { text: decode(good, true) ?? '', fault };
}
