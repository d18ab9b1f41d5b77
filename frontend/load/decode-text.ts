import { tokens } from '../parse/tokens.ts';

/** Text, or as much of it as comes before a fault. */
export interface DecodedText {
  readonly text: string;
  readonly fault?: string;
}

/** What a decoder puts for bytes that make no character. */
const REPLACEMENT = '\ufffd';
const REPLACEMENT_BYTES = { 'utf-8': [0xef, 0xbf, 0xbd], 'utf-16le': [0xfd, 0xff], 'utf-16be': [0xff, 0xfd] };

/** The files that a build writes, by their first four bytes. Each would pass for the start of UTF-16. */
const BUILT_FILES: Record<string, string> = {
  '\0SAM': 'this file is bytecode, and only source can be included or imported',
  '\0asm': 'this file is a WebAssembly module, which a WASI runtime runs; samvm takes source or a .sambc file',
};

type Encoding = keyof typeof REPLACEMENT_BYTES;

export function encodingOf([first, second]: Uint8Array): Encoding {
  // Without a byte-order mark, UTF-16 still shows in the zero half of its first character, which is ASCII.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** Reads UTF-8 or UTF-16. Anything else outside a comment is a fault, since a code page cannot be told from its bytes. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const built = BUILT_FILES[String.fromCharCode(...bytes.subarray(0, 4))];
  if (built) return { text: '', fault: built };
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.startsWith('\0')) return { text: '', fault: 'this file is UTF-32 or is not text; save it as UTF-8' };
  const at = text.includes(REPLACEMENT) ? firstOutsideComments(withOnlyFaultsReplaced(bytes, encoding)) : undefined;
  if (at === undefined) return { text };
  const fault =
    encoding === 'utf-8'
      ? 'this file is not UTF-8 from here on; it may be in a legacy code page such as Windows-1252, so save it as UTF-8'
      : 'this file starts as UTF-16 but is not UTF-16 from here on; save it as UTF-8';
  return { text: text.slice(0, at), fault };
}

/** The text, with its neighbour U+FFFC in place of each U+FFFD that the file really has. */
function withOnlyFaultsReplaced(bytes: Uint8Array, encoding: Encoding): string {
  const copy = new Uint8Array(bytes);
  const spelling = REPLACEMENT_BYTES[encoding];
  const lowest = encoding === 'utf-16le' ? 0 : spelling.length - 1;
  for (let at = 0; at < bytes.length; at += encoding === 'utf-8' ? 1 : 2) {
    if (bytes[at] === spelling[0] && spelling.every((byte, offset) => bytes[at + offset] === byte)) copy[at + lowest]--;
  }
  return new TextDecoder(encoding).decode(copy);
}

/** Where the first replaced character is that matters. What a comment says cannot. */
function firstOutsideComments(text: string): number | undefined {
  for (const token of tokens(text.replaceAll('\r', '\n'), 0)) {
    if (token.text.includes(REPLACEMENT)) return token.start + token.text.indexOf(REPLACEMENT);
  }
  return undefined;
}
