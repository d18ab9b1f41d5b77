/**
 * A build of the machine is embedded as text. That has a character for each byte, with one bit flipped so that the commonest
 * need no escape.
 */
export function machineBytes(text: string): Uint8Array<ArrayBuffer> {
  const words = new Int32Array(Math.ceil(text.length / 4));
  const bytes = new Uint8Array(words.buffer, 0, text.length);
  // A loop that has not been optimised yet takes milliseconds over this, and Node can do without one.
  if (globalThis.Buffer?.from) globalThis.Buffer.from(words.buffer).write(text, 'latin1');
  else for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  for (let at = 0; at < words.length; at++) words[at] ^= 0x40404040;
  return bytes;
}
