import { LIMITS } from './limits.ts';

/** Bytecode that was refused: `malformed` bytes, a well-formed but `invalid` program, or one past a `limit`. */
export class BytecodeError extends Error {
  override readonly name = 'BytecodeError';

  constructor(
    readonly kind: 'malformed' | 'invalid' | 'limit',
    message: string,
  ) {
    super(message);
  }
}

const ESCAPES: Record<string, string> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '\\': '\\\\', '"': '\\"' };

const escapeCharacter = (character: string): string =>
  ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;

/** Makes text from a file safe for a terminal: no control, formatting or line-breaking character gets through. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, escapeCharacter);
}

/** The same for a name, of which only the start is shown if it is absurdly long. */
export function printableName(name: string): string {
  return printable(name.length > LIMITS.nameLength ? `${name.slice(0, LIMITS.nameLength)}...` : name);
}

/** The text as a string literal. */
export function quote(text: string): string {
  return `"${printable(text.replace(/["\\]/g, escapeCharacter))}"`;
}
